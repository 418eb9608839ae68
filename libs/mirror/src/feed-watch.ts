import { median } from '@aircut/basics';
import { MotionKind } from '@aircut/machine';
import type { TwinState } from '@aircut/twin';
import type { PathFollower } from './path-follower.js';
import { slideDistance, type VerifiedPlan } from './verified-plan.js';

/** A feed override goes to 200%, and need not be reported. */
const TOO_FAST = 2.5;
/** The machine's usual pace and sampling are those of its last steps. Nothing is judged until there are a few. */
const [LEAST_STEPS, MOST_STEPS] = [5, 15];
/** mm. A shorter step may be only the noise of a machine that stands. */
const NOISE = 0.2;
/** A longer step is not looked through for rapids, and so is not judged. */
const MOST_SAMPLES = 256;

/** A stretch that the machine went along too fast. Speeds are in mm a minute. */
export interface Rush {
  readonly speed: number;
  /** The fastest feed that the program has for the tool. */
  readonly feed: number;
  /** It lasted for more than one step, so one wrong position or time cannot explain it. */
  readonly isSure: boolean;
}

/** Tells when a machine keeps to the path, but takes a feed at a rapid's speed, as after G0 was typed for G1. */
export class FeedWatch {
  private readonly pose: Float64Array;
  private last: { time: number; sample: number; progress: number } | undefined;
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
    this.last = { time, sample: place.sample, progress };
    if (before === undefined || !isContinuous || !(mm > NOISE && time > before.time)) return this.endRush();

    const seconds = time - before.time;
    const feed = this.plan.fastestFeedOf(this.plan.trace.settingAt(place.sample).tool?.id);
    const speed = (60 * mm) / seconds;
    const isSuspect =
      speed > TOO_FAST * feed &&
      this.paces.length >= LEAST_STEPS &&
      this.isAllFeed(before.sample, place.sample);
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
    return this.rushed.mm > 3 * this.tolerance ? { speed, feed, isSure: this.rushed.steps > 1 } : undefined;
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
