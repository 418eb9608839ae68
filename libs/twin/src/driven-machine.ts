// The package exports these, so they are kept in all later releases.
import { ConflictError, InputError } from '@aircut/basics';
import type { DriveCommand } from './drive-commands.js';
import type { TwinEvent } from './events.js';
import type { Finding } from './finding.js';

type Point = [x: number, y: number, z: number];
type Misplacement = { shift?: readonly number[]; rotate?: readonly number[] };

export interface PlantedFault {
  /** As a job file's `errors`. */
  errors?: {
    tools?: Record<string, { radius?: number; length?: number }>;
    offsets?: Record<string, Misplacement>;
    mount?: Misplacement;
    lag?: number;
  };
  /** Seconds for which the sensor in the spindle senses nothing. */
  dropout?: number;
  /** Presses or releases the emergency stop. */
  estop?: boolean;
}

/** What one command did. */
export interface Step {
  /** Seconds since the machine was opened. */
  time: number;
  /** Machine coordinates. */
  axes: Record<string, number>;
  /** In the work offset. */
  tip: Point;
  /** Each probing move that met something, with the tip where the probe tripped. */
  touches: { tip: Point }[];
  /** A crash is one of these, and not an exception. `line` counts all the lines of all the commands so far. */
  findings: (Finding & { block: string })[];
  events: TwinEvent[];
  /** An M code waits for these signals. The rest of its command runs once they come. */
  waiting?: Record<string, boolean>;
}

export interface Reading extends Step {
  /** In the work offset, for the rays that saw something. */
  points: Point[];
}

/** What the sensor would see from a pose, without its noise. */
export interface View {
  axes: Record<string, number>;
  tip: Point;
  points: Point[];
  /** One for each ray of the laser. */
  rays: ('seen' | 'out of range' | 'too steep' | 'laser shadow' | 'camera shadow')[];
  /** mm between all that moves with the tool and all that moves with the work, up to 1000. It is 0 where they touch. */
  clearance: number;
  isWithinTravel: boolean;
}

/** A machine that a program drives. Commands run in the order of the calls. */
export interface DrivenMachineOf<Verdict> {
  /** Runs NC blocks in the job's dialect, as MDI. It rejects if they have a mistake, and the run then fails. */
  execute(blocks: string): Promise<Step>;
  /** Goes straight to machine coordinates: as a rapid, or as a feed that takes at least `seconds`. */
  move(axes: Record<string, number>, options?: { seconds?: number }): Promise<Step>;
  /** Says where the machine stands and which tool it holds, when that is not at home with an empty spindle. */
  place(start: { axes?: Record<string, number>; tool?: string | number }): Promise<Step>;
  /** Reads the laser in the spindle. */
  read(): Promise<Reading>;
  /** Nothing moves, and nothing is recorded. */
  look(axes?: Record<string, number>): Promise<View>;
  advance(seconds: number): Promise<Step>;
  signal(name: string, value: boolean): Promise<Step>;
  inject(fault: PlantedFault): Promise<Step>;
  /** Adds a finding of the program's own to the run. Its kind is `reported` unless given. */
  report(severity: 'error' | 'warning', message: string, kind?: Finding['kind']): Promise<Step>;
  /** Ends the run. Give a `status` if the program did not reach its end. Calling it again gives the same verdict. */
  close(options?: { status?: 'halted' | 'cancelled' }): Promise<Verdict>;
}

/** Where a driven machine's commands go. They are as the caller gave them, so the port must check them. */
export interface DrivePort<Verdict> {
  step(command: Exclude<DriveCommand, { type: 'end' }>): Promise<Step>;
  look(axes: Record<string, number>): Promise<View>;
  end(command: Extract<DriveCommand, { type: 'end' }>): Promise<Verdict>;
}

export function machineOver<Verdict>(port: DrivePort<Verdict>): DrivenMachineOf<Verdict> {
  let queue: Promise<unknown> = Promise.resolve();
  let closing: Promise<Verdict> | undefined;
  const inTurn = <T>(work: () => Promise<T>): Promise<T> => {
    if (closing !== undefined)
      return Promise.reject(
        new ConflictError('the machine is closed', { remedy: 'Open it again for another run.' }),
      );
    const result = queue.then(work);
    queue = result.catch(() => {});
    return result;
  };
  const step = (command: object): Promise<Step> => inTurn(() => port.step(command as never));
  return {
    execute: (blocks) => step({ type: 'execute', blocks }),
    // A bare number would be dropped, and the move made as a rapid.
    move: (axes, options = {}) =>
      typeof options === 'object'
        ? step({ ...options, type: 'move', axes })
        : Promise.reject(
            new InputError("a move's options are not an object", { remedy: 'Give them as { seconds: 2 }.' }),
          ),
    place: ({ axes, tool } = {}) => step({ type: 'place', axes, tool: tool?.toString() }),
    read: () => step({ type: 'read' }) as Promise<Reading>,
    look: (axes = {}) => inTurn(() => port.look(axes)),
    advance: (seconds) => step({ type: 'advance', seconds }),
    signal: (name, value) => step({ type: 'signal', name, value }),
    inject: (fault) => step({ type: 'inject', fault }),
    report: (severity, message, kind) => step({ type: 'report', severity, message, kind }),
    close: (options) =>
      (closing ??= inTurn(() => port.end({ ...options, type: 'end' })).catch((error: unknown) => {
        closing = undefined;
        throw error;
      })),
  };
}
