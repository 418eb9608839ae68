// Measured figures are kept in mm. These word them in the units that the reader works in.
import { MILLIMETRES } from '@aircut/machine';
import { textInUnits, type Units } from '@aircut/verify';
import { fixed, formatPoint } from '../format.js';

export const unitName = (units: Units): string => (units === 'inch' ? 'in' : 'mm');
export const unitWord = (units: Units): string => (units === 'inch' ? 'inches' : 'mm');
const inUnits = (mm: number, units: Units): number => mm / MILLIMETRES[units ?? 'mm'];

/** To a decimal more than a control shows, as a measurement needs. */
export const measured = (mm: number, units: Units): string =>
  fixed(inUnits(mm, units), units === 'inch' ? 5 : 4);
export const signed = (mm: number, units: Units): string =>
  measured(mm, units).replace(/^(?=[\d.]*[1-9])/, '+');
/** With no trailing zeros, as a drawing gives a tolerance. */
export const brief = (mm: number, units: Units): string => String(Number(measured(mm, units)));

export const placeIn = (point: readonly number[], units: Units): string =>
  formatPoint(
    point.map((mm) => inUnits(mm, units)),
    units === 'inch' ? 3 : 2,
  );
export const areaIn = (mm2: number, units: Units): string =>
  `${fixed(inUnits(inUnits(mm2, units), units), units === 'inch' ? 4 : 1)} ${unitName(units)}²`;

/** Of a corrector such as `R:T1`, `Tx` or `Rz`. */
export const correctionIn = (name: string, value: number, units: Units): string =>
  /^R[xyz]$/.test(name) ? `${signed(value, 'mm')}°` : `${signed(value, units)}\u00a0${unitName(units)}`;

/** A sentence of the server's, whose lengths, areas and places are in mm. */
export function noteIn(text: string, units: Units): string {
  if (units !== 'inch') return text;
  return textInUnits(text, units)
    .replace(/([\d.]+) mm2\b/g, (_, mm2: string) => areaIn(Number(mm2), units))
    .replace(/\bX(-?[\d.]+) Y(-?[\d.]+) Z(-?[\d.]*\d)/g, (_, ...parts: string[]) =>
      placeIn(parts.slice(0, 3).map(Number), units),
    );
}
