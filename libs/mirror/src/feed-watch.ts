import { median } from '@aircut/basics';
import { MotionKind } from '@aircut/machine';
import type { TwinState } from '@aircut/twin';
import type { PathFollower } from './path-follower.js';
import type { Match } from './path-gauge.js';
import { slideDistance, type VerifiedPlan } from './verified-plan.js';

/** A feed override goes to 200%, and need not be reported. */
const TOO_FAST = 2.5;
/** The machine's usual pace and sampling are those of its last steps. Nothing is judged until there are a few. */
const [LEAST_STEPS, MOST_STEPS] = [5, 15];
/** mm. A shorter step may be only the noise of a machine that stands. */
const NOISE = 0.2;
/** A longer step is not looked through for rapids, and so is not judged. */
const MOST_SAMPLES = 256;
/** Seconds. A planned move that lasts this long has reached its feed, so its speed tells what that is. */
const CRUISE = 0.5;

/** A stretch that the machine went along too fast. Speeds are in mm a minute. */
export interface Rush {
  readonly speed: number;
  /** The fastest that the program can have there. */
  readonly feed: number;
  /** Neither one wrong position or time, nor a control's own pecks and corners, can explain it. */
  readonly isSure: boolean;
}

/** Tells when a machine keeps to the path, but takes a feed at a rapid's speed, as after G0 was typed for G1. */
export class FeedWatch {
  private readonly pose: Float64Array;
  private last: { time: number; place: Match; progress: number } | undefined;
  private readonly paces: number[] = [];
  private readonly intervals: number[] = [];
  private rushed = { steps: 0, mm: 0 };

  constructor(
    private readonly plan: VerifiedPlan,
    private readonly follower: PathFollower,
    private readonly tolerance: number,
  ) {
    this.pose = new Float64Array(plan.trace.machine.axes.length);
  }

  /** For a position that has just been followed. */
  rushOf({ time, override }: TwinState, pose: Float64Array): Rush | undefined {
    const { index, place, isContinuous } = this.follower;
    const before = this.last;
    const mm = slideDistance(this.plan.trace.machine, this.pose, pose);
    const progress = index.valueAt(index.seconds, place);
    this.pose.set(pose);
    this.last = { time, place, progress };
    if (before === undefined || !isContinuous || !(mm > NOISE && time > before.time)) return this.endRush();

    const seconds = time - before.time;
    const fastest = this.plan.fastestFeedAt(place.sample);
    const feed = Math.min(fastest, this.cruisingFeed(before.place, place, mm));
    const speed = (60 * mm) / seconds;
    const isSuspect =
      speed > TOO_FAST * feed &&
      this.paces.length >= LEAST_STEPS &&
      this.isAllFeed(before.place.sample, place.sample);
    // A log may be played faster than it was made, and positions that were held up arrive close together.
    const fairSpeed = isSuspect
      ? (60 * mm) / Math.max(seconds, median(this.intervals)) / Math.max(1, override, median(this.paces))
      : 0;
    if (fairSpeed <= TOO_FAST * feed) {
      this.noteStep((progress - before.progress) / seconds, seconds);
      return this.endRush();
    }
    this.rushed = { steps: this.rushed.steps + 1, mm: this.rushed.mm + mm };
    // A control's pecks and corners differ a little from the plan's.
    const isLong = this.rushed.mm > 3 * this.tolerance;
    // A drill has one feed, so a move that is much slower than the tool's fastest is not a peck.
    const isShown = isLong || (feed < fastest / 1.5 && this.rushed.mm > this.tolerance);
    return isShown ? { speed, feed, isSure: isLong && this.rushed.steps > 1 } : undefined;
  }

  /** The feed of a planned move, if a step of so many mm went along that move alone. Otherwise it is infinite. */
  private cruisingFeed(from: Match, { sample, share }: Match, mm: number): number {
    const { time } = this.plan.trace.samples;
    if (from.sample !== sample || time[sample] - time[sample - 1] < CRUISE) return Infinity;
    const length = this.plan.lengthOf(sample);
    const isAlong = (share - from.share) * length > 0.8 * mm;
    return isAlong ? (60 * length) / (time[sample] - time[sample - 1]) : Infinity;
  }

  private endRush(): undefined {
    if (this.rushed.steps > 0) this.rushed = { steps: 0, mm: 0 };
    return undefined;
  }

  private noteStep(pace: number, seconds: number): void {
    if (this.paces.push(pace) > MOST_STEPS) this.paces.shift();
    if (this.intervals.push(seconds) > MOST_STEPS) this.intervals.shift();
  }

  private isAllFeed(first: number, last: number): boolean {
    const { kind } = this.plan.trace.samples;
    return (
      last >= first &&
      last - first < MOST_SAMPLES &&
      kind.subarray(first, last + 1).every((each) => each === MotionKind.Feed)
    );
  }
}
