import type { LinkStatus } from '@aircut/adapters';
import { round, sentence } from '@aircut/basics';
import type { TwinState } from '@aircut/twin';
import { z } from 'zod';
import type { Bookmark } from './bookmark.js';

export const STALE_AFTER = 10;
/** A crash is told within a second, or the twin already shows that it is behind. Half is left for the telling. */
export const LAGGING_FROM = 0.5;

export const HEALTH_STATES = ['live', 'lagging', 'stale', 'unrecorded'] as const;
export const healthSchema = z.object({
  state: z.enum(HEALTH_STATES),
  lag: z.number().describe('Seconds by which checking and storing are behind the data'),
  reason: z.string(),
});
export type TwinHealth = z.infer<typeof healthSchema>;

export const NOT_READ: TwinHealth = { state: 'stale', lag: 0, reason: 'The server has not opened it yet.' };

export const staleAfterSchema = z
  .number()
  .min(0.1)
  .max(86_400)
  .optional()
  .describe(`Seconds with no data or heartbeat, after which the twin is stale; ${STALE_AFTER} unless given`);

/** All that a twin's health is judged from. */
export interface Vitals {
  readonly state: TwinState;
  readonly mark: Bookmark;
  readonly staleAfter: number;
  readonly links: readonly (LinkStatus & { staleAfter?: number })[];
  /** Seconds by which their positions come late. */
  readonly sourceDelay: number;
  /** Seconds since its positions came by some other way than `links`, and since its log last grew. */
  readonly unreportedFor: number;
  readonly unchangedFor: number;
  readonly lag: number;
  readonly isShedding: boolean;
  readonly storeTrouble: string | undefined;
}

const isDown = ({ name, reason }: LinkStatus): string =>
  `adapter ${name} is down: ${reason ?? 'not connected yet'}`;

function whyLinkIsStale(link: Vitals['links'][number], { staleAfter, lag }: Vitals): string | undefined {
  const limit = link.staleAfter ?? staleAfter;
  if (!link.isUp) return isDown(link);
  if (!link.hasPositions)
    return link.unknownAxes.length > 0
      ? `adapter ${link.name} has connected, but gives no position of ${link.unknownAxes.join(', ')}`
      : `adapter ${link.name} has connected, and has given no position since`;
  // A server that is behind has not yet read what the adapter sent.
  return link.silentFor - lag > limit
    ? `adapter ${link.name} has been silent for over ${limit} s`
    : undefined;
}

function whySimulationIsStale({ state, unchangedFor, staleAfter }: Vitals): string | undefined {
  const { activity, override, clock } = state;
  const shouldMove = activity !== 'idle' && activity !== 'held' && override > 0 && clock !== 'stepped';
  return shouldMove && unchangedFor > staleAfter ? 'its simulated controller has stopped' : undefined;
}

function isSimulated({ state, mark, links }: Vitals): boolean {
  return links.length === 0 && (mark.isSimulated === true || (state.clock === 'stepped' && !state.isLocated));
}

function whyStale(vitals: Vitals): string | undefined {
  const { state, mark, links, unreportedFor, staleAfter, lag } = vitals;
  if (isSimulated(vitals)) return whySimulationIsStale(vitals);
  const givers = links.filter(({ name, givesAxes }) => givesAxes ?? mark.axisLinks?.includes(name));
  for (const link of givers) {
    const why = whyLinkIsStale(link, vitals);
    if (why !== undefined) return why;
  }
  if (givers.length === 0 && unreportedFor - lag > staleAfter) {
    const expected = links.find(({ givesAxes }) => givesAxes !== false);
    if (expected !== undefined) return whyLinkIsStale(expected, vitals) ?? 'no position has come';
    if (Number.isFinite(unreportedFor)) return `nothing has been reported for over ${staleAfter} s`;
    return state.isLocated
      ? 'no fresh position has come'
      : 'no position has come, and it has not been started';
  }
  const unknown = Object.keys(state.axes).find((name) => state.axes[name] === null);
  if (unknown !== undefined) return `the position of ${unknown} is unknown`;
  return state.isLocated ? undefined : 'no position has come';
}

/** The same twin, seen through a part of the server that is behind, or cannot store. */
export function worsened(health: TwinHealth, lag: number, storeTrouble: string | undefined): TwinHealth {
  const most = round(Math.max(health.lag, lag), 3);
  if (storeTrouble !== undefined)
    return { state: 'unrecorded', lag: most, reason: `Events are not being stored: ${storeTrouble}.` };
  if (health.state === 'live' && most > LAGGING_FROM)
    return { state: 'lagging', lag: most, reason: 'The server is behind, so warnings may come late.' };
  return { state: health.state, lag: most, reason: health.reason };
}

const inWords = (clause: string): string => sentence(clause.replace(/\.$/, ''));

function stateOf(vitals: Vitals): [TwinHealth['state'], reason: string] {
  const { links, lag, sourceDelay, isShedding } = vitals;
  const stale = whyStale(vitals);
  if (stale !== undefined) return ['stale', inWords(stale)];
  if (isShedding)
    return ['lagging', 'The server is past its capacity, and keeps only the positions that shape the path.'];
  if (sourceDelay > LAGGING_FROM && lag <= LAGGING_FROM)
    return ['lagging', 'Its positions are arriving late.'];
  let reason = isSimulated(vitals) ? 'It is simulated.' : 'Its data is fresh.';
  for (const link of links) if (!link.isUp) reason += ` ${inWords(isDown(link))}`;
  return ['live', reason];
}

export function healthOf(vitals: Vitals): TwinHealth {
  const [state, reason] = stateOf(vitals);
  return worsened({ state, lag: vitals.sourceDelay, reason }, vitals.lag, vitals.storeTrouble);
}
