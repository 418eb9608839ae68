import { jobZipOf, type ByteSink } from '@aircut/formats';
import type { OpenRun } from '../archive/with-run.js';
import { startOf, summarise } from '../runs/catalogue.js';
import { storedJob } from './stored-job.js';

/** The job that a run was made from, with its files, for someone to change and verify again. */
export async function streamJobZip({ store, record }: OpenRun, sink: ByteSink): Promise<void> {
  const start = startOf(record);
  const job = await storedJob(store, start, start.programs);
  await sink(jobZipOf(job, `The job of run ${summarise(record).run}.`));
}
