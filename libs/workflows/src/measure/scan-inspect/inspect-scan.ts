import { plural, round } from '@aircut/basics';
import { isCloudFileName } from '@aircut/formats';
import type { Vec3 } from '@aircut/geometry';
import { doubtsOf, inspectCloud, notesOf, placeText } from '@aircut/metrology';
import { withStore } from '@aircut/runtime';
import { z } from 'zod';
import type { Context } from '../../common/workflow.js';
import { writeReport } from '../../common/report.js';
import { writerFor } from '../../common/outputs.js';
import { blaming } from '../common/blame.js';
import { figuresOf } from '../common/map-figures.js';
import * as option from '../common/options.js';
import { recordMaps } from '../common/record-maps.js';
import { sizeMismatch } from '../common/size-mismatch.js';
import { MAP_WRITERS } from './map-writers.js';
import { openScan } from './open-scan.js';
import type { InspectScanResult } from './types.js';

const MAX_DEFECTS = 100;
const IN_PLACE =
  'The cloud is judged where it lies, so that errors of size and position count. For its form alone, add --best-fit.';

export const input = z.strictObject({
  cloud: option.name,
  design: option.name.optional(),
  units: option.lengthUnit.optional(),
  cloudUnits: option.lengthUnit.optional(),
  tolerance: option.between(0.0001, 100).optional(),
  noiseLimit: option.between(0.0001, 100).default(0.015),
  register: z.boolean().default(true),
  bestFit: option.isOn,
  setup: option.name.optional(),
  maxShift: option.between(0, 1e6).optional(),
  minCoverage: option.between(0, 1).default(1),
  facing: option.direction.optional(),
  reach: option.between(0.01, 1000).optional(),
  clamped: option.isOn,
  map: option.names.default([]),
  report: option.name.optional(),
});

const fine = (value: number): number => round(value, 5);

export const operands = ['cloud'];

export async function run(options: z.output<typeof input>, context: Context): Promise<InspectScanResult> {
  const { outputs } = context;
  outputs.checkNames([options.cloud, options.design, options.setup], [...options.map, options.report]);
  const writers = options.map.map((file) => writerFor(file, MAP_WRITERS));
  const { points, design, fixtures, scene } = await openScan(options, context);
  const {
    tolerance = scene?.setup?.part?.tolerance ?? 0.05,
    noiseLimit,
    maxShift = Infinity,
    reach = Math.max(2, 4 * tolerance),
    facing,
  } = options;
  const isFitted = options.bestFit || options.maxShift !== undefined;
  const start = !options.register
    ? 'none'
    : scene
      ? isFitted
        ? 'near'
        : 'none'
      : isFitted
        ? 'anywhere'
        : 'unknown';
  const found = blaming(isCloudFileName(options.cloud) ? options.cloud : undefined, () =>
    inspectCloud(points, design, { tolerance, start, reach, facing, fixtures }),
  );
  const { registration, samples, spacing, facetNoise } = found;

  // Deviations from a design that the cloud was never laid on are no defects.
  const defects = (registration?.isSound === false ? [] : found.defects.slice(0, MAX_DEFECTS)).map(
    ({ kind, deviation, place, area }) => ({
      kind,
      deviation: fine(deviation),
      place: place.map(fine) as Vec3,
      area: fine(area),
    }),
  );
  const doubts = doubtsOf(found, { ...options, tolerance, maxShift });
  const goodFacets = facetNoise.filter((noise) => noise <= noiseLimit).length;
  const poorFacets = facetNoise.filter((noise) => noise > noiseLimit).length;
  const findings: InspectScanResult['findings'] = [
    ...defects.map(({ kind, deviation, place, area }) => ({
      ...{ kind, place, severity: 'error' as const, distance: Math.abs(deviation) },
      message: `${kind} of ${Math.abs(deviation).toFixed(4)} mm over ${round(area, 1)} mm2`,
    })),
    ...doubts.map((message) => ({ kind: 'unsupported' as const, severity: 'error' as const, message })),
  ];
  if (poorFacets > 0)
    findings.push({
      kind: 'unsupported',
      severity: 'warning',
      message: `Noise is over ${noiseLimit} mm on ${poorFacets} of the ${plural(poorFacets + goodFacets, 'facet')} with enough points.`,
    });
  const notes = [
    ...(registration?.isSound === false || found.coverage === 0 ? sizeMismatch(points, design) : []),
    ...(registration === undefined && options.register ? [IN_PLACE] : []),
    ...notesOf(found),
  ];

  for (const [at, file] of options.map.entries())
    await outputs.write(file, () => writers[at](found, tolerance));
  const maps = [
    { name: 'deviation', limit: tolerance, values: found.deviations },
    {
      name: 'noise',
      limit: noiseLimit,
      values: found.deviations.map((deviation, at) =>
        Number.isNaN(deviation) ? NaN : facetNoise[samples.facets[at]],
      ),
    },
  ].map(({ values, ...legend }) => ({
    legend: { ...legend, spacing, coverage: fine(found.coverage) },
    points: samples.points,
    areas: samples.areas,
    values,
  }));
  const run = await withStore(context.store, (store) =>
    recordMaps(store, {
      name: `inspection of ${options.cloud}`,
      part: design,
      assumptions: notes,
      doubts,
      ...{ tolerance, maps, scene },
      // A doubt leaves the run incomplete, and only a defect fails it.
      findings: findings.filter(({ message }) => !doubts.includes(message)),
    }),
  );
  await writeReport(options.report, run, context);
  // A run shows each finding's place in its job's units, so only these messages spell it out.
  const placed = findings.map((finding) =>
    finding.place ? { ...finding, message: `${finding.message}, at ${placeText(finding.place)}` } : finding,
  );
  const verdict = defects.length > 0 ? 'fail' : doubts.length > 0 ? 'inconclusive' : 'pass';
  return {
    ...{ ok: verdict === 'pass', verdict, run, tolerance },
    coverage: fine(found.coverage),
    points: found.counts,
    setAside: found.setAside.map((set) => ({
      ...set,
      min: set.min.map(fine) as Vec3,
      max: set.max.map(fine) as Vec3,
    })),
    patchRadius: fine(spacing),
    deviation: figuresOf(found.deviations, samples.areas) ?? null,
    noise: { usual: fine(found.noise), limit: noiseLimit, goodFacets, poorFacets },
    registration: registration
      ? {
          transform: Array.from(registration.pose, (value) => round(value, 9)),
          moved: fine(registration.moved),
          held: registration.held,
        }
      : null,
    ...{ defects, findings: placed, notes, files: outputs.files },
  };
}
