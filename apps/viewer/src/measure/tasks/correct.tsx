import { capitalised } from '@aircut/basics';
import type { PlanProbingResult, SteerResult } from '@aircut/workflows';
import type { VNode } from 'preact';
import { CORRECTORS, dialectField, jobFields, METHOD_FIELD, OFFSET_FIELD, TABLES } from '../common-fields.js';
import { Entries } from '../entries.js';
import { examplePocket } from '../examples.js';
import { brief, correctionIn, measured, unitWord } from '../figures.js';
import { withInputs } from '../request.js';
import { Conformity, Downloads, Headline, Notes, Table } from '../result-parts.js';
import { followJob, writtenFile } from '../server-job.js';
import { Task, type ResultProps } from '../task.js';

/** Readings of the twin are saved under this name, so that they are not mistaken for a real part's. */
export const SIMULATED_DEVIATIONS = 'simulated-deviations.csv';

/** Such as "Tool radius of T1". */
export function correctorText(name: string): string {
  const [kind, tool] = name.split(':');
  const label = CORRECTORS.find(([each]) => each === kind)?.[1] ?? kind;
  return tool ? `${label} of ${tool}` : label;
}

function Corrections({ task, outcome, units }: ResultProps<SteerResult>): VNode {
  const { result, request } = outcome;
  const dialect = request.get('dialect') as keyof SteerResult['snippets'] | null;
  const snippet = dialect === null ? undefined : result.snippets[dialect];
  const { corrections, surfaces } = snippet ?? result;
  const isJudged = Object.values(surfaces).every(({ conforms }) => conforms !== undefined);
  const warnings = [
    ...(request.get('points') === SIMULATED_DEVIATIONS
      ? ['These corrections are for a simulated part. Do not send them to a real control.']
      : []),
    ...(snippet?.omitted ?? []).map(({ name, reason }) => `${correctorText(name)} is left out: ${reason}.`),
    ...result.notes,
  ];
  const roleOf = (name: string): string | undefined => {
    if (name === 'corrections.yaml') return 'The corrections as a job holds them';
    return name.startsWith(`${dialect}.`) ? 'The code for the control' : undefined;
  };
  return (
    <>
      {!result.ok ? (
        <Headline tone="error" word="Not enough">
          A surface is predicted to stay out of tolerance.
        </Headline>
      ) : isJudged ? (
        <Headline tone="passed" word="Can be corrected">
          The next part is predicted to be in tolerance.
        </Headline>
      ) : (
        <Headline tone="warning" word="Not judged">
          A surface has no tolerance.
        </Headline>
      )}
      <Notes task={task} units="mm" tone="warning" notes={warnings} />
      <Table
        caption={`Add to the tools and ${result.offset}`}
        headings={['Correction', 'Amount']}
        figures={[1]}
        rows={Object.entries(corrections).map(([name, value]) => [
          correctorText(name),
          correctionIn(name, value, units),
        ])}
      />
      <Table
        caption={`Surfaces, in ${unitWord(units)}`}
        headings={[
          'Surface',
          'Tolerance',
          'Worst now',
          'RMS now',
          'Now',
          'Worst next',
          'RMS next',
          'Next part',
        ]}
        figures={[1, 2, 3, 5, 6]}
        rows={Object.entries(surfaces).map(([name, { tolerance, worst, before, after, conforms }]) => [
          name,
          tolerance !== undefined && `±${brief(tolerance / 2, units)}`,
          ...[
            measured(worst.before, units),
            measured(before, units),
            <Conformity conforms={conforms?.before} />,
          ],
          ...[
            measured(worst.after, units),
            measured(after, units),
            <Conformity conforms={conforms?.after} />,
          ],
        ])}
      />
      {snippet === undefined ? (
        <p>Choose a control to get the code that applies these.</p>
      ) : (
        <figure>
          <figcaption>
            {`${capitalised(dialect ?? '')} code. It has not been tried on a real control, so read it first. Run it only once.`}
          </figcaption>
          <pre tabIndex={0}>{snippet.text}</pre>
        </figure>
      )}
      <Downloads task={task} outcome={outcome} roleOf={roleOf} />
    </>
  );
}

const entries = new Entries('correct');

export const correct: Task<SteerResult> = new Task<SteerResult>({
  id: 'correct',
  title: 'Correct the offsets',
  purpose: 'Turns the points measured on one part into tool and work offset corrections for the next.',
  action: 'Work out corrections',
  workflow: 'steer',
  entries,
  fields: [
    {
      ...{
        kind: 'files',
        key: 'points',
        label: 'Measured points',
        accepts: TABLES,
        holds: 'one',
        isNeeded: true,
      },
      hint: 'Its columns are surface, tool, x, y, z, i, j, k, deviation and tolerance. They are in mm unless a heading names a unit.',
    },
    {
      kind: 'checks',
      key: 'correctors',
      label: 'Correct',
      choices: CORRECTORS,
      usual: 'R,Tx,Ty',
      isNeeded: true,
    },
    ...jobFields('setup', {
      none: 'None',
      hint: 'The job that cut the part gives its H and D numbers, and its earlier corrections.',
    }),
    dialectField('No code'),
    {
      ...{ kind: 'choice', key: 'units', label: "Control's units" },
      choices: [
        ['', 'As the lengths here'],
        ['mm', 'mm'],
        ['inch', 'inches'],
      ],
    },
    {
      ...{ kind: 'choice', key: 'register', label: 'Its D register holds' },
      choices: [
        ['', 'What is usual for it'],
        ['radius', 'A radius'],
        ['diameter', 'A diameter'],
      ],
    },
    {
      kind: 'number',
      key: 'part',
      label: 'Number of this part',
      usual: 1,
      hint: 'After the Nth part since a change of setup, only 1/N of the correction is made.',
      isMore: true,
    },
    OFFSET_FIELD,
    METHOD_FIELD,
  ],
  inputs: () => ({
    out: 'corrections',
    units: entries.text('units') || entries.unitsFor(correct.definition.fields),
  }),
  async example(watcher) {
    const { job } = examplePocket();
    const inputs = {
      setup: 'job.yaml',
      points: 'points.csv',
      reference: 'G59',
      deviations: SIMULATED_DEVIATIONS,
    };
    const probed = await followJob<PlanProbingResult>(
      'probe-plan',
      withInputs(new FormData(), inputs, job),
      watcher,
    );
    const points = [await writtenFile(probed, SIMULATED_DEVIATIONS)];
    entries.clear();
    await entries.fill({ jobFrom: 'files', dialect: 'fanuc', correctors: 'R,Tx,Ty,Rz' }, { job, points });
  },
  ResultView: Corrections,
});
