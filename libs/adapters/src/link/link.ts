import { own } from '@aircut/basics';
import type { Observation } from '@aircut/twin';
import { pause, systemClock } from '../adapter.js';
import { now } from '../fields/time.js';
import type { Reading, Session } from '../source.js';
import { Backlog, type Report, type Sender } from './backlog.js';
import { LATE_ALARM, withLateAlarms } from './late-alarms.js';
import { LinkGroup, type Member } from './link-group.js';
import type { LinkPort } from './link-port.js';
import type { ShedLevel } from './path-thinner.js';
import { SourceClock } from './source-clock.js';
import { SteadyClock } from './steady-clock.js';
import { Translator, type AxisFit } from './translator.js';

const FIRST_WAIT = 0.25;
const LONGEST_WAIT = 10;
/** A connection that lasts this many seconds starts the back-off afresh. */
const STEADY = 10;
const WARN_EVERY = 10;
const USUAL_STALE_AFTER = 10;
/** A source at rest is asked for this many signs of life in the time after which its twin is stale. */
const HEARTBEATS = 4;

const UNREACHABLE = 'Check that the machine is on, and its cable and address.';
const NO_NAME = 'Check the spelling of its name, or give its address.';
const SOCKET_REMEDIES: Record<string, string> = {
  ECONNREFUSED: 'Nothing is listening there. Check the port, and that the source is running.',
  EHOSTUNREACH: UNREACHABLE,
  ENETUNREACH: UNREACHABLE,
  ETIMEDOUT: UNREACHABLE,
  ENOTFOUND: NO_NAME,
  EAI_AGAIN: NO_NAME,
};

function reasonFor({ message, code = '', remedy }: Error & { code?: string; remedy?: string }): string {
  return [message || code, remedy ?? own(SOCKET_REMEDIES, code)].filter(Boolean).join('. ');
}

export interface LinkOptions extends AxisFit {
  readonly staleAfter?: number;
  /** False if the adapter's settings name no axis. */
  readonly mayGiveAxes?: boolean;
}

export interface LinkStatus {
  readonly name: string;
  /** True once it has given a position, false if its settings cannot give any, and otherwise undefined. */
  readonly givesAxes: boolean | undefined;
  readonly isUp: boolean;
  /** Why it is down. */
  readonly reason?: string;
  /** Seconds since its last data or heartbeat, or Infinity if there has been none. A connection is neither. */
  readonly silentFor: number;
  /**
   * Each axis that it gives has come since the latest connection or gap, or it has resumed with nothing lost. This is
   * false too while the source says that it does not know one of them.
   */
  readonly hasPositions: boolean;
  /** The axes that the source has spoken of since the latest connection or gap, and does not know. */
  readonly unknownAxes: readonly string[];
  /**
   * The age in seconds of the oldest reading that the twin has not yet taken, or 0 if there is none. Where links share
   * the axes, it takes in readings that are late on their way from the source.
   */
  readonly waitingFor: number;
}

/** Keeps one source connected to one twin, and records each time that the connection was down. */
export class Link {
  private readonly translator: Translator;
  private readonly backlog: Backlog;
  private readonly self: Sender & Member;
  private readonly steadyClock: SteadyClock;
  private readonly stop = new AbortController();
  private readonly running: Promise<void>;
  private cursor: string | undefined;
  private trouble: string | undefined;
  private hasHistory: boolean;
  private untoldGap: string | undefined;
  private heardAt = -Infinity;
  private warnedAt = -Infinity;
  private unsaid = 0;
  /** Set once its axes are joined to those of another link. */
  private sourceClock: SourceClock | undefined;
  /** The reading that stops a cycle and those since, while they wait for an alarm that explains the stop. */
  private stopping: { readings: Reading[]; cancel(): void } | undefined;

  constructor(
    private readonly name: string,
    private readonly connect: (session: Session) => Promise<void>,
    private readonly options: LinkOptions,
    private readonly twin: LinkPort,
    private readonly group = new LinkGroup(twin),
  ) {
    const warn = (message: string): void => this.warn(message);
    const lineOfBlock: LinkPort['lineOfBlock'] = (block, after) => twin.lineOfBlock(block, after);
    const translator = new Translator(twin.machine, options, lineOfBlock, warn, group.peers);
    this.translator = translator;
    this.backlog = options.mayGiveAxes === false ? new Backlog(twin) : group.backlog;
    this.self = {
      name,
      translator,
      warn,
      dropped: (reason) => this.noteDropped(reason),
      afterGap: () => this.send(this.trouble === undefined ? translator.retellExecution() : []),
    };
    group.join(this.self);
    translator.status.recall(twin.state);
    const earlier = own(twin.state.links, name);
    // The twin's state does not say which link gave each axis, so a link that may give only some starts afresh.
    this.cursor = group.mayShare && options.mayGiveAxes !== false ? undefined : earlier?.cursor;
    this.hasHistory = earlier !== undefined;
    // A cycle goes on across a restart. With several links, the twin's time may be by another's clock.
    const isMidCycle = twin.state.mirroredSince !== null && Object.keys(twin.state.links).length === 1;
    this.steadyClock = new SteadyClock(this.hasHistory && isMidCycle ? twin.state.time : undefined);
    this.running = this.run();
  }

  get status(): LinkStatus {
    const { name, translator, trouble, self } = this;
    const time = systemClock.now();
    const oldest = this.backlog.oldestFrom(self) ?? this.group.merger.oldestFrom(self) ?? time;
    return {
      name,
      givesAxes: translator.given.size > 0 || (this.options.mayGiveAxes === false ? false : undefined),
      isUp: trouble === undefined,
      ...(trouble !== undefined && { reason: trouble }),
      silentFor: time - this.heardAt,
      hasPositions: trouble === undefined && translator.hasPositions,
      unknownAxes: translator.unknownAxes,
      waitingFor: Math.max(time - oldest, this.sourceClock?.lateness(now()) ?? 0),
    };
  }

  /** Above 0, drops the positions that lie within 0.02 mm (level 1) or 0.1 mm (level 2) of the path that is left. */
  shed(level: ShedLevel): void {
    this.backlog.shed(level);
  }

  /** Hands readings to the twin at most this often. Shedding implies 0.05 s at level 1, and 0.1 s at level 2. */
  gather(seconds: number): void {
    this.backlog.gather = seconds;
  }

  /** Resolves once the twin has taken all that was read. */
  async close(): Promise<void> {
    this.stop.abort();
    await this.running;
    if (this.sourceClock !== undefined) this.group.merger.flush();
    await this.backlog.close();
  }

  private async run(): Promise<void> {
    const { signal } = this.stop;
    this.noteDown(this.hasHistory ? 'the server was not running' : 'not connected yet');
    for (let wait = FIRST_WAIT; !signal.aborted; wait = Math.min(LONGEST_WAIT, wait * 2)) {
      const began = systemClock.now();
      const reason = await this.connect(this.session()).then(() => 'the connection was closed', reasonFor);
      this.releaseStop();
      if (!signal.aborted && reason !== this.trouble) this.twin.warn(reason);
      if (!signal.aborted && this.trouble === undefined) this.leaveOthers(reason);
      this.noteDown(signal.aborted ? 'the server stopped' : reason);
      if (systemClock.now() - began > STEADY) wait = FIRST_WAIT;
      await pause(systemClock, wait * (0.75 + Math.random() / 2), signal);
    }
  }

  private session(): Session {
    const { twin, translator, backlog } = this;
    return {
      axes: twin.machine.joints,
      cursor: this.cursor,
      folder: twin.folder,
      signal: this.stop.signal,
      heartbeat: (this.options.staleAfter ?? USUAL_STALE_AFTER) / HEARTBEATS,
      gather: () => (this.sourceClock === undefined ? backlog.gather : 0),
      opened: (isResumed = false) => {
        const ownsAllAxes = !this.group.mayShare && this.options.mayGiveAxes !== false;
        if (this.hasHistory && !isResumed) this.noteGap(this.trouble ?? '');
        else if (this.hasHistory && ownsAllAxes) translator.resumeFrom(twin.state);
        this.hasHistory = true;
        this.trouble = undefined;
        this.send([{ type: 'LinkChanged', adapter: this.name, isUp: true }]);
      },
      heard: () => void (this.heardAt = systemClock.now()),
      read: (reading, arrival) => this.read(reading, arrival),
      lost: (reason) => {
        this.releaseStop();
        this.noteGap(reason);
      },
      warn: (message) => this.warn(message),
    };
  }

  private read(given: Reading, arrival: number | undefined): void {
    const { translator } = this;
    this.heardAt = systemClock.now();
    const steady = this.onSteadyClock(given);
    const reading = this.group.mayShare ? this.onSharedClock(steady, arrival ?? now()) : steady;
    if (reading.execution === 'running') this.releaseStop();
    if (reading.execution === 'idle' && translator.isInCycle && translator.status.hasAlarms)
      this.stopping ??= { readings: [], cancel: systemClock.after(LATE_ALARM, () => this.releaseStop()) };
    if (this.stopping === undefined) this.take(reading);
    else this.stopping.readings.push(reading);
  }

  private onSteadyClock(reading: Reading): Reading {
    const { steadyClock, translator } = this;
    // What a sensor saw is joined to the positions by its stamp, so beside them it may be late, and moves no clock.
    const isSensed =
      reading.axes === undefined && (reading.profile ?? reading.touch ?? reading.sensor) !== undefined;
    const time =
      isSensed && translator.given.size > 0
        ? reading.time + steadyClock.lead
        : steadyClock.timeOf(reading.time, this.heardAt);
    return time === reading.time ? reading : { ...reading, time };
  }

  /** The clocks of two sources may differ by years, so those that share the axes both go by the server's. */
  private onSharedClock(reading: Reading, arrival: number): Reading {
    if (this.sourceClock === undefined) {
      const names = Object.keys(reading.axes ?? {}).filter((name) => reading.axes?.[name] !== null);
      if (!this.group.isSharing(this.translator, names)) return reading;
      this.sourceClock = new SourceClock();
    }
    return { ...reading, time: this.sourceClock.serverTime(reading.time, arrival) };
  }

  private releaseStop(): void {
    if (this.stopping === undefined) return;
    const [stop, ...later] = this.stopping.readings;
    this.stopping.cancel();
    this.stopping = undefined;
    for (const reading of [withLateAlarms(stop, later), ...later]) this.take(reading);
  }

  private take(reading: Reading): void {
    this.backlog.makeRoom();
    const cursor = reading.cursor === this.cursor ? undefined : reading.cursor;
    this.cursor = cursor ?? this.cursor;
    if (this.untoldGap !== undefined && reading.axes !== undefined)
      this.noteGap(this.untoldGap, this.twin.machine.axes);
    const events = this.translator.translate(reading);
    if (events.length > 0 || cursor !== undefined)
      this.queue({ sender: this.self, arrival: this.heardAt, events, cursor }, reading.time);
  }

  /** Other links go on moving their axes, which must not be checked against these where they were last seen. */
  private leaveOthers(reason: string): void {
    if (this.sourceClock === undefined) return;
    this.sourceClock = new SourceClock();
    this.cursor = undefined;
    this.noteGap(reason);
  }

  private noteDown(reason: string): void {
    if (reason === this.trouble) return;
    this.trouble = reason;
    this.send([{ type: 'LinkChanged', adapter: this.name, isUp: false, reason: reason.slice(0, 500) }]);
  }

  private noteGap(reason: string, unseen: readonly string[] = Object.keys(this.translator.axes)): void {
    const { translator } = this;
    const axes = unseen.filter((name) => !translator.isOthers(name));
    translator.forget();
    // After a restart it is unknown whether this source reports axes, so the gap is noted again when it first does.
    this.untoldGap = unseen.length === 0 ? reason : undefined;
    this.send([
      { type: 'GapNoted', adapter: this.name, reason: reason.slice(0, 500), axes },
      ...translator.status.forget(),
    ]);
    if (axes.length > 0) this.group.noteGap(this.self);
  }

  private noteDropped(reason: string): void {
    this.group.merger.drop(this.self);
    this.warn(reason);
    this.noteGap(reason);
  }

  private warn(message: string): void {
    if (systemClock.now() - this.warnedAt < WARN_EVERY) return void this.unsaid++;
    this.twin.warn(
      this.unsaid === 0 ? message : `${message} (and ${this.unsaid} more since the last warning)`,
    );
    this.warnedAt = systemClock.now();
    this.unsaid = 0;
  }

  /** For events that are not of a reading. They happen now, after all that any link has read. */
  private send(events: readonly Observation[]): void {
    if (events.length > 0) this.queue({ sender: this.self, events }, now());
  }

  private queue(report: Report, time: number): void {
    if (this.sourceClock === undefined) this.backlog.add(report);
    else this.group.merger.add(report, time);
  }
}
