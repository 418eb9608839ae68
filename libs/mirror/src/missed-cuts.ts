import { median } from '@aircut/basics';
import { MotionKind } from '@aircut/machine';
import { PACE_MARGIN, type Trace } from '@aircut/playback';
import type { PathFollower } from './path-follower.js';

const RECENT_POSES = 256;
const RECENT_INTERVALS = 32;
const MOST_SUSPECTS = 32;
/** Of a long stretch that the machine leaps over, only this many points are measured. */
const MOST_POINTS = 4096;

/** Seconds. A source that reports only changes is silent while the machine stands, and so is one whose link has stalled. */
const PAUSE = 1;

/** A point of a feed move that no reported position has come near. */
export interface MissedCut {
  readonly sample: number;
  /** Seconds between reports, around the time when the point was due. */
  readonly interval: number;
  /** The same, but for a pause. */
  readonly usualInterval: number;
  distance: number;
}

/**
 * Finds cuts that a machine leaves out without leaving the path, such as a hole drilled short. Where passes lie close
 * together, the follower may be ahead or behind, so any recent or later position near a point counts as reaching it,
 * if it is with the same tool.
 */
export class MissedCuts {
  private suspects: MissedCut[] = [];
  /** Two rings, which `count` goes round. */
  private readonly poses: Float64Array;
  private readonly intervals = new Float64Array(RECENT_INTERVALS);
  private count = 0;
  /** The program's tool at the last position, and the `count` when it came into use. */
  private tool: string | undefined;
  private toolSince = 0;
  private readonly pose: Float64Array;
  private passed = 1;
  private first = NaN;
  private last = NaN;

  constructor(
    private readonly plan: Trace,
    private readonly follower: PathFollower,
    private readonly tolerance: number,
  ) {
    this.pose = new Float64Array(plan.machine.axes.length);
    this.poses = new Float64Array(RECENT_POSES * this.pose.length);
  }

  /** Takes a position that the follower has just followed. */
  note(pose: Float64Array, time: number): void {
    const { follower, poses } = this;
    const at = (this.count % RECENT_POSES) * pose.length;
    for (let joint = 0; joint < pose.length; joint++) poses[at + joint] = pose[joint];
    this.intervals[this.count++ % RECENT_INTERVALS] = time - this.last || 0;
    this.last = time;
    if (Number.isNaN(this.first)) this.first = time;
    const tool = this.toolAt(follower.place.sample);
    for (const suspect of this.suspects)
      if (this.toolAt(suspect.sample) === tool)
        suspect.distance = Math.min(suspect.distance, follower.gauge.measure(pose, suspect.sample, 1));
    this.passTo(follower.place.sample);
    if (tool !== this.tool) [this.tool, this.toolSince] = [tool, this.count - 1];
  }

  /**
   * The first missed cut that the sampling cannot explain; or else the first that only a pause can, which is not sure.
   * A cycle that `isComplete` should have made every cut.
   */
  find(isComplete: boolean): (MissedCut & { isSure: boolean }) | undefined {
    if (isComplete) this.passTo(this.plan.count);
    const pace = Math.max(1, this.follower.planTime / (this.last - this.first) || 1);
    const missed = this.suspects
      .filter((suspect) => this.excess(suspect, pace * suspect.usualInterval) > 0)
      .map((suspect) => ({ ...suspect, isSure: this.excess(suspect, pace * suspect.interval) > 0 }))
      .sort((a, b) => a.sample - b.sample);
    return missed.find(({ isSure }) => isSure) ?? missed.at(0);
  }

  private toolAt(sample: number): string | undefined {
    return this.plan.settingAt(sample).tool?.id;
  }

  /** From a sample to the nearest of the last few positions. */
  private distanceTo(sample: number, few: number): number {
    const { pose, poses, count } = this;
    let least = Infinity;
    for (let seen = Math.max(this.toolSince, count - few); seen < count; seen++) {
      const at = (seen % RECENT_POSES) * pose.length;
      for (let joint = 0; joint < pose.length; joint++) pose[joint] = poses[at + joint];
      least = Math.min(least, this.follower.gauge.measure(pose, sample, 1));
    }
    return least;
  }

  private passTo(end: number): void {
    const { intervals, passed, count } = this;
    this.passed = end;
    if (count === 0 || end <= passed) return;
    const { kind } = this.plan.samples;
    const stride = Math.ceil((end - passed) / MOST_POINTS);
    let sample = 0;
    let farthest = this.tolerance;
    for (let at = passed; at < end; at += kind[at] === MotionKind.Feed ? stride : 1) {
      const distance = kind[at] === MotionKind.Feed ? this.distanceTo(at, 2) : 0;
      if (distance > farthest) [sample, farthest] = [at, distance];
    }
    if (sample === 0) return;
    const latest = intervals[(count - 1) % RECENT_INTERVALS];
    if (latest < PAUSE && this.excess({ sample, distance: farthest }, latest) <= 0) return;
    const usual = median(intervals.subarray(0, count));
    const interval = Math.max(latest, usual);
    const suspect = {
      sample,
      interval,
      usualInterval: latest < PAUSE ? interval : usual,
      distance: farthest,
    };
    if (this.excess(suspect, suspect.usualInterval) <= 0) return;
    suspect.distance = this.distanceTo(sample, RECENT_POSES);
    // It can only come nearer, so it need not be measured against each later position.
    if (this.excess(suspect, suspect.usualInterval) <= 0) return;
    if (this.suspects.push(suspect) < 2 * MOST_SUSPECTS) return;
    const sureExcess = (each: MissedCut): number => this.excess(each, each.interval);
    this.suspects = this.suspects.sort((a, b) => sureExcess(b) - sureExcess(a)).slice(0, MOST_SUSPECTS);
  }

  /**
   * The mm of a miss that sampling cannot explain. The last report before a point is at most one interval earlier, so
   * the distance that the machine travels in one interval is excused.
   */
  private excess({ sample, distance }: Pick<MissedCut, 'sample' | 'distance'>, interval: number): number {
    const { time, kind } = this.plan.samples;
    let excess = distance - this.tolerance;
    for (let at = sample, left = PACE_MARGIN * interval; at > 0 && left > 0 && excess > 0; at--) {
      if (kind[at] === MotionKind.Wait) continue;
      const seconds = time[at] - time[at - 1];
      excess -= this.follower.gauge.lengthOf(at) * (seconds > left ? left / seconds : 1);
      left -= seconds;
    }
    return excess;
  }
}
