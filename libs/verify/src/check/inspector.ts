import { own, round } from '@aircut/basics';
import { CollisionChecker, type Body } from '@aircut/collision';
import { MotionKind, type JointPath, type Segment } from '@aircut/machine';
import { fixedBodies, setupFields, toolBodies, type Scene } from '@aircut/scene';
import type { KernelFactory, LooseBody, MachiningHooks } from '@aircut/stock';
import {
  assumptionMade,
  evolve,
  findingRaised,
  isMotion,
  pathOf,
  poseIn,
  type Finding,
  type TwinEvent,
  type TwinState,
} from '@aircut/twin';
import { CuttableFixtures } from './cuttable-fixtures.js';
import { inChangersWay } from './changer-room.js';
import { FindingWriter, tidy } from './finding-writer.js';
import { Gravity } from './gravity.js';
import { InterlockWatch } from './interlock-watch.js';
import { LoadCheck } from './load/load-check.js';
import { loadReport } from './load/load-report.js';
import { misuseReport } from './misuse-report.js';
import { motionReport } from './motion-report.js';
import { leewayNotes, PartComparison } from './part-comparison.js';
import { stockInFixtures } from './stock-in-fixture.js';
import { airCuts, stockReport } from './stock-report.js';
import { ToolLog } from './tool-log.js';
import { ToolReach } from './tool-reach.js';
import { Workpiece } from './workpiece.js';

/** Bodies never change, and their trees are large, so all that inspect one scene share them. */
const BODIES = new WeakMap<Scene, readonly Body[]>();
const NONE: readonly TwinEvent[] = [];

/**
 * Watches a twin's events, and answers with findings and with what became of the stock. It cannot tell a simulated
 * machine from a real one. Only the stock must be saved to resume it: its other checks can be rebuilt from the state.
 */
export class Inspector {
  readonly workpiece: Workpiece | undefined;
  /** Undefined if nothing on the table is cut or can move. */
  readonly gravity: Gravity | undefined;
  /** Undefined if there is no stock. */
  readonly comparison: PartComparison | undefined;
  /** The least gap of any near miss so far. */
  closestMiss = Infinity;
  /** A caller commands the machine, and may jog it, where a program would only cut. */
  isDriven = false;
  private readonly tools: ToolLog;
  /** What a standing cutter has probed, such as a touch plate. It is meant to come close, until the spindle starts. */
  private probedBody: string | undefined;
  private hasMoved = false;
  private isCompared = false;
  private isCutShort = false;
  private readonly checker: CollisionChecker;
  private readonly onTable: readonly Body[];
  private readonly writer: FindingWriter;
  private readonly cuttable: CuttableFixtures;
  private readonly interlocks: InterlockWatch;
  private readonly reach: ToolReach;
  private readonly load: LoadCheck | undefined;
  private found: Finding[] = [];
  private stockEvents: TwinEvent[] = [];

  /** Without `kernels`, the stock is left out. If `isLive`, its grid is coarse, and neither removal nor load is reported. */
  constructor(
    private readonly scene: Scene,
    private state: TwinState,
    kernels?: KernelFactory,
    private readonly isLive = false,
  ) {
    const { machine, setup } = scene;
    const clearance = setupFields.clearance.parse(setup?.clearance);
    this.tools = new ToolLog(machine);
    const writer = (this.writer = new FindingWriter(
      scene,
      clearance,
      () => this.state,
      (time) => this.tools.toolAt(time),
    ));
    this.interlocks = new InterlockWatch(machine, state, (...broken) =>
      this.found.push(writer.interlock(...broken)),
    );
    const bodies = BODIES.get(scene) ?? fixedBodies(scene);
    BODIES.set(scene, bodies);
    if (kernels !== undefined && setup !== undefined) {
      const job = { ...scene, setup };
      const hooks: MachiningHooks = {
        report: (strike) => this.found.push(writer.strike(strike)),
        reportMisuse: (misuse) => this.found.push(...[writer.misuse(misuse, this.tools.uses) ?? []].flat()),
        clearLoosePieces: () => this.gravity?.releaseBeforeRapid() ?? false,
      };
      this.workpiece = setup.stock && new Workpiece(job, setup.stock, kernels, hooks, isLive);
      if (this.workpiece !== undefined && setup.material !== undefined && !isLive)
        this.load = new LoadCheck(job, setup.material, this.workpiece, writer);
      if (this.workpiece !== undefined || setup.fixtures.some(({ clamped }) => clamped === false))
        this.gravity = new Gravity(
          job,
          bodies,
          this.workpiece,
          (body) => this.noteLoose(body),
          (cut) => this.found.push(writer.lostGrip(cut)),
        );
    }
    this.comparison = this.workpiece && new PartComparison(scene, this.workpiece, this.tools);
    this.cuttable = new CuttableFixtures(scene);
    const start = state.isLocated
      ? { ...state, file: state.program, pose: poseIn(state, machine.axes) }
      : undefined;
    const all = [...bodies, ...this.cuttable.cores, ...(this.workpiece ? [this.workpiece.body] : [])];
    this.onTable = all.filter(({ link }) => link === machine.tableLink);
    this.reach = new ToolReach(scene, this.onTable, clearance);
    this.checker = new CollisionChecker(
      machine,
      all,
      clearance,
      (met) => {
        // A stylus is meant to come close.
        const isStylus =
          met.kind === 'near-miss' &&
          this.state.tool?.shape === 'probe' &&
          /^(cutter|shank)$/.test(met.bodies[0]);
        if (isStylus || (met.kind === 'near-miss' && met.bodies.join() === `cutter,${this.probedBody}`))
          return;
        const finding =
          met.kind === 'overtravel'
            ? writer.motion(met)
            : this.cuttable.judge(met, writer.motion(met), this.state.tool, this.isSpindleTurning);
        if (finding === undefined) return;
        if (met.kind === 'near-miss') this.closestMiss = Math.min(this.closestMiss, round(met.distance, 3));
        this.found.push(finding);
      },
      start,
    );
    this.fitTool();
  }

  /** A caller that has a motion event's path already, or the state after it, passes that to save work. */
  observe(event: TwinEvent, path?: JointPath, after = evolve(this.state, event)): readonly TwinEvent[] {
    if (isMotion(event)) return this.move(path ?? pathOf(event, this.state, this.scene.machine.axes), after);
    // Report ongoing contacts now, so that they name the tool and offset that they began with.
    if (/^(ToolChanged|OffsetSelected|CycleEnded)$/.test(event.type)) this.checker.settle();
    if (event.type === 'ToolChanged' && this.state.tool !== null) this.gravity?.release();
    if (event.type === 'ToolChanged') this.endTool(event.tool);
    this.state = after;
    this.interlocks.observe(event, after);
    if (event.type === 'ProbeTouched') this.probedBody = event.body;
    else if (after.spindleSpeed !== 0) this.probedBody = undefined;
    if (event.type === 'ToolChanged') this.fitTool();
    if (event.type === 'SpindleChanged') this.setSpindle(event);
    return this.take();
  }

  /** For motion that is no event, such as that of a dry run, `after` may be left out. */
  move(way: JointPath, after = this.state): readonly TwinEvent[] {
    const { workpiece } = this;
    this.interlocks.follow(way, this.state);
    // Counting sweeps ends the cut that is being joined, which a live twin's next sample would go on with.
    const counted = this.isLive && !this.tools.isShortOfStock ? undefined : workpiece;
    const nearBefore = counted?.nearSweeps;
    this.load?.begin(way, this.state);
    this.checker.check(way, this.gravity || this.cuttable.isAny ? this.cutAround : undefined);
    const isJogged = this.isDriven && this.state.spindleSpeed === 0;
    this.tools.follow(way, counted?.nearSweeps !== nearBefore, isJogged);
    this.hasMoved ||= way.kind.some((kind) => kind !== MotionKind.Wait && kind !== MotionKind.Jump);
    const removal = this.isLive ? undefined : workpiece?.takeRemoval();
    if (removal !== undefined) this.stockEvents.push(removal);
    for (const event of this.load?.end() ?? NONE) this.stockEvents.push(event);
    const { tool } = this.state;
    if (this.found.length > 0 && tool !== null && !this.isLive)
      this.found = this.reach.annotate(this.found, tool, way, poseIn(this.state, this.scene.machine.axes));
    this.state = after;
    return this.take();
  }

  /** What is wrong with the table before anything moves. */
  checkSetup(): readonly TwinEvent[] {
    const { scene, workpiece, writer } = this;
    if (scene.setup !== undefined && workpiece !== undefined)
      for (const found of stockInFixtures(scene.setup, workpiece.stock, this.onTable))
        this.found.push(writer.stockInFixture(...found));
    return this.take();
  }

  /** Errors that would otherwise wait for their block to end. */
  urgent(): readonly TwinEvent[] {
    this.checker.settleTravel();
    return this.take();
  }

  /** Near misses and errors that are still going on. */
  settle(): readonly TwinEvent[] {
    this.checker.settle();
    return this.take();
  }

  /** Stock that is left over counts only if the program `isComplete`. */
  finish(isComplete = false): readonly TwinEvent[] {
    const { workpiece, gravity } = this;
    this.isCutShort = !isComplete;
    this.checker.settle();
    gravity?.release();
    if (workpiece === undefined) return this.take();
    workpiece.machining.use.settle();
    for (const found of this.compareWithPart(isComplete) ?? []) this.found.push(found);
    if (isComplete && this.hasMoved) this.found.push(...airCuts(workpiece.cuts > 0, this.tools.uses));
    return [...this.take(), workpiece.measure(gravity?.loose.fallenVolume ?? 0)];
  }

  /** Gouges, and any excess if the program `isComplete`. Undefined unless there is stock and a closed part. */
  compareWithPart(isComplete: boolean): Finding[] | undefined {
    const deviations = this.comparison?.deviations();
    this.isCompared = deviations !== undefined;
    return deviations
      ?.filter(({ kind }) => isComplete || kind === 'gouge')
      .map((found) => this.writer.deviation(found));
  }

  /** The events that say which checks were made, and with what limits. There are none until something has moved. */
  reportCoverage(): TwinEvent[] {
    if (!this.hasMoved) return [];
    const { scene, tools, workpiece, gravity, isCompared } = this;
    workpiece?.stock.flush();
    const motion = motionReport(scene, tools);
    const stock =
      workpiece &&
      gravity &&
      stockReport(
        workpiece,
        gravity,
        tools.uses,
        isCompared ? scene.setup?.part : undefined,
        !this.isCutShort,
      );
    const use =
      workpiece &&
      scene.setup &&
      misuseReport(scene.setup, tools.uses, workpiece.stock.lattice.cell, this.isLive);
    const caveats = [
      ...motion.caveats,
      ...(stock?.caveats ?? []),
      ...(use?.caveats ?? []),
      ...leewayNotes(scene, isCompared ? tools.uses : undefined),
    ];
    return [
      ...caveats.map(assumptionMade),
      ...(this.load ? loadReport(this.load, scene.machine) : []),
      { type: 'ChecksMade', checks: { ...motion.checks, ...stock?.checks, ...use?.checks } },
    ];
  }

  private readonly cutAround = (segment: Segment, kind: number, checkBodies: () => void): void => {
    this.gravity?.follow(segment);
    this.cuttable.isRapid = kind === MotionKind.Rapid;
    if (this.workpiece === undefined) checkBodies();
    else this.workpiece.follow(segment, kind, checkBodies);
  };

  /** A real spindle whose speed is not reported is taken to be turning. */
  private get isSpindleTurning(): boolean {
    return this.state.spindleSpeed !== 0 || (this.isLive && !this.state.isSpindleKnown);
  }

  private setSpindle({
    isOffWall = false,
    isAfterStop = false,
  }: { isOffWall?: boolean; isAfterStop?: boolean } = {}): void {
    if (this.workpiece === undefined) return;
    const { machining } = this.workpiece;
    machining.isSpindleTurning = this.isSpindleTurning;
    machining.isOffWall = isOffWall;
    machining.use.spindle.speed = this.state.spindleSpeed || (machining.isSpindleTurning ? NaN : 0);
    machining.use.spindle.isAfterStop = isAfterStop;
  }

  /** A real machine reports a new tool at no fixed place, so only a simulated change is checked for room. */
  private endTool(next: TwinState['tool']): void {
    const { scene, state } = this;
    this.workpiece?.machining.use.settle();
    if (this.isLive || !state.isLocated) return;
    const pose = poseIn(state, scene.machine.axes);
    for (const tool of [state.tool, next]) {
      const isListed = tool !== null && own(scene.setup?.tools, tool.id) !== undefined;
      const way = isListed && inChangersWay(scene, this.onTable, tool, pose);
      if (way)
        this.found.push(this.writer.inChangersWay(way, tool.id, { ...state, file: state.program, pose }));
    }
  }

  private fitTool(): void {
    const { tool } = this.state;
    this.tools.load(tool, this.state.time);
    this.checker.setTool(toolBodies(this.scene, tool));
    this.workpiece?.setTool(tool);
    this.setSpindle();
  }

  private noteLoose(body: LooseBody): void {
    const { name, time, centre, step, poses, piece } = body;
    this.found.push(this.writer.loose(body));
    if (body.isPart) return;
    this.stockEvents.push({
      type: 'BodyMoved',
      name,
      start: round(time, 6),
      centre: tidy(centre),
      seed: piece && tidy(piece.seed),
      step,
      poses,
    });
  }

  private take(): readonly TwinEvent[] {
    if (this.found.length === 0 && this.stockEvents.length === 0) return NONE;
    const events = [...this.stockEvents, ...this.found.sort((a, b) => a.time - b.time).map(findingRaised)];
    this.found = [];
    this.stockEvents = [];
    return events;
  }
}
