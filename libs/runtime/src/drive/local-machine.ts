import { setImmediate as yieldTurn } from 'node:timers/promises';
import { ConflictError, InputError, listOf, own } from '@aircut/basics';
import { checkValue, type LoadedJob } from '@aircut/formats';
import { openStore, type EventStore, type StoreLocation } from '@aircut/store';
import {
  answerSchema,
  axesSchema,
  eventSchema,
  machineOver,
  type Answer,
  type DriveCommand,
  type DrivenMachineOf,
  type DrivePort,
  type TwinEvent,
  type TwinState,
} from '@aircut/twin';
import { errorsAmong } from '@aircut/verify';
import { z } from 'zod';
import type { Verdict } from '../results.js';
import { checkCommand, DriveSession } from './drive-session.js';

/** The longest that a step waits to be stored. Storing each at once would cost more than simulating it. */
const STORE_WITHIN_MS = 200;

/** A real control. It gives whichever fields of a step it knows. */
type RealControl = Partial<
  Record<Exclude<keyof DrivenMachineOf<unknown>, 'place' | 'report'>, (...given: never[]) => unknown>
>;

interface LocalOptions {
  /** With none, no run is kept, and the machine cannot be closed. */
  readonly location?: StoreLocation;
  readonly control?: RealControl;
  /** A command in which the twin finds an error is not sent to the control. */
  readonly guard?: boolean;
}

export function checkAxes(axes: unknown): Record<string, number> {
  return checkValue(
    z.object({ axes: axesSchema }),
    { axes },
    undefined,
    'Give machine coordinates, such as { X: 10 }.',
  ).axes;
}

/** A machine in this process: the simulated one, or a real control that the simulated one follows. */
export async function openLocalMachine(
  job: LoadedJob,
  options: LocalOptions,
): Promise<DrivenMachineOf<Verdict>> {
  const store = options.location && (await openStore(options.location));
  try {
    await store?.putBlobs(job.blobs);
    return machineOver(new LocalPort(job, store, options));
  } catch (error) {
    await store?.close();
    throw error;
  }
}

class LocalPort implements DrivePort<Verdict> {
  private readonly session: DriveSession;
  private timer: NodeJS.Timeout | undefined;
  private lastTurn = performance.now();
  /** Why the twin no longer stands where the real machine does. */
  private parting: string | undefined;

  constructor(
    private readonly job: LoadedJob,
    private readonly store: EventStore | undefined,
    private readonly options: LocalOptions,
  ) {
    this.session = new DriveSession(job, store, { isReal: options.control !== undefined });
  }

  async step(given: DriveCommand): ReturnType<DrivePort<Verdict>['step']> {
    const { session } = this;
    const { control } = this.options;
    const command = checkCommand(given);
    if (this.parting !== undefined)
      throw new ConflictError(`no more commands are taken, since ${this.parting}`, {
        remedy: 'Close the machine.',
      });
    const send = control && senderFor(control, command);
    const before = session.driven.state;
    await session.work(command);
    if (send === undefined) return session.stepOf(await this.keep(session.driven.finish()));
    const [crash] = errorsAmong(session.driven.findings);
    try {
      if (crash !== undefined && this.options.guard)
        throw new ConflictError(`the command was not sent to the control: ${crash.message}`);
      if (command.type === 'execute' && session.driven.holdsBlocks && this.options.guard)
        throw new ConflictError(
          'the command was not sent to the control: the blocks after an M code that waits cannot be checked yet',
          { remedy: 'End the command at that M code.' },
        );
      const reply = Object(await send()) as { events?: unknown };
      const answer = checkValue(
        answerSchema,
        reply,
        undefined,
        `Correct what the control's ${command.type} gives.`,
      );
      this.expectMovedAxes(answer, before);
      return this.answered(session.driven.finish(answer, sensorEvents(reply.events)));
    } catch (error) {
      this.parting = `one failed: ${(error as Error).message}`;
      await this.keep(session.driven.finish());
      throw error;
    }
  }

  async look(axes: Record<string, number>): ReturnType<DrivePort<Verdict>['look']> {
    return Promise.resolve(this.session.driven.look(checkAxes(axes)));
  }

  async end(given: DriveCommand): Promise<Verdict> {
    const { session, parting } = this;
    const command = checkCommand(given);
    try {
      if (parting !== undefined) {
        const message = `the run stopped when ${parting}`.slice(0, 1000);
        await session.keep(await session.perform({ type: 'report', severity: 'error', message }));
      }
      await session.keep(
        await session.perform(parting === undefined ? command : { type: 'end', status: 'halted' }),
      );
      return await session.verdict();
    } finally {
      clearTimeout(this.timer);
      await Promise.all([this.store?.close(), this.options.control?.close?.()]);
    }
  }

  /** An axis that an answer leaves out is taken to agree with the twin, so a misspelt name would hide any divergence. */
  private expectMovedAxes({ axes, tip }: Answer, before: TwinState): void {
    if (axes === undefined || tip !== undefined) return;
    const { machine } = this.job;
    const { state } = this.session.driven;
    const missing = machine.axes.filter(
      (name, joint) =>
        joint !== machine.spindleJoint &&
        state.axes[name] !== before.axes[name] &&
        own(axes, name) === undefined,
    );
    if (missing.length > 0)
      throw new InputError(`the control's answer leaves out ${listOf(missing)}, which this command moves`, {
        remedy: `Name the axes as the machine file does: ${machine.axes.join(', ')}.`,
      });
  }

  private async answered(events: TwinEvent[]): ReturnType<DrivePort<Verdict>['step']> {
    await this.keep(events);
    // What a real machine has done cannot be simulated again, so it is stored at once.
    await this.session.flush();
    return this.session.stepOf(events);
  }

  private async keep(events: TwinEvent[]): Promise<TwinEvent[]> {
    await this.session.keep(events);
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      // The next command is told of a failure.
      this.session.flush().catch(() => {});
    }, STORE_WITHIN_MS);
    // Steps that never wait would keep that timer, and a Ctrl-C, from being heard.
    if (performance.now() - this.lastTurn < STORE_WITHIN_MS / 4) return events;
    await yieldTurn();
    this.lastTurn = performance.now();
    return events;
  }
}

/** Undefined for a command that is only for the twin. It throws if the control lacks the method. */
function senderFor(control: RealControl, command: DriveCommand): (() => unknown) | undefined {
  const call = (method: keyof RealControl, ...given: unknown[]): (() => unknown) => {
    if (typeof control[method] !== 'function')
      throw new ConflictError(`the control that is recorded has no ${method} method`, {
        remedy: 'Add one to it.',
      });
    return () => control[method]?.(...(given as never[]));
  };
  switch (command.type) {
    case 'execute':
      return call('execute', command.blocks);
    case 'move':
      return call('move', command.axes, { seconds: command.seconds });
    case 'read':
      return call('read');
    case 'advance':
      return call('advance', command.seconds);
    case 'signal':
      return call('signal', command.name, command.value);
    case 'inject':
      return call('inject', command.fault);
    default:
      return undefined;
  }
}

/** Of the events that a control gives, only its sensors' are kept. The twin makes the rest. */
function sensorEvents(events: unknown): TwinEvent[] {
  const sensed = (Array.isArray(events) ? (events as { type?: unknown }[]) : []).filter(
    (event) => event?.type === 'ProfilesRead' || event?.type === 'SensorRead',
  );
  return checkValue(
    z.array(eventSchema),
    sensed,
    undefined,
    'Give events as docs/reference/events.md describes them.',
  );
}
