import { canonicalJson, InputError } from '@aircut/basics';
import type { LoadedJob } from '@aircut/formats';
import { lineAt } from '@aircut/nc';
import type { Job } from '@aircut/scene';
import { bytesInUse, type Kernel, type KernelFactory } from '@aircut/stock';
import type { TwinEvent } from '@aircut/twin';
import { Verification } from '@aircut/verify';
import { MOST_BYTES, thinned, type Checkpoint } from './checkpoints.js';
import { CannotSaveError, Snapshot } from './snapshot.js';
import { CommandTrace, TracedRunner } from './traced-runner.js';

const LINES_BETWEEN_PAUSES = 20_000;
const COMPARED_AT_ONCE = 65_536;

/** An edited program, read as far as the last checkpoint that its edit has had no effect on. */
interface Resumption {
  readonly checkpoint: Checkpoint;
  readonly runner: TracedRunner;
}

/** All that the machine and its checks read of a job, apart from the commands that they are given. */
function setupText({ setup }: Job): string {
  return canonicalJson({ ...setup, programs: setup.programs.map(({ key }) => ({ key })) });
}

function firstChangedLine(before: string, after: string): number {
  if (before === after) return Infinity;
  let at = 0;
  while (after.slice(at, at + COMPARED_AT_ONCE) === before.slice(at, at + COMPARED_AT_ONCE))
    at += COMPARED_AT_ONCE;
  while (after[at] === before[at]) at++;
  return lineAt(after, at);
}

/**
 * A verification that can go back to a checkpoint, and on from there with an edited program.
 *
 * The edited program is always read from its start, since any line may bear on how any other is read. Only planning and
 * checking are resumed, and only from a checkpoint up to which the machine would have been given the very same commands.
 */
export class ResumableVerification {
  readonly verification: Verification;
  /** False once its state cannot be saved, or has grown too large. Earlier checkpoints still hold. */
  private canSave = true;
  private checkpoints: Checkpoint[] = [];
  private runner!: TracedRunner;
  private events = 0;
  private mainText: string;
  private readonly setupText: string;
  private readonly kernels: Kernel[] = [];

  constructor(job: LoadedJob, factory: KernelFactory) {
    const { setup, machine, meshes, programs } = job;
    const create = (bytes: number): Kernel => {
      const kernel = factory.create(bytes);
      this.kernels.push(kernel);
      return kernel;
    };
    this.setupText = setupText(job);
    this.mainText = programs[0].text;
    // The job's stored inputs are left out, since each snapshot would hold them.
    this.verification = new Verification(
      { setup, machine, meshes, programs },
      job.setupHash,
      { create },
      false,
      (target) => {
        this.runner = new TracedRunner(job, new CommandTrace(target));
        return this.runner;
      },
    );
  }

  step(mostLines?: number): TwinEvent[] {
    const events = this.verification.step(mostLines);
    this.events += events.length;
    return events;
  }

  /** Call it only after a step. `work` is the milliseconds that a verification from the start would have taken so far. */
  saveCheckpoint(work: number): void {
    const { verification, runner, events, checkpoints } = this;
    const isSaved = checkpoints.at(-1)?.lines === runner.trace.lines;
    if (!this.canSave || isSaved || verification.isOver || runner.trace.hasRefusal) return;
    this.awaitKernels();
    // This is known before anything is copied.
    this.canSave = this.kernels.reduce((sum, kernel) => sum + bytesInUse(kernel), 0) <= MOST_BYTES;
    if (!this.canSave) return;
    const heaps = new Map(this.kernels.map((kernel) => [kernel.buffer, () => bytesInUse(kernel)]));
    try {
      const snapshot = new Snapshot(verification.run, heaps, checkpoints.at(-1)?.snapshot);
      const { lines, hash } = runner.trace;
      const { place } = runner.interpreter;
      const kept = thinned([...checkpoints, { lines, hash: hash.value, place, events, work, snapshot }]);
      this.canSave = kept.length > 0;
      if (this.canSave) this.checkpoints = kept;
    } catch (error) {
      if (!(error instanceof CannotSaveError)) throw error;
      this.canSave = false;
    }
  }

  /**
   * Goes back to the last checkpoint that holds for this job too, and gives that. If there is none it gives undefined,
   * and nothing has changed. Nor has it if `pause`, which is called now and then, rejects.
   */
  async resume(job: Job, pause: () => Promise<void>): Promise<Checkpoint | undefined> {
    if (setupText(job) !== this.setupText) return undefined;
    // Reading cannot go back, so it aims for the checkpoint that is likely to be the last to hold.
    const changedLine = firstChangedLine(this.mainText, job.programs[0].text);
    const likely = this.checkpoints.findLastIndex(({ place }) => place.file > 0 || place.line < changedLine);
    const found = await this.readThrough(job, this.checkpoints.slice(0, likely + 1), pause);
    if (found === undefined) return undefined;
    const { checkpoint, runner } = found;
    this.awaitKernels();
    checkpoint.snapshot.restore();
    runner.trace.connect(this.verification.run.machine);
    this.verification.goOnWith(runner);
    this.runner = runner;
    this.events = checkpoint.events;
    this.canSave = true;
    this.mainText = job.programs[0].text;
    this.checkpoints = this.checkpoints.filter(({ lines }) => lines <= checkpoint.lines);
    return checkpoint;
  }

  /** If one of the checkpoints does not hold, it reads again, only as far as the one before that. */
  private async readThrough(
    job: Job,
    checkpoints: readonly Checkpoint[],
    pause: () => Promise<void>,
  ): Promise<Resumption | undefined> {
    if (checkpoints.length === 0) return undefined;
    let held = 0;
    try {
      const runner = new TracedRunner(job, new CommandTrace(this.runner.trace));
      while (await leadsTo(runner, checkpoints[held], pause))
        if (++held === checkpoints.length) return { checkpoint: checkpoints[held - 1], runner };
    } catch (error) {
      // The verification will meet this mistake for itself.
      if (!(error instanceof InputError)) throw error;
    }
    return this.readThrough(job, checkpoints.slice(0, held), pause);
  }

  /** Their threads may still be cutting. Waiting changes no result: the stock takes a batch's results only when it asks. */
  private awaitKernels(): void {
    for (const kernel of this.kernels) kernel.finish();
  }
}

async function leadsTo(
  runner: TracedRunner,
  { lines, hash }: Checkpoint,
  pause: () => Promise<void>,
): Promise<boolean> {
  const { trace } = runner;
  while (trace.lines < lines) {
    if (runner.step() !== undefined) return false;
    if (trace.lines % LINES_BETWEEN_PAUSES === 0) await pause();
  }
  return trace.hash.value === hash;
}
