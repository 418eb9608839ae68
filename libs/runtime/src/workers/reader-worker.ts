// The thread that reads whole logs for a server, so that a long one holds up no twin and no other request.
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { bytesInMemory } from '@aircut/formats';
import { EXPORTS, type ExportFormat } from '../jobs/exports.js';
import { importArchive } from '../archive/keep-run.js';
import { digestKept, type KeptDigest } from '../log/digest-kept.js';
import { storedInput } from '../log/stored-inputs.js';
import type { Replay, RunSummary, Verdict } from '../results.js';
import { findRun, summarise } from '../runs/catalogue.js';
import { replayRun } from '../runs/replay-run.js';
import { searchRuns, type RunSearch } from '../runs/search-runs.js';
import { readVerdict } from '../runs/verdict.js';
import { yieldToOtherThreads } from '../threads/low-priority.js';
import { Peer } from '../threads/peer.js';
import type { StoreAccess } from '../threads/store-thread.js';
import { openThreadedStore } from '../threads/threaded-store.js';

export interface ReaderCalls {
  digest(stream: string): Promise<KeptDigest>;
  search(search: RunSearch): Promise<RunSummary[]>;
  verdict(run: string): Promise<Verdict>;
  state(run: string, at: number): Promise<Replay>;
  input(hash: string): Promise<Uint8Array>;
  /** `download` names the call in `write`. */
  export(run: string, format: ExportFormat, download: number): Promise<void>;
  import(archive: Uint8Array): Promise<RunSummary>;
}

export interface ReaderNews {
  /** Resolves when there is room for more. */
  write(download: number, bytes: Uint8Array): Promise<void>;
}

yieldToOtherThreads();
const { store } = await openThreadedStore(workerData as StoreAccess);
const calls: ReaderCalls = {
  digest: (stream) => digestKept(store, stream),
  search: (search) => searchRuns(store, search),
  verdict: async (run) => readVerdict(store, await findRun(store, run)),
  state: async (run, at) => replayRun(store, await findRun(store, run), at),
  input: (hash) => storedInput(store, hash),
  export: async (run, format, download) =>
    EXPORTS[format].stream({ store, record: await findRun(store, run) }, (bytes) =>
      // A copy, since a message would carry the whole of the buffer that these bytes lie in.
      main.call('write', download, new Uint8Array(bytes)),
    ),
  import: async (archive) => summarise(await importArchive(bytesInMemory(archive, 'the upload'), store)),
};
const main: Peer<ReaderNews> = new Peer(parentPort as MessagePort, calls);
