import { join } from 'node:path';
import {
  jobCorrections,
  parseCorrector,
  steerPoints,
  unjudgedNote,
  unseenNote,
  type Steering,
  type SteeringPoint,
} from '@aircut/metrology';
import {
  DIALECT_TABLE,
  DIALECTS,
  writeCorrections,
  type Correction,
  type DialectName,
  type SnippetOptions,
} from '@aircut/nc';
import { openJob } from '@aircut/runtime';
import { registersApplied } from '@aircut/verify';
import { Document, isPair, isSeq, visit } from 'yaml';
import { z } from 'zod';
import type { Context } from '../../common/workflow.js';
import * as option from '../common/options.js';
import { workOffset } from '../common/work-offset.js';
import { correctorNames, steeringMethod } from './options.js';
import { readSteeringPoints } from './read-points.js';
import type { SteeringSnippet, SteerOptions, SteerResult } from './types.js';

export const input = z.strictObject({
  points: option.name,
  correctors: correctorNames,
  method: steeringMethod,
  part: option.wholeBetween(1, 1e6).default(1),
  offset: option.name.optional(),
  dialect: z.enum(DIALECTS).optional(),
  units: z.enum(['mm', 'inch']).optional(),
  register: z.enum(['radius', 'diameter']).optional(),
  setup: option.name.optional(),
  out: option.name.optional(),
});

/** LinuxCNC opens only .ngc files by itself. */
const snippetFile = (name: DialectName): string =>
  `${name}.${name === 'linuxcnc' ? 'ngc' : DIALECT_TABLE[name].post.extension}`;
const CORRECTIONS_FILE = 'corrections.yaml';
const UNEQUAL_NOTE =
  'Deviations are taken from the middle of each unequal zone, in which the upper side allows material to be left.';
const INCH_NOTE = 'Only the snippets are in inches. The table is read as mm, unless it names its unit.';

const listed = (corrections: Steering['corrections']): Correction[] =>
  Object.entries(corrections).map(([name, value]) => ({ ...parseCorrector(name), value }));

/** Correctors lean on each other: without its tilt, the Tz that went with it would spoil the part. */
function steerDialect(
  dialect: DialectName,
  whole: Steering,
  points: readonly SteeringPoint[],
  options: SteerOptions & SnippetOptions,
): SteeringSnippet {
  const wanted = listed(whole.corrections);
  const { omitted } = writeCorrections(dialect, wanted, options);
  const correctors = wanted
    .map(({ name }) => name)
    .filter((name) => omitted.every((each) => each.name !== name));
  const { corrections, surfaces } =
    omitted.length === 0 ? whole : steerPoints(points, { ...options, correctors });
  const snippet = writeCorrections(dialect, listed({ ...whole.corrections, ...corrections }), options);
  return { ...snippet, corrections, surfaces };
}

/** In an inch job, a length in mm must say so. */
function yamlOf(value: object, namesUnit: boolean): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, (_, node) => void (isSeq(node) && (node.flow = true)));
  visit(document, {
    Scalar(_, node, above) {
      const isAngle = above.some((pair) => isPair(pair) && String(pair.key) === 'rotate');
      if (namesUnit && typeof node.value === 'number' && !isAngle) node.value = `${node.value} mm`;
    },
  });
  return document.toString({ flowCollectionPadding: false });
}

export const operands = ['points'];

export async function run(request: z.output<typeof input>, context: Context): Promise<SteerResult> {
  const { dialect, part, setup, out } = request;
  const inFolder = (name: string): string | undefined => out && join(out, name);
  const { outputs } = context;
  outputs.checkNames([request.points, setup], [...DIALECTS.map(snippetFile), CORRECTIONS_FILE].map(inFolder));
  const { points, unseen, hasUnequalZone } = await readSteeringPoints(request.points, context.files);
  const whole = steerPoints(points, request);
  const job =
    setup === undefined ? undefined : await openJob({ job: setup }, context, { needsProgram: false });
  const ofJob = job?.setup;
  const applied = job === undefined || job.lacksProgram ? undefined : registersApplied(job);
  const offset = workOffset(ofJob, request.offset);
  const corrections = jobCorrections(whole.corrections, offset, ofJob?.corrections);
  const snippets = Object.fromEntries(
    DIALECTS.map((name) => [name, steerDialect(name, whole, points, { ...request, offset, applied })]),
  ) as SteerResult['snippets'];
  outputs.writeTogether([
    ...DIALECTS.map((name) => [inFolder(snippetFile(name)), snippets[name].text] as const),
    [inFolder(CORRECTIONS_FILE), yamlOf({ corrections }, ofJob?.units === 'inch')],
  ]);
  const { surfaces } = dialect === undefined ? whole : snippets[dialect];
  const { warnings, ...steering } = whole;
  const unjudged = unjudgedNote(points);
  return {
    ok: Object.values(surfaces).every(({ conforms }) => conforms?.after !== false),
    ...steering,
    ...{
      part,
      offset,
      snippets,
      jobCorrections: corrections,
      unseen,
      notes: [
        ...warnings,
        ...(unjudged === undefined ? [] : [unjudged]),
        ...(unseen.length > 0 ? [unseenNote(unseen, offset)] : []),
        ...(hasUnequalZone ? [UNEQUAL_NOTE] : []),
        ...(request.units === 'inch' ? [INCH_NOTE] : []),
      ],
      files: outputs.files,
    },
  };
}
