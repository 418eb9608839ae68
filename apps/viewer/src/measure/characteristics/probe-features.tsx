import { capitalised, plural } from '@aircut/basics';
import type { InspectProbeResult } from '@aircut/workflows';
import type { VNode } from 'preact';
import { dialectField, jobFields, MESHES, TOUCH_FIELDS } from '../common-fields.js';
import {
  Downloads,
  Facts,
  Headline,
  NextStep,
  Notes,
  ProgramChecks,
  RunLink,
  Table,
  TONES,
} from '../result-parts.js';
import { writtenFile } from '../server-job.js';
import { Task, type ResultProps } from '../task.js';
import { PROGRAM, programName } from '../tasks/probe-points.js';
import { plannedExample } from './example-steps.js';
import { judgePart } from './judge-part.js';
import { entries, PLAN_FIELD, PRINTOUT, TOUCHES } from './part-entries.js';
import { PlanEditor } from './plan-editor.js';

const ROLES: Record<string, string> = {
  [PROGRAM]: 'The probing program. Run it, and save what it prints.',
  [TOUCHES]: 'What each reading is. Keep it with the program.',
  [PRINTOUT]: 'What the program printed on the twin',
};

function ProbingProgram({ task, outcome, units }: ResultProps<InspectProbeResult>): VNode {
  const { ok, verdict, run, dialect, offset, features, unreachable, findings, coverage, notes } =
    outcome.result;
  const judge = async (printouts: string[]): Promise<void> =>
    judgePart.open(
      { measuredBy: 'probe' },
      {
        touches: [await writtenFile(outcome, TOUCHES)],
        printouts: await Promise.all(printouts.map((name) => writtenFile(outcome, name))),
      },
    );
  return (
    <>
      <Headline tone={TONES[verdict]} word={capitalised(verdict)}>
        {ok ? 'Probing program' : 'No sound program was found, so none was written.'}
      </Headline>
      <Facts
        facts={{
          Touches: String(features.reduce((sum, { touches }) => sum + touches, 0)),
          Probed: plural(features.length, 'feature'),
          'Out of reach': plural(unreachable.length, 'feature'),
          'Work offset': offset,
          Control: capitalised(dialect),
        }}
      />
      <div class="actions">
        <RunLink run={run}>Watch the probing</RunLink>
        {ok && [
          <NextStep task={task} act={() => judge([])}>
            Judge a printout from the machine
          </NextStep>,
          <NextStep task={task} act={() => judge([PRINTOUT])}>
            Judge the twin's printout
          </NextStep>,
        ]}
      </div>
      <Table
        caption="Features that cannot be probed"
        headings={['Feature', 'Why']}
        rows={unreachable.map(({ feature, reason }) => [feature, capitalised(reason)])}
      />
      <Table
        caption="Features that need the rotary axes"
        headings={['Feature', 'Degrees']}
        rows={features.flatMap(({ id, index }) =>
          index
            ? [
                [
                  id,
                  Object.entries(index)
                    .map(([axis, angle]) => axis + angle)
                    .join(' '),
                ],
              ]
            : [],
        )}
      />
      <ProgramChecks {...{ task, units, findings, coverage }} />
      <Notes task={task} units={units} tone="warning" notes={notes} />
      <Downloads {...{ task, outcome }} roleOf={(name) => ROLES[name]} savedAs={programName(dialect)} />
    </>
  );
}

export const probeFeatures = new Task<InspectProbeResult>({
  id: 'probe-features',
  title: 'Probe the features',
  purpose: "Writes the program that touches the plan's features, and checks it for crashes.",
  action: 'Write the program',
  workflow: 'inspect-probe',
  entries,
  fields: [
    { ...PLAN_FIELD, isNeeded: true },
    ...jobFields('setup', {
      hint: "It needs a probe among its tools, and the plan's model as its design part.",
    }),
    dialectField("The job's"),
    {
      ...{ kind: 'choice', key: 'on', label: 'Probe' },
      choices: [
        ['', 'What the job leaves'],
        ['cut', 'The stock as it is cut'],
        ['part', 'The design part'],
      ],
    },
    { kind: 'switch', key: 'index', sends: false, label: 'Keep the rotary axes at zero', isMore: true },
    ...TOUCH_FIELDS,
    {
      kind: 'files',
      key: 'made',
      label: 'Model of a faulty part',
      accepts: MESHES,
      holds: 'one',
      hint: 'The twin probes it in place of the design, to show what the plan would catch.',
      isMore: true,
    },
  ],
  inputs: () => ({ out: PROGRAM, touches: TOUCHES, printout: PRINTOUT }),
  example: plannedExample,
  ResultView: ProbingProgram,
  Editor: PlanEditor,
});
