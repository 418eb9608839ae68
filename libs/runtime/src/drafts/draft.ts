import { setImmediate } from 'node:timers/promises';
import { MeshCache, type JobRequest, type LoadedJob } from '@aircut/formats';
import type { NewEvent } from '@aircut/store';
import { decide, INITIAL_STATE } from '@aircut/twin';
import { checkSetup } from '@aircut/verify';
import type { Sources } from '../archive/with-run.js';
import { openJob } from '../jobs/open-job.js';
import { oneThreadKernels, openKernels, type OpenKernels } from '../kernels/simd-kernels.js';
import type { DraftVerdict } from '../results.js';
import { faultOf } from '../runs/catalogue.js';
import { DraftRun } from './draft-run.js';
import { ResumableVerification } from './resumable-verification.js';

/** It pauses this often, so that a later check can take its place, and so that those who follow it see progress. */
const BATCH_MS = 50;
/** After each checkpoint it works at least this many times as long as that took to save. */
const WORK_FOR_SAVING = 8;

/** More of a check's events, and its verdict so far. */
export interface DraftUpdate {
  /** How many events come before these. Those that no update of this check gave are as in the check before it. */
  readonly after: number;
  readonly events: readonly NewEvent[];
  readonly verdict: DraftVerdict;
}

export interface CheckOptions {
  /** Otherwise a job with no program gives only its setup. */
  readonly needsProgram?: boolean;
  /** The id to give it. */
  readonly run?: string;
  /** Makes the check reject with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onLoaded?: (job: LoadedJob) => void;
  readonly onUpdate?: (update: DraftUpdate) => void;
}

interface DraftSettings {
  readonly threads?: number;
  /** Saves a checkpoint after each so many lines, and not by the clock, so that a test always has the same ones. */
  readonly checkpointLines?: number;
}

/** A verification that is kept for the next check to resume, with the run that holds its events. */
interface Kept {
  readonly resumable: ResumableVerification;
  readonly kernels: OpenKernels;
  readonly run: DraftRun;
  /** The milliseconds of work that its check was spared. */
  readonly savedWork: number;
}

async function pause(signal: AbortSignal | undefined): Promise<void> {
  await setImmediate();
  signal?.throwIfAborted();
}

async function publish(
  run: DraftRun,
  progress: number | undefined,
  { onUpdate, signal }: CheckOptions,
): Promise<DraftVerdict> {
  const verdict = { ...run.verdict(), ...(progress !== undefined && { progress }) };
  const taken = run.take();
  onUpdate?.({ ...taken, verdict });
  await pause(signal);
  return verdict;
}

/** A job that is checked again after each edit, from a checkpoint where it can be. Nothing is stored. */
export class Draft {
  private readonly meshCache = new MeshCache();
  private kept: Kept | undefined;

  constructor(private readonly settings: DraftSettings = {}) {}

  /** Rejects if the job cannot be loaded. The check before must have ended. */
  async check(request: JobRequest, sources: Sources, options: CheckOptions = {}): Promise<DraftVerdict> {
    const { meshCache } = this;
    const job = await openJob(request, sources, { needsProgram: options.needsProgram ?? false, meshCache });
    meshCache.endJob();
    options.onLoaded?.(job);
    const run = new DraftRun(job, options.run);
    // The first event needs no work, and lets a page draw the setup while the stock is being made.
    const start = { type: 'start-run', description: job.setup.machine, setup: job.setupHash } as const;
    run.add(decide(start, INITIAL_STATE, job.machine));
    await publish(run, 0, options);
    if (job.lacksProgram) {
      await this.close();
      run.add(checkSetup(job, job.setupHash, oneThreadKernels()).slice(1));
      return publish(run, undefined, options);
    }
    this.kept = (await this.resume(job, run, options.signal)) ?? (await this.begin(job, run));
    return this.runToEnd(this.kept, options);
  }

  /** Lets go of its checkpoints and threads. It can still be checked again. */
  async close(): Promise<void> {
    const kernels = this.kept?.kernels;
    this.kept = undefined;
    await kernels?.close();
  }

  private async resume(job: LoadedJob, run: DraftRun, signal?: AbortSignal): Promise<Kept | undefined> {
    const { kept } = this;
    const checkpoint = await kept?.resumable.resume(job, () => pause(signal));
    if (kept === undefined || checkpoint === undefined) return undefined;
    const { line, time } = kept.resumable.verification.state;
    run.resume(kept.run, checkpoint.events, line === 0 ? undefined : { line, time });
    return { ...kept, run, savedWork: checkpoint.work };
  }

  private async begin(job: LoadedJob, run: DraftRun): Promise<Kept> {
    await this.close();
    const began = performance.now();
    const kernels = openKernels(this.settings.threads);
    try {
      const resumable = new ResumableVerification(job, kernels);
      // A step of no lines gives the events of the setup, whose first the run has already.
      run.add(resumable.step(0).slice(1));
      return { resumable, kernels, run, savedWork: performance.now() - began };
    } catch (error) {
      await kernels.close();
      throw error;
    }
  }

  private async runToEnd({ resumable, run, savedWork }: Kept, options: CheckOptions): Promise<DraftVerdict> {
    const { verification } = resumable;
    const { checkpointLines } = this.settings;
    const began = performance.now();
    let nextSave = began;
    while (!verification.isOver) {
      const now = performance.now();
      if (now >= nextSave || checkpointLines !== undefined) {
        resumable.saveCheckpoint(savedWork + now - began);
        nextSave = now + (WORK_FOR_SAVING + 1) * (performance.now() - now);
      }
      // This comes straight after the checkpoint, so that whoever keeps the events has all that the checkpoint counts.
      await publish(run, verification.progress, options);
      const deadline = checkpointLines === undefined ? performance.now() + BATCH_MS : 0;
      do run.add(resumable.step(checkpointLines), verification.failure && faultOf(verification.failure));
      while (!verification.isOver && performance.now() < deadline);
    }
    return publish(run, undefined, options);
  }
}
