import { InputError } from '@aircut/basics';
import type { ServerJob } from '@aircut/workflows';
import { get, getBytes, pause, post } from '../data/api.js';
import { fileName } from '../format.js';

const POLL_MS = 150;

export interface EndedJob<Result> {
  readonly result: Result;
  readonly files: ServerJob['files'];
}

export interface Watcher {
  readonly signal: AbortSignal;
  onProgress(share: number): void;
}

/** Runs a workflow on the server, and cancels it there if the signal is aborted. */
export async function followJob<Result>(
  workflow: string,
  input: object,
  watcher?: Watcher,
): Promise<EndedJob<Result>> {
  // The upload is never aborted: only its answer tells which job to cancel.
  let job = await post<ServerJob>(`jobs/${workflow}`, input);
  while (job.status === 'queued' || job.status === 'running') {
    watcher?.onProgress(job.progress);
    await pause(POLL_MS);
    job = await (watcher?.signal.aborted
      ? post<ServerJob>(`jobs/${job.id}/cancel`)
      : get<ServerJob>(`jobs/${job.id}`));
  }
  watcher?.signal.throwIfAborted();
  if (job.status !== 'completed')
    throw new InputError(job.error?.reason ?? 'the work was cancelled', job.error);
  return { result: job.result as Result, files: job.files };
}

/** One of the files that a job wrote. */
export async function writtenFile(
  { files }: EndedJob<unknown>,
  name: string,
  savedAs = fileName(name),
): Promise<File> {
  const written = files.find((each) => each.name === name);
  if (written === undefined) throw new InputError(`${name} was not written`);
  return new File([await getBytes(written.url.replace(/^\/api\//, ''))], savedAs);
}
