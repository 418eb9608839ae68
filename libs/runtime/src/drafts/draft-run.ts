import { randomBytes } from 'node:crypto';
import type { LoadedJob } from '@aircut/formats';
import { chainOn, EMPTY_HEAD, type NewEvent, type StoredEvent } from '@aircut/store';
import { EVENT_SCHEMA, type TwinEvent } from '@aircut/twin';
import { RESULT_EVENTS } from '@aircut/verify';
import { unseal } from '../log/records.js';
import type { DraftVerdict, Fault } from '../results.js';
import { RunSealer } from '../runs/run-sealer.js';
import { verdictFrom } from '../runs/verdict.js';

const IS_RESULT = new Set<string>(RESULT_EVENTS);

export function checkId(): string {
  return `d${randomBytes(8).toString('hex')}`;
}

/** A run's first or last event as a store would give it, for the code that reads verdicts. */
function asStored(event: NewEvent): StoredEvent {
  return chainOn(EMPTY_HEAD, { stream: 'draft', expectedVersion: 0, events: [event] }, new Set())[0];
}

/** One check of a draft. It seals events as those of a stored run are, and keeps what its verdict needs of them. */
export class DraftRun {
  private readonly sealer: RunSealer;
  private readonly bodyHashes: string[] = [];
  /** The events that the verdict rests on, each with how many events came before it. */
  private results: { readonly after: number; readonly event: TwinEvent }[] = [];
  private resumedAt: DraftVerdict['resumedAt'];
  private untaken: NewEvent[] = [];
  private taken = 0;
  private started: StoredEvent | undefined;
  private ended: StoredEvent | undefined;
  private latest: DraftVerdict | undefined;

  constructor(
    private readonly job: LoadedJob,
    id = checkId(),
  ) {
    const programs = job.programs.map(({ name }) => name);
    this.sealer = new RunSealer(EVENT_SCHEMA, id, { programs, stockFrom: job.stockFrom });
  }

  /** `error` goes with a RunEnded whose program has a mistake. */
  add(events: readonly TwinEvent[], error?: Fault): void {
    for (const event of events) {
      const sealed = this.sealer.seal(event, error);
      const after = this.bodyHashes.length;
      this.untaken.push(sealed);
      this.bodyHashes.push(sealed.bodyHash);
      if (event.type === 'RunStarted') this.started = asStored(sealed);
      if (event.type === 'RunEnded') this.ended = asStored(sealed);
      if (!IS_RESULT.has(event.type)) continue;
      // It is read back from its stored form, so that the verdict is that of a stored run in every detail.
      this.results.push({ after, event: unseal(sealed) });
      this.latest = undefined;
    }
  }

  /** Call it once the first event has been taken. The others up to `count` are those of the earlier run. */
  resume(earlier: DraftRun, count: number, resumedAt: DraftVerdict['resumedAt']): void {
    for (const bodyHash of earlier.bodyHashes.slice(1, count)) {
      this.sealer.addSealed(bodyHash);
      this.bodyHashes.push(bodyHash);
    }
    this.results = earlier.results.filter(({ after }) => after < count);
    this.taken = count;
    this.resumedAt = resumedAt;
    this.latest = undefined;
  }

  /** The events since the last call, and how many came before them. */
  take(): { after: number; events: NewEvent[] } {
    const { taken: after, untaken: events } = this;
    this.taken += events.length;
    this.untaken = [];
    return { after, events };
  }

  verdict(): DraftVerdict {
    const { started, ended, job, results, resumedAt } = this;
    if (started === undefined) throw new Error('a run has no verdict before its first event');
    this.latest ??= {
      ...verdictFrom(
        { started, ended },
        job.setup,
        results.map(({ event }) => event),
        job.programs,
      ),
      ...(resumedAt && { resumedAt }),
    };
    return this.latest;
  }
}
