import { InputError, own, suggest } from '@aircut/basics';
import type { Alarm, Reading, Session } from '../source.js';
import { plainDecimal } from './decimal.js';
import { signalIn } from './signals.js';
import { factorOf, type Quantity } from './units.js';

export const MACHINE_KEYS = [
  'execution',
  'line',
  'block',
  'tool',
  'spindleSpeed',
  'spindleLoad',
  'override',
] as const;
export type MachineKey = (typeof MACHINE_KEYS)[number];
/** Values that are read only from recorded logs. */
export const LOG_KEYS = ['feed', 'rapidOverride', 'program'] as const;
export type ValueKey = MachineKey | (typeof LOG_KEYS)[number];
export type Axes = Session['axes'];
export type Value =
  number | string | boolean | readonly number[] | readonly Alarm[] | (Reading['sensor'] & object) | null;

/** The field of a reading that a value goes into, and the factor that converts it. */
export type Target =
  | { readonly key: 'axes'; readonly axis: string; readonly factor: number }
  | { readonly key: ValueKey | 'touch' | 'profile'; readonly factor: number }
  /** Fills no field, and says whether the positions can be believed. */
  | { readonly key: 'availability'; readonly factor: number }
  /** A negative factor inverts a signal. */
  | { readonly key: 'signals' | 'alarms' | 'sensor'; readonly name: string; readonly factor: number };

/** These tell of one instant, so a value that a source has kept from earlier must not be read as new. */
export const isMomentary = (key: string): boolean => key === 'touch' || key === 'profile' || key === 'sensor';

export interface Conversion {
  readonly units?: string;
  readonly scale?: number;
}

const EXECUTIONS: Record<string, NonNullable<Reading['execution']>> = {
  ACTIVE: 'running',
  RUNNING: 'running',
  FEED_HOLD: 'held',
  HELD: 'held',
  INTERRUPTED: 'held',
  OPTIONAL_STOP: 'held',
  PROGRAM_OPTIONAL_STOP: 'held',
  PROGRAM_STOPPED: 'held',
  WAIT: 'held',
  READY: 'idle',
  IDLE: 'idle',
  STOPPED: 'idle',
  PROGRAM_COMPLETED: 'completed',
  COMPLETED: 'completed',
};
const MOST_RAYS = 100_000;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** Stricter than `Number`, which reads an empty field as zero. */
export function numberOf(raw: unknown, factor = 1): number | undefined {
  const isNumber = typeof raw === 'number' || (typeof raw === 'string' && DECIMAL.test(raw.trim()));
  const value = isNumber ? Number(raw) * factor : NaN;
  return Number.isFinite(value) ? value : undefined;
}

export const isUnavailable = (text: string): boolean => text.toUpperCase() === 'UNAVAILABLE';

/** A touch or a profile, from a list or from text with spaces. Only a profile may have gaps. */
export function pointsIn(key: 'touch' | 'profile', raw: unknown): number[] | undefined {
  const isList = Array.isArray(raw) || raw instanceof Float64Array || raw instanceof Float32Array;
  const items: unknown[] =
    typeof raw === 'string' ? raw.trim().split(/\s+/) : isList ? [...(raw as unknown[])] : [];
  const isGap = (item: unknown): boolean => key === 'profile' && /^(?:nan|null)$/i.test(String(item));
  const numbers = items.map((item) => (isGap(item) ? NaN : numberOf(item)));
  const fits = key === 'touch' ? items.length === 3 : items.length > 0 && items.length <= MOST_RAYS;
  return fits && numbers.every((number) => number !== undefined) ? numbers : undefined;
}

/** Text such as `gx=0.1 gy=-2`. */
function channelsIn(text: string): Record<string, number> | undefined {
  const pairs = text.split(/\s+/).map((pair) => [pair.split('=')[0], numberOf(pair.split('=')[1])] as const);
  const isSound = pairs.every(([name, value]) => /^\w{1,80}$/.test(name) && value !== undefined);
  return isSound ? (Object.fromEntries(pairs) as Record<string, number>) : undefined;
}

/** These come in nearly every line, as plain numbers. */
const isMeasure = (key: Target['key']): boolean =>
  key === 'axes' || key === 'line' || key === 'spindleSpeed' || key === 'spindleLoad' || key === 'override';

function lineIn(line: number | undefined): number | null | undefined {
  if (line === undefined || !Number.isInteger(line) || line > 0xffffffff) return undefined;
  return line < 1 ? null : line;
}

/** Null if the source says that it does not know, and undefined if what it says cannot be read. */
export function valueOf(target: Target, raw: unknown): Value | undefined {
  if (raw === null) return null;
  // Adding zero drops the sign of -0, as writing it out would.
  if (typeof raw === 'number' && target.key === 'axes') return numberOf(raw + 0, target.factor);
  const plain = typeof raw === 'string' && isMeasure(target.key) ? plainDecimal(raw) : undefined;
  if (plain !== undefined) return target.key === 'line' ? lineIn(plain) : numberOf(plain, target.factor);
  if (target.key === 'signals' && typeof raw === 'boolean') return signalIn(raw, target.factor < 0);
  if (typeof raw !== 'string' && typeof raw !== 'number') return undefined;
  const text = String(raw).trim();
  if (text === '' || isUnavailable(text)) return null;
  switch (target.key) {
    case 'execution':
      return own(EXECUTIONS, text.toUpperCase());
    case 'signals':
      return signalIn(text, target.factor < 0);
    case 'touch':
    case 'profile':
      return pointsIn(target.key, text);
    case 'sensor': {
      const values = channelsIn(text);
      return values && { name: target.name, values };
    }
    case 'tool':
      return text.length > 80 ? undefined : text.replace(/^0*(\d+)(?:\.0*)?$/, '$1');
    case 'program':
      return text.slice(0, 200);
    case 'block':
      // A label may be a word, which names no block.
      return /^N?\d{1,9}$/i.test(text) ? Number(text.replace(/^N/i, '')) : null;
    case 'line':
      return lineIn(numberOf(text));
    default:
      return numberOf(text, target.factor);
  }
}

/** The name of a reading's field, for messages. */
export function nameOf(target: Target): string {
  if (target.key === 'signals') return `signal ${target.name}`;
  if (target.key === 'alarms') return `alarm ${target.name}`;
  return target.key === 'axes' ? `axis ${target.axis}` : target.key;
}

type Group = Record<string, Value>;

/** Collects a machine's values until they make one reading. */
export class PendingReading {
  isEmpty = true;
  private readonly values: { time: number; axes?: Group; signals?: Group; alarms?: Group } & Partial<
    Record<ValueKey | 'touch' | 'profile' | 'sensor', Value>
  > = { time: 0 };

  has(target: Target): boolean {
    const { values } = this;
    if (target.key === 'axes') return values.axes?.[target.axis] !== undefined;
    if (target.key === 'signals' || target.key === 'alarms')
      return own(values[target.key], target.name) !== undefined;
    return target.key !== 'availability' && values[target.key] !== undefined;
  }

  set(target: Target, value: Value): void {
    const { values } = this;
    if (target.key === 'availability') return;
    this.isEmpty = false;
    if (target.key === 'axes') (values.axes ??= {})[target.axis] = value;
    else if (target.key === 'signals') (values.signals ??= {})[target.name] = value;
    else if (target.key === 'alarms') (values.alarms ??= {})[target.name] = value ?? [];
    else values[target.key] = value;
  }

  /** The reading is this collection itself, so nothing may be set afterwards. */
  at(time: number): Reading {
    const { values } = this;
    values.time = time;
    // What tells of one instant cannot be unknown: it has only not happened.
    if (values.touch === null) delete values.touch;
    if (values.profile === null) delete values.profile;
    if (values.sensor === null) delete values.sensor;
    return values as Reading;
  }
}

/** Whether an axis is a length or an angle. Throws if the twin has no such axis. */
export function axisQuantity(axes: Axes, name: string): Quantity {
  const axis = axes.find((each) => each.name === name);
  if (axis === undefined) {
    const names = axes.map((each) => each.name);
    throw new InputError(`the twin has no axis "${name}"`, { remedy: suggest(name, names) });
  }
  return axis.isRotary ? 'angle' : 'length';
}

export function keyQuantity(key: ValueKey): Quantity | undefined {
  return own<Quantity>(
    { spindleSpeed: 'speed', spindleLoad: 'load', override: 'ratio', rapidOverride: 'ratio', feed: 'feed' },
    key,
  );
}

export function factorFor({ units, scale = 1 }: Conversion, what: string, quantity?: Quantity): number {
  const factor = units === undefined ? 1 : factorOf(units, quantity);
  if (factor === undefined) {
    throw new InputError(`${what} cannot be in ${units}`, { remedy: `Give it units of ${quantity}.` });
  }
  return factor * scale;
}

export function axisTarget(axes: Axes, axis: string, conversion: Conversion): Target {
  return { key: 'axes', axis, factor: factorFor(conversion, `axis ${axis}`, axisQuantity(axes, axis)) };
}

export function keyTarget(key: MachineKey, conversion: Conversion): Target {
  return { key, factor: factorFor(conversion, key, keyQuantity(key)) };
}
