import { clamp } from '@aircut/basics';
import type { Difference, Spot } from '@aircut/compare';
import type { Vec3 } from '@aircut/geometry';
import { PathFollower } from '@aircut/mirror';
import { ClearanceGauge, timeNearest, timeOfLine, type Trace } from '@aircut/playback';
import type { ScanSoFar } from '@aircut/runtime';
import { originOfSolids, standingPart, type Scene } from '@aircut/scene';
import type { EventOf, Finding } from '@aircut/twin';
import { batch, computed, signal, type Signal } from '@preact/signals';
import { GhostTrack } from './data/ghost-track.js';
import type { ProgramText } from './data/program-text.js';
import type { SecondRun } from './data/second-run.js';
import type { Instant } from './router.js';
import type { Cloud } from './scan/cloud.js';
import { keyOf } from './scan/map-key.js';
import type { WorkFrame } from './work-frame.js';
import { StockView } from './stock/stock-view.js';

export type BodyLook = 'solid' | 'ghost' | 'hidden';
/** A number is that of a map. `covered` is the map of a live twin's own scan. */
export type ScanShown = 'cloud' | 'covered' | 'nothing' | number;

interface Subject {
  readonly scene: Scene;
  /** The motion that is shown. */
  readonly trace: Trace;
  /** The motion whose tool path is drawn: for a live twin, that of its job. */
  readonly plan: Trace | undefined;
  readonly programs: readonly ProgramText[];
  readonly cloud: Cloud;
  readonly maps: readonly EventOf<'SurfaceMapped'>[];
  readonly isLive: boolean;
}

/** A finding stays marked this many seconds, so that a brief strike is seen while playing. */
const LINGER = 0.6;
const TOUCHING = 0.05;

/** 0 is none. Excess is found once the program has ended, and is no fault of its last line. */
export const lineOf = ({ kind, line }: Finding): number => (kind === 'excess' ? 0 : line);

/** What every panel and scene layer of one page shares: the subject, and the instant that is being looked at. */
export class Session implements Subject {
  declare readonly scene: Scene;
  declare readonly trace: Trace;
  declare readonly plan: Trace | undefined;
  declare readonly programs: readonly ProgramText[];
  declare readonly cloud: Cloud;
  declare readonly maps: Subject['maps'];
  declare readonly isLive: boolean;
  readonly gauge: ClearanceGauge;
  readonly stock: StockView;
  readonly ghost: GhostTrack;
  readonly time: Signal<number>;
  /** Counts changes to a live trace. */
  readonly revision = signal(0);
  /** The commands of a live twin's driven run, shown in place of its job's program. It grows with `revision`. */
  readonly transcript = signal<ProgramText | undefined>(undefined);
  readonly findings = signal<readonly Finding[]>([]);
  readonly selected = signal<Finding | undefined>(undefined);
  /** The run that this one is compared with, and the difference that the user has gone to. */
  readonly second = signal<SecondRun | undefined>(undefined);
  readonly difference = signal<Difference | undefined>(undefined);
  /** Where the user has gone to in the second run. Without it, that run keeps to the matching line. */
  readonly secondSpot = signal<Spot | undefined>(undefined);
  /** The second run's motion, which is drawn over this one. */
  readonly overlay = computed(() => this.second.value?.trace);
  readonly looks = signal<ReadonlyMap<string, BodyLook>>(new Map());
  /** Bodies that hide the work or the selected finding from the camera, and are ghosted while they do. */
  readonly obscuring = signal<readonly string[]>([]);
  /** The line that the user chose. The time alone might select the line before or after it. */
  private readonly pinned = signal<{ program: number; line: number } | undefined>(undefined);

  readonly frame = computed(() => (void this.revision.value, this.trace.frameAt(this.time.value)));
  readonly line = computed(() => (this.pinned.value ?? this.frame.value).line);
  readonly program = computed(() => (this.pinned.value ?? this.frame.value).program);
  /** All that a link must hold to reopen on what is shown. */
  readonly instant = computed((): Instant => {
    const [selected, program] = [this.selected.value, this.program.value];
    const finding = selected && this.findings.value.indexOf(selected) + 1;
    return { time: this.time.value, line: this.line.value, program: program || undefined, finding };
  });
  private readonly offset = computed(() => this.frame.value.offset);
  /** The active work offset; before there is one, that of the stock or the part. */
  readonly workFrame = computed((): WorkFrame => {
    const { units, stock, part } = this.scene.setup ?? {};
    const active = this.offset.value;
    if (active !== null) return { ...active, units };
    const name = (stock ?? part)?.offset ?? 'G54';
    const origin = originOfSolids(this.scene, name);
    return origin ? { name, origin, units } : { name: 'table coordinates', origin: [0, 0, 0], units };
  });

  readonly showsLoad = signal(true);
  readonly scanShown = signal<ScanShown>('cloud');
  readonly liveScan = signal<ScanSoFar | undefined>(undefined);
  /** The map that is shown, with its legend. */
  readonly map = computed(() => {
    const shown = this.scanShown.value;
    const map: Omit<Subject['maps'][number], 'type'> | undefined =
      typeof shown === 'number'
        ? this.maps[shown]
        : shown === 'covered'
          ? this.liveScan.value?.map
          : undefined;
    return map && { ...map, ...keyOf(map, this.scene.setup?.units) };
  });

  /** Whether a live twin is in a cycle of its job, or has just ended one. */
  readonly followsPlan = signal(false);
  private follower: PathFollower | undefined;
  /** How far into the plan the machine has got; undefined if it is not running it. */
  readonly planTime = computed((): number | undefined => {
    if (!this.isLive) return this.time.value;
    const { pose, line, time } = this.frame.value;
    if (!this.followsPlan.value || this.plan === undefined || this.plan.count < 2)
      return (this.follower = undefined);
    (this.follower ??= new PathFollower(this.plan, 1, false)).follow(pose, line, time);
    return this.follower.planTime;
  });

  /** The findings that hold at this instant. Excess belongs to none, so it shows only while it is selected. */
  readonly active = computed(() => {
    const frame = this.frame.value;
    const latest = new Map<string, Finding>();
    for (const finding of this.findings.value)
      if (finding.time <= frame.time + 1e-6 && finding.kind !== 'excess')
        latest.set(String(finding.bodies ?? finding.axis), finding);
    const holds = ({ time, kind, bodies = [] }: Finding): boolean =>
      frame.time - time < LINGER ||
      (kind === 'collision' && this.gauge.between(bodies, frame, TOUCHING) < TOUCHING);
    const selected = this.isLive ? undefined : this.selected.value;
    return [
      ...(selected ? [selected] : []),
      ...[...latest.values()].filter((finding) => finding !== selected && holds(finding)),
    ];
  });

  constructor(subject: Subject) {
    Object.assign(this, subject);
    this.gauge = new ClearanceGauge(subject.scene);
    this.stock = new StockView(subject.scene, subject.plan ?? subject.trace);
    this.ghost = new GhostTrack(subject.scene.machine.axes);
    this.time = signal(subject.trace.start);
    if (!subject.isLive && subject.cloud.seen === 0 && subject.maps.length > 0) this.scanShown.value = 0;
  }

  seek(time: number, pinned?: { program: number; line: number }, finding?: Finding): void {
    batch(() => {
      this.time.value = clamp(time, this.trace.start, this.trace.end);
      this.pinned.value = pinned;
      this.selected.value = finding;
      this.difference.value = this.secondSpot.value = undefined;
    });
  }

  startCycle(): void {
    if (this.plan !== undefined && this.plan.count > 1) this.follower = new PathFollower(this.plan, 1, true);
  }

  showLine(program: number, line: number): void {
    this.seek(timeOfLine(this.trace, program, line, this.time.value), { program, line });
  }

  showFinding(finding: Finding): void {
    this.seek(finding.time, { program: finding.program ?? 0, line: lineOf(finding) }, finding);
  }

  /** A link that gives only a time selects the finding at that time, as older links meant it to. */
  showInstant({ time, line, program = 0, finding: number }: Instant): void {
    const findings = this.findings.value;
    const atTime = (each: Finding): boolean =>
      line === undefined && Math.abs(each.time - (time ?? NaN)) < 1e-6;
    const finding = findings.find((each, at) => (number === undefined ? atTime(each) : at + 1 === number));
    const isInProgram = line !== undefined && line <= (this.programs.at(program)?.lineCount ?? -1);
    if (finding !== undefined) this.showFinding(finding);
    else if (time !== undefined) this.seek(time, isInProgram ? { program, line } : undefined);
    else if (isInProgram) this.showLine(program, line);
  }

  /** Goes to where the tool cut a point of the stock, in the table's coordinates. It stays put if nothing did. */
  async showCut(point: Vec3): Promise<void> {
    const sample = await this.stock.sampleThatCut(point);
    if (sample === undefined) return;
    const { file, line } = this.trace.samples;
    this.seek(timeNearest(this.trace, sample, point), { program: file[sample], line: line[sample] });
  }

  showDifference(difference: Difference): void {
    const { a, b } = difference;
    batch(() => {
      if (a !== undefined) this.seek(a.time, a);
      else if (b !== undefined) this.seekBeside(b);
      this.difference.value = difference;
      this.secondSpot.value = b;
    });
  }

  showSecondLine(program: number, line: number): void {
    const trace = this.overlay.value;
    if (trace === undefined) return;
    const spot = { program, line, time: timeOfLine(trace, program, line, 0) };
    batch(() => {
      this.seekBeside(spot);
      this.secondSpot.value = spot;
    });
  }

  lookOf(name: string): BodyLook {
    return this.looks.value.get(name) ?? (name === 'part' ? this.usualLookOfPart() : 'solid');
  }

  setLook(names: readonly string[], look: BodyLook): void {
    this.looks.value = new Map([...this.looks.value, ...names.map((name) => [name, look] as const)]);
  }

  /** Takes this run to the line that matches one of the second run's. With no lines, only the time can. */
  private seekBeside({ program, line: theirs, time }: Spot): void {
    const line = this.second.value?.lineBeside(1, program, theirs) ?? 0;
    if (line > 0) this.seek(timeOfLine(this.trace, program, line, 0), { program, line });
    else this.seek(time);
  }

  private usualLookOfPart(): BodyLook {
    const { setup } = this.scene;
    if (this.stock.showsDeviation.value) return 'hidden';
    // Measured points may lie inside the design, which would hide them.
    const showsMeasures = this.map.value !== undefined && this.map.value.classes === undefined;
    return setup && standingPart(setup) && !showsMeasures ? 'solid' : 'ghost';
  }
}
