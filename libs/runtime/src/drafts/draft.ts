import { setImmediate } from 'node:timers/promises';
import { MeshCache, type JobRequest, type LoadedJob } from '@aircut/formats';
import type { KernelFactory } from '@aircut/stock';
import type { NewEvent } from '@aircut/store';
import { decide, INITIAL_STATE } from '@aircut/twin';
import { checkSetup, Verification } from '@aircut/verify';
import type { Sources } from '../archive/with-run.js';
import { openJob } from '../jobs/open-job.js';
import { withKernels } from '../kernels/simd-kernels.js';
import type { DraftVerdict } from '../results.js';
import { faultOf } from '../runs/catalogue.js';
import { DraftRun } from './draft-run.js';

/** It pauses this often, so that a later check can take its place, and so that those who follow it see progress. */
const BATCH_MS = 50;

/** More of a check's events, and its verdict so far. */
export interface DraftUpdate {
  /** How many events come before these. Those that no update of this check gave are as in the check before it. */
  readonly after: number;
  readonly events: readonly NewEvent[];
  readonly verdict: DraftVerdict;
}

export interface CheckOptions {
  /** The id to give it. */
  readonly run: string;
  readonly threads?: number;
  /** Makes the check reject with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onLoaded?: (job: LoadedJob) => void;
  readonly onUpdate?: (update: DraftUpdate) => void;
}

/** A job that is checked again after each edit. Nothing is stored. It makes one check at a time. */
export class Draft {
  private readonly meshCache = new MeshCache();

  /** Rejects if the job cannot be loaded. A job with no program gives only its setup. */
  async check(request: JobRequest, sources: Sources, options: CheckOptions): Promise<DraftVerdict> {
    const { meshCache } = this;
    const job = await openJob(request, sources, { needsProgram: false, meshCache });
    meshCache.endJob();
    options.onLoaded?.(job);
    const run = new DraftRun(options.run, job);
    // The first event needs no work, and lets a page draw the setup while the stock is being made.
    const start = { type: 'start-run', description: job.setup.machine, setup: job.setupHash } as const;
    run.add(decide(start, INITIAL_STATE, job.machine));
    await publish(run, 0, options);
    return withKernels(options.threads, (kernels) => this.verify(job, run, kernels, options));
  }

  private async verify(
    job: LoadedJob,
    run: DraftRun,
    kernels: KernelFactory,
    options: CheckOptions,
  ): Promise<DraftVerdict> {
    if (job.lacksProgram) {
      run.add(checkSetup(job, job.setupHash, kernels).slice(1));
      return publish(run, undefined, options);
    }
    const verification = new Verification(job, job.setupHash, kernels);
    run.add(verification.run.take().slice(1));
    for (;;) {
      const deadline = performance.now() + BATCH_MS;
      while (!verification.isOver && performance.now() < deadline)
        run.add(verification.step(), verification.failure && faultOf(verification.failure));
      if (verification.isOver) return publish(run, undefined, options);
      await publish(run, verification.progress, options);
    }
  }
}

async function publish(
  run: DraftRun,
  progress: number | undefined,
  { onUpdate, signal }: CheckOptions,
): Promise<DraftVerdict> {
  const verdict = { ...run.verdict(), ...(progress !== undefined && { progress }) };
  const taken = run.take();
  onUpdate?.({ ...taken, verdict });
  await setImmediate();
  signal?.throwIfAborted();
  return verdict;
}
