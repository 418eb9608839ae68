import { round } from '@aircut/basics';
import { MILLIMETRES } from '@aircut/machine';
import type { JudgedCharacteristic as Row } from './judge-part.js';
import type { Trend } from './trends.js';

/** Words a characteristic in the plan's units, alike in the terminal, on the page and in both reports. */
export class FigureFormat {
  constructor(private readonly units: 'mm' | 'inch') {}

  figure(value: number | null | undefined, { unit }: Pick<Row, 'unit'> = {}): string {
    if (value === null || value === undefined) return '';
    const isInch = unit === undefined && this.units === 'inch';
    return round(isInch ? value / MILLIMETRES.inch : value, isInch ? 5 : 4).toFixed(isInch ? 5 : 4);
  }

  /** Such as `12 +0.018/0`, or `0.1 MMC to A|B|C`. */
  requirement(row: Row): string {
    const { nominal, lower, upper, modifier, datums } = row;
    const short = (value: number): string => String(Number(this.figure(value, row)));
    const signed = (limit: number): string =>
      `${Number(short(limit - nominal)) > 0 ? '+' : ''}${short(limit - nominal)}`;
    const limits =
      lower === null || upper === null
        ? upper !== null
          ? `${short(upper)} max`
          : lower !== null
            ? `${short(lower)} min`
            : short(nominal)
        : short(upper - nominal) === short(nominal - lower)
          ? `${short(nominal)} ±${short(upper - nominal)}`
          : `${short(nominal)} ${signed(upper)}/${signed(lower)}`;
    return [
      limits + (row.unit === 'degrees' ? '°' : ''),
      modifier?.toUpperCase() ?? [],
      datums.length > 0 ? `to ${datums.join('|')}` : [],
    ]
      .flat()
      .join(' ');
  }

  /** How far beyond its limits, with the sign of the side. */
  excess(row: Row): string {
    const { actual, lower, upper, bonus = 0, conforms } = row;
    if (conforms !== false || actual === null) return '';
    const over =
      upper !== null && actual > upper + bonus
        ? actual - upper - bonus
        : lower !== null && actual < lower
          ? actual - lower
          : undefined;
    return this.figure(over, row);
  }

  result({ conforms, waived }: Row): string {
    return conforms === null
      ? waived === undefined
        ? 'not measured'
        : 'waived'
      : conforms
        ? 'pass'
        : 'FAIL';
  }

  comment(row: Row): string {
    const { bonus, waived, reason, note } = row;
    return [bonus ? `Bonus ${this.figure(bonus)}.` : [], waived ?? (reason ? `${reason}.` : []), note ?? []]
      .flat()
      .join(' ');
  }

  drift({ drift, partsLeft }: Trend, row: Pick<Row, 'unit'>): string {
    if (drift === null) return '';
    const left =
      partsLeft === null ? '' : partsLeft === 0 ? ', at its limit' : `, ${partsLeft} more to its limit`;
    return `${drift > 0 ? '+' : ''}${this.figure(drift, row)} a part${left}`;
  }
}
