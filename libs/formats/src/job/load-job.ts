import { InputError } from '@aircut/basics';
import { Machine } from '@aircut/machine';
import {
  DIALECT_TABLE,
  DIALECTS,
  freeMachine,
  readProgram,
  recogniseDialect,
  refuseOtherKinds,
  statedStock,
  usualDialect,
  type ProgramFile,
} from '@aircut/nc';
import { setupFields, standingPart, stockFields, type Job, type Setup } from '@aircut/scene';
import { z } from 'zod';
import { Document } from '../document/document.js';
import { checkValue } from '../document/schema-errors.js';
import type { FileSource } from '../source/file-source.js';
import type { Waiting } from '../source/waiting.js';
import { Inputs } from './inputs.js';
import { checkAgainstMachine, readJobFile } from './job-file.js';
import { loadMachineFile } from './machine-file.js';
import type { MeshCache } from './mesh-cache.js';
import { shopSetupOf } from './shop-setup.js';
import { withSubprograms } from './subprograms.js';
import { WorkSolids, type EarlierStock } from './work-solids.js';

/** Each of the others overrides what the job file says. */
export interface JobRequest {
  /** A job file. */
  job?: string;
  /** An NC program. */
  program?: string;
  /** A shipped machine's id, or a machine file. */
  machine?: string;
  dialect?: string;
  /** The stock's grid, in mm. */
  resolution?: number;
}

export interface LoadedJob extends Job {
  readonly setupHash: string;
  /** Every input, by content hash. A text stands for its UTF-8 bytes. */
  readonly blobs: ReadonlyMap<string, Uint8Array | string>;
  readonly hasMachine: boolean;
  /** Its one program is empty, and stands for commands that are still to come. */
  readonly lacksProgram?: true;
  /** The run whose stock it starts from, and the files of that run that have changed since. */
  readonly stockFrom?: { run: string; program: string; ok: boolean; changed?: string[] };
  /** The SHA-256 of each file on disk that it was read from, by full path, if it has stock for a later job to use. */
  readonly sources?: Record<string, string>;
}

export function isJobFileName(name: string): boolean {
  return /\.(ya?ml|json)$/i.test(name);
}

export interface LoadOptions {
  /** If false, a job that names no machine gets one with every axis and no limits. */
  readonly needsMachine?: boolean;
  /** If false, a job may be only a setup, for a program to drive or a real machine to run in. */
  readonly needsProgram?: boolean;
  /** In place of the job's own. */
  readonly seed?: number;
  readonly waiting?: Waiting;
  readonly meshCache?: MeshCache;
  /** `program` is the name of this job's own. */
  readonly earlierStock?: (run: string, program: string) => Promise<EarlierStock>;
}

export function loadJob(
  request: JobRequest,
  source: FileSource,
  { needsMachine = true, needsProgram = true, seed, waiting, meshCache, earlierStock }: LoadOptions = {},
): LoadedJob {
  const inputs = new Inputs(waiting, meshCache);
  const document = request.job === undefined ? undefined : new Document(request.job, source);
  const file = readJobFile(document, inputs);
  const named = <T>(
    key: 'machine' | 'program',
    load: (reference: string, from: string) => T,
  ): T | undefined => {
    const [asked, written] = [request[key], file[key]];
    if (asked !== undefined) return load(asked, '.');
    return written === undefined ? undefined : document?.blame([key], () => load(written, document.file));
  };
  const lacks = (key: string, remedy: string): InputError =>
    new InputError(`no ${key} is named`, { ...document?.placeOf([]), remedy });

  const readProgramAt = (reference: string, from: string): ProgramFile => {
    const name = source.resolve(from, reference);
    return readProgram(name, source.read(name));
  };
  const given = named('program', readProgramAt);
  if (given === undefined && needsProgram) throw lacks('program', 'Add "program: FILE" to the job.');
  const program = given ?? { name: '(no program)', text: '' };
  if (given !== undefined && !/\S/.test(program.text))
    throw new InputError('the program is empty', {
      file: program.name,
      line: 1,
      remedy: 'Check the name, or post it again.',
    });
  const described = named('machine', (reference, from) => loadMachineFile(reference, source, inputs, from));
  if (described === undefined && needsMachine)
    throw lacks('machine', 'Add --machine M, or "machine: M" to the job; `aircut machines` lists them.');
  const description = described?.description ?? freeMachine();
  if (document !== undefined) checkAgainstMachine(file, description, document);

  const asked = checkValue(z.object({ dialect: z.enum(DIALECTS).optional() }), {
    dialect: request.dialect?.toLowerCase(),
  }).dialect;
  const usual = usualDialect(description);
  const chosen = asked ?? file.dialect;
  refuseOtherKinds(program, chosen !== undefined);
  const { dialect, evidence } =
    chosen === undefined && given !== undefined
      ? recogniseDialect(given, usual, described?.statesDialect ?? false)
      : { dialect: chosen ?? usual, evidence: undefined };
  const listed = (file.subprograms ?? []).flatMap((reference, at) =>
    document === undefined
      ? []
      : document.blame(['subprograms', at], () => readProgramAt(reference, document.file)),
  );
  const programs = withSubprograms(program, listed, dialect, source);
  const solids = document && new WorkSolids(file, document, inputs);
  const stock = solids?.stock((run) => {
    if (earlierStock === undefined) throw new InputError('there is no store to find that run in');
    return inputs.waiting.for(`run ${run}`, () => earlierStock(run, program.name));
  });
  const { resolution = file.resolution } = checkValue(z.object({ resolution: setupFields.resolution }), {
    resolution: request.resolution,
  });
  const kept = Object.entries(file).filter(([key]) => Object.hasOwn(setupFields, key));
  const part = solids?.part();
  // With no machine, nothing is cut, and a solid would only move the work offset away from zero.
  const takesStated =
    described !== undefined && stock?.stock === undefined && !standingPart({ part, tools: file.tools });
  const stated = takesStated
    ? statedStock(program, DIALECT_TABLE[dialect], file.control.units ?? description.control.units)
    : undefined;
  const statedBlank = stated && stockFields.parse({ ...stated.shape, offset: stated.offset });
  if (statedBlank !== undefined) solids?.adopt(statedBlank);
  const setup: Setup = {
    ...(Object.fromEntries(kept) as Pick<Setup, keyof typeof setupFields>),
    ...(document &&
      solids &&
      shopSetupOf({ file, document, description, dialect, programs, solids, waiting: inputs.waiting })),
    ...stock,
    ...(stated && {
      stock: statedBlank,
      statedStock: { name: stated.name, isInDoubt: stated.isInDoubt },
    }),
    part,
    resolution,
    seed: seed ?? file.seed,
    dialect,
    hasDefaultRapids: described?.statesRapids === false || undefined,
    machine: inputs.addJson(description),
    programs: programs.map(({ text, key }, at) => ({
      hash: inputs.addText(text),
      key,
      evidence: at === 0 ? evidence : undefined,
    })),
  };
  const { blobs, meshes } = inputs;
  return {
    setup,
    setupHash: inputs.addJson(setup),
    machine: new Machine(description),
    programs,
    meshes,
    blobs,
    hasMachine: described !== undefined,
    lacksProgram: given === undefined || undefined,
  };
}
