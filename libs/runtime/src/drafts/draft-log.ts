import { chainOn, EMPTY_HEAD, PAGE_BYTES, type NewEvent, type StoredEvent } from '@aircut/store';
import { present, type LoggedEvent } from '../log/records.js';

export interface EventPage {
  readonly after: number;
  readonly limit: number;
  readonly types?: readonly string[];
}

/** The events and inputs of a draft's latest check, in memory. */
export class DraftLog {
  inputs = new Map<string, Uint8Array>();
  /** Those of the latest check, and after them any of an earlier check that it may yet take over. */
  private readonly sealed: NewEvent[] = [];
  private chained: StoredEvent[] = [];
  private eventBytes = 0;

  get bytes(): number {
    return [...this.inputs.values()].reduce((sum, { length }) => sum + length, this.eventBytes);
  }

  /** A null input is kept from before. */
  setInputs(inputs: ReadonlyMap<string, Uint8Array | null>): void {
    const before = this.inputs;
    this.inputs = new Map();
    for (const [hash, bytes] of inputs) this.inputs.set(hash, bytes ?? (before.get(hash) as Uint8Array));
  }

  /** Puts events after as many others. A check's first event comes alone, and leaves the old ones for it to take over. */
  add(after: number, events: readonly NewEvent[]): void {
    const { sealed } = this;
    const dropped = after === 0 ? sealed.splice(0, 1, ...events) : sealed.splice(after);
    if (after === 0) this.chained = [];
    else for (const event of events) sealed.push(event);
    for (const { body } of dropped) this.eventBytes -= body.length;
    for (const { body } of events) this.eventBytes += body.length;

    const { chained } = this;
    const added = sealed.slice(chained.length, after + events.length);
    const append = { stream: 'draft', expectedVersion: chained.length, events: added };
    for (const event of chainOn(chained.at(-1) ?? EMPTY_HEAD, append, new Set())) chained.push(event);
  }

  read({ after, limit, types }: EventPage): LoggedEvent[] {
    const { chained } = this;
    const page: LoggedEvent[] = [];
    for (let at = after, bytes = 0; at < chained.length && page.length < limit && bytes <= PAGE_BYTES; at++) {
      if (types !== undefined && !types.includes(chained[at].type)) continue;
      page.push(present(chained[at]));
      bytes += chained[at].body.length;
    }
    return page;
  }
}
