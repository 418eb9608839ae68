import { emptyPath, MotionKind, type JointPath } from '@aircut/machine';
import type { CrashForecast } from './crash-forecast.js';
import type { PathFollower } from './path-follower.js';
import type { Match } from './path-gauge.js';
import type { Shift } from './shift.js';
import { slideDistance, type VerifiedPlan } from './verified-plan.js';

/** Ways of up to this many samples are used again, as nearly every position needs one. */
const SHORT = 8;

/** The way between two samples. If both are on the plan it is the planned path, as a straight line would cut its corners. */
export class PlannedWay {
  private readonly spares: (JointPath | undefined)[] = [];
  private readonly pose: Float64Array;
  private readonly turns: Float64Array;
  /** The last position, and the line on which the machine last went faster than any feed. */
  private readonly lastPose: Float64Array;
  private hurriedLine: number | undefined;

  constructor(
    private readonly plan: VerifiedPlan,
    private readonly follower: PathFollower,
    private readonly forecast: CrashForecast,
  ) {
    [this.pose, this.turns, this.lastPose] = [0, 1, 2].map(() => plan.trace.machine.home.slice());
  }

  /** From the place `before`, at the time `since`, to the sample just followed. The next call may overwrite it. */
  to(sample: JointPath, before: Match, since: number, shift: Shift | undefined): JointPath {
    const { follower, pose, turns } = this;
    const { isOnPath, place } = follower;
    const { samples, machine } = follower.index.plan;
    if (sample.count !== 1 || sample.kind[0] === MotionKind.Jump) return sample;
    this.noteSpeed(sample, since);
    const corners = follower.isContinuous ? place.sample - before.sample : 0;
    const way =
      corners < SHORT
        ? (this.spares[corners] ??= emptyPath(corners + 1, pose.length))
        : emptyPath(corners + 1, pose.length);
    if (corners > 0) this.countTurns(sample.poses);
    for (let at = 0; at <= corners; at++) {
      const planned = place.sample - corners + at;
      if (at < corners && shift !== undefined) shift.expect(machine, samples.poses, planned, pose);
      else if (at < corners) follower.gauge.poseAt(planned, 1, pose);
      for (let joint = 0; joint < pose.length; joint++)
        way.poses[at * pose.length + joint] = at < corners ? pose[joint] + turns[joint] : sample.poses[joint];
      way.time[at] = since + ((sample.time[0] - since) * (at + 1)) / (corners + 1);
      way.kind[at] = this.isRapid(planned, before, sample.line[0]) ? MotionKind.Rapid : MotionKind.Observed;
      way.line[at] = isOnPath ? samples.line[planned] : sample.line[0];
      way.file[at] = isOnPath ? samples.file[planned] : sample.file[0];
    }
    return way;
  }

  private noteSpeed({ poses, time, line }: JointPath, since: number): void {
    const { plan, follower, lastPose } = this;
    if (!follower.isOnPath) {
      const speed = (60 * slideDistance(plan.trace.machine, lastPose, poses)) / (time[0] - since);
      if (speed > 1.1 * plan.fastestFeedAt(follower.place.sample)) this.hurriedLine = line[0];
    }
    lastPose.set(poses);
  }

  /**
   * A rapid that was foreseen to be clear is not blamed for the little that a real machine strays. Off the path, the
   * machine may be running an edited program whose lines have moved, so its speed must bear out its line.
   */
  private isRapid(planned: number, before: Match, reportedLine: number): boolean {
    const { kind, line } = this.follower.index.plan.samples;
    if (kind[planned] !== MotionKind.Rapid) return false;
    return this.follower.isOnPath
      ? this.forecast.foreseesRapid(line[planned])
      : kind[before.sample] === MotionKind.Rapid &&
          line[planned] === reportedLine &&
          reportedLine === this.hurriedLine;
  }

  /** The whole turns, in degrees, by which each endless axis of a real pose differs from the plan. */
  private countTurns(real: Float64Array): void {
    const { gauge, place } = this.follower;
    const planned = gauge.poseAt(place.sample, place.share, this.pose);
    for (let joint = 0; joint < real.length; joint++)
      this.turns[joint] = gauge.isEndless[joint] ? 360 * Math.round((real[joint] - planned[joint]) / 360) : 0;
  }
}
