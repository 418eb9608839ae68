import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import {
  loadJob,
  openFile,
  whenReady,
  type FileSource,
  type JobRequest,
  type LoadedJob,
  type LoadOptions,
} from '@aircut/formats';
import type { Sources } from '../archive/with-run.js';
import { readingStore } from '../log/with-store.js';
import { summarise } from '../runs/catalogue.js';
import { findEarlierRun } from './earlier-run.js';
import { stockDoubtOf } from './stock-doubt.js';
import { stockOfRun } from './stock-of-run.js';

/** It reads a piece at a time, since the job holds the file's content already. */
function hashOfFile(files: FileSource, name: string): string {
  const hasher = createHash('sha256');
  const file = openFile(files, name);
  for (const piece of file?.read(0, file.size) ?? []) hasher.update(piece);
  return hasher.digest('hex');
}

/** Loads a job, along with anything that takes waiting for: the STEP importer, or the stock of an earlier run. */
export async function openJob(
  request: JobRequest,
  { files: source, store: location }: Sources,
  options: Pick<LoadOptions, 'needsMachine' | 'needsProgram' | 'seed' | 'meshCache'> = {},
): Promise<LoadedJob> {
  let stockFrom: LoadedJob['stockFrom'];
  const earlierStock: LoadOptions['earlierStock'] = (reference, ownProgram) =>
    readingStore(location, async (store) => {
      const record = await findEarlierRun(store, reference, ownProgram);
      const left = await stockOfRun(store, record);
      const { doubt, changed } = await stockDoubtOf(store, record, {
        source,
        job: request.job ?? ownProgram,
      });
      const { run, program, ok } = summarise(record);
      stockFrom = { run, program, ok, changed };
      return { ...left, doubt };
    });
  const read = new Set<string>();
  const watched: FileSource = {
    ...source,
    read(name, limit) {
      read.add(name);
      return source.read(name, limit);
    },
  };
  const job = await whenReady((waiting) => loadJob(request, watched, { ...options, waiting, earlierStock }));
  if (!source.isDisk || job.setup.stock === undefined) return { ...job, stockFrom };
  const sources = Object.fromEntries([...read].map((name) => [resolve(name), hashOfFile(source, name)]));
  return { ...job, stockFrom, sources };
}
