import { listOf, round, sentence } from '@aircut/basics';
import type { Mesh } from '@aircut/geometry';
import { EMERGENCY_STOP, splitPath, type JointPath, type Source } from '@aircut/machine';
import { Planner } from '@aircut/motion';
import { Halt, programmedSeconds, type Action, type ProbeRequest } from '@aircut/nc';
import type { Scene } from '@aircut/scene';
import {
  assumptionMade,
  evolve,
  findingRaised,
  lineOf,
  packPath,
  poseIn,
  withTool,
  type Finding,
  type TwinEvent,
  type TwinState,
} from '@aircut/twin';
import { DefinitionLog } from './definition-log.js';
import { FeedLog } from './feed-log.js';
import { LaserMonitor } from './laser/laser-monitor.js';
import type { SimulatedLaser } from './laser/simulated-laser.js';
import { ActionScheduler } from './action-scheduler.js';
import { SimulatedProbe } from './probe/simulated-probe.js';
import { SAME_TIME, SignalBank, type SignalChange } from './signal-bank.js';
import { SlowFeeds } from './slow-feeds.js';

/** A program's action, with any tool as it really is; or a command from a caller who drives the machine directly. */
export type MachineCommand =
  | Exclude<Action, { type: 'tool' }>
  | (Source & { type: 'tool'; tool: TwinState['tool'] })
  /** Straight in joint space, to a stop: a rapid, or else a feed that takes at least `seconds`. */
  | (Source & { type: 'position'; pose: Float64Array; seconds?: number })
  /** The sensor in the spindle senses nothing for this long. */
  | { type: 'dropout'; seconds: number }
  /** Reads the laser in the spindle once. */
  | { type: 'read' };

type Wait = Extract<Action, { type: 'wait' }> & { readonly deadline: number };

/** Is given each of the machine's events at once, so that the stock is cut before a sensor meets it. */
export interface MachineObserver {
  /** A motion event comes with its path, to save unpacking it. */
  observe(event: TwinEvent, path?: JointPath): void;
  /** The stock as it is now, in the table's coordinates: all of it, or at least what is in a box. */
  stockSurface(box?: readonly number[]): Mesh | undefined;
}

/**
 * The one simulated machine. Commands go in, time is stepped, and motion and sensor events come out. It checks
 * nothing: the same commands give the same events, whatever they hit.
 */
export class SimulatedMachine {
  readonly definitions = new DefinitionLog();
  private readonly planner: Planner;
  private readonly scheduler: ActionScheduler;
  private readonly laserMonitor: LaserMonitor;
  private readonly touchProbe: SimulatedProbe;
  private readonly feeds = new FeedLog();
  private readonly slowFeeds = new SlowFeeds();
  private readonly signals: SignalBank;
  /** The M codes whose signals have not come, oldest first. */
  private waits: Wait[] = [];
  private readonly dropout = { from: 0, to: 0 };
  /** True during a `position` command. It gives only a least time, so it is never reported as a slow feed. */
  private isDriven = false;

  constructor(
    private readonly scene: Scene,
    private state: TwinState,
    private readonly observer: MachineObserver,
  ) {
    const { machine } = scene;
    this.planner = new Planner(machine, (path) => this.follow(path), {
      start: poseIn(state, machine.axes),
      onSlowFeed: (slow) => !this.isDriven && this.slowFeeds.add(slow),
    });
    this.scheduler = new ActionScheduler(this.planner, machine.description);
    this.laserMonitor = new LaserMonitor(
      scene,
      () => observer.stockSurface(),
      (time) => this.isBlindAt(time),
    );
    this.touchProbe = new SimulatedProbe(scene, (box) => observer.stockSurface(box));
    this.signals = new SignalBank(machine.description, scene.setup?.control.signals);
  }

  /** The signals that M codes still wait for. */
  get waiting(): Record<string, boolean> | undefined {
    const { waits } = this;
    return waits.length === 0
      ? undefined
      : Object.fromEntries(waits.flatMap(({ signals }) => Object.entries(signals)));
  }

  get isStopped(): boolean {
    return this.signals.values[EMERGENCY_STOP];
  }

  /** Tells the signals' first values, if the machine or the job makes any use of signals. */
  powerOn(): void {
    const { signals, interlocks } = this.scene.machine.description;
    if ((signals ?? interlocks ?? this.scene.setup?.control.signals) === undefined) return;
    for (const name of Object.keys(this.signals.values).sort())
      this.record({ type: 'SignalChanged', time: 0, name, value: this.signals.values[name] });
  }

  /** Stands until the awaited signals come, as far as they come by themselves. False if one has timed out. */
  settleWaits(): boolean {
    this.awaitFollowers();
    if (this.waits.length === 0 || this.nextDeadline > this.rest() + SAME_TIME) return true;
    this.abandonWaits();
    return false;
  }

  /** When the first wait times out; Infinity if none can. */
  get nextDeadline(): number {
    return Math.min(...this.waits.map(({ deadline }) => deadline));
  }

  /** Reports each wait that is still open as one that never ends. */
  abandonWaits(): void {
    const time = round(this.rest(), 6);
    for (const { code, signals, line, file, timeout, deadline } of this.waits.splice(0)) {
      const unmet = Object.entries(signals).filter(([name, value]) => this.signals.values[name] !== value);
      // They may all have come by now, but too late.
      const late = unmet.length > 0 ? unmet : Object.entries(signals);
      const fate = deadline <= time + 1e-6 ? `does not come within ${timeout} s` : 'never comes';
      const message = `${code} waits for ${listOf(late.map(([name, value]) => `${name} to be ${value}`))}, which ${fate}`;
      const finding = {
        kind: 'interlock',
        severity: 'error',
        message,
        time,
        line,
        program: file || undefined,
      } as const;
      this.emit([{ type: 'FindingRaised', finding }]);
    }
  }

  /** Comes to rest after a mistake has cut a command short, and gives the pose. */
  recover(): Float64Array {
    this.rest();
    const pose = poseIn(this.state, this.scene.machine.axes);
    this.planner.recover(pose);
    return pose;
  }

  /** The laser in the spindle, if there is one. */
  get laser(): SimulatedLaser | undefined {
    return this.laserMonitor.laser;
  }

  /** A driven run is taken a command at a time, so its limit on points holds for each. */
  renewPointBudget(): void {
    this.laserMonitor.renewBudget();
  }

  /** Moves are held back for the look-ahead, so their events may come with a later command, or with `rest`. */
  execute(command: MachineCommand): void {
    const { planner, scheduler } = this;
    if (command.type === 'move') {
      this.emit(this.feeds.note(command));
      if (command.feed > 0 && this.laser !== undefined)
        this.laserMonitor.allowFeed(programmedSeconds(command));
      return scheduler.act(command);
    }
    if (command.type === 'position') return this.position(command);
    if (command.type === 'read') return this.emit(this.laserMonitor.read(this.state));
    if (command.type === 'dropout') {
      const from = this.rest();
      return void Object.assign(this.dropout, { from, to: from + command.seconds });
    }
    if (command.type === 'dwell') this.laserMonitor.allowWait(command.seconds);
    scheduler.act(command.type === 'tool' ? { ...command, tool: command.tool?.id } : command);
    switch (command.type) {
      case 'dwell':
      case 'jump':
      case 'stop':
      case 'tool-change':
        return;
      case 'signal':
        this.setSignal({ time: planner.flush(), name: command.name, value: command.value });
        return this.setDueSignals();
      case 'wait':
        this.waits.push({ ...command, deadline: planner.flush() + (command.timeout ?? Infinity) });
        // The rest of the block follows at once, and may be a move that needs the signal.
        return this.awaitFollowers();
      case 'spindle-index':
        return this.laserMonitor.noteIndex();
      case 'spindle': {
        const { speed, isOffWall, isAfterStop } = command;
        return this.record({ type: 'SpindleChanged', time: planner.flush(), speed, isOffWall, isAfterStop });
      }
      case 'tool':
        return this.record({ type: 'ToolChanged', time: planner.flush(), tool: command.tool });
      case 'offset': {
        const { offset: name, origin } = command.placement;
        const time = planner.flush();
        return this.record({ type: 'OffsetSelected', time, name, origin: [origin[0], origin[1], origin[2]] });
      }
      case 'definition':
        return this.definitions.note(planner.flush(), command);
      case 'touch':
        return this.record(this.touchProbe.event(planner.flush(), command));
      case 'assumption': {
        const { message, check, state, remedy } = command;
        return this.emit([assumptionMade({ message, check, state, remedy, ...lineOf(command) })]);
      }
      case 'finding':
        return this.emit([findingRaised(findingOf(command, planner.flush()))]);
      case 'halt':
        return this.emit([
          findingRaised(findingOf(command, planner.flush())),
          assumptionMade({
            message: sentence(`${command.reason}, so the rest was not checked`),
            state: 'not-checked',
            ...lineOf(command),
          }),
        ]);
    }
  }

  /** Answers as `ActionSink.probe` does. */
  probe(request: ProbeRequest): number | undefined {
    // The stock must have had all its cuts.
    this.planner.flush();
    if (this.state.spindleSpeed !== 0) throw new Halt('the spindle turns during a probing move');
    const share = this.touchProbe.touch(this.state.tool, request);
    return this.isBlindAt(this.state.time) ? undefined : share;
  }

  /** Lets everything come to rest, and gives the time. */
  rest(): number {
    return this.scheduler.finish();
  }

  /** Stops the spindle with no ramp, as the end of a program does. */
  stopSpindle(): void {
    const time = this.rest();
    if (this.state.spindleSpeed !== 0) this.record({ type: 'SpindleChanged', time, speed: 0 });
  }

  /** Reports what a laser in the spindle has covered. `isDone` is false if its scan was cut short. */
  endScan(isDone = true): void {
    this.emit(this.laserMonitor.unload(this.state, isDone));
  }

  /** Emits the changes of feed that are still held back. */
  flushFeeds(): void {
    this.emit(this.feeds.take());
  }

  /** Stands until no M code waits, one times out, or no signal is on its way. */
  private awaitFollowers(): void {
    while (this.waits.length > 0) {
      const now = this.rest();
      this.waits = this.waits.filter(
        ({ signals, deadline }) => deadline < now - SAME_TIME || !this.signals.holds(signals),
      );
      const [wait] = this.waits;
      const { nextChange } = this.signals;
      if (wait === undefined || nextChange === Infinity || this.nextDeadline <= now + SAME_TIME) return;
      this.execute({ ...wait, type: 'dwell', seconds: Math.min(nextChange, this.nextDeadline) - now });
    }
  }

  private setDueSignals(): void {
    for (let change; (change = this.signals.takeDue(this.state.time));) this.setSignal(change);
  }

  private setSignal(change: SignalChange): void {
    if (!this.signals.set(change)) return;
    const { name, value } = change;
    const { time } = this.state;
    this.record({ type: 'SignalChanged', time, name, value });
    if (name === EMERGENCY_STOP)
      this.record({ type: 'AlarmChanged', time, name, severity: value ? 'emergency-stop' : null });
  }

  private isBlindAt(time: number): boolean {
    return time >= this.dropout.from && time < this.dropout.to;
  }

  private position({ pose, seconds = 0, file, line }: Extract<MachineCommand, { type: 'position' }>): void {
    this.planner.flush();
    const from = poseIn(this.state, this.scene.machine.axes);
    const way = Math.sqrt(from.reduce((sum, at, joint) => sum + (pose[joint] - at) * (pose[joint] - at), 0));
    this.isDriven = true;
    this.laserMonitor.allowFeed(seconds);
    this.laserMonitor.noteIndex();
    this.planner.position(pose, { file, line }, seconds > 0 ? (60 * way) / seconds : Infinity);
    this.planner.flush();
    this.isDriven = false;
  }

  /** A signal that follows another may change in mid-move, and an interlock must see it there. */
  private follow(path: JointPath): void {
    let rest = path;
    while (this.signals.nextChange < path.time[path.count - 1] - SAME_TIME) {
      const { state } = this;
      const start = poseIn(state, this.scene.machine.axes);
      const [before, after] = splitPath(rest, start, state.time, this.signals.nextChange);
      this.recordMotion(before);
      this.setDueSignals();
      rest = after;
    }
    this.recordMotion(rest);
    this.setDueSignals();
  }

  private recordMotion(path: JointPath): void {
    const start = this.state.time;
    this.record({ type: 'AxesMoved', ...packPath(path, this.scene.machine.axes) }, path);
    this.emit(this.slowFeeds.within(path, start).map(findingRaised));
  }

  private record(event: TwinEvent, path?: JointPath): void {
    const before = this.state;
    this.state = evolve(before, event);
    this.observer.observe(event, path);
    this.emit(this.laserMonitor.observe(event, before, path), before);
  }

  /** For events that leave the machine's state as it is. */
  private emit(events: readonly TwinEvent[], state = this.state): void {
    for (const event of events)
      this.observer.observe(event.type === 'FindingRaised' ? withTool(event, state) : event);
  }
}

/** What the interpreter objected to, at the time when the machine reaches it. */
export function findingOf(action: Extract<Action, { type: 'finding' | 'halt' }>, time: number): Finding {
  const { severity, message, tool } =
    action.type === 'halt'
      ? ({
          severity: 'error',
          message: `${action.reason}; nothing from here on was checked`,
          tool: undefined,
        } as const)
      : action;
  return { kind: action.kind, severity, message, tool, ...lineOf(action), time: round(time, 6) };
}
