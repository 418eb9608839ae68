import type { Job } from '@aircut/scene';
import type { KernelFactory } from '@aircut/stock';
import { assumptionMade, type TwinEvent } from '@aircut/twin';
import { CheckedRun } from './checked-run.js';
import { setupWarnings } from './resolve/setup-warnings.js';

/** All the events of a job that has no program yet: what is wrong with its setup, and no motion. It never passes. */
export function checkSetup(job: Job, setupHash: string, kernels: KernelFactory): TwinEvent[] {
  const run = new CheckedRun(job, setupHash, kernels);
  run.admit([
    ...setupWarnings(job, false),
    assumptionMade({
      check: 'program',
      state: 'not-checked',
      message: 'The job has no program, so no motion was checked.',
      remedy: 'Add "program: FILE" to the job.',
    }),
  ]);
  run.close('halted');
  return run.take();
}
