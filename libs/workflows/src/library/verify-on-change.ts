import { setTimeout } from 'node:timers/promises';
import { InputError } from '@aircut/basics';
import { WatchedFiles, type JobRequest } from '@aircut/formats';
import { Draft, type DraftVerdict } from '@aircut/runtime';
import type { StoreLocation } from '@aircut/store';
import { z } from 'zod';
import { checkOptions, jobFields } from '../common/arguments.js';
import type { Watching } from '../common/types.js';
import { CALLER_FIELDS } from './call.js';

const POLL_MS = 100;

export interface VerifyOnChangeOptions extends JobRequest, StoreLocation, Watching {
  /** Sets `strict` in each verdict, as the job's own key does. */
  strict?: boolean;
  /** How many threads it may use. By default AIRCUT_THREADS, or one for each core. The result is the same for any. */
  threads?: number;
}

const optionsSchema = z.object({
  ...jobFields,
  ...CALLER_FIELDS,
  strict: z.boolean().optional(),
  threads: z.number().optional(),
});

/** Resolves once files have changed and then stayed the same for a moment, so that one is not read half written. */
async function settledChange(files: WatchedFiles, signal: AbortSignal | undefined): Promise<void> {
  for (let last = ''; !signal?.aborted;) {
    await setTimeout(POLL_MS);
    const changes = files.changes();
    if (changes !== '' && changes === last) return;
    last = changes;
  }
}

/** Undefined if a file changes before the check ends, or if `signal` aborts. */
async function checkOnce(
  draft: Draft,
  files: WatchedFiles,
  { data, store, signal, onProgress, strict, ...request }: VerifyOnChangeOptions,
): Promise<DraftVerdict | InputError | undefined> {
  const outdated = new AbortController();
  const isOutdated = (): boolean => signal?.aborted === true || files.changes() !== '';
  const poll = setInterval(() => isOutdated() && outdated.abort(), POLL_MS);
  try {
    const verdict = await draft.check(
      request,
      { files: files.source, store: { data, store } },
      {
        needsProgram: true,
        signal: outdated.signal,
        onUpdate: (update) => onProgress?.(update.verdict.progress ?? 1),
      },
    );
    if (isOutdated()) return undefined;
    if (verdict.error !== undefined) return new InputError(verdict.error.reason, verdict.error);
    return strict ? { ...verdict, strict } : verdict;
  } catch (error) {
    if (!(error instanceof InputError) && error !== outdated.signal.reason) throw error;
    return error instanceof InputError && !isOutdated() ? error : undefined;
  } finally {
    clearInterval(poll);
  }
}

/**
 * Verifies a job, and again whenever one of its files changes, until `signal` aborts or the loop is left. After an edit
 * of the program it resumes from a checkpoint. It yields each verdict, or the InputError of a mistake, and records
 * nothing. A string is the path of a job file.
 */
export async function* verifyOnChange(
  job: string | VerifyOnChangeOptions,
): AsyncGenerator<DraftVerdict | InputError, void> {
  const options = checkOptions(optionsSchema, typeof job === 'string' ? { job } : job);
  const draft = new Draft({ threads: options.threads });
  try {
    while (!options.signal?.aborted) {
      const files = new WatchedFiles();
      const result = await checkOnce(draft, files, options);
      if (result !== undefined) yield result;
      // A change that has been undone since leaves nothing to wait for.
      if (result !== undefined || files.changes() !== '') await settledChange(files, options.signal);
    }
  } finally {
    await draft.close();
  }
}
