import { round } from '@aircut/basics';
import { MILLIMETRES } from '@aircut/machine';
import { lengthText, type Units } from '@aircut/verify';
import type { Verdict } from '@aircut/workflows';
import type { VNode } from 'preact';
import type { Session } from '../session.js';
import { BANDS } from '../stock/deviation-colours.js';
import { Legend } from './legend.js';
import { Panel } from './panel.js';

function DeviationLegend({ tolerance, units }: { tolerance: number; units: Units }): VNode {
  const size = (tolerances: number): string => lengthText(Math.abs(tolerances) * tolerance, units);
  const labels = BANDS.map(({ upTo }, at) => {
    if (upTo < 0) return `Gouged over ${size(upTo)}`;
    return upTo === 1 ? `Within ${size(1)}` : `Over ${size(BANDS[at - 1].upTo)} left`;
  });
  return <Legend entries={BANDS.map(({ colour }, at) => ({ colour, label: labels[at] }))} />;
}

export function StockPanel({
  session,
  stock,
}: {
  session: Session;
  stock: NonNullable<Verdict['stock']>;
}): VNode {
  const { frame, status, showsDeviation } = session.stock;
  const { part, units } = session.scene.setup ?? {};
  const removed = stock.removedVolume ?? 0;
  const volume =
    units === 'inch' ? `${round(removed / MILLIMETRES.inch ** 3, 3)} in³` : `${round(removed / 1000, 2)} cm³`;
  const note = { current: '', behind: 'cutting…', failed: 'its cuts cannot be drawn' }[status.value];
  return (
    <Panel title="Stock" note={note}>
      <dl class="facts">
        {/* A recording does not measure its stock. */}
        {stock.resolution !== undefined && (
          <>
            <dt>Removed in all</dt>
            <dd>{volume}</dd>
            <dt>Grid, checked</dt>
            <dd>{lengthText(stock.resolution, units)}</dd>
          </>
        )}
        {frame.value && [<dt>Grid, drawn</dt>, <dd>{lengthText(frame.value.cell, units)}</dd>]}
      </dl>
      {frame.value && !session.isLive && <p class="quiet">Click a cut surface to go to its line.</p>}
      {part && (
        <label class="deviation">
          <input
            type="checkbox"
            checked={showsDeviation.value}
            onChange={({ currentTarget }) => (showsDeviation.value = currentTarget.checked)}
          />
          Colour by deviation from the part
        </label>
      )}
      {part && showsDeviation.value && <DeviationLegend tolerance={part.tolerance} units={units} />}
    </Panel>
  );
}
