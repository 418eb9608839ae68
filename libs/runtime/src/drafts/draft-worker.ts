import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { sentFiles, type LoadedJob } from '@aircut/formats';
import type { StoreLocation } from '@aircut/store';
import { Peer } from '../threads/peer.js';
import type { SentJob } from '../workers/submission.js';
import { Draft, type DraftUpdate } from './draft.js';

/** What the main thread is told. */
export interface DraftNews {
  /** A job's inputs by hash. Those that the job before it had are null. */
  loaded(inputs: Map<string, Uint8Array | null>): void;
  update(update: DraftUpdate): void;
}

const draft = new Draft();
let sentInputs = new Set<string>();
let latest = new AbortController();

function sendInputs({ blobs }: LoadedJob): void {
  const inputs = new Map<string, Uint8Array | null>();
  for (const [hash, content] of blobs) {
    if (sentInputs.has(hash)) inputs.set(hash, null);
    else inputs.set(hash, typeof content === 'string' ? new TextEncoder().encode(content) : content);
  }
  sentInputs = new Set(inputs.keys());
  peer.tell('loaded', inputs);
}

const calls = {
  /** The check before must have ended. It rejects if the job cannot be loaded, or if it is cancelled. */
  async check(run: string, { request, files }: SentJob): Promise<void> {
    latest = new AbortController();
    const sources = { files: sentFiles(files), store: workerData as StoreLocation };
    const onUpdate = (update: DraftUpdate): void => peer.tell('update', update);
    await draft.check(request, sources, { run, signal: latest.signal, onLoaded: sendInputs, onUpdate });
  },
  cancel: (): void => latest.abort(),
};
export type DraftCalls = typeof calls;

const peer: Peer<DraftNews> = new Peer(parentPort as MessagePort, calls);
