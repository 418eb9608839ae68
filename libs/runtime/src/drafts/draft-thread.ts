import { Worker } from 'node:worker_threads';
import { InputError, NotFoundError } from '@aircut/basics';
import type { StoreLocation } from '@aircut/store';
import type { DraftVerdict } from '../results.js';
import { Peer } from '../threads/peer.js';
import type { SentJob } from '../workers/submission.js';
import { WORKER_HEAP_MB } from '../workers/worker-pool.js';
import { DraftLog } from './draft-log.js';
import { checkId } from './draft-run.js';
import type { DraftCalls, DraftNews } from './draft-worker.js';
import type { DraftUpdate } from './draft.js';

interface Check {
  readonly id: string;
  /** Undefined until its job has loaded. */
  verdict?: DraftVerdict;
  /** What stopped it. */
  failure?: Error;
  /** The request that began it, until that is answered. */
  readonly caller: { wait: boolean; resolve(verdict: DraftVerdict): void; reject(error: Error): void };
}

/** The main thread's end of the thread that checks one draft. It holds the latest check, so reading waits for no work. */
export class DraftThread {
  log = new DraftLog();
  /** Its thread has ended, so it can make no more checks. */
  isEnded = false;
  private check: Check | undefined;
  /** The latest check's job, while the thread is still ending an earlier one. */
  private unsent: SentJob | undefined;
  private isBusy = false;
  private readonly worker: Worker;
  private readonly peer: Peer<DraftCalls>;

  constructor(
    location: StoreLocation,
    private readonly onGrown: () => void,
  ) {
    this.worker = new Worker(new URL('draft-worker.js', import.meta.url), {
      workerData: location,
      resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MB },
    });
    const news: DraftNews = {
      loaded: (inputs) => this.log.setInputs(inputs),
      update: (update) => this.update(update),
    };
    this.peer = new Peer(this.worker, news);
    this.worker.on('error', (error: NodeJS.ErrnoException) => {
      this.isEnded = true;
      this.peer.fail(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? tooLarge() : error);
    });
  }

  /** The id of its latest check. */
  get id(): string | undefined {
    return this.check?.id;
  }

  get isWorking(): boolean {
    const { check } = this;
    if (check === undefined || check.failure !== undefined) return false;
    return check.verdict === undefined || check.verdict.progress !== undefined;
  }

  /** Throws whatever stopped the check. */
  verdict(): DraftVerdict {
    const { verdict, failure } = this.check ?? {};
    if (verdict === undefined || failure !== undefined)
      throw failure ?? new NotFoundError('it has not begun');
    return verdict;
  }

  /** Resolves once the job has loaded, or with `wait` once the check has ended. */
  start(job: SentJob, wait: boolean): Promise<DraftVerdict> {
    this.check?.caller.reject(
      new NotFoundError('a later check of this draft has taken the place of this one', {
        remedy: 'Follow the later one.',
      }),
    );
    return new Promise((resolve, reject) => {
      this.check = { id: checkId(), caller: { wait, resolve, reject } };
      this.unsent = job;
      if (this.isBusy) this.peer.tell('cancel');
      else void this.sendInTurn();
    });
  }

  /** Any check that is going on rejects with `reason`. */
  async close(reason: Error): Promise<void> {
    this.isEnded = true;
    this.log = new DraftLog();
    this.peer.fail(reason);
    await this.worker.terminate();
  }

  /** The thread is sent one job at a time, so that those which are superseded while it is busy take no memory. */
  private async sendInTurn(): Promise<void> {
    this.isBusy = true;
    while (this.check !== undefined && this.unsent !== undefined) {
      const { check, unsent } = this;
      this.unsent = undefined;
      await this.peer.call('check', check.id, unsent).catch((error: Error) => {
        check.failure = error;
        check.caller.reject(error);
      });
    }
    this.isBusy = false;
  }

  private update({ after, events, verdict }: DraftUpdate): void {
    if (this.isEnded) return;
    const { check } = this;
    // Even the events of a check that has been superseded are kept, since the next one may resume from them.
    this.log.add(after, events);
    this.onGrown();
    if (this.isEnded || check?.id !== verdict.run) return;
    check.verdict = verdict;
    if (!check.caller.wait || verdict.progress === undefined) check.caller.resolve(verdict);
  }
}

export function tooLarge(): InputError {
  return new InputError('the job needs more memory than the server gives a draft', {
    remedy: 'Verify it as a run, or with the command.',
  });
}
