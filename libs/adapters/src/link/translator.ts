import { toBase64 } from '@aircut/basics';
import { MotionKind, type Machine } from '@aircut/machine';
import type { Observation, TwinState } from '@aircut/twin';
import { oneForAlike } from '../fields/alike.js';
import { counted, type Warn } from '../fields/faults.js';
import type { Reading } from '../source.js';
import { StatusChanges } from './status-changes.js';

/** How a source's axes map onto the twin's: each is multiplied, then shifted. */
export interface AxisFit {
  readonly scale?: Readonly<Record<string, number>>;
  readonly shift?: Readonly<Record<string, number>>;
  /** Rotary axes that are known not to wrap, however far they turn between readings. */
  readonly continuous?: readonly string[];
}

/** What the sources of a twin have reported between them. */
export interface Peers {
  giveAxis(name: string): boolean;
  giveLine(): boolean;
}

const NO_PEERS: Peers = { giveAxis: () => false, giveLine: () => false };

/** rpm. The fastest air spindles reach less than half of this. */
const FASTEST_SPINDLE = 1e6;
/** Far past any control's dial, even one whose percentage is taken for a fraction. */
const HIGHEST_OVERRIDE = 1000;

/** In percent. A load meter's top mark is 200 or so. */
const HIGHEST_LOAD = 10_000;
/** Seconds. A load changes with every sample, and is passed on no more often than this. */
const LOAD_EVERY = 0.095;

/** The `sights` of a ray. A source says only whether it saw something, so any miss is out of range. */
const [SEEN, OUT_OF_RANGE] = [0, 1];

type Joint = Pick<Machine['joints'][number], 'name' | 'min' | 'max'>;

/** A joint, with what an `AxisFit` says of it. */
interface FittedAxis {
  readonly joint: Joint;
  readonly scale: number;
  readonly shift: number;
  readonly wraps: boolean;
  readonly isSpindle: boolean;
}

const sharedFits = oneForAlike<FittedAxis[]>();

function fittedAxes({ joints, spindleJoint }: Machine, { scale, shift, continuous }: AxisFit): FittedAxis[] {
  const fitted = joints.map((joint, at) => ({
    joint: { name: joint.name, min: joint.min, max: joint.max },
    scale: scale?.[joint.name] ?? 1,
    shift: shift?.[joint.name] ?? 0,
    wraps: joint.isRotary && !continuous?.includes(joint.name),
    isSpindle: at === spindleJoint,
  }));
  return sharedFits(fitted, () => fitted);
}

/** Adds whole turns to bring an angle nearest to the last one or, if there is none, inside the travel. */
function unwrap(angle: number, last: number | null, { min, max }: Joint): number {
  if (last !== null) return angle + 360 * Math.round((last - angle) / 360);
  return [angle, angle - 360, angle + 360].find((each) => each >= min && each <= max) ?? angle;
}

/** Turns one source's readings into a twin's events, leaving out what has not changed. */
export class Translator {
  /** The axes that this source has reported, or marked as unknown. */
  readonly axes: Record<string, number | null> = {};
  /** The axes for which it has ever given a position. */
  readonly given = new Set<string>();
  givesLine = false;
  readonly status: StatusChanges;
  private last: Partial<Record<'execution' | 'tool' | 'spindleSpeed' | 'spindleLoad' | 'override', unknown>> =
    {};
  /** The newest load, and when one was last passed on. */
  private load: number | null | undefined;
  private loadToldAt = -Infinity;
  private line = 0;
  private time = 0;
  private readonly fault: Warn;
  private isFresh = true;
  private readonly fitted: readonly FittedAxis[];

  constructor(
    private readonly machine: Machine,
    fit: AxisFit,
    private readonly lineOfBlock: (block: number, after: number) => number | undefined,
    warn: Warn = () => {},
    private readonly peers = NO_PEERS,
  ) {
    this.fault = counted(warn);
    this.fitted = fittedAxes(machine, fit);
    this.status = new StatusChanges(machine.description.interlocks ?? []);
  }

  get isInCycle(): boolean {
    return this.last.execution === 'running' || this.last.execution === 'held';
  }

  /** Whether it gives any axis, and knows all that it gives. */
  get hasPositions(): boolean {
    return this.given.size > 0 && [...this.given].every((name) => this.axes[name] !== null);
  }

  /** Empty until the source has spoken of any axis. */
  get unknownAxes(): string[] {
    return this.isFresh
      ? []
      : Object.keys(this.axes).filter((name) => this.axes[name] === null && !this.isOthers(name));
  }

  /** Whether another source gives an axis, and this one does not. */
  isOthers(name: string): boolean {
    return !this.given.has(name) && this.peers.giveAxis(name);
  }

  /** For a twin that has forgotten it. */
  retellExecution(): Observation[] {
    const execution = this.last.execution as Reading['execution'];
    return execution ? [{ type: 'ExecutionChanged', time: this.time, execution }] : [];
  }

  /** Continues from the state that an earlier server left, when no readings were lost. */
  resumeFrom({ axes, isLocated, line }: TwinState): void {
    if (!isLocated || Object.keys(this.axes).length > 0) return;
    Object.assign(this.axes, axes);
    for (const { joint, isSpindle } of this.fitted)
      if (!isSpindle && typeof axes[joint.name] === 'number') this.given.add(joint.name);
    this.line = line;
    this.isFresh = false;
  }

  /** After a gap, nothing is known until it is reported again. */
  forget(): void {
    for (const name in this.axes) this.axes[name] = null;
    this.last = {};
    if (this.load !== undefined) this.load = null;
    this.isFresh = true;
  }

  translate(reading: Reading): Observation[] {
    const { time, execution, tool, sensor } = reading;
    const spindleSpeed = this.plausible('spindleSpeed', reading, -FASTEST_SPINDLE, FASTEST_SPINDLE);
    const override = this.plausible('override', reading, 0, HIGHEST_OVERRIDE);
    this.time = time;
    const { before: events, after } = this.status.of(reading);
    if (tool !== undefined && this.isNews('tool', tool))
      events.push({ type: 'ToolSelected', time, tool: tool?.slice(0, 80) ?? null });
    if (spindleSpeed !== undefined && this.isNews('spindleSpeed', spindleSpeed))
      events.push({ type: 'SpindleChanged', time, speed: spindleSpeed });
    if (override !== undefined && this.isNews('override', override))
      events.push({ type: 'OverrideChanged', time, factor: override ?? 1 });
    const hasChanged = execution !== undefined && this.isNews('execution', execution);
    // Order the events so that a position falls inside the cycle that starts or ends with it.
    if (hasChanged && execution === 'running') events.push({ type: 'ExecutionChanged', time, execution });
    this.addLoad(reading, hasChanged && execution === 'running', events);
    const sample = this.sampleOf(reading);
    if (sample !== undefined) events.push(sample);
    for (const event of after) events.push(event);
    this.addSensed(reading, events);
    if (hasChanged && execution !== 'running') events.push({ type: 'ExecutionChanged', time, execution });
    if (sensor !== undefined)
      events.push({ type: 'SensorRead', time, sensor: sensor.name, values: sensor.values });
    return events;
  }

  private plausible(
    key: 'spindleSpeed' | 'spindleLoad' | 'override',
    reading: Reading,
    least: number,
    most: number,
  ): number | null | undefined {
    const value = reading[key];
    if (typeof value !== 'number' || (value >= least && value <= most)) return value;
    this.fault(`${key} cannot be ${value}, and is unknown`);
    return null;
  }

  /** A cycle is judged by its own events alone, so the load is told again as one starts. Braking makes it negative. */
  private addLoad(reading: Reading, isStarting: boolean, events: Observation[]): void {
    const { time } = reading;
    const given = this.plausible('spindleLoad', reading, -HIGHEST_LOAD, HIGHEST_LOAD);
    if (given !== undefined) this.load = given && Math.abs(given);
    const { load } = this;
    if (load === undefined || (!isStarting && Math.abs(time - this.loadToldAt) < LOAD_EVERY)) return;
    // A load that was never known is not worth an event.
    if (load === null && this.loadToldAt === -Infinity) return;
    if (!this.isNews('spindleLoad', load) && !isStarting) return;
    this.loadToldAt = time;
    events.push({ type: 'LoadReported', time, load });
  }

  private addSensed({ time, axes, touch, profile }: Reading, events: Observation[]): void {
    const { line } = this;
    if (touch !== undefined) {
      const [x, y, z] = touch;
      events.push({
        type: 'ProbeTouched',
        time,
        line,
        centre: [x, y, z],
        body: '',
        spare: 0,
        mustTrip: false,
      });
    }
    if (profile !== undefined)
      events.push({
        type: 'ProfilesRead',
        ...{ count: 1, time, kind: MotionKind.Observed, line, program: 0 },
        // A profile that comes with no position is joined to the positions by its time.
        axes:
          axes === undefined
            ? {}
            : Object.fromEntries(Object.entries(this.axes).filter(([name]) => !this.isOthers(name))),
        heights: toBase64(Float32Array.from(profile, (height) => height || 0)),
        sights: toBase64(Uint8Array.from(profile, (height) => (Number.isNaN(height) ? OUT_OF_RANGE : SEEN))),
      });
  }

  /** Whether a value differs from the last, which it then replaces. */
  private isNews(key: keyof Translator['last'], value: unknown): boolean {
    const isChanged = value !== this.last[key];
    this.last[key] = value;
    return isChanged;
  }

  private sampleOf({ time, axes: given, line, block }: Reading): Observation | undefined {
    const axes: Record<string, number | null> = {};
    let hasMoved = false;
    for (let at = 0; given !== undefined && at < this.fitted.length; at++) {
      const { joint, scale, shift, wraps, isSpindle } = this.fitted[at];
      const { name } = joint;
      const raw = given[name];
      if (raw === undefined && !this.isFresh) continue;
      const last = this.axes[name];
      let value = typeof raw !== 'number' || !(Math.abs(raw) < 1e6) ? null : raw * scale + shift;
      if (value !== null && wraps) value = unwrap(value, last ?? null, joint);
      // Few controls report the spindle's angle, and a round tool does not need it.
      if (value === null && (isSpindle || this.isOthers(name))) continue;
      if (value === last && !this.isFresh) continue;
      if (value !== null && typeof last !== 'number') this.given.add(name);
      axes[name] = this.axes[name] = value;
      hasMoved = true;
    }
    if (hasMoved) this.isFresh = false;
    const stated = line ?? (typeof block !== 'number' ? undefined : this.lineOfBlock(block, this.line));
    const now =
      stated === undefined
        ? line === null
          ? 0
          : this.line
        : stated >= 0 && stated < 1e9
          ? Math.floor(stated)
          : 0;
    if (now > 0) this.givesLine = true;
    if (!hasMoved && now === this.line) return undefined;
    this.line = now;
    // A line number may come before any position. Mark the axes unknown, or the twin would assume it is at home.
    if (this.isFresh) for (const name of this.machine.axes) if (!this.isOthers(name)) axes[name] = null;
    if (!this.givesLine && this.peers.giveLine()) return { type: 'AxesSampled', time, axes };
    return { type: 'AxesSampled', time, axes, line: now };
  }
}
