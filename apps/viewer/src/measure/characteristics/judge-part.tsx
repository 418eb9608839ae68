import { capitalised, plural } from '@aircut/basics';
import { FigureFormat } from '@aircut/metrology';
import type { InspectPartResult } from '@aircut/workflows';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { CLOUDS, LENGTH_UNITS, MESHES, TABLES } from '../common-fields.js';
import type { Field } from '../field.js';
import { unitWord } from '../figures.js';
import { withInputs } from '../request.js';
import { Downloads, Facts, Headline, Mark, NextStep, Notes, Table, TONES } from '../result-parts.js';
import { followJob, writtenFile, type Watcher } from '../server-job.js';
import { Task, type ResultProps } from '../task.js';
import { correct, SIMULATED_DEVIATIONS } from '../tasks/correct.js';
import { inFormWords } from '../wording.js';
import { probedExample } from './example-steps.js';
import { entries, PLAN_FIELD } from './part-entries.js';
import { PlanEditor } from './plan-editor.js';

type Row = InspectPartResult['characteristics'][number];

const REPORTS: Record<string, string> = {
  'first-article.html': 'The report, to print and sign',
  'first-article.csv': 'The table, for a spreadsheet',
};

function cellsOf(row: Row, format: FigureFormat, fields: readonly Field[]): (VNode | string)[] {
  const { id, type, features, nominal, actual, conforms } = row;
  const tone = conforms === null ? 'warning' : conforms ? 'passed' : 'error';
  return [
    ...[id, capitalised(type), features.join(' to ')],
    ...[format.figure(nominal, row), format.figure(actual, row), format.requirement(row)],
    <Mark tone={tone}>{capitalised(format.result(row).toLowerCase())}</Mark>,
    format.excess(row),
    [row.gauge && `Gauge: ${row.gauge}.`, inFormWords(format.comment(row), fields)].filter(Boolean).join(' '),
  ];
}

function Trends({ result, format }: { result: InspectPartResult; format: FigureFormat }): VNode {
  const rows = new Map(
    result.parts.flatMap(({ characteristics }) => characteristics.map((row) => [row.id, row])),
  );
  return (
    <Table
      caption="Trends over the parts"
      headings={['No.', 'Mean', 'Sigma', 'Ppk', 'Drift']}
      figures={[1, 2, 3]}
      rows={result.trends.map((trend) => {
        const row = rows.get(trend.id) ?? {};
        return [
          trend.id,
          format.figure(trend.mean, row),
          format.figure(trend.sigma, row),
          trend.ppk?.toFixed(2),
          format.drift(trend, row),
        ];
      })}
    />
  );
}

function JudgedPart({ task, outcome, units: formUnits }: ResultProps<InspectPartResult>): VNode {
  const { result, request } = outcome;
  const { verdict, parts, notes } = result;
  const units = request.has('plan') ? result.units : formUnits;
  const [chosen, setChosen] = useState(parts.findLastIndex(({ name }) => name === result.part));
  const { name, characteristics, simulated } = parts[chosen];
  const format = new FigureFormat(units);
  const countOf = (word: string): string =>
    String(characteristics.filter((row) => format.result(row) === word).length);
  const faults = characteristics.filter(({ conforms }) => conforms === false);
  const steer = async (watcher: Watcher): Promise<void> => {
    const deviations = parts.at(-1)?.simulated ? SIMULATED_DEVIATIONS : 'part-deviations.csv';
    const again = await followJob('inspect-part', withInputs(request, { deviations }), watcher);
    await correct.open({}, { points: [await writtenFile(again, deviations)] });
  };
  return (
    <>
      <Headline tone={TONES[verdict]} word={capitalised(verdict)}>
        {parts.length > 1 ? `The worst of ${plural(parts.length, 'part')}` : name}
      </Headline>
      {parts.length > 1 && (
        <select
          aria-label="Part"
          value={chosen}
          onChange={({ currentTarget }) => setChosen(Number(currentTarget.value))}
        >
          {parts.map((part, at) => (
            <option value={at}>{`${part.name}: ${part.verdict}`}</option>
          ))}
        </select>
      )}
      <Facts
        facts={{
          Conforming: countOf('pass'),
          'Out of tolerance': countOf('FAIL'),
          'Not measured': countOf('not measured'),
          Waived: countOf('waived'),
        }}
      />
      <Notes
        task={task}
        units="mm"
        tone="warning"
        notes={[...(simulated ? ['The readings are simulated.'] : []), ...notes]}
      />
      <Table
        caption={`Characteristics, in ${unitWord(units)}${faults.length > 0 ? '. Those that fail come first.' : ''}`}
        headings={[
          'No.',
          'Type',
          'Feature',
          'Nominal',
          'Actual',
          'Tolerance',
          'Conformity',
          'Out by',
          'Comment',
        ]}
        figures={[3, 4, 7]}
        rows={[...faults, ...characteristics.filter(({ conforms }) => conforms !== false)].map((row) =>
          cellsOf(row, format, task.definition.fields),
        )}
      />
      <Trends result={result} format={format} />
      {request.has('plan') && (
        <div class="actions">
          <NextStep task={task} act={steer}>
            {parts.length > 1
              ? 'Correct the offsets from the last part'
              : 'Correct the offsets from this part'}
          </NextStep>
        </div>
      )}
      <Downloads task={task} outcome={outcome} roleOf={(file) => REPORTS[file]} />
    </>
  );
}

const [ofPrintouts, ofClouds] = [{ measuredBy: 'probe' }, { measuredBy: 'cloud' }];
const ofScans = { measuredBy: ['cloud', 'run'] };
const SERIES = 'Give a file for each part, in the order in which they were made, to see trends.';

export const judgePart = new Task<InspectPartResult>({
  id: 'judge-part',
  title: 'Judge the part',
  purpose: 'Fits each feature to what was measured, and judges each characteristic of the plan.',
  action: 'Judge',
  workflow: 'inspect-part',
  entries,
  fields: [
    {
      ...{ kind: 'choice', key: 'measuredBy', sentAs: null, label: 'It was measured as', isRadio: true },
      choices: [
        ['probe', "A probe's printout"],
        ['cloud', 'A cloud of points'],
        ['run', 'A run with a laser'],
        ['qif', 'QIF results'],
      ],
    },
    {
      kind: 'files',
      key: 'printouts',
      sentAs: 'measured',
      label: 'Printout',
      accepts: ['.txt', '.log', '.mpf'],
      holds: 'many',
      hint: SERIES,
      isNeeded: true,
      when: ofPrintouts,
    },
    {
      kind: 'files',
      key: 'clouds',
      sentAs: 'measured',
      label: 'Point cloud',
      accepts: CLOUDS,
      holds: 'many',
      hint: SERIES,
      isNeeded: true,
      when: ofClouds,
    },
    {
      kind: 'run',
      key: 'run',
      sentAs: 'measured',
      label: 'Run with a laser',
      isNeeded: true,
      when: { measuredBy: 'run' },
    },
    {
      kind: 'files',
      key: 'qif',
      sentAs: 'measured',
      label: 'QIF file',
      accepts: ['.qif', '.xml'],
      holds: 'many',
      hint: 'It holds its own characteristics, so it needs no plan.',
      isNeeded: true,
      when: { measuredBy: 'qif' },
    },
    { ...PLAN_FIELD, isNeeded: true, when: { measuredBy: ['probe', 'cloud', 'run'] } },
    {
      kind: 'files',
      key: 'touches',
      label: 'List of touches',
      accepts: ['.json'],
      holds: 'one',
      hint: 'It was written with the probing program.',
      isNeeded: true,
      when: ofPrintouts,
    },
    {
      kind: 'files',
      key: 'model',
      sentAs: null,
      label: "The plan's model",
      accepts: MESHES,
      holds: 'one',
      hint: 'It is needed if the plan names one, as a drafted plan does.',
      when: ofScans,
    },
    {
      kind: 'choice',
      key: 'cloudUnits',
      sentAs: 'units',
      label: "Cloud's units",
      choices: [['', 'As it says, or mm'], ...LENGTH_UNITS],
      when: ofClouds,
    },
    {
      kind: 'number',
      key: 'radius',
      label: "Ball's radius, if probed",
      unit: 'length',
      usual: 0,
      when: ofClouds,
    },
    {
      kind: 'switch',
      key: 'bestFit',
      label: 'Best fit',
      hint: "Lays the cloud on the model first. Otherwise it must be in the model's coordinates.",
      when: ofScans,
    },
    {
      kind: 'number',
      key: 'minCoverage',
      label: 'Must be scanned of each feature',
      unit: '%',
      usual: 0.9,
      isMore: true,
      when: ofScans,
    },
    {
      kind: 'number',
      key: 'reach',
      label: 'Greatest distance from the model',
      unit: 'length',
      usual: 0.5,
      isMore: true,
      when: ofScans,
    },
    {
      kind: 'number',
      key: 'cell',
      label: 'Merge points in squares of',
      unit: 'length',
      usual: 1,
      isMore: true,
      when: ofScans,
    },
    {
      kind: 'files',
      key: 'gauged',
      label: 'Values from hand gauges',
      accepts: TABLES,
      holds: 'one',
      hint: 'Its columns are id, actual and gauge.',
      isMore: true,
      when: { measuredBy: ['probe', 'cloud', 'run'] },
    },
  ],
  inputs: () => ({ report: 'first-article.html', csv: 'first-article.csv' }),
  example: probedExample,
  ResultView: JudgedPart,
  Editor: () => (entries.text('measuredBy') === 'qif' ? null : <PlanEditor />),
});
