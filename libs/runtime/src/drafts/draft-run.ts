import type { LoadedJob } from '@aircut/formats';
import { chainOn, EMPTY_HEAD, type NewEvent, type StoredEvent } from '@aircut/store';
import { EVENT_SCHEMA, type TwinEvent } from '@aircut/twin';
import { RESULT_EVENTS } from '@aircut/verify';
import { unseal } from '../log/records.js';
import type { Fault, Verdict } from '../results.js';
import { RunSealer } from '../runs/run-sealer.js';
import { verdictFrom } from '../runs/verdict.js';

const IS_RESULT = new Set<string>(RESULT_EVENTS);

/** A run's first or last event as a store would give it, for the code that reads verdicts. */
function asStored(event: NewEvent): StoredEvent {
  return chainOn(EMPTY_HEAD, { stream: 'draft', expectedVersion: 0, events: [event] }, new Set())[0];
}

/** One check of a draft. It seals events as those of a stored run are, and keeps what its verdict needs of them. */
export class DraftRun {
  private readonly sealer: RunSealer;
  private readonly results: TwinEvent[] = [];
  private untaken: NewEvent[] = [];
  private taken = 0;
  private started: StoredEvent | undefined;
  private ended: StoredEvent | undefined;
  private latest: Verdict | undefined;

  constructor(
    id: string,
    private readonly job: LoadedJob,
  ) {
    const programs = job.programs.map(({ name }) => name);
    this.sealer = new RunSealer(EVENT_SCHEMA, id, { programs, stockFrom: job.stockFrom });
  }

  /** `error` goes with a RunEnded whose program has a mistake. */
  add(events: readonly TwinEvent[], error?: Fault): void {
    for (const event of events) {
      const sealed = this.sealer.seal(event, error);
      this.untaken.push(sealed);
      if (event.type === 'RunStarted') this.started = asStored(sealed);
      if (event.type === 'RunEnded') this.ended = asStored(sealed);
      if (!IS_RESULT.has(event.type)) continue;
      // It is read back from its stored form, so that the verdict is that of a stored run in every detail.
      this.results.push(unseal(sealed));
      this.latest = undefined;
    }
  }

  /** The events since the last call, and how many came before them. */
  take(): { after: number; events: NewEvent[] } {
    const { taken: after, untaken: events } = this;
    this.taken += events.length;
    this.untaken = [];
    return { after, events };
  }

  verdict(): Verdict {
    const { started, ended, job, results } = this;
    if (started === undefined) throw new Error('a run has no verdict before its first event');
    return (this.latest ??= verdictFrom({ started, ended }, job.setup, results, job.programs));
  }
}
