// The cards for the keys that hold for the whole job.
import { restateJob } from '@aircut/formats/job-text';
import { DIALECTS } from '@aircut/nc';
import type { MachineListing } from '@aircut/workflows';
import { batch } from '@preact/signals';
import type { VNode } from 'preact';
import { useRoute } from '../../data/hooks.js';
import { addGuess } from '../guesses.js';
import { librariesInJobUnits } from '../job-files.js';
import { jobForm } from '../job-form.js';
import { liveCheck } from '../live-check.js';
import { fillIn } from '../server-aids.js';
import { droppedAs, Field, MoreKeys } from './any-field.js';
import { Card, Guess, TaskButton } from './card.js';
import { ChoiceField, NumberField, same } from './fields.js';

/** These have a card, or a place in one. */
const SHOWN = [
  '$schema',
  'machine',
  'program',
  'dialect',
  'units',
  'clearance',
  'offsets',
  'tools',
  'stock',
  'material',
  'fixtures',
  'part',
  'control',
  'accept',
];

/** A library's bare sizes cannot be converted, so its tools may now be 25.4 times larger or smaller. */
function changeUnits(units: string): void {
  batch(() => {
    jobForm.edit((job) => restateJob(job, units === 'inch' ? units : 'mm'));
    if (librariesInJobUnits().length > 0) addGuess('tools');
  });
}

export function MachineCard(): VNode {
  const shipped = useRoute<{ machines: MachineListing[] }>('machines').value?.machines ?? [];
  const found = jobForm.has(['dialect']) ? undefined : liveCheck.lastVerdict.value?.dialect;
  return (
    <Card title="Machine and program">
      <div class="fields">
        <ChoiceField
          path={['machine']}
          choices={[...droppedAs('machine'), ...shipped.map(({ id, name }) => [id, name] as const)]}
        />
        <ChoiceField
          path={['dialect']}
          choices={[['', found ? `Detect (${found})` : 'Detect'], ...same(DIALECTS)]}
        />
        <ChoiceField
          path={['units']}
          choices={[
            [jobForm.get(['units']) === 'mm' ? 'mm' : '', 'mm'],
            ['inch', 'inches'],
          ]}
          choose={changeUnits}
        />
        <NumberField path={['clearance']} />
      </div>
      <Guess keyName="units" name="units" />
      <MoreKeys path={['control']} except={[]} title="The control's switches and entries" />
      <div class="actions">
        <TaskButton
          label="Fill in from the program"
          work={fillIn}
          isOff={jobForm.named('program') === undefined}
        />
        <span class="quiet">It guesses what is still missing.</span>
      </div>
    </Card>
  );
}

export function RulesCard(): VNode {
  return (
    <Card title="Rules and other settings">
      {jobForm.has(['accept']) && <Accepted />}
      <MoreKeys
        path={[]}
        except={SHOWN.filter((key) => key !== 'accept' || jobForm.has(['accept']))}
        title="All other keys"
      />
    </Card>
  );
}

function Accepted(): VNode {
  return (
    <details class="more-keys">
      <summary>
        Accepted findings <span class="quiet">{jobForm.entriesOf('accept').length}</span>
      </summary>
      <Field path={['accept']} label="" />
    </details>
  );
}
