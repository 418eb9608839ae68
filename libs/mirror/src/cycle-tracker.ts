import { MotionKind, type JointPath } from '@aircut/machine';
import type { Scene } from '@aircut/scene';
import { assumptionMade, findingRaised, type Finding, type TwinEvent, type TwinState } from '@aircut/twin';
import { AssumedStock } from './assumed-stock.js';
import { CrashForecast } from './crash-forecast.js';
import { pathCoverage } from './cycle-coverage.js';
import { Divergences } from './divergences.js';
import type { StockToCopy } from './dry-run.js';
import { FeedWatch } from './feed-watch.js';
import { LoadTrack } from './load-track.js';
import { LoadWatch } from './load-watch.js';
import { PathFollower } from './path-follower.js';
import type { Match } from './path-gauge.js';
import { PlannedWay } from './planned-way.js';
import { ShiftWatch } from './shift-watch.js';
import type { VerifiedPlan } from './verified-plan.js';

const NONE: readonly TwinEvent[] = [];

/** A control may say that it has stopped this many seconds of cutting before it gives its last position. */
const LAST_REPORT = 1;

/** Tracks one cycle of a real machine: where it is in the program, whether it has left the path, and what lies ahead. */
export class CycleTracker {
  /** Undefined while all that cut the stock has been seen. */
  assumedStock: AssumedStock | undefined;
  /** Undefined unless the job has a material. */
  readonly load: LoadWatch | undefined;
  private readonly follower: PathFollower;
  private readonly shifts: ShiftWatch;
  private readonly divergences: Divergences;
  private readonly feeds: FeedWatch;
  private readonly forecast: CrashForecast;
  private readonly way: PlannedWay;
  private readonly pose: Float64Array;
  private before: Match;
  /** The place of the last position that had every axis. */
  private lastSeen: Match;

  constructor(
    scene: Scene,
    private readonly plan: VerifiedPlan,
    private readonly tolerance: number,
    private readonly isFromStart: boolean,
    private readonly stock: StockToCopy | undefined,
  ) {
    const follower = (this.follower = new PathFollower(plan.trace, tolerance, isFromStart));
    this.shifts = new ShiftWatch(plan.trace, follower, tolerance);
    this.divergences = new Divergences(plan.trace, follower, this.shifts, tolerance, isFromStart);
    this.feeds = new FeedWatch(plan, follower, tolerance);
    this.forecast = new CrashForecast(scene, plan, follower, () => (this.assumedStock ? undefined : stock));
    this.way = new PlannedWay(plan, follower, this.forecast);
    const track = LoadTrack.of(scene, plan.trace, follower);
    this.load = track && new LoadWatch(scene, plan, follower, track);
    this.pose = scene.machine.home.slice();
    this.before = this.lastSeen = follower.place;
  }

  /** Whether no cutting is left. */
  get isAtEnd(): boolean {
    const { samples, count } = this.plan.trace;
    const { sample } = this.follower.place;
    // A shifted machine leaves its path to go home.
    if (!this.follower.isOnPath && this.shifts.held === undefined) return false;
    const { planTime } = this.follower;
    for (let at = sample; at < count; at++) {
      const isAhead = samples.line[at] !== samples.line[sample] || samples.time[at] - planTime > LAST_REPORT;
      if (samples.kind[at] === MotionKind.Feed && isAhead) return false;
    }
    return true;
  }

  /** The machine came to its last position along the verified path. */
  get isOnPlan(): boolean {
    return this.follower.isContinuous;
  }

  get hasDiverged(): boolean {
    return this.divergences.hasFound;
  }

  reportCoverage(): TwinEvent[] {
    const caveats = [...(this.assumedStock?.caveats() ?? []), ...this.divergences.doubts.values()];
    return [
      ...caveats.map(assumptionMade),
      ...pathCoverage(this.tolerance, this.isFromStart),
      ...(this.load?.reportCoverage(this.hasDiverged) ?? NONE),
    ];
  }

  noteGap(): void {
    this.follower.isPlaced = false;
    this.shifts.noteGap();
    this.divergences.noteGap();
  }

  /** Some motion was not seen, and is to be taken from the plan. Undefined if there is no stock to cut. */
  assumeStock(): AssumedStock | undefined {
    if (this.stock === undefined) return undefined;
    this.assumedStock ??= new AssumedStock(
      this.plan,
      this.follower,
      this.stock.workpiece,
      this.lastSeen.sample,
    );
    this.assumedStock.noteGap();
    return this.assumedStock;
  }

  /** Follows the machine along a path to the state `next`. Gives events for the tool and offset that the program has there. */
  follow(path: JointPath, next: TwinState, isToolKnown: boolean): readonly TwinEvent[] {
    const { follower, pose, shifts } = this;
    const { time } = next;
    let isKnown = true;
    for (let joint = 0, at = path.poses.length - pose.length; joint < pose.length; joint++, at++)
      if (Number.isNaN((pose[joint] = path.poses[at]))) isKnown = false;
    this.before = follower.place;
    shifts.follow(pose, next.line, time, isKnown);
    if (isKnown) {
      this.lastSeen = follower.place;
      this.assumedStock?.follow(time, shifts.shift, this.divergences.isAstray);
    }
    // During an approach by its own route, the machine is taken to hold the tool that it is about to cut with.
    const ahead = follower.isOnPath ? undefined : follower.approach?.[1];
    const { tool, offset } = this.plan.trace.settingAt(ahead ?? follower.place.sample);
    let events = NONE;
    if (!isToolKnown && tool?.id !== next.tool?.id) events = [{ type: 'ToolChanged', time, tool }];
    if (offset === null) return events;
    const [x, y, z] = offset.origin;
    const origin = next.offset?.origin;
    const isSame =
      offset.name === next.offset?.name && origin?.[0] === x && origin[1] === y && origin[2] === z;
    return isSame
      ? events
      : [...events, { type: 'OffsetSelected', time, name: offset.name, origin: [x, y, z] }];
  }

  /** The path to the sample just followed, from the one before at the time `since`. */
  wayTo(sample: JointPath, since: number): JointPath {
    return this.way.to(sample, this.before, since, this.shifts.shift);
  }

  /** Divergences and forecasts, as of the position just followed. */
  judge(state: TwinState): readonly TwinEvent[] {
    const { divergences } = this;
    const hasOtherTool = this.hasOtherTool(state);
    const stray = divergences.strayOf(state, this.pose);
    const wrongTool = hasOtherTool ? divergences.wrongToolOf(state) : undefined;
    divergences.noteTool(state);
    const rush = this.feeds.rushOf(state, this.pose);
    const tooFast = rush && divergences.rushOf(state, rush);
    this.forecast.notePosition(state);
    const ahead = this.lookAhead(state, hasOtherTool);
    if ((stray ?? wrongTool ?? tooFast ?? ahead) === undefined) return NONE;
    const findings = [stray, wrongTool, tooFast].filter((finding) => finding !== undefined);
    return [...findings.map(findingRaised), ...(ahead ? [ahead] : [])];
  }

  /** At the end of the cycle, the first cut that the machine left out. */
  finish(state: TwinState, isComplete: boolean): Finding | undefined {
    return this.divergences.missedCutOf(state, isComplete);
  }

  lookAhead(state: TwinState, hasOtherTool = this.hasOtherTool(state)): TwinEvent | undefined {
    const { held } = this.shifts;
    const differs = held !== undefined || hasOtherTool;
    return this.forecast.update(
      state,
      differs ? { held, otherTool: hasOtherTool ? state.tool : null } : undefined,
    );
  }

  private hasOtherTool({ tool }: TwinState): boolean {
    const { trace } = this.plan;
    const planned = trace.settingAt(this.follower.place.sample).tool;
    if (tool === null || planned === null || planned.id === tool.id) return false;
    // The new tool is reported while the machine still stands where the old one left it.
    const change = this.follower.approach;
    return change === undefined || trace.settingAt(change[1]).tool?.id !== tool.id;
  }
}
