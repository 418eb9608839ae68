import { fromBase64, lastAtMost } from '@aircut/basics';
import { distance, transformPoint, type Vec3 } from '@aircut/geometry';
import {
  blendPoses,
  emptyPath,
  Kinematics,
  MotionKind,
  poseOf,
  toolLength,
  type JointPath,
  type Machine,
} from '@aircut/machine';
import { evolve, isMotion, pathOf, poseIn, type EventOf, type TwinEvent, type TwinState } from '@aircut/twin';
import { LoadSeries } from './load-series.js';
import { positionsAround } from './observed-moves.js';
import { Reports } from './reports.js';

/** The modal state, which holds from one sample until it is changed. */
type Setting = Pick<TwinState, 'tool' | 'offset' | 'spindleSpeed'>;

/** The machine at one instant. */
export interface Frame extends Setting {
  readonly time: number;
  /** The sample that it is at, or moving towards. */
  readonly sample: number;
  readonly pose: Float64Array;
  /** In the table's coordinates. */
  readonly tip: Vec3;
  readonly line: number;
  readonly program: number;
  readonly kind: number;
  /** mm/min, as a real control reports it, or else of the tip or a laser's line over the part. NaN is unknown. */
  readonly feed: number;
  /** The tool that a real control names, which no job may describe. null is unknown. */
  readonly reportedTool: string | null;
  readonly isSpindleKnown: boolean;
}

/** A twin's motion in memory, for looking at any instant of it. */
export class Trace {
  count = 0;
  /** Only the first `count` samples are in use. */
  samples: JointPath;
  /** mm3 of stock removed on the way to each sample that cut. */
  readonly removed = new Map<number, number>();
  readonly predictedLoad = new LoadSeries();
  /** A real spindle's load meter, in percent. */
  readonly reportedLoad = new Reports<number | null>(null);
  readonly movedBodies: EventOf<'BodyMoved'>[] = [];
  /** The times at which a fresh blank took the place of the stock. */
  readonly blanks: number[] = [];
  /** Whether a real machine reports it, so that some of it may be unknown. */
  isReal: boolean;
  private readonly feeds = new Reports<number | null>(null);
  private readonly tools: Reports<string | null>;
  private readonly speeds: Reports<number | null>;
  private readonly settings: Setting[] = [];
  private readonly settingStarts: number[] = [];
  private readonly kinematics: Kinematics;
  private knownTips = new Float64Array(0);
  private tipCount = 0;

  constructor(
    readonly machine: Machine,
    public state: TwinState,
  ) {
    this.kinematics = new Kinematics(machine);
    this.isReal = state.execution !== null;
    this.tools = new Reports(state.reportedTool);
    this.speeds = new Reports(state.isSpindleKnown ? state.spindleSpeed : null);
    this.samples = emptyPath(0, machine.axes.length);
    this.markSetting();
  }

  get start(): number {
    return this.samples.time[0];
  }

  get end(): number {
    return this.samples.time[this.count - 1];
  }

  /** The tool tip at each sample, in the table's coordinates. They are worked out when asked for, as a mirror needs none. */
  get tips(): Float64Array {
    const { samples, count } = this;
    if (this.tipCount === count) return this.knownTips;
    if (this.knownTips.length < 3 * count) {
      const known = this.knownTips;
      this.knownTips = new Float64Array(3 * samples.count);
      this.knownTips.set(known);
    }
    const tip: Vec3 = [0, 0, 0];
    for (let sample = this.tipCount, setting, length = 0; sample < count; sample++) {
      const next = this.settingAt(sample);
      if (next !== setting) length = next.tool === null ? 0 : toolLength(next.tool);
      setting = next;
      this.knownTips.set(this.kinematics.tipOnTable(poseOf(samples, sample), length, tip), sample * 3);
    }
    this.tipCount = count;
    return this.knownTips;
  }

  /** Makes room for so many samples in all. A long trace is then not copied as it grows. */
  reserve(count: number): void {
    const { samples } = this;
    if (count <= samples.count) return;
    this.samples = emptyPath(count, this.machine.axes.length);
    this.copyIn(samples, 0);
  }

  append(event: TwinEvent): void {
    const before = this.state;
    this.state = evolve(before, event);
    this.noteReport(event, before);
    if (event.type === 'StockRemoved') this.noteRemoval(event);
    else if (event.type === 'LoadPredicted') this.predictedLoad.append(event);
    else if (event.type === 'BodyMoved') this.movedBodies.push(event);
    else if (event.type === 'BlankLoaded') this.blanks.push(event.time);
    else if (isMotion(event)) this.extend(pathOf(event, before, this.machine.axes));
    else if (
      this.state.tool !== before.tool ||
      this.state.offset !== before.offset ||
      this.state.spindleSpeed !== before.spindleSpeed
    )
      this.markSetting();
  }

  /** Forgets the samples before one, so that a live trace stays bounded. */
  dropBefore(sample: number): void {
    const { time, poses, kind, line, file } = this.samples;
    for (const reports of [this.feeds, this.tools, this.speeds, this.reportedLoad, this.predictedLoad])
      reports.dropBefore(time[sample]);
    for (const column of [time, poses, kind, line, file])
      column.copyWithin(0, (sample * column.length) / this.samples.count);
    this.knownTips.copyWithin(0, 3 * sample);
    this.tipCount = Math.max(0, this.tipCount - sample);
    this.count -= sample;
    const outdated = lastAtMost(this.settingStarts, sample);
    this.settings.splice(0, outdated);
    this.settingStarts.splice(0, outdated);
    this.settingStarts.forEach((start, index) => (this.settingStarts[index] = Math.max(0, start - sample)));
  }

  /** The first sample at or after a time, or else the last. */
  sampleAt(time: number): number {
    const times = this.samples.time;
    let sample = lastAtMost(times, time, this.count);
    if (sample < 0 || times[sample] < time) sample++;
    else
      while (
        sample > 0 &&
        times[sample - 1] === time &&
        this.samples.kind[sample] === MotionKind.Jump &&
        sample < this.count - 1
      )
        sample--;
    return Math.min(sample, this.count - 1);
  }

  settingAt(sample: number): Setting {
    return this.settings[lastAtMost(this.settingStarts, sample)];
  }

  /** The first sample after this one that has another setting, or else `count`. */
  nextSettingAfter(sample: number): number {
    return this.settingStarts[lastAtMost(this.settingStarts, sample) + 1] ?? this.count;
  }

  /** mm/min, on the way to a sample. */
  feedInto(sample: number, time = this.samples.time[sample]): number {
    const { time: times, kind } = this.samples;
    if (this.isObserved(sample)) return this.feeds.at(time) ?? this.observedFeed(sample, time);
    if (sample === 0 || kind[sample] === MotionKind.Jump || times[sample] === times[sample - 1]) return 0;
    const perMinute = 60 / (times[sample] - times[sample - 1]);
    const share = ((time - times[sample - 1]) * perMinute) / 60;
    if (this.settingAt(sample).tool?.sensor === undefined && this.turnInto(sample) < 3)
      return perMinute * distance(this.tips.subarray(sample * 3), this.tips.subarray(sample * 3 - 3));
    // Over a long turn the tip's path is far from its chord, so its speed is measured locally.
    return perMinute * this.rateBetween(sample - 1, sample, share, this.settingAt(sample));
  }

  /** The degrees that the rotary axes turn on the way to a sample. */
  turnInto(sample: number): number {
    const { poses } = this.samples;
    const { joints } = this.machine;
    let turn = 0;
    for (let joint = 0, at = sample * joints.length; joint < joints.length; joint++, at++) {
      if (joints[joint].isRotary) turn += Math.abs(poses[at] - poses[at - joints.length]);
    }
    return turn;
  }

  tipWithin(sample: number, share: number): Vec3 {
    const [from, to] = [poseOf(this.samples, sample - 1), poseOf(this.samples, sample)];
    return this.tipFor(blendPoses(from, to, share, from.slice()), this.settingAt(sample));
  }

  frameAt(time: number): Frame {
    const { samples } = this;
    const sample = this.sampleAt(time);
    const pose = poseOf(samples, sample).slice();
    const isObserved = this.isObserved(sample);
    const [from, to] = isObserved ? positionsAround(samples, this.count, sample) : [sample - 1, sample];
    if (sample > 0 && time < samples.time[to]) {
      const share = (time - samples.time[from]) / (samples.time[to] - samples.time[from]);
      if (samples.kind[to] === MotionKind.Jump) pose.set(poseOf(samples, from));
      else blendPoses(poseOf(samples, from), poseOf(samples, to), share, pose);
    }
    const setting = this.settingAt(sample);
    // A simulated sample marks the end of a line's move, but a real one marks when the line was reported.
    const told = isObserved && time < samples.time[sample] ? sample - 1 : sample;
    const place = { line: samples.line[told], program: samples.file[told], kind: samples.kind[sample] };
    const speed = this.isReal ? this.speeds.at(time) : setting.spindleSpeed;
    return {
      ...setting,
      ...place,
      spindleSpeed: speed ?? 0,
      isSpindleKnown: speed !== null,
      reportedTool: this.tools.at(time),
      time,
      sample,
      pose,
      tip: this.tipFor(pose, setting),
      feed: time >= this.end ? 0 : this.feedInto(sample, time),
    };
  }

  tipFor(pose: Float64Array, { tool }: Setting): Vec3 {
    return this.kinematics.tipOnTable(pose, tool === null ? 0 : toolLength(tool));
  }

  private isObserved(sample: number): boolean {
    const kind = this.samples.kind[sample];
    return this.isReal && sample > 0 && (kind === MotionKind.Observed || kind === MotionKind.Jump);
  }

  /**
   * The mm that the tip would cover between two samples, at the speed that it has at `share` of the way.
   * A laser is measured at its line, which sweeps the work even when the tip stands still on a rotary axis.
   */
  private rateBetween(from: number, to: number, share: number, setting: Setting): number {
    const [start, end] = [poseOf(this.samples, from), poseOf(this.samples, to)];
    const sensor = setting.tool?.sensor;
    const [here, ahead] = [share, share + 1e-4].map((each) => {
      const pose = blendPoses(start, end, each, start.slice());
      return sensor
        ? transformPoint(this.kinematics.gaugeFrame(pose), sensor.origin)
        : this.tipFor(pose, setting);
    });
    return 1e4 * distance(here, ahead);
  }

  private observedFeed(sample: number, time: number): number {
    const { samples } = this;
    const [from, to] = positionsAround(samples, this.count, sample);
    const seconds = samples.time[to] - samples.time[from];
    const share = seconds === 0 ? 0 : (time - samples.time[from]) / seconds;
    const length = this.rateBetween(from, to, share, this.settingAt(sample));
    if (seconds === 0) return 0;
    return samples.kind[to] === MotionKind.Jump && length > 0 ? NaN : (60 * length) / seconds;
  }

  private noteReport(event: TwinEvent, before: TwinState): void {
    const { time, reportedTool, spindleSpeed, isSpindleKnown, mirroredSince } = this.state;
    if (event.type === 'FeedReported') this.feeds.add(event.time, event.feed);
    if (event.type === 'LoadReported') this.reportedLoad.add(event.time, event.load);
    if (reportedTool !== before.reportedTool) this.tools.add(time, reportedTool);
    // The end of a recording does not stop the spindle.
    if (
      (spindleSpeed !== before.spindleSpeed || isSpindleKnown !== before.isSpindleKnown) &&
      event.type !== 'RunEnded'
    )
      this.speeds.add(time, isSpindleKnown ? spindleSpeed : null);
    if (event.type === 'DriveStarted' || (event.type === 'CycleStarted' && mirroredSince === null))
      this.isReal = false;
  }

  private noteRemoval(event: EventOf<'StockRemoved'>): void {
    const volumes = new Float32Array(fromBase64(event.volumes).buffer);
    new Float64Array(fromBase64(event.times).buffer).forEach((time, at) => {
      const sample = this.sampleAt(time);
      this.removed.set(sample, (this.removed.get(sample) ?? 0) + volumes[at]);
    });
  }

  /** A new tool has its tip elsewhere, so each setting opens with a jump to where the machine already is. */
  private markSetting(): void {
    const { tool, offset, spindleSpeed, time, line, program } = this.state;
    this.settings.push({ tool, offset, spindleSpeed });
    this.settingStarts.push(this.count);
    const mark = emptyPath(1, this.machine.axes.length);
    mark.poses.set(poseIn(this.state, this.machine.axes));
    [mark.time[0], mark.kind[0], mark.line[0], mark.file[0]] = [time, MotionKind.Jump, line, program];
    this.extend(mark);
  }

  private extend(path: JointPath): void {
    const { count } = this;
    if (count + path.count > this.samples.count) this.reserve(2 * (count + path.count));
    this.copyIn(path, count);
    this.isReal ||= !this.state.isDriven && path.kind.includes(MotionKind.Observed);
    const times = this.samples.time;
    // A real machine's timestamps can step back. The samples keep their order, and the time is held.
    for (let sample = Math.max(1, count); sample < count + path.count; sample++)
      times[sample] = Math.max(times[sample], times[sample - 1]);
    this.count += path.count;
  }

  private copyIn(path: JointPath, at: number): void {
    const { samples } = this;
    samples.poses.set(path.poses, at * this.machine.axes.length);
    for (const column of ['time', 'kind', 'line', 'file'] as const) samples[column].set(path[column], at);
  }
}
