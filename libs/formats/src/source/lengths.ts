import { round } from '@aircut/basics';
import { scaleOfWord } from '../table/unit-words.js';
import { parseNumber, type DecimalMark } from './numbers.js';

/** 1/4, 1-1/2 or 1 1/2; or a decimal. Then perhaps a unit. */
const LENGTH =
  /^([-+]?) ?(?:(?:(\d{1,6})[- ])?(\d{1,6})\/(\d{1,6})|([\d.,]{1,30}(?:e[-+]?\d+)?)) ?([\p{L}"″]{1,12}\.?)?$/iu;

/** Inches have more decimals than this only by the error of converting them. */
const DECIMALS = 9;
export const toMillimetres = (value: number, unit: number): number =>
  unit === 1 ? value : round(value * unit, DECIMALS);

/**
 * A length such as `6 mm`, `0.25"` or `1-1/2 in`, in mm. `unit` is for one that names none. A bare fraction is believed
 * only where that is inches. Undefined if the text is no length, or could be two.
 */
export function lengthIn(text: string, unit: number, mark?: DecimalMark): number | undefined {
  const match = LENGTH.exec(text.trim()) as (string | undefined)[] | null;
  if (match === null) return undefined;
  const [, sign, whole = '0', above, below, decimal, word] = match;
  if (word === undefined && decimal === undefined && unit === 1) return undefined;
  const scale = word === undefined ? unit : scaleOfWord(word.replace('″', '"'));
  const value =
    decimal === undefined ? Number(whole) + Number(above) / Number(below) : parseNumber(decimal, mark);
  if (typeof value !== 'number' || scale === undefined || !Number.isFinite(value * scale)) return undefined;
  return toMillimetres(sign === '-' ? -value : value, scale);
}

/** A length as a file gives it, with or without a unit of its own. */
export function millimetresIn(value: unknown, unit: number): number | undefined {
  if (typeof value === 'number') return toMillimetres(value, unit);
  return typeof value === 'string' ? lengthIn(value, unit) : undefined;
}
