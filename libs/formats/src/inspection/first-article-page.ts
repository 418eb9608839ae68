import { capitalised, plural, round } from '@aircut/basics';
import { FigureFormat, type JudgedCharacteristic, type Trend } from '@aircut/metrology';
import { escapeMarkup as text } from '../report/markup.js';
import { printedPage } from '../report/printed-page.js';
import type { FirstArticle, InspectedPart } from './first-article.js';

type Row = JudgedCharacteristic;

const [INK, GOOD, BAD, BAND] = ['#55616c', '#17662f', '#b3201b', '#d7ecdc'];

/** The limits as shown: a geometric tolerance starts at zero, and has its bonus. */
function bandOf({ lower, upper, bonus = 0 }: Row): [number, number] | undefined {
  return upper === null || upper + bonus <= (lower ?? 0) ? undefined : [lower ?? 0, upper + bonus];
}

/** Where the value lies between its limits. */
function toleranceBar(row: Row): string {
  const band = bandOf(row);
  if (band === undefined || row.actual === null) return '';
  const x = round(Math.min(106, Math.max(4, 15 + (80 * (row.actual - band[0])) / (band[1] - band[0]))), 1);
  const colour = row.conforms === false ? BAD : row.conforms ? GOOD : INK;
  return `<svg width="110" height="12" aria-hidden="true"><rect x="15" y="2" width="80" height="8" fill="${BAND}"/><circle cx="${x}" cy="6" r="3.5" fill="${colour}"/></svg>`;
}

function runChart({ values }: Trend, rows: readonly (Row | undefined)[], last: Row): string {
  const band = bandOf(last);
  const shown = [...values.filter((value) => value !== null), ...(band ?? [])];
  const [low, high] = [Math.min(...shown), Math.max(...shown)];
  const y = (value: number): number => round(40 - (36 * (value - low)) / (high - low || 1), 1);
  const points = values.flatMap((value, at) =>
    value === null
      ? []
      : {
          x: round(5 + (290 * at) / (values.length - 1), 1),
          y: y(value),
          isOut: rows[at]?.conforms === false,
        },
  );
  return [
    '<svg width="300" height="44" role="img" aria-label="Its value on each part">',
    band
      ? `<rect width="300" y="${y(band[1])}" height="${round(y(band[0]) - y(band[1]), 1)}" fill="${BAND}"/>`
      : '',
    `<polyline fill="none" stroke="${INK}" points="${points.map((point) => `${point.x},${point.y}`).join(' ')}"/>`,
    ...points.map(
      (point) =>
        `<circle cx="${point.x}" cy="${point.y}" r="${point.isOut ? 3 : 2}" fill="${point.isOut ? BAD : INK}"/>`,
    ),
    '</svg>',
  ].join('');
}

const cell = (content: string, kind?: 'number' | 'whole' | 'quiet'): string =>
  `<td${kind ? ` class="${kind}"` : ''}>${text(content)}</td>`;

function table(headings: readonly string[], numbers: readonly string[], rows: readonly string[]): string {
  const head = headings.map((each) => `<th${numbers.includes(each) ? ' class="number"' : ''}>${each}</th>`);
  return `<table><thead><tr>${head.join('')}</tr></thead><tbody>\n${rows.join('\n')}\n</tbody></table>`;
}

function characteristicsTable(rows: readonly Row[], format: FigureFormat): string {
  const [hasZones, hasGauges] = [rows.some(({ zone }) => zone), rows.some(({ gauge }) => gauge)];
  const headings = [
    'No.',
    hasZones ? 'Zone' : [],
    'Characteristic',
    'Feature',
    'Requirement',
    'Actual',
    '',
    'Out by',
    'Result',
    hasGauges ? 'Gauge' : [],
    'Comment',
  ];
  const lines = rows.map((row) => {
    const result = format.result(row);
    const kind = result.toLowerCase().replace(' ', '-');
    return [
      `<tr class="${kind}">`,
      cell(row.id, row.id.length < 30 ? 'whole' : undefined),
      hasZones ? cell(row.zone ?? '', 'whole') : '',
      cell(capitalised(row.type), 'whole'),
      cell(row.features.join(' to '), 'whole'),
      cell(format.requirement(row), 'whole'),
      cell(format.figure(row.actual, row), 'number'),
      `<td>${toleranceBar(row)}</td>`,
      cell(format.excess(row), 'number'),
      `<td class="whole ${kind}">${capitalised(result)}</td>`,
      hasGauges ? cell(row.gauge ?? '') : '',
      cell(format.comment(row), 'quiet'),
      '</tr>',
    ].join('');
  });
  return table(headings.flat(), ['Actual', 'Out by'], lines);
}

function trendsTable({ parts, trends }: FirstArticle, format: FigureFormat): string {
  const byId = parts.map(({ characteristics }) => new Map(characteristics.map((row) => [row.id, row])));
  const lines = trends.map((trend) => {
    const rows = byId.map((each) => each.get(trend.id));
    const last = rows.findLast((row) => row !== undefined) as Row;
    return [
      '<tr>',
      cell(trend.id),
      cell([capitalised(last.type), ...last.features].join(' ')),
      cell(format.requirement(last), 'whole'),
      `<td>${runChart(trend, rows, last)}</td>`,
      ...[trend.mean, trend.sigma].map((value) => cell(format.figure(value, last), 'number')),
      cell(trend.ppk?.toFixed(2) ?? '', 'number'),
      cell(String(rows.filter((row) => row?.conforms === false).length), 'number'),
      cell(format.drift(trend, last)),
      '</tr>',
    ].join('');
  });
  const numbers = ['Mean', 'Sigma', 'Ppk', 'Failed'];
  return table(
    ['No.', 'Characteristic', 'Requirement', 'First part to last', ...numbers, 'Drift'],
    numbers,
    lines,
  );
}

function countsOf({ characteristics: rows, simulated }: InspectedPart, format: FigureFormat): string {
  const words = {
    pass: 'conforming',
    FAIL: 'out of tolerance',
    'not measured': 'not measured',
    waived: 'waived',
  };
  const counts = Object.entries(words).flatMap(([result, word]) => {
    const count = rows.filter((row) => format.result(row) === result).length;
    return count > 0 ? `${count} ${word}` : [];
  });
  return `${plural(rows.length, 'characteristic')}: ${counts.join(', ')}.${simulated ? ' The readings are simulated.' : ''}`;
}

/** One file with no scripts, for the screen and for printing. */
export function firstArticleHtml(report: FirstArticle): string {
  const { title, verdict, parts, trends, notes, units } = report;
  const format = new FigureFormat(units);
  const word = (each: InspectedPart['verdict']): string => `<b class="${each}">${each.toUpperCase()}</b>`;
  const only = parts.length === 1 ? parts[0] : undefined;
  const failed = only?.characteristics.filter(({ conforms }) => conforms === false) ?? [];
  const tally = (['passed', 'incomplete', 'failed'] as const).map(
    (each) => `${parts.filter((part) => part.verdict === each).length} ${each}`,
  );
  return printedPage(`${capitalised(verdict)}: ${title}`, [
    `<h1>${word(verdict)} ${only ? 'First-article inspection' : 'Inspection'} of ${text(title)}</h1>`,
    `<p>${text(only ? `Part ${only.name}. ${countsOf(only, format)}` : `${parts.length} parts: ${tally.join(', ')}.`)} Lengths are in ${units === 'mm' ? 'mm' : 'inches'}.</p>`,
    notes.length > 0 ? `<ul>${notes.map((note) => `<li>${text(note)}</li>`).join('')}</ul>` : '',
    failed.length > 0 ? `<h2>Out of tolerance</h2>${characteristicsTable(failed, format)}` : '',
    trends.length > 0 ? `<h2>Trends</h2>${trendsTable(report, format)}` : '',
    ...(only
      ? ['<h2>All characteristics</h2>', characteristicsTable(only.characteristics, format)]
      : [
          '<h2>Parts</h2>',
          ...parts.map(
            (part) =>
              `<details${part === parts.at(-1) ? ' open' : ''}><summary>${word(part.verdict)} ${text(part.name)} <span>${countsOf(part, format)}</span></summary>${characteristicsTable(part.characteristics, format)}</details>`,
          ),
        ]),
    '<div class="signing"><div>Report number</div><div>Inspected by</div><div>Date</div></div>',
  ]);
}
