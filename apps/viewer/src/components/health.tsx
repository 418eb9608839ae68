import { NO_ANSWER } from '@aircut/client';
import type { NamedTwin, TwinHealth } from '@aircut/runtime';
import type { TwinState } from '@aircut/twin';
import type { VNode } from 'preact';
import { Icon } from './icon.js';
import { Badge } from './status.js';

const LOOKS = {
  live: { tone: 'passed', icon: 'solid', label: 'Live' },
  lagging: { tone: 'warning', icon: 'warning', label: 'Lagging' },
  stale: { tone: 'warning', icon: 'warning', label: 'Stale' },
  unrecorded: { tone: 'error', icon: 'error', label: 'Unrecorded' },
  unused: { tone: 'neutral', icon: 'ghost', label: 'No data yet' },
} as const;
type Condition = keyof typeof LOOKS;

/** A lag of fewer seconds than this is ordinary, and would only flicker. */
const NOTABLE_LAG = 0.5;

/** The server's word, except that a twin which nothing has reported to or started is no cause for alarm. */
export function conditionOf({ state, health }: Pick<NamedTwin, 'state' | 'health'>): Condition {
  const hasHistory = state.isLocated || state.time !== 0 || state.activity !== 'idle';
  return health.state === 'stale' && health !== NO_ANSWER && !hasHistory ? 'unused' : health.state;
}

/** A twin stands at home until it hears otherwise, which says nothing of where a real machine is. */
export function isUnheard({ links, isLocated }: TwinState): boolean {
  return !isLocated && Object.keys(links).length > 0;
}

export function HealthBadge({ condition, health }: { condition: Condition; health: TwinHealth }): VNode {
  const { label, ...look } = LOOKS[condition];
  return (
    <Badge {...look}>
      {label}
      {health.lag >= NOTABLE_LAG && `, ${health.lag.toFixed(1)} s behind`}
    </Badge>
  );
}

export function HealthNotice({ health: { state, reason } }: { health: TwinHealth }): VNode {
  const { tone, icon, label } = LOOKS[state];
  return (
    <p class={`notice ${tone}`} role="alert">
      <Icon name={icon} />
      <span>
        <strong>{label}.</strong> {reason}
      </span>
    </p>
  );
}

interface ForecastProps {
  foreseen: NonNullable<TwinState['foreseen']>;
  /** The machine may have gone on since, so the count is not of the time that is left. */
  isStale: boolean;
}

export function Forecast({ foreseen: { seconds, finding }, isStale }: ForecastProps): VNode {
  const count = `about ${Math.ceil(seconds)} s`;
  return (
    <p class="notice error" role="alert">
      <Icon name="error" />
      <span>
        <strong>
          Line {finding.line} ahead: {finding.message}
        </strong>{' '}
        <span aria-hidden="true">{isStale ? `was ${count} away when last seen` : `in ${count}`}</span>
      </span>
    </p>
  );
}
