import { ConflictError } from '@aircut/basics';
import type { ByteSink } from '@aircut/formats';
import type { EventStore, ReadRange, StoreLocation } from '@aircut/store';
import { EXPORTS, type ExportFormat } from '../jobs/exports.js';
import { present, type LoggedEvent } from '../log/records.js';
import type { Replay, RunSummary, Verdict } from '../results.js';
import { findRun, summarise } from '../runs/catalogue.js';
import { cancelAbandoned } from '../runs/run-writer.js';
import { isFiltered, searchRuns, type RunSearch } from '../runs/search-runs.js';
import { readVerdict } from '../runs/verdict.js';
import type { ReaderThread } from './reader-thread.js';
import type { RunReport, RunTask, StoredSetup } from './run-worker.js';
import type { Submission } from './submission.js';
import type { Work, WorkerPool } from './worker-pool.js';

/** The verdict of a run with up to this many events is read in a moment, and needs no other thread. */
const SHORT_RUN = 100;
/** So is a list that reaches no further back than this many runs. */
const SHORT_LIST = 200;

/** `progress`, from 0 to 1, is there while this server is working on the run. */
type Followed<T> = T & { progress?: number };

interface Download {
  name: string;
  type: string;
  write(sink: ByteSink): Promise<void>;
}

/** The runs of a store, for a server. */
export class RunService {
  private readonly active = new Map<string, { readonly work: Work; progress: number }>();

  constructor(
    private readonly store: EventStore,
    private readonly location: StoreLocation,
    private readonly pool: WorkerPool,
    private readonly reader: ReaderThread,
    private readonly onFault: (error: unknown) => void,
  ) {}

  /** Rejects if the job cannot be loaded. */
  async submit(submission: Submission, wait: boolean): Promise<Followed<Verdict>> {
    const { run, work } = await this.start(submission);
    if (wait) await work.finished;
    return this.verdict(run);
  }

  /** Makes a job ready for a twin to load. One with a program is verified, and gives its run. */
  prepare(submission: Submission): Promise<string | StoredSetup> {
    return new Promise((resolve, reject) => {
      this.start({ ...submission, mayLackProgram: true }, resolve)
        .then(({ run, work }) => work.finished.then(() => resolve(run)))
        .catch(reject);
    });
  }

  async list(search: RunSearch): Promise<Followed<RunSummary>[]> {
    const isShort = !isFiltered(search) && search.limit + (search.offset ?? 0) <= SHORT_LIST;
    const runs = await (isShort ? searchRuns(this.store, search) : this.reader.peer.call('search', search));
    return runs.map((summary) => this.followed(summary));
  }

  async verdict(run: string): Promise<Followed<Verdict>> {
    const { store, reader } = this;
    const record = await findRun(store, run);
    const isShort = (await store.head(record.started.stream)).version <= SHORT_RUN;
    return this.followed(await (isShort ? readVerdict(store, record) : reader.peer.call('verdict', run)));
  }

  async cancel(run: string): Promise<Verdict> {
    await this.active.get(summarise(await findRun(this.store, run)).run)?.work.cancel();
    return this.verdict(run);
  }

  state(run: string, at = Infinity): Promise<Replay> {
    return this.reader.peer.call('state', run, at);
  }

  async stream(run: string): Promise<string> {
    return (await findRun(this.store, run)).started.stream;
  }

  async events(run: string, range: ReadRange): Promise<LoggedEvent[]> {
    return (await this.store.read(await this.stream(run), range)).map(present);
  }

  /** The run is found before anything is written, so that a wrong id can still be refused. */
  async export(run: string, format: ExportFormat): Promise<Download> {
    const { reader } = this;
    const { run: id } = summarise(await findRun(this.store, run));
    reader.expectRoomForExport();
    return {
      name: `${id}.${format}`,
      type: EXPORTS[format].type,
      write: (sink) => reader.export(id, format, sink),
    };
  }

  import(archive: Uint8Array): Promise<RunSummary> {
    return this.reader.peer.call('import', archive);
  }

  input(hash: string): Promise<Uint8Array> {
    return this.reader.peer.call('input', hash);
  }

  /** Resolves once the run is in the store. */
  private start(
    submission: Submission,
    onSetup?: (stored: StoredSetup) => void,
  ): Promise<{ run: string; work: Work }> {
    return new Promise((resolve, reject) => {
      let run: string | undefined;
      const work = this.pool.start<RunReport>({
        script: new URL('run-worker.js', import.meta.url),
        data: { ...submission, location: this.location } satisfies RunTask,
        onReport: (report) => {
          if ('setup' in report) return onSetup?.(report);
          if ('run' in report) resolve({ run: (run = report.run), work });
          if (run !== undefined) this.active.set(run, { work, progress: 0, ...report });
        },
        onCancelled: () =>
          run === undefined ? undefined : cancelAbandoned(this.store, run).catch(this.onFault),
      });
      void work.finished
        .catch((error: Error) => (run === undefined ? reject(error) : this.onFault(error)))
        .then(() => {
          if (run === undefined) reject(new ConflictError('the job was stopped before it began'));
          else this.active.delete(run);
        });
    });
  }

  private followed<T extends RunSummary>(summary: T): Followed<T> {
    return summary.status === 'unfinished'
      ? { ...summary, progress: this.active.get(summary.run)?.progress }
      : summary;
  }
}
