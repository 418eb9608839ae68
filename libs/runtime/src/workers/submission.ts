import { InputError } from '@aircut/basics';
import {
  Document,
  expectDistinctNames,
  isJobFileName,
  jobFileSchema,
  sentFiles,
  type JobRequest,
} from '@aircut/formats';
import type { MachineDescription } from '@aircut/machine';
import { DIALECTS } from '@aircut/nc';
import { z } from 'zod';

export const MAX_FILES = 1000;

export interface Submission {
  readonly request: JobRequest;
  /** `disk` is for jobs that the operator names, never for those of an API caller. */
  readonly files: ReadonlyMap<string, Uint8Array> | 'disk';
  /** The id to give it. */
  readonly run?: string;
  /** For a twin: a job with no program is stored, and not verified. */
  readonly mayLackProgram?: boolean;
  readonly seed?: number;
}

/** One whose files came with it. */
export type SentJob = Submission & { readonly files: ReadonlyMap<string, Uint8Array> };

export const filesSchema = z
  .record(z.string().min(1).max(255), z.union([z.string(), z.strictObject({ base64: z.base64() })]))
  .refine(
    (files) => Object.keys(files).length <= MAX_FILES,
    `there are more than ${MAX_FILES}\nSend only those that the job names.`,
  )
  .default({})
  .describe('Each file by name: its text, or its bytes in base64. A job can read no other file.');

export const submissionSchema = z.strictObject({
  files: filesSchema,
  job: z
    .string()
    .optional()
    .describe('Which file is the job; needed only if there are several YAML or JSON files'),
  program: z
    .string()
    .optional()
    .describe('Which file is the program, in place of the one that the job names'),
  machine: z.string().optional().describe('A shipped id, or one of the files'),
  dialect: z.enum(DIALECTS).optional(),
  resolution: z.coerce.number().optional().describe("The stock's grid, in mm"),
});
export type SubmissionBody = z.infer<typeof submissionSchema>;

export interface Upload {
  originalname: string;
  buffer: Uint8Array;
}

/** The files of a request: those in its JSON, and those of its form. */
export function decodeFiles(
  inline: SubmissionBody['files'],
  uploads: readonly Upload[] = [],
): Map<string, Uint8Array> {
  const sent = [
    ...Object.entries(inline).map(
      ([name, content]) =>
        [
          name,
          typeof content === 'string' ? Buffer.from(content) : Buffer.from(content.base64, 'base64'),
        ] as const,
    ),
    ...uploads.map(({ originalname, buffer }) => [originalname, buffer] as const),
  ];
  expectDistinctNames(sent);
  return new Map(sent);
}

function theOnly(names: string[], role: 'job' | 'program'): string | undefined {
  if (names.length <= 1) return names[0];
  throw new InputError(`any of ${names.slice(0, 10).join(', ')} could be the ${role}`, {
    remedy: `Name one in "${role}".`,
  });
}

/** Which of the files are the job and the program, where the request does not say. */
export function jobAmong(
  files: ReadonlyMap<string, Uint8Array>,
  named: JobRequest,
): Pick<JobRequest, 'job' | 'program'> {
  const names = [...files.keys()].filter((name) => name !== named.machine);
  const job = named.job ?? theOnly(names.filter(isJobFileName), 'job');
  return { job, program: named.program ?? (job === undefined ? theOnly(names, 'program') : undefined) };
}

export function toSubmission(body: SubmissionBody, uploads?: readonly Upload[]): SentJob {
  const { machine, dialect, resolution } = body;
  const files = decodeFiles(body.files, uploads);
  return { files, request: { ...jobAmong(files, body), machine, dialect, resolution } };
}

/** Gives a stored machine description to a submission that names no machine. */
export function withUsualMachine(submission: Submission, description: Uint8Array): Submission {
  const { files, request } = submission;
  if (files === 'disk') return submission;
  const job =
    request.job === undefined ? undefined : new Document(request.job, sentFiles(files)).read(jobFileSchema);
  if (request.machine !== undefined || 'machine' in Object(job)) return submission;
  const { bodies } = JSON.parse(Buffer.from(description).toString()) as MachineDescription;
  // A stored description holds its meshes as hashes, which a machine file cannot name.
  if (Object.values(bodies).some(({ solids }) => solids.some(({ mesh }) => mesh !== undefined)))
    throw new InputError("no machine is named, and this twin's has meshes", {
      remedy: 'Send its files too, and name the machine file in "machine".',
    });
  const machine = '.twin-machine.json';
  return { files: new Map([...files, [machine, description]]), request: { ...request, machine } };
}
