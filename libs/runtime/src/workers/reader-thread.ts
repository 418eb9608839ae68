import { Worker, type MessagePort } from 'node:worker_threads';
import type { ByteSink } from '@aircut/formats';
import { StoreError } from '@aircut/store';
import type { ExportFormat } from '../jobs/exports.js';
import { Peer } from '../threads/peer.js';
import type { ReaderCalls, ReaderNews } from './reader-worker.js';
import { BusyError, WORKER_HEAP_MB } from './worker-pool.js';

/** An export holds its run's motion in memory until its client has read it all. */
const MOST_DOWNLOADS = 8;

/** The main thread's end of the thread that reads whole logs. That starts when it is first needed. */
export class ReaderThread {
  private running: { readonly worker: Worker; readonly peer: Peer<ReaderCalls> } | undefined;
  private readonly downloads = new Map<number, ByteSink>();
  private lastDownload = 0;

  constructor(
    /** A `StoreThread`. The package's types lead here, and must not need Node's. */
    private readonly storeThread: { access(): { readonly port: object } },
    private readonly onFault: (error: unknown) => void,
  ) {}

  get peer(): Peer<ReaderCalls> {
    return (this.running ??= this.start()).peer;
  }

  expectRoomForExport(): void {
    if (this.downloads.size >= MOST_DOWNLOADS)
      throw new BusyError('the server is sending too many exports now', { remedy: 'Try again later.' });
  }

  async export(run: string, format: ExportFormat, sink: ByteSink): Promise<void> {
    const download = ++this.lastDownload;
    this.downloads.set(download, sink);
    await this.peer.call('export', run, format, download).finally(() => this.downloads.delete(download));
  }

  async close(): Promise<void> {
    await this.running?.worker.terminate();
  }

  private start(): NonNullable<ReaderThread['running']> {
    const access = this.storeThread.access();
    const worker = new Worker(new URL('reader-worker.js', import.meta.url), {
      workerData: access,
      transferList: [access.port as MessagePort],
      resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MB },
    });
    const news: ReaderNews = { write: async (download, bytes) => this.downloads.get(download)?.(bytes) };
    const peer = new Peer<ReaderCalls>(worker, news);
    worker.on('error', this.onFault).once('exit', () => {
      this.running = undefined;
      peer.fail(new StoreError('the thread that reads logs has ended', { remedy: 'Try again.' }));
    });
    return { worker, peer };
  }
}
