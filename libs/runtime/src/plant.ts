import { endsWithin, openKafka, systemClock } from '@aircut/adapters';
import { EMERGENCY_STOP } from '@aircut/machine';
import { openStore, type EventStore, type StoreLocation } from '@aircut/store';
import { BusService, type BusStatus } from './bus/bus-service.js';
import { DraftService } from './drafts/draft-service.js';
import type { KeptDigest } from './log/digest-kept.js';
import { follow, type Subscriber } from './log/feed.js';
import type { PlantConfig, TwinEntry } from './server-file.js';
import { setUpTwins } from './set-up-twins.js';
import type { HealthBoard } from './shards/health-board.js';
import { ShardPool } from './shards/shard-pool.js';
import { REVIEW_EVERY, StaleNotices } from './stale-notices.js';
import { StoreThread } from './threads/store-thread.js';
import { openThreadedStore } from './threads/threaded-store.js';
import type { WriteMonitor } from './threads/write-monitor.js';
import { TwinService } from './twins/twin-service.js';
import { Retention } from './upkeep/retention.js';
import { Webhook } from './webhook.js';
import { ReaderThread } from './workers/reader-thread.js';
import { RunService } from './workers/run-service.js';
import { WorkerPool } from './workers/worker-pool.js';

/** How long a health check waits for a trial read and write. Those that take longer show in a later check. */
const PROBE_MS = 100;
const LEAVING_MS = 5000;
const REPEAT_CHECK_MS = 2000;
/** Repeating twins pause after this long without a request, so that a forgotten demo does not fill the disk. */
const UNWATCHED_MS = 10 * 60_000;

interface PlantSettings {
  /** The most twins in the store before callers are refused another. */
  readonly maxTwins?: number;
  /** Is told of failures that no caller is waiting for. */
  readonly onFault: (error: unknown) => void;
  /** Is told of an adapter's troubles, and of the bus's. */
  readonly onWarning: (message: string) => void;
}

/** All that one server holds: a store, its twins, and the threads that do its work. */
export class Plant {
  readonly twins: TwinService;
  readonly runs: RunService;
  readonly drafts: DraftService;
  readonly health: HealthBoard;
  readonly pool = new WorkerPool();
  private readonly shards: ShardPool;
  private readonly reader: ReaderThread;
  private busService: BusService | undefined;
  private webhook: Webhook | undefined;
  private retention: Retention | undefined;
  private repeater: NodeJS.Timeout | undefined;
  private staleReview: NodeJS.Timeout | undefined;
  private probing: Promise<unknown> | undefined;
  private lastVisit = performance.now();
  private followers = 0;

  private constructor(
    private readonly store: EventStore,
    private readonly monitor: WriteMonitor,
    private readonly storeThread: StoreThread,
    readonly location: StoreLocation,
    private readonly settings: PlantSettings,
  ) {
    const { onFault, onWarning, maxTwins } = settings;
    this.reader = new ReaderThread(storeThread, onFault);
    this.runs = new RunService(store, location, this.pool, this.reader, onFault);
    this.drafts = new DraftService(location);
    this.shards = new ShardPool({
      store,
      storeThread,
      monitor,
      onFault,
      onWarning,
      onNotice: (notice) => this.webhook?.send(notice),
    });
    this.health = this.shards.board;
    this.twins = new TwinService({ store, clock: systemClock, maxTwins }, this.shards);
  }

  static async open(location: StoreLocation, settings: PlantSettings): Promise<Plant> {
    // A store that is new, old or unusable is made, migrated or refused here, before any other thread opens it.
    await (await openStore(location)).close();
    const storeThread = new StoreThread(location, settings.onFault);
    const { store, monitor } = await openThreadedStore(storeThread.access());
    return new Plant(store, monitor, storeThread, location, settings);
  }

  get subscriptions(): number {
    return this.followers;
  }

  get bus(): BusStatus | undefined {
    return this.busService?.status;
  }

  get lostNotices(): number {
    return this.webhook?.lost ?? 0;
  }

  /** Other servers write to its store too. */
  get isShared(): boolean {
    return this.store.isShared;
  }

  get isStoring(): boolean {
    return this.shards.storeTrouble === undefined;
  }

  async setUp({ twins: entries, kafka, webhook }: PlantConfig): Promise<void> {
    const { store, twins, runs } = this;
    const { onFault, onWarning: warn } = this.settings;
    this.shards.expectMirrored(entries.flatMap(({ id, adapters }) => (adapters?.length ? id : [])));
    if (webhook !== undefined) this.webhook = new Webhook(webhook, systemClock, warn);
    const bus = kafka && (await openKafka(kafka, warn));
    await twins.recover();
    await setUpTwins({ store, twins, runs, warn }, entries);
    this.busService =
      kafka && bus && new BusService({ bus, clock: systemClock, store, twins, runs, warn }, kafka);
    const trimmed = entries.flatMap(({ id, keepDays }) => (keepDays === undefined ? [] : { id, keepDays }));
    if (trimmed.length > 0)
      this.retention = new Retention(
        this.storeThread,
        { twins: trimmed, hasBus: kafka !== undefined },
        this.settings,
      );
    if (this.webhook !== undefined) this.tellOfStaleTwins(entries, this.webhook);
    const repeating = entries.filter(({ run }) => run === 'repeatedly');
    this.repeater = setInterval(() => void this.restartFinished(repeating).catch(onFault), REPEAT_CHECK_MS);
  }

  noteVisit(): void {
    this.lastVisit = performance.now();
  }

  async versionOf(stream: string): Promise<number> {
    return (await this.store.head(stream)).version;
  }

  /** The digest of all a twin's events that are kept, computed as a run's is. */
  async digestOf(twin: string): Promise<KeptDigest> {
    return this.reader.peer.call('digest', await this.twins.stream(twin));
  }

  follow(stream: string, after: number, subscriber: Subscriber): () => void {
    const stop = follow(this.store, stream, after, subscriber);
    this.followers++;
    return () => {
      this.followers--;
      stop();
    };
  }

  /** Why events cannot be stored, or undefined if they can. */
  async checkStore(): Promise<string | undefined> {
    const { store, monitor } = this;
    this.probing ??= Promise.all([store.head(''), monitor.refresh()]).finally(
      () => (this.probing = undefined),
    );
    const failure = await endsWithin(PROBE_MS, this.probing).then(
      () => undefined,
      (error: Error) => error.message,
    );
    return failure ?? (store.isAway ? 'the database does not answer' : this.shards.storeTrouble);
  }

  async close(): Promise<void> {
    clearInterval(this.repeater);
    clearInterval(this.staleReview);
    if (this.busService !== undefined && !(await endsWithin(LEAVING_MS, this.busService.close())))
      this.settings.onWarning('stopped waiting for the bus');
    await Promise.all([
      this.pool.close(),
      this.drafts.close(),
      this.shards.close(),
      this.reader.close(),
      this.retention?.close(),
    ]);
    await Promise.all([this.webhook?.close(), this.store.close()]);
    await this.storeThread.close();
  }

  /** Only of this server's own twins, since another server's look stale whenever they stand still. */
  private tellOfStaleTwins(entries: readonly TwinEntry[], webhook: Webhook): void {
    const notices = new StaleNotices(
      entries.map(({ id }) => id),
      {
        healthOf: (id) => this.health.healthOf(id),
        isInCycle: async (id) => (await this.twins.view(id)).state.mirroredSince !== null,
      },
      (notice) => webhook.send(notice),
    );
    let review: Promise<void> | undefined;
    this.staleReview = setInterval(() => {
      review ??= notices
        .review()
        .catch(this.settings.onFault)
        .finally(() => (review = undefined));
    }, REVIEW_EVERY * 1000);
  }

  private async restartFinished(entries: readonly TwinEntry[]): Promise<void> {
    if (this.followers === 0 && performance.now() - this.lastVisit > UNWATCHED_MS) return;
    for (const { id } of entries) {
      const { activity, outcome, line, signals } = (await this.twins.view(id)).state;
      // After a jog the line is 0. Whoever jogged the machine has taken over, so it is not restarted.
      if (activity === 'idle' && outcome === 'completed' && line > 0 && !signals?.[EMERGENCY_STOP])
        await this.shards.obey(id, { type: 'start' });
    }
  }
}
