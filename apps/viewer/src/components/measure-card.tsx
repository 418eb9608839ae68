import type { VNode } from 'preact';
import { useLayoutEffect, useMemo } from 'preact/hooks';
import { measure, precisionOf, type Measurement, type Quantity } from '../scene/measurement.js';
import type { Pick } from '../scene/pick.js';
import type { SceneView } from '../scene/scene-view.js';
import type { Session } from '../session.js';

export interface Measuring {
  readonly quantity: Quantity;
  readonly picks: readonly Pick[];
}

const QUANTITIES: Record<Quantity, string> = { distance: 'Distance', diameter: 'Diameter' };

const resultOf = ({ quantity, picks }: Measuring, session: Session): Measurement =>
  measure(quantity, picks, session.workFrame.value);

export function withPick(measuring: Measuring, pick: Pick, session: Session): Measuring {
  return { ...measuring, picks: resultOf(measuring, session).isDone ? [pick] : [...measuring.picks, pick] };
}

interface Props {
  view: SceneView;
  session: Session;
  measuring: Measuring;
  onChange: (measuring: Measuring) => void;
}

export function MeasureCard({ view, session, measuring, onChange }: Props): VNode {
  const frame = session.workFrame.value;
  const { prompt, facts, marks } = useMemo(() => resultOf(measuring, session), [measuring, frame]);
  useLayoutEffect(() => {
    view.marks.value = marks;
    return () => void (view.marks.value = undefined);
  }, [marks]);
  return (
    <div class="view-card view-row" role="group" aria-label="Measurement">
      <div class="segmented">
        {(Object.keys(QUANTITIES) as Quantity[]).map((quantity) => (
          <button
            type="button"
            aria-pressed={quantity === measuring.quantity}
            onClick={() => onChange({ quantity, picks: [] })}
          >
            {QUANTITIES[quantity]}
          </button>
        ))}
      </div>
      <div class="readout" aria-live="polite">
        {prompt && <p>{prompt}</p>}
        {facts.length > 0 && (
          <dl>
            {facts.map(([name, value]) => (
              <div>
                <dt>{name}</dt>
                <dd>{value}</dd>
              </div>
            ))}
          </dl>
        )}
      </div>
      {facts.length > 0 && (
        <small class="quiet">
          In {frame.name}. {precisionOf(measuring.picks, frame.units)}
        </small>
      )}
    </div>
  );
}
