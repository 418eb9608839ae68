import { lastAtMost } from '@aircut/basics';
import { MotionKind, type Machine } from '@aircut/machine';
import { Trace } from '@aircut/playback';
import { evolve, INITIAL_STATE, type Finding, type TwinEvent, type TwinState } from '@aircut/twin';
import { errorsAmong } from '@aircut/verify';
import { BlockLines } from './block-lines.js';
import { PathIndex } from './path-index.js';

/** mm that the linear axes go between two poses, which start at `first` and `second` in their arrays. */
export function slideDistance(
  { joints }: Machine,
  from: ArrayLike<number>,
  to: ArrayLike<number>,
  first = 0,
  second = 0,
): number {
  let squared = 0;
  for (let joint = 0; joint < joints.length; joint++) {
    const step = joints[joint].isRotary ? 0 : to[second + joint] - from[first + joint];
    squared += step * step;
  }
  return Math.sqrt(squared);
}

/** What the verified run of a job expects of the machine. Once it is whole, any number of twins may share it. */
export class VerifiedPlan {
  readonly trace: Trace;
  /** In the order of their times. */
  readonly errors: Finding[] = [];
  readonly overloads: Finding[] = [];
  readonly tools = new Map<string, NonNullable<TwinState['tool']>>();
  /** The run's assumptions, misuses and end, from which a real cycle inherits its caveats. */
  readonly coverageEvents: TwinEvent[] = [];
  private readonly errorTimes: number[] = [];
  private readonly faults = new Set<string>();
  private readonly fastestFeeds = new Map<string | undefined, number>();
  private readonly blocks: BlockLines;

  /** `program` is the main program's text, or its N words if they have been read already. */
  constructor(machine: Machine, started: TwinEvent, program: string | BlockLines) {
    this.trace = new Trace(machine, evolve(INITIAL_STATE, started));
    this.blocks = typeof program === 'string' ? new BlockLines(program.length) : program;
    if (typeof program === 'string') this.blocks.read(program);
  }

  /** False for an event that a plan has no use for, and that is large. */
  static needs(type: string): boolean {
    return !/^(StockRemoved|FeedsProgrammed|ProfilesRead|SensorRead|SurfaceMapped|ScanCovered)$/.test(type);
  }

  append(event: TwinEvent): void {
    const known = this.trace.count;
    this.trace.append(event);
    this.noteFeeds(known);
    // Indexing as it grows keeps the start of a cycle quick.
    PathIndex.of(this.trace);
    if (event.type === 'ToolChanged' && event.tool !== null) this.tools.set(event.tool.id, event.tool);
    if (event.type === 'AssumptionMade' || event.type === 'RunEnded') this.coverageEvents.push(event);
    if (event.type === 'FindingRaised' && event.finding.kind === 'tool-misuse')
      this.coverageEvents.push(event);
    // A fault of the setup is no crash to look out for.
    if (event.type !== 'FindingRaised' || event.finding.kind === 'setup') return;
    if (event.finding.kind === 'overload')
      this.overloads.splice(
        this.overloads.findLastIndex(({ time }) => time <= event.finding.time) + 1,
        0,
        event.finding,
      );
    for (const error of errorsAmong([event.finding])) {
      const at = this.firstErrorAfter(error.time);
      this.errors.splice(at, 0, error);
      this.errorTimes.splice(at, 0, error.time);
      this.faults.add(`${error.kind} ${error.line}`);
    }
  }

  /** Its place among the `errors`. */
  firstErrorAfter(time: number): number {
    return lastAtMost(this.errorTimes, time) + 1;
  }

  hasError(kind: Finding['kind'], line: number): boolean {
    return this.faults.size > 0 && this.faults.has(`${kind} ${line}`);
  }

  /** N words start again in a long program, so this takes the first at or after a line. */
  lineOfBlock(block: number, after: number): number | undefined {
    return this.blocks.lineOf(block, after);
  }

  get hasBareNumbers(): boolean {
    return this.blocks.hasBareNumbers;
  }

  /** Of all the feeds of the tool that is in use at a sample. It is of the linear axes, in mm a minute. */
  fastestFeedAt(sample: number): number {
    return this.fastestFeeds.get(this.trace.settingAt(sample).tool?.id) ?? Infinity;
  }

  /** mm that the linear axes go on the way to a sample. */
  lengthOf(sample: number): number {
    const { samples, machine } = this.trace;
    const width = machine.joints.length;
    return slideDistance(machine, samples.poses, samples.poses, (sample - 1) * width, sample * width);
  }

  private noteFeeds(first: number): void {
    const { samples, count, state } = this.trace;
    let fastest = 0;
    for (let at = Math.max(1, first); at < count; at++) {
      const seconds = samples.time[at] - samples.time[at - 1];
      if (samples.kind[at] === MotionKind.Feed && seconds > 0)
        fastest = Math.max(fastest, (60 * this.lengthOf(at)) / seconds);
    }
    if (fastest > (this.fastestFeeds.get(state.tool?.id) ?? 0))
      this.fastestFeeds.set(state.tool?.id, fastest);
  }
}
