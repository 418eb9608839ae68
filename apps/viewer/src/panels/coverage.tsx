import { isLacking } from '@aircut/verify';
import type { Coverage } from '@aircut/workflows';
import type { ComponentChildren, VNode } from 'preact';
import { Icon } from '../components/icon.js';
import { Panel } from './panel.js';

function Row({ row, children }: { row: Coverage; children: ComponentChildren }): VNode {
  const { check, state, reason, notes } = row;
  const look = state === 'checked' ? 'passed' : isLacking(row) ? 'warning' : 'hidden';
  return (
    <li class={look === 'hidden' ? 'neutral' : look}>
      <details open={isLacking(row)}>
        <summary>
          <Icon name={look} />
          <strong>{check}</strong>
          <span class="quiet">{state.replace('-', ' ')}</span>
        </summary>
        <p>{reason}</p>
        {!isLacking(row) &&
          notes.filter((note) => !reason.includes(note)).map((note) => <p class="quiet">{note}</p>)}
        {children}
      </details>
    </li>
  );
}

/** The checks that keep the run from passing come first, and are unfolded. */
export function CoveragePanel({
  coverage,
  actions,
}: {
  coverage: readonly Coverage[];
  actions?: (row: Coverage) => ComponentChildren;
}): VNode {
  const lacking = coverage.filter(isLacking);
  const checked = coverage.filter(({ state }) => state === 'checked');
  return (
    <Panel title="What was checked" note={`${checked.length} of ${coverage.length}`}>
      <ul class="coverage">
        {[...lacking, ...coverage.filter((row) => !lacking.includes(row))].map((row) => (
          <Row key={row.check} row={row}>
            {actions?.(row)}
          </Row>
        ))}
      </ul>
    </Panel>
  );
}
