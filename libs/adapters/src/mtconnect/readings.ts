import { InputError } from '@aircut/basics';
import type { Warn } from '../fields/faults.js';
import { isMomentary, isUnavailable, PendingReading, type Target, type Value } from '../fields/values.js';
import type { Reading } from '../source.js';
import { Availability } from './availability.js';
import { Conditions } from './conditions.js';
import type { ItemObservation, Streams } from './documents.js';
import type { ItemOptions } from './items.js';
import { valueReader, type Mapping } from './mapping.js';

/** The first sequence that has not been read, in one run of an agent. */
export interface AgentCursor {
  readonly instanceId: string;
  readonly sequence: bigint;
}

export function parseCursor(text: string | undefined): AgentCursor | undefined {
  const match = /^(\d+):(\d+)$/.exec(text ?? '');
  return match === null ? undefined : { instanceId: match[1], sequence: BigInt(match[2]) };
}

/** Turns one device's documents into readings. */
export class StreamsReader {
  private readonly valueIn: (target: Target, text: string) => Value;
  private readonly conditions = new Conditions();
  private readonly availability = new Availability();
  private pending = new PendingReading();

  constructor(
    private readonly mapping: Mapping,
    options: ItemOptions,
    warn: Warn,
  ) {
    this.valueIn = valueReader(options, warn);
    // The first reading reports the axes that have no data item as unknown.
    for (const target of mapping.missing) this.pending.set(target, null);
  }

  /** Turns a /current document into one reading, timed by its newest observation. */
  current({ observations, instanceId, nextSequence }: Streams, arrival: number): Reading {
    const { targets, missing } = this.mapping;
    for (const target of [...missing, ...[...targets.values()].flat()]) this.pending.set(target, null);
    for (const observation of observations)
      for (const target of targets.get(observation.item) ?? [])
        if (!isMomentary(target.key)) this.note(target, observation);
    return this.take(observations.at(-1)?.time ?? arrival, instanceId, nextSequence);
  }

  /** Makes one reading of each group of equal timestamps, or several if a value changes twice in the group. */
  sample({ observations, instanceId, nextSequence }: Streams, from: bigint): Reading[] {
    const readings: Reading[] = [];
    let open: number | undefined;
    for (const observation of observations) {
      const { item, sequence, time } = observation;
      const targets = this.mapping.targets.get(item);
      if (targets === undefined || sequence < from) continue;
      if (time === undefined) throw new InputError(`observation ${sequence} has no valid timestamp`);
      if (open !== undefined && (time !== open || this.pending.has(targets[0]))) {
        readings.push(this.take(open, instanceId, sequence));
      }
      open = time;
      for (const target of targets) this.note(target, observation);
    }
    if (open !== undefined) readings.push(this.take(open, instanceId, nextSequence));
    return readings;
  }

  /**
   * Learns what stood before a resume: the conditions, so that a change of one does not clear the others, and the
   * positions that hold again if the device becomes available.
   */
  recall({ observations }: Streams, before: bigint): void {
    const unsent = new PendingReading();
    for (const { item, sequence, value, condition } of observations) {
      const [target] = this.mapping.targets.get(item) ?? [];
      if (target?.key === 'alarms' && condition && sequence < before)
        this.conditions.apply(target.name, condition);
      if (target?.key === 'axes' && sequence < before)
        this.availability.setPosition(target, this.valueIn(target, value), unsent);
      if (target?.key !== 'availability') continue;
      if (sequence < before) this.availability.note(value, unsent);
      // It has become available since, so it may have been unavailable until then.
      else if (!isUnavailable(value)) this.availability.note('UNAVAILABLE', this.pending);
    }
  }

  private note(target: Target, { value, condition }: ItemObservation): void {
    if (target.key === 'availability') this.availability.note(value, this.pending);
    else if (target.key === 'axes')
      this.availability.setPosition(target, this.valueIn(target, value), this.pending);
    else if (target.key !== 'alarms') this.pending.set(target, this.valueIn(target, value));
    else if (condition !== undefined) this.pending.set(target, this.conditions.apply(target.name, condition));
  }

  private take(time: number, instanceId: string, next: bigint): Reading {
    const reading = { ...this.pending.at(time), cursor: `${instanceId}:${next}` };
    this.pending = new PendingReading();
    return reading;
  }
}
