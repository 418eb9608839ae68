import { ConflictError, own, round } from '@aircut/basics';
import { EMERGENCY_STOP, MAX_COORDINATE, type Machine } from '@aircut/machine';
import { checkObservations, expectAxes } from './check-observations.js';
import type { EventOf, Observation, Outcome, PostedReading, TwinEvent } from './events.js';
import { isMotion, pathOf } from './observed-path.js';
import type { TwinState } from './state.js';

export type Command =
  | { type: 'create'; description: string; clock?: 'stepped' }
  | { type: 'refit'; machine: Machine; description: string }
  | { type: 'load'; description: string; setup: string; run: string | null }
  | ({ type: 'load-ghost' } & Omit<EventOf<'GhostLoaded'>, 'type'>)
  /** A simulated run starts at home, with the job whose content hashes are given. */
  | { type: 'start-run'; description: string; setup: string }
  | ({ type: 'end-run' } & Pick<EventOf<'RunEnded'>, 'outcome' | 'time' | 'coverage' | 'units'>)
  | { type: 'start' | 'hold' | 'resume' | 'stop' }
  /** `axes` are distances from where the machine is. */
  | { type: 'jog'; axes: Record<string, number>; feed?: number }
  | { type: 'override'; factor: number }
  | { type: 'acknowledge'; version?: number }
  /** From outside: a real controller or sensor. */
  | { type: 'observe'; events: readonly (Observation | PostedReading)[] }
  /** From the twin's own simulated controller. */
  | { type: 'advance'; events: readonly TwinEvent[]; outcome?: Outcome; played?: number };

const SENSOR_OR_LINK =
  /^(SensorRead|ProfilesRead|ProbeTouched|SignalChanged|AlarmChanged|LinkChanged|CursorMoved)$/;

function expectActivity(state: TwinState, verb: string, ...allowed: TwinState['activity'][]): void {
  if (allowed.includes(state.activity)) return;
  const remedy = allowed.includes('idle') ? 'Stop it first.' : `It must be ${allowed.join(' or ')}.`;
  throw new ConflictError(`cannot ${verb} while the twin is ${state.activity}`, { remedy });
}

const beingDriven = (verb: string): ConflictError =>
  new ConflictError(`cannot ${verb} while a program drives the twin`, {
    remedy: 'Send an end command first.',
  });

function expectFreeToMove(state: TwinState): void {
  if (state.signals?.[EMERGENCY_STOP])
    throw new ConflictError('the emergency stop is pressed', { remedy: 'Release it first.' });
  const unknown = Object.keys(state.axes).find((name) => state.axes[name] === null);
  if (unknown !== undefined)
    throw new ConflictError(`the position of ${unknown} is unknown`, {
      remedy: 'Send a sample that gives it.',
    });
}

export function jogTarget(
  distances: Record<string, number>,
  state: TwinState,
  machine: Machine,
): Record<string, number> {
  expectAxes(machine, distances);
  return machine.named(
    machine.joints.map(({ name, min, max }) => {
      const from = state.axes[name] ?? 0;
      const to = round(from + (own(distances, name) ?? 0), 9);
      // An axis that is already past a limit may still come back.
      if (to <= Math.max(max, from) && to >= Math.min(min, from) && Math.abs(to) <= MAX_COORDINATE) return to;
      throw new ConflictError(`the jog would take ${name} to ${to}, outside its travel of ${min} to ${max}`, {
        remedy: 'Jog less far.',
      });
    }),
  );
}

/** False for a reading that leaves something for the twin to supply. */
function isComplete(event: Observation | PostedReading, machine: Machine): event is Observation {
  const hasAll = (...fields: unknown[]): boolean => !fields.includes(undefined);
  if (event.type === 'ProfilesRead')
    return hasAll(
      event.kind,
      event.line,
      event.program,
      event.sights,
      ...machine.axes.map((name) => event.axes?.[name]),
    );
  if (event.type !== 'ProbeTouched') return true;
  return (
    hasAll(event.line, event.centre, event.body, event.spare, event.mustTrip) &&
    !('tip' in event || 'axes' in event)
  );
}

function atHome(machine: Machine): { machine: string; axes: Record<string, number> } {
  return { machine: machine.description.id, axes: machine.named(machine.home) };
}

/** The events that a command gives rise to. It throws if the twin must refuse. */
export function decide(command: Command, state: TwinState, machine: Machine): TwinEvent[] {
  const { time } = state;
  const isMirrored = state.mirroredSince !== null;
  if (isMirrored && /^(hold|resume|override)$/.test(command.type))
    throw new ConflictError(`cannot ${command.type} a real machine`, { remedy: 'Use its own control.' });
  if (state.isDriven && /^(refit|load|start|jog)$/.test(command.type)) throw beingDriven(command.type);
  switch (command.type) {
    case 'create':
      if (state.machine !== '')
        throw new ConflictError('the twin exists already', { remedy: 'Choose another id.' });
      return [
        { type: 'TwinCreated', ...atHome(machine), description: command.description, clock: command.clock },
      ];
    case 'refit':
      expectActivity(state, 'change the machine', 'idle');
      return [{ type: 'MachineChanged', ...atHome(command.machine), description: command.description }];
    case 'load':
      expectActivity(state, 'load a job', 'idle');
      if (command.description !== state.description) {
        throw new ConflictError(`the job is for another machine than this twin's ${state.machine}`, {
          remedy: 'Change its "machine". If the machine file was edited, use a twin with another id.',
        });
      }
      return [{ type: 'JobLoaded', setup: command.setup, run: command.run }];
    case 'acknowledge':
      return [{ type: 'TroubleAcknowledged', upTo: command.version }];
    case 'load-ghost':
      return [{ ...command, type: 'GhostLoaded' }];
    case 'start-run':
      expectActivity(state, 'start a run', 'idle');
      return [
        { type: 'RunStarted', ...atHome(machine), description: command.description, setup: command.setup },
      ];
    case 'end-run': {
      expectActivity(state, 'end a run', 'running');
      const { errors, warnings } = state;
      return [{ ...command, type: 'RunEnded', errors, warnings }];
    }
    case 'start':
      expectActivity(state, 'start', 'idle');
      expectFreeToMove(state);
      if (state.run === null)
        throw new ConflictError(state.setup === null ? 'no job is loaded' : 'the job has no program', {
          remedy: 'Load a job that has a program.',
        });
      return [{ type: 'CycleStarted', time }];
    case 'hold':
      expectActivity(state, 'hold', 'running');
      return [{ type: 'CycleHeld', time }];
    case 'resume':
      expectActivity(state, 'resume', 'held');
      return [{ type: 'CycleResumed', time }];
    case 'stop':
      if (state.isDriven) return [{ type: 'DriveEnded', time, outcome: 'cancelled' }];
      return state.activity === 'idle' ? [] : [{ type: 'CycleEnded', time, outcome: 'cancelled' }];
    case 'jog':
      expectActivity(state, 'jog', 'idle');
      expectFreeToMove(state);
      return [{ type: 'JogStarted', time, to: jogTarget(command.axes, state, machine), feed: command.feed }];
    case 'override':
      return [{ type: 'OverrideChanged', time, factor: command.factor }];
    case 'observe':
      // A sensor or a link may report at any time, but only one controller may move the machine.
      if (!isMirrored && command.events.some(({ type }) => !SENSOR_OR_LINK.test(type))) {
        if (state.isDriven) throw beingDriven('take events from outside');
        expectActivity(state, 'take events from outside', 'idle');
      }
      checkObservations(command.events, state, machine);
      return command.events.map((event) =>
        isComplete(event, machine) ? event : { type: 'ReadingHeld', reading: event },
      );
    case 'advance': {
      const { events, outcome } = command;
      if (outcome === undefined) return [...events];
      const last = events.findLast(isMotion);
      return [
        ...events,
        {
          type: 'CycleEnded',
          time: last ? (pathOf(last, state, machine.axes).time.at(-1) ?? time) : time,
          outcome,
        },
      ];
    }
  }
}
