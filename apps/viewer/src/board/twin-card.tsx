import { plural } from '@aircut/basics';
import type { VNode } from 'preact';
import { Alarms } from '../components/alarms.js';
import { conditionOf, Forecast, HealthBadge, isUnheard } from '../components/health.js';
import { ActivityBadge, Badge } from '../components/status.js';
import { axisOrder, fixed } from '../format.js';
import { linkTo } from '../router.js';
import type { BoardEntry } from './concerns.js';
import { TroubleNotice } from './trouble.js';

export function TwinCard({ twin, concerns }: BoardEntry): VNode {
  const { id, state, health, trouble } = twin;
  const { machine, activity, axes, line, tool, errors, foreseen } = state;
  const condition = conditionOf(twin);
  const tone = concerns.length === 0 ? '' : concerns[0] === 'not-live' ? 'warning' : 'error';
  const facts = [
    machine,
    state.setup === null && 'no job loaded',
    tool && `tool ${tool.id}`,
    line > 0 && `line ${line}`,
  ];
  return (
    <article class={`card twin ${tone} ${condition === 'stale' ? 'dimmed' : ''}`} aria-label={id}>
      <h3>
        <a class="name" href={linkTo('twins', id)}>
          {id}
        </a>
        {foreseen && (
          <Badge tone="error" icon="error">
            {condition === 'stale' ? 'Crash ahead' : `Crash in ${Math.ceil(foreseen.seconds)} s`}
          </Badge>
        )}
        {errors > 0 && (
          <Badge tone="error" icon="error">
            {plural(errors, 'error')}
          </Badge>
        )}
        {health.state !== 'stale' && !(foreseen && activity === 'running') && (
          <ActivityBadge activity={activity} />
        )}
        <HealthBadge condition={condition} health={health} />
      </h3>
      <p class="quiet">{facts.filter(Boolean).join(' · ')}</p>
      {foreseen && <Forecast foreseen={foreseen} isStale={condition === 'stale'} />}
      {trouble && <TroubleNotice twin={id} trouble={trouble} />}
      <Alarms state={state} />
      <dl>
        {axisOrder(Object.keys(axes)).map((name) => (
          <div>
            <dt>{name}</dt>
            <dd>{fixed(isUnheard(state) ? null : axes[name])}</dd>
          </div>
        ))}
      </dl>
      <p class="quiet reason">{health.reason}</p>
    </article>
  );
}
