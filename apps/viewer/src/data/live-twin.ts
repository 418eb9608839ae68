import { clamp } from '@aircut/basics';
import { followTwin, NO_ANSWER, ServerApi, type UnstoredWarning } from '@aircut/client';
import { SensorLog } from '@aircut/compare';
import { Trace } from '@aircut/playback';
import { readScene } from '@aircut/scene';
import { evolve, type EventOf, type TwinState } from '@aircut/twin';
import type { LoggedEvent, NamedTwin, OpenFindings, ScanSoFar, TwinHealth } from '@aircut/runtime';
import { computed, signal, type Signal } from '@preact/signals';
import { useState } from 'preact/hooks';
import { Cloud } from '../scan/cloud.js';
import { Session } from '../session.js';
import { get, input, pause, post } from './api.js';
import { useLoad, type Loading } from './hooks.js';
import { loadRun } from './recorded-run.js';
import { ScanFeed } from './scan-feed.js';
import type { TwinFindings } from './twin-findings.js';
import { readHistory, withCommands } from './twin-history.js';

/** The picture runs this many seconds behind the newest sample, so that there is always one to move towards. */
const DELAY = 0.25;
/** A time that goes back by more seconds than this is of a clock that has started again. */
const CLOCK_RESET = 3;
const REOPEN_MS = 500;
/** A twin that is no longer followed stays on the page until the next has opened, and may look well for this long. */
const HANDOVER_MS = 3000;
const UNSTORED_POLL_MS = 1000;
const KEPT_SECONDS = 60;
/** A machine whose position has not been reported for this long is taken to stand still. */
const STILL_MS = 1500;

const isInCycle = ({ activity, outcome, line }: TwinState): boolean =>
  activity === 'running' || activity === 'held' || (activity === 'idle' && outcome !== null && line > 0);

/** A twin as it is now, kept up to date. */
export class LiveTwin {
  private readonly stored: Signal<TwinState>;
  /** What the server knows of the twin while it cannot store events, and so cannot send them. */
  private readonly unstored = signal<TwinState | undefined>(undefined);
  readonly state = computed(() => this.unstored.value ?? this.stored.value);
  readonly health: Signal<TwinHealth>;
  readonly isConnected = signal(false);
  /** The newest from the laser that is in the spindle. */
  readonly profiles = signal<EventOf<'ProfilesRead'> | undefined>(undefined);
  /** What the twin has said that it does not check, since its last cycle. */
  readonly unchecked = signal<readonly EventOf<'AssumptionMade'>[]>([]);
  /** The last minute's readings of its sensors. It holds no profiles. */
  readonly sensors = new SensorLog([]);
  private readonly scan: ScanFeed;
  /** When the trace last grew, by the page's clock. */
  private grewAt = -Infinity;
  private frameRequest = 0;

  private constructor(
    readonly session: Session,
    private readonly twin: NamedTwin,
    last: LoggedEvent,
    readonly findings: TwinFindings,
    scanned: ScanSoFar | undefined,
    stop: AbortSignal,
    private readonly reopen: () => void,
  ) {
    this.stored = signal(twin.state);
    this.health = signal(twin.health);
    if (twin.health.state === 'unrecorded') this.unstored.value = twin.state;
    this.scan = new ScanFeed(twin.id, session, scanned, stop);
    session.ghost.note(twin.state);
    void this.follow(last, stop);
    void this.pollUnstored(stop);
    stop.addEventListener('abort', () => {
      cancelAnimationFrame(this.frameRequest);
      setTimeout(() => (this.health.value = NO_ANSWER), HANDOVER_MS);
    });
    this.animate(performance.now());
  }

  /** `reopen` is called when the twin has changed too much to follow, as when another job is loaded. */
  static async open(id: string, stop: AbortSignal, reopen: () => void): Promise<LiveTwin> {
    const twin = await get<NamedTwin>(`twins/${id}`, stop);
    const [{ last, events, findings }, scene, run] = await Promise.all([
      readHistory(twin, stop),
      readScene(twin.state, input),
      twin.state.run === null ? undefined : loadRun(twin.state.run, stop),
    ]);
    const hasLaser = Object.values(scene.setup?.tools ?? {}).some(({ sensor }) => sensor !== undefined);
    const scanned = hasLaser || twin.state.tool?.sensor ? await ScanFeed.soFar(id, stop) : undefined;
    stop.throwIfAborted();
    const session = new Session({
      scene,
      trace: new Trace(scene.machine, twin.state),
      plan: run?.trace,
      programs: run?.programs ?? [],
      cloud: new Cloud(scene.machine),
      maps: run?.maps ?? [],
      isLive: true,
    });
    const live = new LiveTwin(session, twin, last, findings, scanned, stop, reopen);
    live.note(events);
    return live;
  }

  command(body: object): Promise<unknown> {
    return post(`twins/${this.twin.id}/commands`, body);
  }

  /** Answers once the machine has done it, with its step or its verdict. */
  perform<T>(body: object): Promise<T> {
    return post(`twins/${this.twin.id}/commands?wait=true`, body);
  }

  private async follow({ version: from, hash }: LoggedEvent, stop: AbortSignal): Promise<void> {
    const server = new ServerApi(new URL('.', location.href));
    const onConnection = (isUp: boolean): void => void (this.isConnected.value = isUp);
    const onHealth = (health: TwinHealth): void => {
      this.health.value = health;
      if (health.state === 'live') this.unstored.value = undefined;
    };
    const onWarning = (warning: UnstoredWarning): void => this.warn(warning);
    try {
      for await (const page of followTwin(
        server,
        this.twin.id,
        { from, hash, signal: stop, onConnection, onHealth, onWarning },
        Infinity,
      ))
        this.take(page);
    } catch {
      // The server has another history, or wants a token. Opening the twin afresh deals with both.
      onConnection(false);
      onHealth(NO_ANSWER);
      await pause(REOPEN_MS);
      if (!stop.aborted) this.reopen();
    }
  }

  private warn(warning: UnstoredWarning): void {
    this.unstored.value = evolve(this.state.value, warning);
    if (warning.type === 'FindingRaised') this.findings.add([warning.finding]);
    this.session.findings.value = this.findings.current;
  }

  /** Only warnings are sent while nothing is stored, and each only once. This gets the rest, and any that were missed. */
  private async pollUnstored(stop: AbortSignal): Promise<void> {
    const isUnrecorded = (): boolean => this.health.value.state === 'unrecorded';
    const route = `twins/${this.twin.id}`;
    const readState = async (): Promise<void> => {
      const before = this.unstored.value;
      const { state } = await get<NamedTwin>(route, stop);
      // A warning that came meanwhile may be newer than this answer.
      if (isUnrecorded() && this.unstored.value === before) this.unstored.value = state;
    };
    const readFindings = async (): Promise<void> => {
      this.findings.add((await get<OpenFindings>(`${route}/findings`, stop)).findings);
      this.session.findings.value = this.findings.current;
    };
    // Each has a loop of its own, since the findings need the store, which may not answer. Health tells of a failure.
    const poll = async (read: () => Promise<void>): Promise<void> => {
      for (; !stop.aborted; await pause(UNSTORED_POLL_MS)) if (isUnrecorded()) await read().catch(() => {});
    };
    await Promise.all([readState, readFindings].map(poll));
  }

  private take(events: LoggedEvent[]): void {
    const { trace, revision } = this.session;
    if (events.some(({ type }) => type === 'JobLoaded' || type === 'MachineChanged')) return this.reopen();
    const { end } = trace;
    for (const event of events) {
      if (event.type === 'CycleStarted') this.session.startCycle();
      if (event.type === 'DriveStarted') this.startDrive(event);
      trace.append(event);
      this.scan.observe(event, trace.state);
      if (event.type === 'SensorRead') this.sensors.append(event, trace.state);
      if (event.type.startsWith('Ghost')) this.session.ghost.note(trace.state);
      this.noteUnchecked(event);
    }
    // A source whose clock has started again cannot be drawn on the same time line.
    if (trace.state.time < trace.end - CLOCK_RESET) return this.reopen();
    if (trace.end - trace.start > 1.5 * KEPT_SECONDS)
      trace.dropBefore(Math.max(0, trace.sampleAt(trace.end - KEPT_SECONDS) - 1));
    this.sensors.dropReadingsBefore(trace.state.time - KEPT_SECONDS);
    if (trace.end > end) this.grewAt = performance.now();
    this.stored.value = trace.state;
    const hasCaughtUp = trace.state.time >= this.state.value.time && this.health.value.state !== 'unrecorded';
    if (hasCaughtUp) this.unstored.value = undefined;
    this.findings.observe(events);
    this.note(events);
    revision.value++;
  }

  /** A driven run sets out from home, with no motion to take the picture there. */
  private startDrive({ time, axes }: EventOf<'DriveStarted'>): void {
    this.session.trace.append({ type: 'AxesSampled', time, axes, line: 0 });
  }

  private noteUnchecked(event: LoggedEvent): void {
    const { unchecked } = this;
    const { activity, isDriven } = this.session.trace.state;
    if (event.type === 'CycleStarted' || event.type === 'DriveStarted') unchecked.value = [];
    if (event.type !== 'AssumptionMade' || isDriven || activity === 'running' || activity === 'held') return;
    unchecked.value = [...unchecked.value.filter(({ message }) => message !== event.message), event];
  }

  /** Keeps what the panels show of events, old or new. */
  private note(events: readonly LoggedEvent[]): void {
    const { findings, transcript, followsPlan } = this.session;
    findings.value = this.findings.current;
    transcript.value = withCommands(transcript.value, events);
    followsPlan.value = transcript.value === undefined && isInCycle(this.state.value);
    const newest = events.findLast(({ type }) => type === 'ProfilesRead' || type === 'ToolChanged');
    if (newest !== undefined) this.profiles.value = newest.type === 'ProfilesRead' ? newest : undefined;
  }

  private animate(previous: number): void {
    this.frameRequest = requestAnimationFrame((now) => {
      const { time, trace } = this.session;
      const lag = trace.end - time.value;
      // Running a little faster or slower as the lag grows or shrinks hides the unevenness of the network.
      const step = (Math.max(0, now - previous) / 1000) * clamp(lag / DELAY, 0.5, 8);
      const { activity } = trace.state;
      const mayMove = trace.isReal || activity === 'running' || activity === 'jogging';
      // The end of a trace has no feed, so the picture of a moving machine stays just short of it.
      const newest = mayMove && now - this.grewAt < STILL_MS ? trace.end - 1e-4 : trace.end;
      time.value = lag > 10 ? newest : Math.min(newest, time.value + step);
      this.animate(now);
    });
  }
}

/** `openings` counts the times that the twin had changed too much to follow, and was opened again. */
export function useLiveTwin(id: string): Loading<{ openings: number; twin: LiveTwin }> {
  const [openings, setOpenings] = useState(0);
  return useLoad(`${id} ${openings}`, async (stop) => ({
    openings,
    twin: await LiveTwin.open(id, stop, () => setOpenings(openings + 1)),
  }));
}
