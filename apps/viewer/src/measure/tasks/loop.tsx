import { capitalised, plural } from '@aircut/basics';
import type { LoopResult } from '@aircut/workflows';
import type { VNode } from 'preact';
import { CORRECTORS, jobFields, METHOD_FIELD, OFFSET_FIELD, TABLES, TOUCH_FIELDS } from '../common-fields.js';
import { Entries } from '../entries.js';
import { examplePocket } from '../examples.js';
import { brief, correctionIn, measured, signed, unitWord } from '../figures.js';
import { Conformity, Headline, Notes, ProgramChecks, RunLink, Table, TONES } from '../result-parts.js';
import { Task, type ResultProps } from '../task.js';
import { correctorText } from './correct.js';

function Rounds({ task, outcome, units }: ResultProps<LoopResult>): VNode {
  const { verdict, parts, findings, coverage, notes, run } = outcome.result;
  return (
    <>
      <Headline tone={TONES[verdict]} word={capitalised(verdict)}>
        {`after ${plural(parts.length, 'part')}, cut and measured on the twin.`}
      </Headline>
      <div class="actions">
        <RunLink run={run}>Watch the loop, with its chart</RunLink>
      </div>
      <Table
        caption={`Parts, in ${unitWord(units)}`}
        headings={['Part', 'Surface', 'Tolerance', 'Worst', 'RMS', 'Conformity']}
        figures={[2, 3, 4]}
        rows={parts.flatMap(({ part, surfaces }) =>
          Object.entries(surfaces).map(([name, { tolerance, worst, inertia, conforms }]) => [
            ...[
              part,
              name,
              `±${brief(tolerance / 2, units)}`,
              signed(worst, units),
              measured(inertia, units),
            ],
            <Conformity conforms={conforms} />,
          ]),
        )}
      />
      <Table
        caption="Corrections"
        headings={['After part', 'Correction', 'Added']}
        figures={[2]}
        rows={parts.flatMap(({ part, corrections = {} }) =>
          Object.entries(corrections).map(([name, value]) => [
            part,
            correctorText(name),
            correctionIn(name, value, units),
          ]),
        )}
      />
      <ProgramChecks {...{ task, units, findings, coverage }} />
      <Notes task={task} units={units} tone="warning" notes={notes} />
    </>
  );
}

const entries = new Entries('loop');

export const loop = new Task<LoopResult>({
  id: 'loop',
  title: 'Rehearse the loop',
  purpose:
    'Cuts a part on the twin, measures it, corrects the control and cuts again. It shows whether your points can bring the part into tolerance.',
  action: 'Run the loop',
  workflow: 'loop',
  entries,
  fields: [
    ...jobFields('job', {
      hint: 'It needs a program, stock and a probe. Plant errors in it, for the loop to correct.',
    }),
    {
      kind: 'files',
      key: 'points',
      label: 'Points to measure',
      accepts: TABLES,
      holds: 'one',
      hint: 'A table of x, y, z and i, j, k. Leave it out if the job names one.',
    },
    {
      kind: 'checks',
      key: 'correctors',
      label: 'Correct',
      choices: CORRECTORS,
      usual: '',
      hint: 'With none ticked, the loop corrects what the points can show.',
    },
    { kind: 'number', key: 'rounds', label: 'Times to correct', usual: 1 },
    {
      kind: 'switch',
      key: 'grubbs',
      label: 'Make only 1/N of the correction after the Nth part',
      isMore: true,
    },
    {
      kind: 'files',
      key: 'scan',
      label: 'Scanning program',
      accepts: ['.nc', '.mpf', '.ngc', '.h'],
      holds: 'one',
      hint: "It measures with the job's laser, in place of the probe.",
      isMore: true,
    },
    {
      kind: 'number',
      key: 'resolution',
      label: "Stock's grid",
      unit: 'length',
      usual: "The job's",
      isMore: true,
    },
    OFFSET_FIELD,
    METHOD_FIELD,
    ...TOUCH_FIELDS,
  ],
  example() {
    entries.clear();
    return entries.fill({ jobFrom: 'files' }, { job: examplePocket().job });
  },
  ResultView: Rounds,
});
