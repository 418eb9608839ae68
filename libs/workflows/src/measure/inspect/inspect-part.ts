import { basename } from 'node:path';
import { InputError, listOf, plural, round } from '@aircut/basics';
import { csvCell, firstArticleCsv, firstArticleHtml, readPlan, type InspectedPart } from '@aircut/formats';
import { faultOf, steeringPointsOf, trendsOf } from '@aircut/metrology';
import { z } from 'zod';
import { csvPieces, type Content } from '../../common/outputs.js';
import type { Context } from '../../common/workflow.js';
import * as option from '../common/options.js';
import { MeasuredParts, type MeasuredPart } from './measured-parts.js';
import { touchListName } from './printout.js';
import type { InspectPartResult } from './types.js';

const MOST_PARTS = 1000;
const DRAFT = 'The tolerances are Aircut\'s draft. Give the plan those of the drawing, and remove "draft".';

export const input = z.strictObject({
  measured: option.names.refine(
    ({ length }) => length > 0 && length <= MOST_PARTS,
    `must be 1 to ${MOST_PARTS} files`,
  ),
  plan: option.name.optional(),
  touches: option.name.optional(),
  gauged: option.name.optional(),
  radius: option.between(0, 1000).optional(),
  units: option.lengthUnit.optional(),
  bestFit: option.isOn,
  reach: option.between(0.05, 20).default(0.5),
  cell: option.between(0, 100).optional(),
  minCoverage: option.between(0, 1).default(0.9),
  strict: option.isOn,
  report: option.name.optional(),
  csv: option.name.optional(),
  deviations: option.name.optional(),
});

function coverageOf(
  { characteristics: rows }: InspectedPart,
  isDraft: boolean,
): InspectPartResult['coverage'] {
  const open = rows.filter(({ conforms }) => conforms === null);
  const [lacking, waived] = [true, false].map((isLacking) =>
    open.filter((row) => (row.waived === undefined) === isLacking).map(({ id }) => id),
  );
  const check = 'characteristics';
  return [
    lacking.length > 0
      ? { check, state: 'not-checked', reason: `Measure or waive ${listOf(lacking, 12)}.` }
      : waived.length > 0
        ? { check, state: 'waived', reason: `All were judged but ${listOf(waived, 12)}.` }
        : { check, state: 'checked', reason: `${plural(rows.length, 'characteristic')} judged.` },
    isDraft
      ? { check: 'tolerances', state: 'assumed', reason: DRAFT }
      : { check: 'tolerances', state: 'checked', reason: 'The tolerances were given.' },
  ];
}

function deviationTable({ fitted, name }: MeasuredPart): Content {
  const points = fitted ? steeringPointsOf(fitted.judge, fitted.placement) : [];
  if (points.length === 0)
    throw new InputError(`${name} has no points to steer by`, {
      remedy: 'Measure a feature that has a diameter, distance or position, and is not a datum.',
    });
  return csvPieces('surface,tool,x,y,z,i,j,k,deviation,tolerance', points.length, (at) => {
    const { surface, tool, position, normal, deviation, tolerance } = points[at];
    const figures = [...Array.from(position), ...Array.from(normal), deviation];
    return [
      csvCell(surface),
      csvCell(tool),
      ...figures.map((value) => round(value, 6).toFixed(6)),
      tolerance?.toFixed(6) ?? '',
    ];
  });
}

export const operands = ['measured'];

export async function run(request: z.output<typeof input>, context: Context): Promise<InspectPartResult> {
  const { measured, report, csv, deviations, strict } = request;
  const { files, outputs } = context;
  if (request.gauged !== undefined && measured.length > 1)
    throw new InputError('--gauged holds the values of one part', { remedy: 'Judge each part by itself.' });
  const plan = request.plan === undefined ? undefined : readPlan(request.plan, files, faultOf);
  outputs.checkNames(
    [
      ...measured,
      request.plan,
      plan?.model,
      request.gauged,
      request.touches ?? (request.plan && touchListName(request.plan)),
    ],
    [report, csv, deviations],
  );
  const reader = new MeasuredParts(request, plan, context);
  const parts: InspectedPart[] = [];
  let steering: Content = '';
  for (const [at, file] of measured.entries()) {
    context.signal?.throwIfAborted();
    const read = await reader.of(file);
    parts.push(
      ...read.map(({ name, verdict, simulated, characteristics }) => ({
        name,
        verdict,
        simulated,
        characteristics,
      })),
    );
    if (deviations !== undefined && at === measured.length - 1)
      steering = deviationTable(read[read.length - 1]);
    context.progress((at + 1) / measured.length);
  }
  const lastWith = (word: string): InspectedPart | undefined =>
    parts.findLast(({ verdict }) => verdict === word);
  const worst = lastWith('failed') ?? lastWith('incomplete') ?? parts[parts.length - 1];
  const { verdict, characteristics } = worst;
  const trends = trendsOf(parts.map((part) => part.characteristics));
  const { units = 'mm', isDraft = false, part: title = basename(request.plan ?? measured[0]) } = plan ?? {};
  const notes = [...(isDraft ? [DRAFT] : []), ...reader.notes];
  const article = { title, verdict, units, parts, trends, notes };
  outputs.writeTogether([
    [report, report === undefined ? '' : firstArticleHtml(article)],
    [csv, csv === undefined ? '' : firstArticleCsv(article)],
    [deviations, steering],
  ]);
  return {
    ...{ ok: verdict !== 'failed', verdict, strict, part: worst.name, characteristics },
    ...{ coverage: coverageOf(worst, isDraft), parts, trends, units, notes, files: outputs.files },
  };
}
