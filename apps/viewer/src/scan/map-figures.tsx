import { scanPercent } from '@aircut/simulation';
import type { EventOf } from '@aircut/twin';
import type { Units } from '@aircut/verify';
import type { VNode } from 'preact';
import { measured, signed, unitName } from '../measure/figures.js';

type Props = Pick<EventOf<'SurfaceMapped'>, 'figures' | 'coverage'> & { units: Units };

/** What an inspector reads off a map first. */
export function MapFigures({ figures, coverage, units }: Props): VNode | null {
  if (figures === undefined && coverage === undefined) return null;
  const unit = unitName(units);
  return (
    <dl class="facts">
      {figures && (
        <>
          <dt>Least</dt>
          <dd>{`${signed(figures.min, units)} ${unit}`}</dd>
          <dt>Greatest</dt>
          <dd>{`${signed(figures.max, units)} ${unit}`}</dd>
          <dt>RMS</dt>
          <dd>{`${measured(figures.rms, units)} ${unit}`}</dd>
        </>
      )}
      {coverage !== undefined && (
        <>
          <dt>Share measured</dt>
          <dd>{scanPercent(coverage)}</dd>
        </>
      )}
    </dl>
  );
}
