import { InputError, own } from '@aircut/basics';
import { MILLIMETRES } from '@aircut/machine';
import { Halt } from '../core/actions.js';
import type { SomeAxes } from '../core/control.js';
import {
  assign,
  heldValue,
  machinePositionVariable,
  positionVariable,
  skipVariable,
  type SystemVariable,
} from '../core/variables.js';
import { shiftOf } from '../iso/frames.js';
import { OFFSET_NAMES, type LinuxCncState } from './state.js';

/** A number, or a name in lower case with no spaces. */
export type Key = number | string;
type Units = keyof typeof MILLIMETRES;

/** The parameters that the control stores are in the machine's units, whatever G20 or G21 says. */
function stored(iso: LinuxCncState, number: number): SystemVariable | undefined {
  const { control, spindle, storedPlaces } = iso;
  const axis = (number - 1) % 20;
  if (axis < 6 && number > 5220 && number < 5400) {
    const name = OFFSET_NAMES[(number - axis - 5221) / 20];
    return {
      read: () => control.offsets.read(name, axis),
      write(value) {
        control.offsets.write(name, axis, value);
        control.selectOffset(control.coordinates.placement.offset);
      },
    };
  }
  if (axis < 6 && number > 5160 && number < 5200) {
    const code = number < 5180 ? 'G28' : 'G30';
    const place = (): SomeAxes =>
      control.home(() => true).map((home, each) => storedPlaces[code][each] ?? home);
    return {
      read: () => place()[axis] ?? 0,
      write: (value) => (storedPlaces[code] = place().with(axis, value)),
    };
  }
  if (number >= 5211 && number < 5217) return { read: () => shiftOf(iso)[number - 5211] };
  if (number === 5401 || number === 5402) return { read: () => 0 };
  if (number === 5403) return { read: () => spindle.offset('length', spindle.tool ?? '0') };
  if (number === 5410) return { read: () => 2 * spindle.offset('radius', spindle.tool ?? '0') };
  return undefined;
}

function inMachineUnits(
  { control }: LinuxCncState,
  number: number,
  variable: SystemVariable,
  units: Units,
): SystemVariable {
  const isAngle = number < 5400 && (number - 1) % 10 >= 3;
  const unit = isAngle ? 1 : MILLIMETRES[units];
  if (control.settings.units === undefined && !isAngle) {
    const message = `Stored offsets, such as #5221 and #5410, are taken to be in ${units}, as the machine's own units.`;
    if (units === 'mm' && control.unit === 1) control.assume(message);
    else control.guess(message, 'Give control.units in the machine file.');
  }
  return {
    read: () => variable.read() / unit,
    write: variable.write && ((value) => variable.write?.(value * unit)),
  };
}

function numbered(iso: LinuxCncState, number: number, units: Units): SystemVariable | undefined {
  const { control, spindle } = iso;
  const axis = (number - 1) % 20;
  const kept = stored(iso, number);
  if (kept !== undefined) return inMachineUnits(iso, number, kept, units);
  if (number === 5399) return { read: () => iso.awaitedInput ?? heldValue(control, '#5399') ?? 0 };
  if (number === 5210) return { read: () => Number(shiftOf(iso).some(Boolean)) };
  if (axis === 9 && number > 5220 && number < 5400)
    return { read: () => iso.rotations.get(OFFSET_NAMES[(number - 5230) / 20]) ?? 0 };
  if (number >= 5420 && number < 5426) return positionVariable(control, number - 5420);
  if (number >= 5061 && number < 5067) return skipVariable(control, number - 5061);
  if (number === 5070)
    return {
      read: () => Number(control.skip?.isTripped ?? false),
      write(value) {
        const { position } = control.coordinates;
        control.skip = {
          position,
          pose: control.coordinates.pose(),
          ...control.skip,
          isTripped: value !== 0,
        };
      },
    };
  // The control leaves the first of these to programs. The rest turn debugging on, and report faults of the tool changer.
  if ((number > 5070 && number <= 5160) || (number >= 5599 && number <= 5601)) return undefined;
  if (number === 5220) return { read: () => OFFSET_NAMES.indexOf(control.coordinates.placement.offset) + 1 };
  if (number === 5400) return { read: () => Number(spindle.tool ?? 0) };
  throw new Halt(`parameter #${number} is not supported`);
}

function named(iso: LinuxCncState, name: string, units: Units): SystemVariable | undefined {
  const { control, spindle } = iso;
  const [, absolute, letter] = /^_(abs_)?([xyzabc])$/.exec(name) ?? [];
  if (letter !== undefined)
    return (absolute ? machinePositionVariable : positionVariable)(control, 'xyzabc'.indexOf(letter));
  const values = {
    _metric: control.unit === 1,
    _imperial: control.unit !== 1,
    _metric_machine: units === 'mm',
    _absolute: !iso.isIncremental,
    _incremental: iso.isIncremental,
    _feed: control.feed / control.feedUnit,
    _rpm: spindle.speed,
    _current_tool: spindle.tool ?? 0,
    _selected_tool: spindle.nextTool ?? -1,
    _coord_system: Math.round(10 * Number(control.coordinates.placement.offset.slice(1))),
    _call_level: control.flow.depth,
    _task: 1,
  };
  const value = own<number | string | boolean>(values, name);
  return value === undefined ? undefined : { read: () => Number(value) };
}

/** #1 to #30, and names with no leading underscore, belong to one call. */
export class Parameters {
  locals = new Map<Key, number>();
  private readonly globals = new Map<Key, number>([
    ['_value', 0],
    ['_value_returned', 0],
  ]);

  constructor(
    private readonly iso: LinuxCncState,
    /** The machine's own. */
    private readonly units: Units,
  ) {}

  find(key: Key): number | undefined {
    const given = (): number | undefined =>
      own(
        this.iso.control.shop.panel.variables,
        typeof key === 'number' ? `#${key}` : `#<${key}>`.toUpperCase(),
      );
    return this.scope(key).get(key) ?? this.system(key)?.read() ?? given();
  }

  read(key: Key): number {
    if (typeof key === 'number' && key < 1)
      this.iso.control.warnOfGuess(`LinuxCNC refuses #${key}`, 'number parameters from 1');
    const value = this.find(key);
    if (value !== undefined || typeof key === 'number') return value ?? 0;
    if (/^_(hal|ini)\[/.test(key))
      throw new Halt(
        `#<${key}> belongs to the machine's configuration; give it under control.variables in the job`,
      );
    throw new InputError(`#<${key}> is read before it is set`, {
      remedy: 'Set it first, or give it under control.variables in the job.',
    });
  }

  write(key: Key, value: number): void {
    if (typeof key === 'number' && key < 1)
      throw new InputError(`#${key} cannot be set`, { remedy: 'Parameters are numbered from 1.' });
    const system = this.system(key);
    if (system === undefined) this.scope(key).set(key, value);
    else assign(typeof key === 'number' ? `#${key}` : `#<${key}>`, system, value);
  }

  private scope(key: Key): Map<Key, number> {
    return (typeof key === 'number' ? key <= 30 : !key.startsWith('_')) ? this.locals : this.globals;
  }

  private system(key: Key): SystemVariable | undefined {
    if (typeof key === 'number') return key > 5000 ? numbered(this.iso, key, this.units) : undefined;
    return key.startsWith('_') ? named(this.iso, key, this.units) : undefined;
  }
}
