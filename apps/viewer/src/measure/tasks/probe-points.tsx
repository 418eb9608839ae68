import { capitalised, plural } from '@aircut/basics';
import { DIALECT_TABLE } from '@aircut/nc';
import type { PlanProbingResult } from '@aircut/workflows';
import type { VNode } from 'preact';
import { dialectField, jobFields, OFFSET_FIELD, TABLES, TOUCH_FIELDS } from '../common-fields.js';
import { Entries } from '../entries.js';
import { examplePocket } from '../examples.js';
import { brief, measured, placeIn, signed, unitWord } from '../figures.js';
import {
  Conformity,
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
import { correct, SIMULATED_DEVIATIONS } from './correct.js';

/** The dialect may be the job's, so the program gets its extension only when it is saved. */
export const PROGRAM = 'probing.nc';
export const programName = (dialect: PlanProbingResult['dialect']): Record<string, string> => ({
  [PROGRAM]: `probing.${DIALECT_TABLE[dialect].post.extension}`,
});

const DEVIATIONS = 'probed-deviations.csv';
const PROBED = { cut: 'The stock as it is cut', part: 'The design part', stock: 'The blank' };

const entries = new Entries('probe-points');

function Probing({ task, outcome, units }: ResultProps<PlanProbingResult>): VNode {
  const { result } = outcome;
  const { verdict, simulated, readings, surfaces, unreachable, findings, coverage } = result;
  const unit = unitWord(units);
  const deviations = simulated ? SIMULATED_DEVIATIONS : DEVIATIONS;
  const roles: Record<string, string> = {
    [PROGRAM]: 'The probing program. Read it before you run it.',
    [DEVIATIONS]: 'The deviation at each point, in mm',
  };
  const steer = async (): Promise<void> => {
    const points = [await writtenFile(outcome, DEVIATIONS, deviations)];
    correct.definition.entries.takeJob(entries, task.definition.fields);
    await correct.open({ dialect: result.dialect, offset: entries.text('offset') }, { points });
  };
  return (
    <>
      <Headline tone={TONES[verdict]} word={capitalised(verdict)}>
        {simulated ? 'Probing program, with simulated readings' : 'The part, as the machine measured it'}
      </Headline>
      <Facts
        facts={{
          Touched: plural(readings.length, 'point'),
          'Out of reach': plural(unreachable.length, 'point'),
          Probed: simulated && PROBED[result.on],
          'Work offset': result.offset,
          Control: capitalised(result.dialect),
        }}
      />
      <div class="actions">
        <RunLink run={result.run}>Watch the probing</RunLink>
        {readings.length > 0 && (
          <NextStep task={task} act={steer}>
            Correct the offsets from these
          </NextStep>
        )}
      </div>
      <Table
        caption="Points that are left out"
        headings={['Line', 'Point', 'Why']}
        rows={unreachable.map(({ line, position, reason }) => [
          line,
          placeIn(position, units),
          capitalised(reason),
        ])}
      />
      <ProgramChecks {...{ task, units, findings, coverage }} />
      <Notes task={task} units={units} tone="warning" notes={result.notes} />
      <Table
        caption={`Surfaces, in ${unit}`}
        headings={['Surface', 'Tolerance', 'Worst', 'RMS', 'Conformity']}
        figures={[1, 2, 3]}
        rows={Object.entries(surfaces).map(([name, { tolerance, worst, inertia, conforms }]) => [
          name,
          `±${brief(tolerance / 2, units)}`,
          signed(worst, units),
          measured(inertia, units),
          <Conformity conforms={conforms} />,
        ])}
      />
      <Downloads
        {...{ task, outcome }}
        roleOf={(name) => roles[name]}
        savedAs={{ ...programName(result.dialect), [DEVIATIONS]: deviations }}
      />
      <Table
        caption={`Readings, in ${unit}. Plus is material left.`}
        headings={['Surface', "Ball's centre", 'Deviation']}
        figures={[2]}
        rows={readings.map(({ surface, centre, deviation }) => [
          surface,
          placeIn(centre, units),
          signed(deviation, units),
        ])}
      />
    </>
  );
}

export const probePoints = new Task<PlanProbingResult>({
  id: 'probe-points',
  title: 'Probe points',
  purpose:
    'Writes a probing program for a list of points, checks it for crashes, and judges what the probe reads.',
  action: 'Plan the probing',
  workflow: 'probe-plan',
  entries,
  fields: [
    {
      ...{
        kind: 'files',
        key: 'points',
        label: 'Points to touch',
        accepts: [...TABLES, '.step', '.stp'],
        holds: 'one',
        isNeeded: true,
      },
      hint: "A table of x, y, z and i, j, k, with surface, tool and tolerance if you have them. Or give the part's STEP model, and its points are chosen.",
    },
    ...jobFields('setup', { hint: 'It needs a probe among its tools.' }),
    dialectField("The job's"),
    {
      kind: 'choice',
      key: 'on',
      label: 'Probe',
      choices: [['', 'What the job leaves'], ...Object.entries(PROBED)],
    },
    { kind: 'switch', key: 'print', label: 'Have the program print its readings' },
    {
      ...{
        kind: 'files',
        key: 'readings',
        label: 'Printout from the machine',
        accepts: ['.txt', '.log', '.mpf'],
        holds: 'one',
      },
      hint: 'After you have run the program, add what it printed and plan again. The real part is then judged.',
    },
    { kind: 'text', key: 'reference', label: 'Probe in another offset', usual: 'Such as G59', isMore: true },
    OFFSET_FIELD,
    ...TOUCH_FIELDS,
  ],
  inputs: () => ({ out: PROGRAM, deviations: DEVIATIONS }),
  example() {
    entries.clear();
    return entries.fill({ jobFrom: 'files', reference: 'G59' }, examplePocket());
  },
  ResultView: Probing,
});
