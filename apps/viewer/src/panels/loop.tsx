import { lastAtMost } from '@aircut/basics';
import { computed } from '@preact/signals';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { DeviationChart } from '../components/deviation-chart.js';
import type { LoopResults } from '../data/recorded-run.js';
import { correctionIn, measured } from '../measure/figures.js';
import type { Session } from '../session.js';
import { Panel } from './panel.js';

/** Compares the first part with the one being played, or else with the last. */
export function LoopPanel({ session, loop }: { session: Session; loop: LoopResults }): VNode {
  const { parts, corrections } = loop;
  const { blanks } = session.trace;
  const units = session.scene.setup?.units;
  const playing = useMemo(() => computed(() => lastAtMost(blanks, session.time.value) + 1), [session]).value;
  const after =
    parts.length > 1 ? ((playing > 0 ? parts.at(playing) : undefined) ?? parts.at(-1)) : undefined;
  return (
    <Panel title="Loop" note={`part ${playing + 1} of ${blanks.length + 1}`}>
      <DeviationChart before={parts[0]} after={after} units={units} />
      <ol class="parts">
        {parts.map(({ part, points }, at) => {
          const outside = points.filter(
            ({ deviation, tolerance }) => Math.abs(deviation) > tolerance / 2,
          ).length;
          const worst = points.reduce((most, { deviation }) => Math.max(most, Math.abs(deviation)), 0);
          return (
            <li>
              <button
                type="button"
                aria-current={at === playing}
                onClick={() => session.seek(at === 0 ? 0 : blanks[at - 1])}
              >
                Part {part}
              </button>
              <span class={outside > 0 ? 'outside' : 'within'}>
                {outside > 0 ? `${outside} of ${points.length} outside` : 'in tolerance'}
              </span>
              <span class="quiet">worst {measured(worst, units)}</span>
              <p class="quiet">
                {Object.entries(corrections.at(at)?.changes ?? {})
                  .map(([name, value]) => `${name}\u00a0${correctionIn(name, value, units)}`)
                  .join(', ')}
              </p>
            </li>
          );
        })}
      </ol>
    </Panel>
  );
}
