import { getHeapStatistics } from 'node:v8';
import { NotFoundError } from '@aircut/basics';
import type { StoreLocation } from '@aircut/store';
import type { LoggedEvent } from '../log/records.js';
import type { DraftVerdict } from '../results.js';
import type { SentJob } from '../workers/submission.js';
import { BusyError } from '../workers/worker-pool.js';
import type { DraftLog, EventPage } from './draft-log.js';
import { DraftThread, tooLarge } from './draft-thread.js';

interface DraftLimits {
  /** Each has a thread, with its meshes and checkpoints. */
  readonly drafts: number;
  /** Of all their events and inputs. */
  readonly bytes: number;
  readonly idleMs: number;
}

const LIMITS: DraftLimits = {
  drafts: 6,
  bytes: Math.min(1e9, getHeapStatistics().heap_size_limit / 4),
  idleMs: 15 * 60_000,
};

interface Entry {
  readonly thread: DraftThread;
  readonly expiry: NodeJS.Timeout;
}

function gone(what: string): NotFoundError {
  return new NotFoundError(what, {
    remedy: "A server keeps only each draft's latest check, and not for long. Send the draft again.",
  });
}

/** A server's drafts: checks that are kept in memory, and never stored. */
export class DraftService {
  /** By key, with the one that was used longest ago first. */
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly location: StoreLocation,
    private readonly limits = LIMITS,
  ) {}

  /** Takes the place of any earlier check of that key. Rejects if the job cannot be loaded. */
  async submit(key: string, job: SentJob, wait: boolean): Promise<DraftVerdict> {
    if (this.entries.get(key)?.thread.isEnded) void this.drop(key);
    const entry = this.entries.get(key) ?? this.open(key);
    this.noteUse(key, entry);
    return entry.thread.start(job, wait);
  }

  verdict(id: string): DraftVerdict {
    return this.find(id).verdict();
  }

  events(id: string, page: EventPage): LoggedEvent[] {
    return this.logOf(id).read(page);
  }

  input(id: string, hash: string): Uint8Array {
    const bytes = this.logOf(id).inputs.get(hash);
    if (bytes !== undefined) return bytes;
    throw new NotFoundError(`check ${id} has no input ${hash}`, { remedy: 'Check the hash.' });
  }

  async close(): Promise<void> {
    await Promise.all([...this.entries.keys()].map((key) => this.drop(key)));
  }

  private logOf(id: string): DraftLog {
    const thread = this.find(id);
    // The events of a check that failed would otherwise look as if more were to come.
    thread.verdict();
    return thread.log;
  }

  private find(id: string): DraftThread {
    const found = [...this.entries].find(([, { thread }]) => thread.id === id);
    if (found === undefined) throw gone(`there is no check "${id}"`);
    this.noteUse(...found);
    return found[1].thread;
  }

  private noteUse(key: string, entry: Entry): void {
    entry.expiry.refresh();
    this.entries.delete(key);
    this.entries.set(key, entry);
  }

  private open(key: string): Entry {
    if (this.entries.size >= this.limits.drafts && !this.dropIdlest(key))
      throw new BusyError('the server is checking too many drafts now', { remedy: 'Try again later.' });
    const thread = new DraftThread(this.location, () => this.keepWithinBytes(key));
    const expiry: NodeJS.Timeout = setTimeout(
      () => void (thread.isWorking ? expiry.refresh() : this.drop(key)),
      this.limits.idleMs,
    ).unref();
    return { thread, expiry };
  }

  private keepWithinBytes(grown: string): void {
    const total = (): number =>
      [...this.entries.values()].reduce((sum, { thread }) => sum + thread.log.bytes, 0);
    while (total() > this.limits.bytes) {
      if (this.dropIdlest(grown)) continue;
      // It stays listed, with nothing in it, so that whoever follows it is told why it ended.
      void this.entries.get(grown)?.thread.close(tooLarge());
      return;
    }
  }

  /** False if all the others are being checked. */
  private dropIdlest(spared: string): boolean {
    const idlest = [...this.entries].find(([key, { thread }]) => key !== spared && !thread.isWorking);
    if (idlest !== undefined) void this.drop(idlest[0]);
    return idlest !== undefined;
  }

  private async drop(key: string): Promise<void> {
    const entry = this.entries.get(key);
    this.entries.delete(key);
    clearTimeout(entry?.expiry);
    await entry?.thread.close(gone('the draft was dropped before its check ended'));
  }
}
