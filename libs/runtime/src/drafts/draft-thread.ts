import { randomBytes } from 'node:crypto';
import { Worker } from 'node:worker_threads';
import { InputError, NotFoundError } from '@aircut/basics';
import type { JobRequest } from '@aircut/formats';
import type { StoreLocation } from '@aircut/store';
import type { DraftVerdict } from '../results.js';
import { Peer } from '../threads/peer.js';
import { WORKER_HEAP_MB } from '../workers/worker-pool.js';
import { DraftLog } from './draft-log.js';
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
  start(request: JobRequest, files: ReadonlyMap<string, Uint8Array>, wait: boolean): Promise<DraftVerdict> {
    this.check?.caller.reject(
      new NotFoundError('a later check of this draft has taken the place of this one', {
        remedy: 'Follow the later one.',
      }),
    );
    return new Promise((resolve, reject) => {
      const id = `d${randomBytes(8).toString('hex')}`;
      const check: Check = { id, caller: { wait, resolve, reject } };
      this.check = check;
      this.peer.call('check', id, request, files).catch((error: Error) => {
        check.failure = error;
        reject(error);
      });
    });
  }

  /** Any check that is going on rejects with `reason`. */
  async close(reason: Error): Promise<void> {
    this.isEnded = true;
    this.log = new DraftLog();
    this.peer.fail(reason);
    await this.worker.terminate();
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
