import { capitalised, plural } from '@aircut/basics';
import { CHARACTERISTIC_TYPES } from '@aircut/metrology';
import type { InspectFeaturesResult } from '@aircut/workflows';
import type { VNode } from 'preact';
import { IN_UNITS } from '../field.js';
import { brief, placeIn, unitWord } from '../figures.js';
import { Downloads, Headline, NextStep, Table } from '../result-parts.js';
import { writtenFile } from '../server-job.js';
import { Task, type ResultProps } from '../task.js';
import { modelExample } from './example-steps.js';
import { judgePart } from './judge-part.js';
import { entries, PLAN } from './part-entries.js';
import { probeFeatures } from './probe-features.js';

function Features({ task, outcome, units }: ResultProps<InspectFeaturesResult>): VNode {
  const { features, datums, characteristics, otherFaces } = outcome.result;
  // What was measured by an earlier plan has no place in this one.
  const takePlan = async (next: Task, values: Record<string, string>): Promise<void> =>
    next.open(values, { plan: [await writtenFile(outcome, PLAN)], touches: [], printouts: [] });
  return (
    <>
      <Headline tone="warning" word="Draft">
        {`${plural(characteristics.length, 'characteristic')} on ${plural(features.length, 'feature')}. Make them match the drawing in the next step.`}
      </Headline>
      <div class="actions">
        <NextStep task={task} act={() => takePlan(probeFeatures, {})}>
          Set the tolerances, and probe
        </NextStep>
        <NextStep task={task} act={() => takePlan(judgePart, { measuredBy: 'cloud' })}>
          Set the tolerances, and judge a cloud
        </NextStep>
      </div>
      {otherFaces > 0 && (
        <p class="notice neutral">{`The plan leaves out ${plural(otherFaces, 'face')}, such as fillets, cones and narrow planes.`}</p>
      )}
      <Table
        caption={`Features, in ${unitWord(units)}`}
        headings={['Feature', 'Size', 'Middle', 'Datum', 'Drafted']}
        rows={features.map(({ id, diameter, length, width = 0, centre }) => [
          id,
          diameter === undefined
            ? `${brief(length, units)} × ${brief(width, units)}`
            : `Ø${brief(diameter, units)} × ${brief(length, units)}`,
          placeIn(centre, units),
          Object.keys(datums).find((letter) => datums[letter] === id),
          characteristics.flatMap(({ feature, type }) => (feature === id ? type : [])).join(', '),
        ])}
      />
      <Downloads task={task} outcome={outcome} roleOf={() => 'The drafted plan'} />
    </>
  );
}

export const draftPlan: Task<InspectFeaturesResult> = new Task<InspectFeaturesResult>({
  id: 'draft-plan',
  title: 'Draft a plan',
  purpose: 'Finds the planes, holes and bosses of a STEP model, and drafts the characteristics to measure.',
  action: 'Find the features',
  workflow: 'inspect-features',
  entries,
  fields: [
    {
      kind: 'files',
      key: 'model',
      label: 'STEP model',
      accepts: ['.step', '.stp'],
      holds: 'one',
      isNeeded: true,
    },
    {
      ...{
        kind: 'checks',
        key: 'characteristics',
        label: 'Draft',
        usual: 'diameter,distance,position,flatness',
      },
      ...{ choices: CHARACTERISTIC_TYPES.map((type) => [type, capitalised(type)]), isNeeded: true },
    },
    {
      kind: 'number',
      key: 'tolerance',
      label: 'General tolerance ±',
      unit: 'length',
      hint: 'Sizes get it either way, forms get it whole, and other zones get twice that. Without it, the plan is marked as a draft.',
    },
    { kind: 'number', key: 'minWidth', label: 'Narrowest plane', unit: 'length', usual: 2, isMore: true },
  ],
  inputs() {
    // This workflow takes the tolerance in the plan's units, which are those that it was typed in.
    const typed = entries.text(`${IN_UNITS}tolerance`).trim();
    const units = entries.unitsFor(draftPlan.definition.fields);
    return { out: PLAN, units, tolerance: typed === '' ? undefined : String(Number(typed)) };
  },
  example: modelExample,
  ResultView: Features,
});
