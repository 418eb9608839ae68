import { offsetNamed } from '@aircut/nc';
import { originOfSolids, placedSolids } from '@aircut/scene';
import { computed } from '@preact/signals';
import type { VNode } from 'preact';
import { jobForm } from '../job-form.js';
import { liveCheck } from '../live-check.js';
import { pickPlaceOnTable, pickZero, sceneOfJob } from '../placing.js';
import { AddByName, RemoveButton } from './any-field.js';
import { Card } from './card.js';
import { PointField } from './fields.js';

/** Each work offset that a solid is placed in, or that the program moves in, with where the check had it. */
export const usedOffsets = computed(() => {
  const { scene, trace } = liveCheck.session.value ?? {};
  const used = new Map<string, readonly number[]>();
  if (scene?.setup === undefined || trace === undefined) return used;
  for (const { offset } of placedSolids(scene.setup))
    used.set(offset, originOfSolids(scene, offset) ?? [0, 0, 0]);
  for (let sample = 0; sample < trace.count; sample = trace.nextSettingAfter(sample)) {
    const { offset, tool } = trace.settingAt(sample);
    if (offset && tool && !used.has(offset.name)) used.set(offset.name, offset.origin);
  }
  return used;
});

/** The job may spell it otherwise, or wrongly. */
function usualName(key: string): string {
  try {
    return offsetNamed(key);
  } catch {
    return key;
  }
}

function Origin({ name }: { name: string }): VNode {
  const path = ['offsets', name];
  const offset = usualName(name);
  const given = jobForm.get(path);
  const scene = sceneOfJob.value;
  const figures = (usedOffsets.value.get(offset) ?? [0, 0, 100]).map((mm) => jobForm.length(mm));
  const button = (label: string, act: () => void, isOff = false): VNode => (
    <button type="button" aria-label={`${label}: ${name}`} disabled={isOff} onClick={act}>
      {label}
    </button>
  );
  return (
    <div class="solid" role="group" aria-label={name} data-key={path.join('.')}>
      <h3>
        <span class="name">
          {name}{' '}
          <span class="quiet">
            {given === undefined
              ? 'is not given, so its place is a guess'
              : typeof given === 'string' && 'has the work in the middle of the table'}
          </span>
        </span>
        {given !== undefined && <RemoveButton path={path} />}
      </h3>
      {Array.isArray(given) && <PointField path={path} label="From the centre of the table's top" />}
      <div class="actions">
        {button('Touch off zero', () => scene && pickZero(scene, offset, 'touch'), !scene)}
        {button("Zero at a face's middle", () => scene && pickZero(scene, offset, 'middle'), !scene)}
        {button('Place on the table', () => scene && pickPlaceOnTable(scene, offset), !scene)}
        {typeof given !== 'string' && button('Centre on the table', () => jobForm.set(path, 'centre'))}
        {!Array.isArray(given) && button('Type its place', () => jobForm.set(path, figures))}
      </div>
    </div>
  );
}

export function OriginsCard(): VNode {
  const given = jobForm.keysAt(['offsets']);
  const lacking = [...usedOffsets.value.keys()].filter((offset) => !given.map(usualName).includes(offset));
  const names = [...given, ...lacking].sort();
  return (
    <Card title="Work origins" keyName="offsets">
      {(names.length > 0 ? names : ['G54']).map((name) => (
        <Origin key={name} name={name} />
      ))}
      <AddByName
        label="Another offset"
        add={(name) =>
          jobForm.has(['offsets', name]) || jobForm.set(['offsets', name], [0, 0, jobForm.length(100)])
        }
      />
    </Card>
  );
}
