// Writes all that a program tells of its job, and guesses the rest.
import { InputError } from '@aircut/basics';
import type { FileSource } from '@aircut/formats';
import { meshBounds, type Vec3 } from '@aircut/geometry';
import { MILLIMETRES, shankOf, solidMesh, type Tool } from '@aircut/machine';
import { alignToCuts } from '@aircut/metrology';
import { commentedMaterial, openProgram, startingUnits } from '@aircut/nc';
import { openJob, withKernels } from '@aircut/runtime';
import { HEADROOM, meshOf, solidBounds, type Job } from '@aircut/scene';
import { surveyProgram, type FeedExtent, type ProgramSurvey } from '@aircut/verify';
import type { Context } from '../../common/workflow.js';
import { trialRun } from '../trial-run.js';
import { blankAroundCuts, blankAroundPart, deepestOf, gripOf, type Box } from './guess-work.js';
import { JobDraft } from './job-draft.js';

/** Each as the job file is to name it. */
export interface JobFiles {
  readonly machine: string;
  readonly program: string;
  readonly part?: string;
  readonly library?: readonly string[];
}

/** The cells along the blank with which it is cut to align a part, and the least share of the cut that must lie on the part. */
const ALIGNING_CELLS = 250;
const LEAST_MATCH = 0.1;
/** mm between the blanks of several work offsets, and of a spoilboard's thickness. */
const BETWEEN_BLANKS = 60;
const SPOILBOARD = 18;
const EDGE_BREAK = 0.254;

const boxOf = (bounds: ArrayLike<number>): Box => ({
  min: [bounds[0], bounds[1], bounds[2]],
  max: [bounds[3], bounds[4], bounds[5]],
});

/** Loads a draft as if it were written at `file`. */
function opened(draft: JobDraft, file: string, context: Context): Promise<Job> {
  const { files } = context;
  const source: FileSource = {
    ...files,
    isDisk: undefined,
    has: (name) => name === file || files.has(name),
    read: (name, limit) => (name === file ? Buffer.from(draft.text) : files.read(name, limit)),
  };
  return openJob({ job: file }, { ...context, files: source });
}

const overtravelsIn = ({ machine }: Job, { reach }: ProgramSurvey): number =>
  machine.joints.filter(({ min, max }, joint) => reach[joint][0] < min - 1e-6 || reach[joint][1] > max + 1e-6)
    .length;

function usualHolder(tool: Tool, isRouter: boolean): string | [] {
  if (isRouter) return [];
  return tool.shape === 'face-mill' ? 'shell-arbor' : shankOf(tool) > 20 ? 'side-lock' : 'er32';
}

/** A guessed tool is made long enough for its cuts, so that no error rests on the guess. */
function draftTools(
  draft: JobDraft,
  { tools, feeds }: ProgramSurvey,
  blanks: ReadonlyMap<string, Box>,
  isRouter: boolean,
): void {
  for (const [id, { tool, source, missing, comment }] of tools) {
    const depths = feeds
      .filter((feed) => feed.tool === id)
      .map(({ offset, min }) => (blanks.get(offset)?.max[2] ?? -Infinity) - min[2]);
    const depth = Math.ceil(Math.max(0, ...depths)) + 1;
    const isPlain = /^(?:flat|ball|bull|drill|reamer|tap)$/.test(tool.shape);
    const flute =
      isPlain && (source !== 'job' || missing.includes('flute'))
        ? draft.rounded(Math.max(tool.flute, depth))
        : tool.flute;
    const sizes = {
      flute,
      stickout: draft.rounded(Math.max(tool.stickout, flute + 5, depth + 5)),
      shank: shankOf(tool),
      holder: usualHolder(tool, isRouter),
    };
    if (source === 'job' && missing.length > 0)
      draft.guessTool(
        id,
        Object.fromEntries(missing.map((key) => [key, sizes[key]])),
        'what the library leaves out',
      );
    if (source === 'job') continue;
    const shank = /t-slot|dovetail|lollipop/.test(tool.shape) ? sizes.shank : tool.shank;
    // A model seldom shows the edges that a spot drill or a chamfer mill breaks.
    const allowance = tool.shape === 'cone' && draft.guessed.includes('part') ? EDGE_BREAK : undefined;
    const teeth = Number(/\b([1-9]\d?)[- ]?FL(?:UTES?)?\b/i.exec(comment ?? '')?.[1]) || undefined;
    const form = Object.entries(tool).filter(([key]) => !(key in sizes));
    draft.guessTool(
      id,
      { ...Object.fromEntries(form), ...sizes, shank, teeth, allowance },
      comment ?? 'nothing describes it',
    );
  }
}

const longestSide = ({ min, max }: Box): number => Math.max(...max.map((high, axis) => high - min[axis]));

async function draftPart(
  draft: JobDraft,
  mesh: string,
  job: Job,
  blank: Box,
  offset: string,
  signal?: AbortSignal,
): Promise<Box | undefined> {
  if (job.setup.part === undefined) return undefined;
  const meshes = (hash: string): ReturnType<typeof meshOf> => meshOf(job, hash);
  const drawnSide = longestSide(boxOf(meshBounds(solidMesh(job.setup.part, meshes))));
  // Only STEP states its units. Any other model is taken in those that bring it nearer the size of the cuts.
  const isInInches = !/\.ste?p$/i.test(mesh) && drawnSide * Math.sqrt(MILLIMETRES.inch) < longestSide(blank);
  const units = isInInches ? 'inch' : undefined;
  const part = { ...job.setup.part, units: units ?? job.setup.part.units } as const;
  const resolution = longestSide(blank) / ALIGNING_CELLS;
  const setup = {
    ...job.setup,
    part: undefined,
    stock: { box: blank, offset },
    resolution: Math.max(0.05, resolution),
  };
  const left = await withKernels(undefined, async (kernels) =>
    (await trialRun({ ...job, setup }, kernels, signal)).verification.run.stockMesh(),
  );
  const found = left && alignToCuts(solidMesh(part, meshes), left, [...blank.min, ...blank.max]);
  const place = { mesh, offset: offset === 'G54' ? undefined : offset };
  if (found === undefined || found.share < LEAST_MATCH) {
    draft.guess('part', place, 'it could not be aligned to the cuts: give its units, rotate and at');
    return undefined;
  }
  const [rotate, at] = [found.rotate, found.at].map((values) => (values.some(Boolean) ? values : undefined));
  draft.guess(
    'part',
    { ...place, units, rotate, at },
    `aligned to the cuts, of which ${Math.round(100 * found.share)}% lie on it`,
  );
  return boxOf(meshBounds(solidMesh({ ...part, rotate, at }, meshes)));
}

/** Several blanks stand in a row along X. */
function draftSeveral(draft: JobDraft, blanks: ReadonlyMap<string, Box>): void {
  const pitch = Math.max(...[...blanks.values()].map(({ min, max }) => max[0] - min[0])) + BETWEEN_BLANKS;
  const origins = [...blanks].map(([offset, { min, max }], at) => [
    offset,
    [(at - (blanks.size - 1) / 2) * pitch - (min[0] + max[0]) / 2, -(min[1] + max[1]) / 2, HEADROOM - min[2]],
  ]);
  draft.guess(
    'offsets',
    Object.fromEntries(origins),
    "in a row; measure each from the centre of the table's top face",
  );
  draft.guess(
    'stock',
    [...blanks].map(([offset, box]) => ({ box, offset })),
    'around the cuts',
  );
}

function draftHolding(
  draft: JobDraft,
  offset: string,
  blank: Box,
  feeds: readonly FeedExtent[],
  isRouter: boolean,
): void {
  const grip = isRouter ? undefined : gripOf(blank, feeds);
  const through = blank.min[2] - deepestOf(feeds);
  const holding =
    grip === undefined
      ? { spoilboard: { thickness: SPOILBOARD }, cuttable: through > 0.4 ? through + 0.1 : undefined }
      : { vise: { grip: draft.rounded(grip, -1) } };
  draft.guess(
    'fixtures',
    [{ ...holding, offset: offset === 'G54' ? undefined : offset }],
    'or toeClamps, parallels, a chuck, or solids of your own',
  );
  draft.guess('offsets', { [offset]: 'centre' }, "or [X, Y, Z] from the centre of the table's top face");
}

export async function draftJob(
  { part, ...names }: JobFiles,
  file: string,
  context: Context,
): Promise<JobDraft> {
  const draft = new JobDraft()
    .set('machine', names.machine)
    .set('program', names.program)
    .set('strict', true);
  draft.set('library', names.library?.length === 1 ? names.library[0] : names.library);
  const bare = await opened(
    new JobDraft().set('machine', names.machine).set('program', names.program),
    file,
    context,
  );
  const program = openProgram(bare.programs, bare.setup.dialect, bare.machine.description.control);
  const start = startingUnits(program, { panel: bare.setup.control, machine: bare.machine });
  draft.units = program.summary.units ?? start.units;
  if (start.note?.remedy !== undefined) draft.guessed.push('units');

  let job = await opened(draft.set('part', part && { mesh: part }), file, context);
  let survey = surveyProgram(job);
  const keeping = { ...job, setup: { ...job.setup, control: { ...job.setup.control, keepOffsets: true } } };
  const kept = overtravelsIn(job, survey) > 0 ? surveyProgram(keeping) : survey;
  if (overtravelsIn(keeping, kept) < overtravelsIn(job, survey)) {
    draft.set('control', { keepOffsets: true }, 'the offsets that the program sets are out of travel');
    [job, survey] = [keeping, kept];
  }
  const { stock: stated, statedStock } = job.setup;
  const cutting = survey.feeds.filter(({ tool }) => survey.tools.get(tool)?.tool.shape !== 'probe');
  const feedsIn = (offset: string): FeedExtent[] => cutting.filter((feed) => feed.offset === offset);
  const offsets = [...new Set(cutting.map(({ offset }) => offset))];
  const outward = ({ min, max }: Box): Box => ({
    min: min.map((low) => draft.rounded(low, -1)) as Vec3,
    max: max.map((high) => draft.rounded(high)) as Vec3,
  });
  const blanks = new Map(
    offsets.map((offset) => [offset, outward(blankAroundCuts(feedsIn(offset), survey))]),
  );
  const isRouter = job.machine.description.id === 'generic-router';
  const first = offsets.at(0);
  if (stated !== undefined && offsets.length === 1) blanks.set(offsets[0], boxOf(solidBounds(job, [stated])));
  if (first === undefined && part !== undefined)
    throw new InputError('the program cuts nothing to align the part to', {
      file: job.programs[0].name,
      remedy: 'Leave out --part.',
    });
  const partBox =
    first && part && (await draftPart(draft, part, job, blanks.get(first) as Box, first, context.signal));
  if (first && partBox && stated === undefined)
    blanks.set(first, outward(blankAroundPart(partBox, feedsIn(first), survey)));

  if (offsets.length > 1 && !survey.turnsAxes) draftSeveral(draft, blanks);
  else if (first !== undefined) {
    const [blank, offset] = [blanks.get(first) as Box, first === 'G54' ? undefined : first];
    if (stated === undefined)
      draft.guess('stock', { box: blank, offset }, partBox ? 'around the part' : 'around the cuts');
    else
      draft[statedStock?.isInDoubt ? 'guess' : 'set'](
        'stock',
        { box: stated.box, cylinder: stated.cylinder, offset },
        `from the program's ${statedStock?.name}`,
      );
    // A program that turns the work was written for one place on the table, which only the user knows.
    if (!survey.turnsAxes) draftHolding(draft, first, blank, feedsIn(first), isRouter);
    else
      draft.guess(
        'offsets',
        Object.fromEntries(offsets.map((name) => [name, survey.offsets.get(name)?.origin])),
        "from the centre of the table's top face",
      );
  }
  draft.guess('material', commentedMaterial(job.programs[0].text), "from the program's comment");
  draftTools(draft, survey, blanks, isRouter);
  return draft;
}
