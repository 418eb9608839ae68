import { FigureFormat } from '@aircut/metrology';
import { inspectPart, type InspectPartOptions, type InspectPartResult } from '@aircut/workflows';
import type { Command } from 'commander';
import { defineCommand } from '../options.js';
import { printable, table } from '../output.js';
import { verdictWord } from '../verdict-text.js';
import { conclude, labelled, number, recordingOptions, unitOption, wrote } from './measuring.js';

type Rows = InspectPartResult['characteristics'];

const countOf = (rows: Rows, conforms: boolean | null): number =>
  rows.filter((row) => row.conforms === conforms && row.waived === undefined).length;

function partText({ characteristics: rows, units }: InspectPartResult, format: FigureFormat): string[] {
  const comments = new Map<string, string[]>();
  for (const row of rows)
    comments.set(format.comment(row), [...(comments.get(format.comment(row)) ?? []), row.id]);
  comments.delete('');
  return [
    ...table([
      ['No.', 'Characteristic', 'Feature', `Requirement (${units})`, 'Actual', 'Result', 'Out by'],
      ...rows.map((row) => [
        ...[row.id, row.type, row.features.join(' to '), format.requirement(row)],
        ...[format.figure(row.actual, row), format.result(row), format.excess(row)],
      ]),
    ]),
    '',
    ...[...comments].map(([comment, ids]) => printable(`${ids.join(', ')}: ${comment}`)),
  ];
}

function seriesText({ parts, trends }: InspectPartResult, format: FigureFormat): string[] {
  const rows = new Map(
    parts.flatMap(({ characteristics }) => characteristics.map((row) => [row.id, row] as const)),
  );
  const idsOf = (all: Rows): string =>
    all.flatMap(({ id, conforms }) => (conforms === false ? id : [])).join(', ');
  return [
    ...table([
      ['Part', 'Verdict', 'Out of tolerance'],
      ...parts.map((part) => [part.name, part.verdict, idsOf(part.characteristics)]),
    ]),
    '',
    ...table([
      ['No.', 'Characteristic', 'Requirement', 'Mean', 'Sigma', 'Ppk', 'Drift'],
      ...trends.map((trend) => {
        const row = rows.get(trend.id) as Rows[number];
        return [
          ...[
            trend.id,
            row.type,
            format.requirement(row),
            format.figure(trend.mean, row),
            format.figure(trend.sigma, row),
          ],
          ...[trend.ppk?.toFixed(2) ?? '', format.drift(trend, row)],
        ];
      }),
    ]),
    '',
  ];
}

function inspectionText(result: InspectPartResult): string[] {
  const { parts, characteristics: rows } = result;
  const format = new FigureFormat(result.units);
  const tally =
    parts.length > 1
      ? `${parts.filter(({ verdict }) => verdict === 'passed').length} of ${parts.length} parts passed`
      : `${countOf(rows, true)} conforming, ${countOf(rows, false)} out of tolerance, ${countOf(rows, null)} not measured`;
  return [
    ...(parts.length > 1 ? seriesText : partText)(result, format),
    ...labelled('note', result.notes),
    ...wrote(result.files),
    `${verdictWord(result)}: ${tally}${parts.some(({ simulated }) => simulated) ? ', on simulated readings' : ''}`,
  ];
}

export function addInspectPart(inspect: Command): void {
  const command = defineCommand(
    inspect,
    'part <measured...>',
    "judge each characteristic from a control's printout, a cloud, a run or QIF results; several parts show trends",
    'inspect part readings.txt --plan plan.yaml --report first-article.html --csv first-article.csv',
    'inspect part scan.ply --plan plan.yaml --best-fit',
    'inspect part part1.txt part2.txt part3.txt --plan plan.yaml --deviations deviations.csv',
    'inspect part results.qif --report trends.html',
  )
    .option('--plan <plan.yaml>', 'the characteristics; QIF results hold their own')
    .option('--touches <file.json>', 'the list that `inspect probe` wrote, if it is not beside the plan')
    .option('--gauged <file.csv>', 'values that were measured by hand: id, actual, gauge')
    .option('--radius <mm>', "the probe's, if a cloud holds the centres of its ball", number)
    .addOption(unitOption('--units', 'of a cloud; mm unless it says'))
    .option('--best-fit', "lay a cloud on the model, if it is not in the model's coordinates")
    .option('--reach <mm>', "how far from the model a cloud's point may lie; 0.5", number)
    .option('--cell <mm>', "merge a cloud's points in squares of this size; 1, or 0 with --radius", number)
    .option('--min-coverage <share>', 'of a feature that a scan must cover for it to pass; 0.9', number)
    .option('--strict', 'exit 1 unless the verdict is passed')
    .option('--report <file.html>', 'write the first-article table, and the trends')
    .option('--csv <file.csv>', 'write the table for a spreadsheet')
    .option('--deviations <file.csv>', "write the last part's deviations, for `steer`");
  command.action(async (measured: string[]) => {
    const result = await inspectPart({ ...recordingOptions<InspectPartOptions>(command), measured });
    conclude(command, result, () => inspectionText(result));
  });
}
