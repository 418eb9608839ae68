import { fromBase64 } from '@aircut/basics';
import { MILLIMETRES } from '@aircut/machine';
import { CLASS_COLOURS } from '@aircut/simulation';
import type { EventOf } from '@aircut/twin';
import type { Units } from '@aircut/verify';
import { unitName } from '../measure/figures.js';

interface MapKey {
  readonly entries: readonly { readonly label: string; readonly colour: string }[];
  /** For each point of the map, the number of its entry. */
  readonly picks: Uint16Array;
}

const NOT_MEASURED = { label: 'Not measured', colour: '#4d4d4d' };
/** Each band reaches this many limits from zero. Pale is within the limit, and strong beyond it. */
const REACHES = [0.5, 1, 2, Infinity];
const ABOVE = ['#f7f7f2', '#b5d7ec', '#3f83cf', '#253f8f'];
const BELOW = ['#f7f7f2', '#fbc9a8', '#e8552f', '#8f1010'];

function scale(
  values: Float32Array,
  given: number | undefined,
  units: Units,
): [MapKey['entries'], (value: number) => number] {
  const limit = given || values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0) || 1;
  const isSigned = values.some((value) => value < 0);
  const size = (reach: number): number =>
    Number(((reach * limit) / MILLIMETRES[units ?? 'mm']).toPrecision(3));
  const unit = unitName(units);
  const side = (colours: string[], sign: string, beyond: string): MapKey['entries'] =>
    [1, 2, 3].map((band) => {
      const from = `${sign}${size(REACHES[band - 1])}`;
      const range = band === 3 ? `${beyond} ${from}` : `${from} to ${sign}${size(REACHES[band])}`;
      return { label: `${range} ${unit}${given && band > 1 ? ', out of limit' : ''}`, colour: colours[band] };
    });
  const entries = [
    ...side(ABOVE, isSigned ? '+' : '', 'Over').toReversed(),
    { label: `${isSigned ? 'Within ±' : 'Up to '}${size(REACHES[0])} ${unit}`, colour: ABOVE[0] },
    ...(isSigned ? side(BELOW, '−', 'Under') : []),
  ];
  return [
    entries,
    (value) => 3 - Math.sign(value) * REACHES.findIndex((reach) => Math.abs(value) <= reach * limit),
  ];
}

/** The legend of a map, and where each of its points stands in it. */
export function keyOf(
  { classes, limit, values: packed }: Pick<EventOf<'SurfaceMapped'>, 'classes' | 'limit' | 'values'>,
  units: Units,
): MapKey {
  const values = new Float32Array(fromBase64(packed).buffer);
  const [entries, entryOf] = classes
    ? [classes.map((label, at) => ({ label, colour: CLASS_COLOURS[at % CLASS_COLOURS.length] })), Number]
    : scale(values, limit, units);
  const picks = Uint16Array.from(values, (value) =>
    entryOf(value) in entries ? entryOf(value) : entries.length,
  );
  return { entries: picks.includes(entries.length) ? [...entries, NOT_MEASURED] : entries, picks };
}
