import { round } from '@aircut/basics';
import { distance } from '@aircut/geometry';
import { MotionKind } from '@aircut/machine';
import type { Trace } from '@aircut/playback';
import type { Caveat, Finding, TwinState } from '@aircut/twin';
import type { Rush } from './feed-watch.js';
import { MissedCuts } from './missed-cuts.js';
import type { PathFollower } from './path-follower.js';
import type { HeldShift, ShiftWatch } from './shift-watch.js';

/** A divergence needs this many samples off the path. A single one may only be axes read at different instants. */
const STRAY_SAMPLES = 2;
/** A shift that keeps changing is told of only this often in a cycle. */
const MOST_SHIFTS = 20;

/** Tells when a machine does other than its program: it leaves the path, runs shifted, has another tool, rushes a cut or skips one. */
export class Divergences {
  /** It has left the path, and has not come back. */
  isAstray = false;
  /** Any has been found in this cycle. */
  hasFound = false;
  /** Undefined once any of the cycle was missed, or the machine has left the path. */
  private missedCuts: MissedCuts | undefined;
  /** What one wrong sample or a pause in the reports could explain, by its kind. */
  readonly doubts = new Map<'rush' | 'missed cut' | 'no tool', Caveat>();
  /** The first cut that was made while the control reported no tool. */
  private toollessCut: number | undefined;
  private rushedTool: TwinState['tool'] | undefined;
  private strays = 0;
  private blamedTool: TwinState['tool'] | undefined;
  private toldShift: HeldShift | undefined;
  private shiftsTold = 0;

  constructor(
    private readonly plan: Trace,
    private readonly follower: PathFollower,
    private readonly shifts: ShiftWatch,
    private readonly tolerance: number,
    isFromStart: boolean,
  ) {
    if (isFromStart) this.missedCuts = new MissedCuts(plan, follower, tolerance);
  }

  noteGap(): void {
    this.missedCuts = undefined;
  }

  /** For a position that has just been followed. */
  strayOf(state: TwinState, pose: Float64Array): Finding | undefined {
    const { follower } = this;
    const { held } = this.shifts;
    this.missedCuts?.note(pose, state.time);
    if (!follower.isOnPath) {
      if (this.isAstray || ++this.strays < STRAY_SAMPLES || follower.leewayUsed < 1) return undefined;
      if (held !== undefined) return this.tellShift(state, held);
      const off = round(follower.distance, 3);
      return this.stray(
        state,
        off,
        `the machine is ${off} mm off the program's path, where ${this.tolerance} mm is allowed`,
      );
    }
    this.strays = 0;
    // Crossing the path, or sharing a retract with it, is not coming back to it.
    const isCutting = follower.isContinuous && this.isInFeed;
    if (held === undefined) {
      if (isCutting) this.isAstray = false;
      return undefined;
    }
    if (held === this.toldShift) return undefined;
    if (!this.isAstray)
      return (held.isSettled || isCutting) && !this.shifts.isOnOwnPath(pose)
        ? this.tellShift(state, held)
        : undefined;
    if (!held.isSettled || this.shiftsTold >= MOST_SHIFTS) return undefined;
    const told = this.toldShift;
    this.toldShift = held;
    return told && distance(told.shift.vector, held.shift.vector) <= this.tolerance
      ? undefined
      : this.tellShift(state, held);
  }

  /** For a machine whose spindle holds another tool than the program's. */
  wrongToolOf(state: TwinState): Finding | undefined {
    if (!this.isInFeed || state.tool === this.blamedTool) return undefined;
    this.blamedTool = state.tool;
    const planned = this.plan.settingAt(this.follower.place.sample).tool;
    return this.divergence(
      state,
      `tool ${state.tool?.id} is in the spindle, where the program has ${planned?.id}`,
    );
  }

  /** Some controls never report a tool. One that does, and reported none during a cut, may have skipped a tool change. */
  noteTool({ reportedTool }: TwinState): void {
    const { toollessCut: sample, follower, plan } = this;
    if (reportedTool === null || reportedTool === '0') {
      if (follower.isContinuous && this.isInFeed) this.toollessCut ??= follower.place.sample;
      return;
    }
    const planned = sample === undefined ? null : plan.settingAt(sample).tool;
    this.toollessCut = undefined;
    // A report that is only late names the tool that was cutting.
    if (sample === undefined || planned === null || planned.id === reportedTool) return;
    this.doubts.set('no tool', {
      check: 'tools',
      state: 'assumed',
      line: plan.samples.line[sample],
      program: plan.samples.file[sample] || undefined,
      message: `The control reported no tool during this cut, so it is taken to have had tool ${planned.id}.`,
      remedy: 'Check that the tool was loaded.',
    });
  }

  /** For a feed that the machine took too fast. It is told once for each tool. */
  rushOf(state: TwinState, { speed, feed, isSure }: Rush): Finding | undefined {
    const [measured, programmed] = [speed, feed].map(Math.round);
    const message = `the machine feeds at ${measured} mm/min, where the program's fastest feed there is ${programmed} mm/min`;
    if (state.tool === this.rushedTool) return undefined;
    if (!isSure) {
      const remedy = 'Look for a G0 in place of a G1, or sample more often.';
      if (!this.doubts.has('rush'))
        this.doubts.set('rush', {
          state: 'assumed',
          line: state.line,
          message: `For a moment, ${message}.`,
          remedy,
        });
      return undefined;
    }
    this.rushedTool = state.tool;
    return this.divergence(state, message);
  }

  /** At the end of the cycle, the first cut that the machine left out. */
  missedCutOf(state: TwinState, isComplete: boolean): Finding | undefined {
    const short = this.missedCuts?.find(isComplete);
    if (short === undefined) return undefined;
    const { line, file } = this.plan.samples;
    const off = round(short.distance, 3);
    const message = `the machine left out part of this cut: it stayed ${off} mm from a point of it`;
    const source = { line: line[short.sample], program: file[short.sample] || undefined };
    if (short.isSure)
      return { ...this.divergence(state, message), axes: undefined, distance: off, ...source };
    const unseen = `This cut was not seen. It was due while no position came for ${round(short.interval, 1)} s.`;
    this.doubts.set('missed cut', {
      state: 'assumed',
      ...source,
      message: unseen,
      remedy: 'Check that it was made.',
    });
    return undefined;
  }

  private get isInFeed(): boolean {
    return this.plan.samples.kind[this.follower.place.sample] === MotionKind.Feed;
  }

  private tellShift(state: TwinState, held: HeldShift): Finding {
    const { shift, isWorkOffset } = held;
    this.toldShift = held;
    this.shiftsTold++;
    const cause = isWorkOffset ? 'work offset' : 'tool length or work offset';
    const message = `the machine follows the program's path shifted by ${shift.inWords(this.tolerance)}, which looks like a wrong ${cause}`;
    return this.stray(state, round(shift.size, 2), message);
  }

  private stray(state: TwinState, off: number, message: string): Finding {
    this.isAstray = true;
    this.missedCuts = undefined;
    return { ...this.divergence(state, message), distance: off };
  }

  private divergence({ time, line, axes, tool }: TwinState, message: string): Finding {
    this.hasFound = true;
    const known = Object.entries(axes).filter((entry): entry is [string, number] => entry[1] !== null);
    return {
      kind: 'divergence',
      severity: 'error',
      message,
      time,
      line: line || this.plan.samples.line[this.follower.place.sample],
      tool: tool?.id,
      axes: Object.fromEntries(known),
    };
  }
}
