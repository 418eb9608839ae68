import { formatDuration, listOf, plural } from '@aircut/basics';
import type { ImportResult } from '@aircut/workflows';
import type { VNode } from 'preact';
import { VerdictBadge } from '../components/status.js';
import { fileName, formatDate } from '../format.js';
import { jobFields, machineFields } from '../measure/common-fields.js';
import { Entries } from '../measure/entries.js';
import { Facts, Notes, ProgramChecks, RunLink, Table } from '../measure/result-parts.js';
import { Task, type ResultProps } from '../measure/task.js';
import { linkTo } from '../router.js';

export const LOGS = ['.shdr', '.mcap', '.xml', '.csv', '.tsv', '.log', '.txt'];

function damageNote(kind: string, count = 0, lines: readonly number[] = []): string[] {
  if (count === 0) return [];
  const where =
    lines.length === 0
      ? ''
      : `: ${listOf([...lines.map(String), ...(count > lines.length ? ['more'] : [])])}`;
  return [`${plural(count, 'line')} ${count === 1 ? 'is' : 'are'} ${kind}${where}.`];
}

function Imported({ task, outcome: { result, request }, units }: ResultProps<ImportResult>): VNode {
  const { run, runs, format, device, readings, map = {} } = result;
  const warnings = [
    ...damageNote('torn', result.torn, result.tornLines),
    ...damageNote('out of order', result.outOfOrder, result.outOfOrderLines),
    ...(request.has('devices') && result.devices === undefined
      ? ['The device model was not needed for this file.']
      : []),
    ...(request.has('machine') && format === 'mcap' ? ['An exported run keeps its own machine.'] : []),
  ];
  return (
    <>
      <h3 class="headline">Imported {plural(runs.length, 'run')}</h3>
      <Facts facts={{ Format: format, Device: device, Readings: readings?.toLocaleString('en') }} />
      <div class="actions">
        <RunLink run={run}>{runs.length > 1 ? 'Open the fullest run' : 'Open the run'}</RunLink>
      </div>
      <Notes task={task} units={units} tone="warning" notes={warnings} />
      <Table
        caption="Runs in the file"
        headings={['Verdict', 'Program', 'Began', 'Time']}
        figures={[3]}
        rows={runs.map((each) => [
          <VerdictBadge run={each} />,
          <a href={linkTo('runs', each.run)}>{fileName(each.program)}</a>,
          formatDate(each.startedAt),
          formatDuration(each.cycleTime ?? 0),
        ])}
      />
      <ProgramChecks
        task={task}
        units={units}
        findings={runs.flatMap(({ findings }) => findings)}
        coverage={runs.find((each) => each.run === run)?.coverage}
      />
      <Notes task={task} units={units} notes={result.notes} />
      <Table
        caption="What was read"
        headings={['Value', 'From the item or column']}
        rows={Object.entries(map)}
      />
    </>
  );
}

export const importRuns = new Task<ImportResult>({
  id: 'import',
  title: 'Import a log or a run',
  purpose: "Turns a real machine's log into runs, or stores a run that Aircut exported.",
  action: 'Import',
  workflow: 'import',
  entries: new Entries('import'),
  fields: [
    {
      kind: 'files',
      key: 'file',
      label: 'Log or exported run',
      accepts: LOGS,
      holds: 'one',
      isNeeded: true,
      hint: 'An SHDR log, MTConnect streams, a CSV trace or an MCAP file.',
    },
    {
      kind: 'files',
      key: 'devices',
      label: 'Device model',
      accepts: ['.xml'],
      holds: 'one',
      hint: "The agent's Devices.xml, if the log is MTConnect's.",
    },
    ...jobFields('job', {
      none: 'None',
      hint: 'With a job, each run is checked against it. Without one, no run can pass.',
    }),
    ...machineFields('None: axis values only', { when: { jobFrom: 'none' } }),
    {
      kind: 'choice',
      key: 'units',
      label: "Log's units",
      choices: [
        ['', 'As it says'],
        ['mm', 'mm'],
        ['inch', 'inches'],
      ],
    },
    {
      kind: 'switch',
      key: 'check',
      label: "Check the machine's travel and its own collisions",
      when: { jobFrom: 'none' },
    },
    { kind: 'pairs', key: 'map', label: 'Columns or items', usual: 'time=Zeit, X=3', isMore: true },
    { kind: 'pairs', key: 'scale', label: 'Multiply axes by', usual: 'Y=-1', areNumbers: true, isMore: true },
    {
      kind: 'pairs',
      key: 'shift',
      label: 'Then add, in mm or degrees',
      usual: 'X=-430, Z=-590',
      areNumbers: true,
      isMore: true,
    },
    { kind: 'text', key: 'device', label: 'Device', usual: 'The one that fits', isMore: true },
    {
      kind: 'choice',
      key: 'numbers',
      label: 'The log counts',
      choices: [
        ['', 'Work it out'],
        ['line', "The file's lines"],
        ['block', 'N words'],
      ],
      isMore: true,
    },
    {
      kind: 'number',
      key: 'tolerance',
      label: 'Allowed off the path',
      unit: 'length',
      usual: 1,
      isMore: true,
    },
    { kind: 'switch', key: 'whole', label: 'Keep the log as one run', isMore: true },
  ],
  ResultView: Imported,
});
