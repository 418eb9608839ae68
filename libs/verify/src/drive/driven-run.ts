import { ConflictError, InputError, own, round, suggest } from '@aircut/basics';
import type { Vec3 } from '@aircut/geometry';
import { EMERGENCY_STOP, signalsOf, type Source } from '@aircut/machine';
import { openManualInput, readProgram, toolId } from '@aircut/nc';
import type { Job } from '@aircut/scene';
import type { KernelFactory } from '@aircut/stock';
import {
  assumptionMade,
  evolve,
  expectAxes,
  linesOf,
  poseIn,
  type Answer,
  type DriveCommand,
  type EventOf,
  type Finding,
  type TwinEvent,
  type TwinState,
  type View,
} from '@aircut/twin';
import { CheckedRun } from '../checked-run.js';
import { endProgram } from '../end-program.js';
import { ProgramRunner } from '../interpret/program-runner.js';
import { setupWarnings } from '../resolve/setup-warnings.js';
import { withErrors } from './planted-errors.js';
import { AnswerCheck, NO_POSITIONS, REAL_CAVEATS, realTouch } from './real-answers.js';
import { Viewpoint } from './viewpoint.js';
import { WorkFrames } from './work-frame.js';

/** What a driven run calls its transcript, in place of a program's name. */
export const TRANSCRIPT = 'commands';
const LINES_IN_TURN = 200;
/** A command's events are held and stored together. */
const MOST_EVENTS = 50_000;
/** With a real control, these would be the simulation's and not what was sensed. */
const SENSED = /^(ProfilesRead|SensorRead|ProbeTouched|ScanCovered|SurfaceMapped)$/;

type Command<Type extends DriveCommand['type']> = Extract<DriveCommand, { type: Type }>;
type Mistake = EventOf<'CommandDone'>['error'];

/**
 * One run of a simulated machine that a program drives, a command at a time. The same job and commands give the same
 * events. Each command is `begin`, then `work` until it is false, then `finish`.
 */
export class DrivenRun {
  private readonly job: Job;
  private readonly run: CheckedRun;
  private readonly runner: ProgramRunner;
  private readonly frames: WorkFrames;
  private readonly viewpoint: Viewpoint;
  private readonly answers: AnswerCheck | undefined;
  private command: DriveCommand | undefined;
  /** The first line of the present command, and of the next. */
  private source: Source = { file: 0, line: 0 };
  private nextLine = 1;
  private before: TwinState;
  private events: TwinEvent[] = [];
  /** The interpreter has blocks left: it is at work, or an M code waits. */
  private hasBlocks = false;
  private mistake: Mistake;

  /** With `isReal`, a real control runs the same commands, and its answers take the place of the sensors'. */
  constructor(job: Job, setupHash: string, kernels: KernelFactory, isReal = false) {
    // Planting an error changes the setup, which the checks and the control's tables read as they go.
    const setup = { ...job.setup };
    // Names of files must not reach the events, or the digest would depend on where the job lay.
    const programs = job.programs.map((file) => ({ ...file, name: file.key ?? TRANSCRIPT }));
    this.job = { ...job, setup, programs };
    this.run = new CheckedRun(this.job, setupHash, kernels, true);
    this.before = this.run.state;
    const input = openManualInput(this.job.programs, job.setup.dialect);
    this.runner = new ProgramRunner(this.job, this.run.machine, 0, input);
    this.frames = new WorkFrames(this.job);
    this.viewpoint = new Viewpoint(this.job, this.run, this.frames);
    this.answers = isReal ? new AnswerCheck(job.machine) : undefined;
    this.run.admit([...setupWarnings(job, false), ...(isReal ? REAL_CAVEATS.map(assumptionMade) : [])]);
  }

  get state(): TwinState {
    return this.run.state;
  }

  get isOver(): boolean {
    return this.run.isOver;
  }

  /** An M code waits for an input, and there are blocks after it that have not been checked. */
  get holdsBlocks(): boolean {
    return this.hasBlocks && this.runner.interpreter.hasMore;
  }

  look(axes: Readonly<Record<string, number>>): View {
    return this.viewpoint.from(this.poseWith(axes), this.runner.interpreter.workOffset);
  }

  /** It throws, and nothing has happened, if the command names what the machine or the job lacks. */
  begin(command: DriveCommand): void {
    const act = this.prepare(command);
    const { run } = this;
    this.command = command;
    this.source = { file: 0, line: this.nextLine };
    this.nextLine += linesOf(command).length;
    this.before = run.state;
    this.mistake = undefined;
    run.admit([{ type: 'CommandGiven', time: run.state.time, line: this.source.line, command }]);
    run.machine.renewPointBudget();
    this.guarded(act);
  }

  /** Does a bounded amount of the command's work. False once the machine is at rest. */
  work(): boolean {
    const { run, runner } = this;
    const { machine } = run;
    const goesOn = (): boolean => this.hasBlocks && machine.waiting === undefined;
    this.guarded(() => {
      for (let line = 0; line < LINES_IN_TURN && goesOn(); line++) {
        this.hasBlocks = runner.step() === undefined;
        if (run.backlog > MOST_EVENTS)
          throw new InputError(`this command is over the limit of ${MOST_EVENTS} events`, {
            remedy: 'Split it.',
          });
        this.settleWaits();
      }
    });
    if (goesOn()) return true;
    if (!run.isOver) {
      machine.rest();
      run.settle();
      run.releaseRepeats();
    }
    this.events = this.events.concat(run.take());
    return false;
  }

  /** What the command has found, once its work is done. */
  get findings(): Finding[] {
    return this.events.flatMap((event) => (event.type === 'FindingRaised' ? event.finding : []));
  }

  /** The command's events. A real control gives its `answer`, and any events of its own sensors. */
  finish(answer?: Answer, sensed: readonly TwinEvent[] = []): TwinEvent[] {
    const { run, answers } = this;
    const simulated = this.events.splice(0);
    const events = answers === undefined ? simulated : simulated.filter(({ type }) => !SENSED.test(type));
    if (run.isOver) return events;
    const done = this.doneEvent(simulated);
    if (answers !== undefined && answer !== undefined) this.hear(answers, answer, sensed, done, simulated);
    run.admit([answers === undefined ? done : { ...done, touches: undefined }]);
    return events.concat(run.take());
  }

  private prepare(command: DriveCommand): () => void {
    const { job, run } = this;
    if (run.isOver) throw new ConflictError('the run has ended', { remedy: 'Open the machine again.' });
    switch (command.type) {
      case 'execute': {
        const blocks = readProgram(TRANSCRIPT, new TextEncoder().encode(`${linesOf(command).join('\n')}\n`));
        return () =>
          this.whenFree(() => {
            this.runner.linesBefore = this.source.line - 1;
            this.runner.interpreter.enter(blocks);
            this.hasBlocks = true;
          });
      }
      case 'move': {
        const pose = this.poseWith(command.axes);
        return () =>
          this.whenFree(() => {
            run.machine.execute({ type: 'position', pose, seconds: command.seconds, ...this.source });
            this.runner.interpreter.locate(pose);
            this.runner.hasMoved = true;
          });
      }
      case 'place':
        return this.preparePlace(command);
      case 'read':
        if (run.machine.laser === undefined && this.answers === undefined)
          throw new ConflictError('there is no laser in the spindle to read', {
            remedy: "Load one. A probe's readings are the touches of its probing moves.",
          });
        return () => run.machine.execute(command);
      case 'advance':
        return () => this.advance(command.seconds);
      case 'signal': {
        const names = Object.keys(signalsOf(job.machine.description));
        if (!names.includes(command.name))
          throw new InputError(`the machine has no signal "${command.name}"`, {
            remedy: suggest(command.name, names),
          });
        return () => this.setSignal(command.name, command.value);
      }
      case 'inject':
        return this.prepareFault(command);
      case 'report':
        return () => this.raise(command.kind ?? 'reported', command.message, command.severity);
      case 'end':
        return () => {
          run.machine.abandonWaits();
          endProgram(run, this.runner, command.status ?? 'completed');
        };
    }
  }

  private preparePlace({ axes = {}, tool }: Command<'place'>): () => void {
    const { run, runner } = this;
    const [pose, id] = [this.poseWith(axes), tool && toolId(tool)];
    if (this.nextLine > 1)
      throw new ConflictError('a machine can be placed only by its first command', {
        remedy: 'Move it there instead.',
      });
    if (id !== undefined && own(this.job.setup.tools, id) === undefined)
      throw new InputError(`the job has no tool ${id}`, { remedy: 'Add it under "tools".' });
    return () => {
      run.machine.execute({ type: 'jump', pose, ...this.source });
      runner.interpreter.locate(pose);
      if (id !== undefined) runner.interpreter.loadTool(id);
    };
  }

  private prepareFault({ fault: { errors, dropout, estop } }: Command<'inject'>): () => void {
    const { job, run, runner } = this;
    const planted = errors && withErrors(job.setup, errors);
    return () => {
      if (planted !== undefined) {
        const { tool } = run.state;
        const isChanged =
          tool !== null &&
          (tool.sensor
            ? errors?.mount
            : Object.keys(errors?.tools ?? {})
                .map(toolId)
                .includes(tool.id));
        job.setup.errors = planted;
        runner.interpreter.refreshBias();
        const message = 'The program plants errors in the twin, so this is not the machine as described.';
        run.admit([assumptionMade({ check: 'machine', message })]);
        if (isChanged) {
          run.machine.endScan(false);
          run.machine.execute({ type: 'tool', tool: runner.tables.toolInSpindle(tool.id), ...this.source });
        }
      }
      if (dropout !== undefined) run.machine.execute({ type: 'dropout', seconds: dropout });
      if (estop !== undefined) this.setSignal(EMERGENCY_STOP, estop);
    };
  }

  /** A new move ends any wait, as a reset does. Under an emergency stop it does not run. */
  private whenFree(move: () => void): void {
    const { machine } = this.run;
    machine.abandonWaits();
    this.hasBlocks = false;
    if (machine.isStopped)
      this.raise('interlock', 'the emergency stop is pressed, so this command was not run');
    else move();
  }

  private setSignal(name: string, value: boolean): void {
    const { machine } = this.run;
    machine.execute({ type: 'signal', name, value, ...this.source });
    if (!machine.isStopped) return this.settleWaits();
    machine.abandonWaits();
    this.hasBlocks = false;
    this.runner.interpreter.stopSpindle();
  }

  private advance(seconds: number): void {
    const { machine } = this.run;
    const untilTimeout = machine.nextDeadline - machine.rest();
    for (const part of seconds > untilTimeout ? [untilTimeout, seconds - untilTimeout] : [seconds]) {
      machine.execute({ type: 'dwell', seconds: part, ...this.source });
      this.settleWaits();
    }
  }

  /** A wait that times out is an alarm, and the blocks after it are not run. */
  private settleWaits(): void {
    if (!this.run.machine.settleWaits()) this.hasBlocks = false;
  }

  /** A mistake ends the command and fails the run, as an alarm would end the program. The machine takes the next. */
  private guarded(act: () => void): void {
    try {
      act();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { reason, file, line, remedy } = error;
      this.mistake = { reason, file, line, remedy };
      this.hasBlocks = false;
      this.runner.interpreter.locate(this.run.machine.recover());
      const at = file === TRANSCRIPT && line !== undefined ? this.runner.linesBefore + line : undefined;
      this.raise('unsupported', `${reason}, so the rest of this command was not run`, 'error', at);
    }
  }

  private raise(
    kind: Finding['kind'],
    message: string,
    severity: Finding['severity'] = 'error',
    line = this.source.line,
  ): void {
    const { time, tool } = this.state;
    this.run.raise([{ kind, severity, message, line, time: round(time, 6), tool: tool?.id }]);
  }

  private poseWith(axes: Readonly<Record<string, number>>): Float64Array {
    const { machine } = this.job;
    expectAxes(machine, axes);
    return poseIn({ ...this.state, axes: { ...this.state.axes, ...axes } }, machine.axes);
  }

  private doneEvent(events: readonly TwinEvent[]): EventOf<'CommandDone'> {
    const { frames, state, job } = this;
    const { workOffset } = this.runner.interpreter;
    const tipIn = (at: TwinState, offset = workOffset): Vec3 =>
      frames.tip(poseIn(at, job.machine.axes), at.tool, offset);
    const touches: Vec3[] = [];
    if (events.some(({ type }) => type === 'ProbeTouched'))
      events.reduce((at, event) => {
        if (event.type === 'ProbeTouched') touches.push(tipIn(at, at.offset ?? undefined));
        return evolve(at, event);
      }, this.before);
    return {
      type: 'CommandDone',
      time: state.time,
      axes: job.machine.named(poseIn(state, job.machine.axes)),
      tip: tipIn(state),
      touches: touches.length > 0 ? touches : undefined,
      frame:
        this.command?.type === 'read' ? Array.from(frames.toWork(workOffset), (part) => part + 0) : undefined,
      waiting: this.run.machine.waiting,
      error: this.mistake,
    };
  }

  private hear(
    answers: AnswerCheck,
    answer: Answer,
    sensed: readonly TwinEvent[],
    own: EventOf<'CommandDone'>,
    simulated: readonly TwinEvent[],
  ): void {
    const { run, state } = this;
    const toWork = this.frames.toWork(this.runner.interpreter.workOffset);
    const radius = (state.tool?.diameter ?? 0) / 2;
    const touches = (answer.touches ?? []).map(({ tip }) =>
      realTouch(tip, toWork, radius, state.time, this.source.line),
    );
    run.admit([{ type: 'CommandAnswered', answer }, ...touches, ...sensed]);
    const hasProbed = touches.length > 0 || own.touches !== undefined;
    const divergence = answers.divergence(answer, own, hasProbed);
    if (divergence !== undefined) this.raise('divergence', divergence);
    const hasMoved = simulated.some(({ type }) => type === 'AxesMoved');
    if (hasMoved && (answer.axes ?? answer.tip) === undefined) run.admit([assumptionMade(NO_POSITIONS)]);
  }
}
