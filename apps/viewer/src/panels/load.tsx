import { round } from '@aircut/basics';
import { lengthText } from '@aircut/verify';
import type { Verdict } from '@aircut/workflows';
import type { VNode } from 'preact';
import { LOAD_BANDS } from '../scene/load-colours.js';
import type { Session } from '../session.js';
import { Legend } from './legend.js';
import { Panel } from './panel.js';

function LoadNow({ session }: { session: Session }): VNode {
  const time = session.planTime.value;
  const at = (column: 'power' | 'force' | 'share'): number =>
    time === undefined ? 0 : (session.plan?.predictedLoad.at(column, time) ?? 0);
  return (
    <dd>{`${round(at('power'), 2)} kW, ${round(at('force'), 0)} N, ${round(100 * at('share'), 0)}% of a limit`}</dd>
  );
}

/** `tools` are those of a recorded run. */
export function LoadPanel({
  session,
  tools = [],
}: {
  session: Session;
  tools?: Verdict['tools'];
}): VNode | null {
  const { plan, showsLoad, scene } = session;
  if (plan === undefined || plan.predictedLoad.isEmpty) return null;
  const material = scene.setup?.material;
  return (
    <Panel
      title="Load"
      note={typeof material === 'string' ? material : `kc ${material?.kc}, mc ${material?.mc}`}
    >
      <dl class="facts">
        <dt>Predicted now</dt>
        <LoadNow session={session} />
        {tools.flatMap(({ id, peakPower, peakForce = 0, peakDeflection = 0 }) =>
          peakPower
            ? [
                <dt>Peak, tool {id}</dt>,
                <dd>{`${round(peakPower, 2)} kW, ${round(peakForce, 0)} N, bends ${lengthText(peakDeflection, scene.setup?.units)}`}</dd>,
              ]
            : [],
        )}
      </dl>
      <label class="deviation">
        <input
          type="checkbox"
          checked={showsLoad.value}
          onChange={({ currentTarget }) => (showsLoad.value = currentTarget.checked)}
        />
        Colour the path by load
      </label>
      {showsLoad.value && <Legend entries={LOAD_BANDS} />}
    </Panel>
  );
}
