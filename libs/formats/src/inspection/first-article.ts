import { FigureFormat, type JudgedCharacteristic, type Trend } from '@aircut/metrology';
import { csvCell } from '../report/markup.js';

export interface InspectedPart {
  /** Its serial number, or its file. */
  name: string;
  verdict: 'passed' | 'incomplete' | 'failed';
  /** Its readings came from the twin. */
  simulated: boolean;
  characteristics: JudgedCharacteristic[];
}

export interface FirstArticle {
  readonly title: string;
  readonly verdict: InspectedPart['verdict'];
  readonly units: 'mm' | 'inch';
  readonly parts: readonly InspectedPart[];
  readonly trends: readonly Trend[];
  readonly notes: readonly string[];
}

/** One row for each characteristic of each part. */
export function firstArticleCsv({ parts, units }: FirstArticle): string {
  const format = new FigureFormat(units);
  const rows = parts.flatMap(({ name, characteristics, simulated }) =>
    characteristics.map((row) => [
      ...[name, row.id, row.zone ?? '', row.type, row.features.join(' '), format.requirement(row)].map(
        csvCell,
      ),
      ...[row.nominal, row.lower, row.upper, row.bonus, row.actual].map((value) => format.figure(value, row)),
      format.excess(row),
      row.unit ?? units,
      format.result(row).toLowerCase(),
      ...[row.gauge ?? (simulated ? 'simulated' : ''), format.comment(row)].map(csvCell),
    ]),
  );
  const header =
    'part,id,zone,type,features,requirement,nominal,lower,upper,bonus,actual,out by,unit,result,gauge,comment';
  // Without the mark, Excel reads the file in the computer's own code page.
  return `\ufeff${[header, ...rows.map((row) => row.join()), ''].join('\n')}`;
}
