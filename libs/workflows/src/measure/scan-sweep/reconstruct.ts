import { basename, dirname, join } from 'node:path';
import { InputError, round } from '@aircut/basics';
import { loadSweep, withSweepLog } from '@aircut/formats';
import { meshBounds, type Mesh, type Vec3 } from '@aircut/geometry';
import {
  cloudPieces,
  compareWithDesign,
  correctTiming,
  countPoints,
  findSweeps,
  placeText,
  type Deviations,
} from '@aircut/metrology';
import { withStore } from '@aircut/runtime';
import type { Scene } from '@aircut/scene';
import { z } from 'zod';
import type { Context } from '../../common/workflow.js';
import { writeReport } from '../../common/report.js';
import { csvPieces, writerFor } from '../../common/outputs.js';
import type { Recording, Written } from '../../common/types.js';
import { blaming } from '../common/blame.js';
import { CLOUD_WRITERS } from '../common/cloud-writers.js';
import { openMesh } from '../common/job-files.js';
import * as option from '../common/options.js';
import { recordMaps } from '../common/record-maps.js';

export const SWEEP_FILE = 'sweep.yaml';
/** About how many points are set against a design, and the side in mm of the squares that they are averaged in. */
const COMPARED = 2_000_000;
const SQUARE = 0.5;

export const input = z.strictObject({
  log: option.name,
  sweep: option.name.optional(),
  out: option.names.default([]),
  every: option.wholeBetween(1, 1000).default(1),
  overlap: z.boolean().default(true),
  design: option.name.optional(),
  map: option.name.optional(),
  tolerance: option.between(0.0001, 100).default(0.01),
  report: option.name.optional(),
});

export type ReconstructOptions = z.input<typeof input> & Recording;

export interface ReconstructResult extends Written {
  ok: boolean;
  /** `incomplete` if there is no problem, but some of the design was not measured. */
  verdict: 'passed' | 'incomplete' | 'failed';
  /** That which holds the map of deviations; null with no design. */
  run: string | null;
  profiles: number;
  points: number;
  /** Seconds, on the log's clock. */
  sweeps: { start: number; end: number }[];
  lag: number;
  /** The RMS gap in mm between the two sweeps that agree least, before and after the timing is corrected. */
  mismatch: { before: number | null; after: number | null };
  /** `coverage` is the share that was measured, as seen from above. `worstAt` is the middle of the worst square. */
  design: {
    flats: Deviations | null;
    slopes: Deviations | null;
    square: number;
    coverage: number;
    worstAt: number[];
  } | null;
  problems: string[];
  notes: string[];
}

async function judge(
  pieces: Iterable<Float32Array>,
  part: Mesh,
  options: z.output<typeof input>,
  context: Context,
  problems: string[],
  scene?: Scene,
): Promise<Pick<ReconstructResult, 'run' | 'design'>> {
  const { map, tolerance } = options;
  const [left, near, , right, far] = meshBounds(part);
  const square = Math.max(SQUARE, round(Math.sqrt(((right - left) * (far - near) * 50) / COMPARED), 1));
  const { cells, flats, slopes, coverage } = compareWithDesign(pieces, part, square);
  if (cells.length === 0)
    throw new InputError('the cloud does not lie over the design', {
      file: options.design,
      remedy: "Give it in mm, in the work offset of the sweep's start.",
    });
  const worst = Math.max(flats?.worst ?? 0, slopes?.worst ?? 0);
  const { place } = cells.reduce((most, cell) =>
    Math.abs(cell.deviation) > Math.abs(most.deviation) ? cell : most,
  );
  const worstAt = place.map((value) => round(value, 3));
  if (worst > tolerance)
    problems.push(
      `the cloud is up to ${round(worst, 4)} mm from the design, at ${placeText(worstAt as Vec3)}`,
    );
  await context.outputs.write(map, () =>
    csvPieces('x,y,z,deviation,kind', cells.length, (at) => {
      const { place, deviation, isFlat } = cells[at];
      return [...[...place, deviation].map((value) => round(value, 6)), isFlat ? 'flat' : 'slope'];
    }),
  );
  const run = await withStore(context.store, (store) =>
    recordMaps(store, {
      ...{ name: basename(options.log), part, tolerance, scene },
      maps: [
        {
          legend: { name: 'Deviation', limit: tolerance, spacing: square, coverage: round(coverage, 4) },
          points: Float64Array.from(cells.flatMap(({ place }) => place)),
          values: cells.map(({ deviation }) => deviation),
        },
      ],
      findings: problems.map((message) => ({ kind: 'unsupported', severity: 'error', message })),
      doubts: ['Only what the sweeps saw is compared with the design.'],
    }),
  );
  await writeReport(options.report, run, context);
  return { run, design: { flats, slopes, square, coverage: round(coverage, 4), worstAt } };
}

export const operands = ['log'];

/** `scene` is where the viewer shows the deviations. Neither it nor the design has any part in the cloud. */
export async function run(
  options: z.output<typeof input>,
  context: Context,
  scene?: Scene,
): Promise<ReconstructResult> {
  const { out, map, report, design, every, tolerance } = options;
  const sweepFile = options.sweep ?? join(dirname(options.log), SWEEP_FILE);
  const { files, outputs } = context;
  const earlier = outputs.files.length;
  outputs.checkNames([options.log, sweepFile, design], [...out, map, report]);
  if ((map ?? report) !== undefined && design === undefined)
    throw new InputError(`--${map === undefined ? 'report' : 'map'} needs a design`, {
      remedy: 'Add --design MESH.',
    });
  const writers = out.map((file) => writerFor(file, CLOUD_WRITERS));
  const sweep = loadSweep(sweepFile, files);
  const part = design === undefined ? undefined : await openMesh(design, files.read(design));
  return withSweepLog(options.log, files, sweep, async (log) => {
    const { passes: found, warnings: notes } = blaming(options.log, () => findSweeps(log, sweep));
    const { passes, lag, isCredible, before, after } = correctTiming(log, sweep, found, options.overlap);
    const points = countPoints(log, passes, every);
    if (points === 0)
      throw new InputError('the profiler saw nothing during the sweeps', {
        file: options.log,
        remedy: 'Bring the surface into its field.',
      });
    for (const [at, file] of out.entries())
      await outputs.write(file, () =>
        writers[at](cloudPieces(log, sweep, passes, every), points, 'mm, in the work offset'),
      );
    const problems: string[] = [];
    if (after === null) notes.push('no two sweeps overlap on the surface, so nothing checks their timing');
    else if (after > tolerance)
      problems.push(
        `neighbouring sweeps differ by ${round(after, 4)} mm RMS: check step, radius, pitch and order, and the alignment`,
      );
    if (!isCredible)
      problems.push(
        'the sweeps agree only if moved by more than timing error explains: check step and radius',
      );
    const stride = Math.ceil(every * Math.sqrt(points / COMPARED));
    const compared = part
      ? await judge(cloudPieces(log, sweep, passes, stride), part, options, context, problems, scene)
      : { run: null, design: null };
    const { coverage = 1 } = compared.design ?? {};
    if (coverage < 1)
      notes.push(
        `only ${Math.floor(1000 * coverage) / 10}% of the design is measured, and nothing is known of the rest`,
      );
    return {
      verdict: problems.length > 0 ? 'failed' : coverage < 1 ? 'incomplete' : 'passed',
      ...{ ok: problems.length === 0, profiles: log.times.length, points },
      sweeps: passes.map(({ start, end }) => ({ start: round(start, 4), end: round(end, 4) })),
      ...{ lag: round(lag, 4), mismatch: { before, after }, ...compared, problems, notes },
      files: outputs.files.slice(earlier),
    };
  });
}
