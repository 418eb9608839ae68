import { round } from '@aircut/basics';
import { MILLIMETRES } from '@aircut/machine';
import type { VNode } from 'preact';
import type { SceneView } from '../scene/scene-view.js';
import type { SectionCut } from '../scene/section.js';
import type { Session } from '../session.js';

export function SectionCard({
  view,
  session,
  cut,
}: {
  view: SceneView;
  session: Session;
  cut: SectionCut;
}): VNode {
  const { axis, at } = cut;
  const { name, origin, units } = session.workFrame.value;
  const unit = MILLIMETRES[units ?? 'mm'];
  const shown = (mm: number): number => round((mm - origin[axis]) / unit, units === 'inch' ? 4 : 3);
  const [least, most] = view.workRange(axis).map(shown);
  // A round step of about a two-hundredth of the work, so that the slider stops on round coordinates.
  const step = Number(`1e${Math.round(Math.log10(Math.max(most - least, 0.2) / 200))}`);
  const onInput = ({ currentTarget: { valueAsNumber } }: { currentTarget: HTMLInputElement }): void => {
    if (Number.isFinite(valueAsNumber))
      view.section.value = { axis, at: origin[axis] + valueAsNumber * unit };
  };
  const letter = 'XYZ'[axis];
  return (
    <div class="view-card view-row" role="group" aria-label="Section plane">
      <div class="segmented">
        {[...'XYZ'].map((each, index) => (
          <button
            type="button"
            aria-label={`Section across ${each}`}
            aria-pressed={index === axis}
            onClick={() => view.sectionAcross(index)}
          >
            {each}
          </button>
        ))}
      </div>
      <input
        type="range"
        aria-label={`Section at ${letter} in ${name}`}
        min={round(Math.floor(least / step) * step, 4)}
        max={round(Math.ceil(most / step) * step, 4)}
        step={step}
        value={shown(at)}
        onInput={onInput}
        // The arrows, Home and End would otherwise move the time.
        onKeyDown={(event) => /^(Arrow|Home|End)/.test(event.key) && event.stopPropagation()}
      />
      <span class="mono">
        {letter}
        {shown(at)} {units === 'inch' ? 'in' : 'mm'}
      </span>
    </div>
  );
}
