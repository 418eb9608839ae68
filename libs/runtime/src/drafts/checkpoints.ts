import type { Source } from '@aircut/machine';
import { Snapshot } from './snapshot.js';

const MOST_KEPT = 24;
export const MOST_BYTES = 500e6;

/** A verification between two lines of its program. */
export interface Checkpoint {
  /** How many lines had been run, and the hash of their commands. */
  readonly lines: number;
  readonly hash: string;
  /** The last of those lines. */
  readonly place: Source;
  /** How many events had been given. */
  readonly events: number;
  /** The milliseconds of work that it saves. */
  readonly work: number;
  readonly snapshot: Snapshot;
}

/** Losing a checkpoint costs the gap that it leaves. That matters least where there is much work after it anyway. */
function leastUseful(checkpoints: readonly Checkpoint[]): number {
  const end = checkpoints[checkpoints.length - 1].work;
  const losses = checkpoints.slice(0, -1).map((_, at) => {
    const from = at === 0 ? 0 : checkpoints[at - 1].work;
    return (checkpoints[at + 1].work - from) / (end - from || 1);
  });
  return Math.max(0, losses.indexOf(Math.min(...losses)));
}

/** Those that fit the limits on number and memory, closer together towards the end. None, if even one is too large. */
export function thinned(checkpoints: readonly Checkpoint[], mostBytes = MOST_BYTES): Checkpoint[] {
  const kept = [...checkpoints];
  while (kept.length > MOST_KEPT || Snapshot.sizeOf(kept.map(({ snapshot }) => snapshot)) > mostBytes)
    kept.splice(leastUseful(kept), 1);
  return kept;
}
