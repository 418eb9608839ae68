import { capitalised, formatDuration, listOf } from '@aircut/basics';
import { scanPercent } from '@aircut/simulation';
import type { PlanScanResult } from '@aircut/workflows';
import type { VNode } from 'preact';
import { jobFields, LENGTH_UNITS, machineFields, MESHES, ownFile, XYZ } from '../common-fields.js';
import { Entries } from '../entries.js';
import { SCAN_MACHINE } from '../examples.js';
import { OWN_FILE } from '../field.js';
import { areaIn, placeIn } from '../figures.js';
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
import { Task, type ResultProps } from '../task.js';
import { inspectRun } from './inspect-scan.js';
import { simulateScan } from './simulate-scan.js';

const CAUSES = {
  hidden: 'Hidden: the light cannot get there',
  'out of reach': 'Out of reach: each pose would collide or overtravel',
  'not scanned': 'Not scanned: no extra pass was made for it',
} as const;

const entries = new Entries('plan-scan');

function roleOf(name: string): string {
  if (name === 'job.yaml') return 'The job, which names the other files';
  if (name.startsWith('scan.')) return 'The scanning program';
  return name.endsWith('.yaml')
    ? 'The machine or sensor'
    : name.startsWith('part')
      ? 'The part'
      : 'A fixture or a body of the machine';
}

function ScanPlan({ task, outcome, units }: ResultProps<PlanScanResult>): VNode {
  const { result, request } = outcome;
  const { ok, verdict, run, gaps, nextSetup, findings } = result;
  const planNext = async (): Promise<void> => {
    entries.set(Object.fromEntries(XYZ.map((axis, at) => [`rotate ${axis}`, String(nextSetup?.rotate[at])])));
    await task.start();
  };
  return (
    <>
      <Headline tone={TONES[verdict]} word={capitalised(verdict)}>
        {ok ? 'Scanning program' : 'The program has errors, so it was not written.'}
      </Headline>
      <Facts
        facts={{
          'Seen, of the whole part': scanPercent(result.coverage),
          'Seen, of what can be': scanPercent(result.visibleCoverage),
          'Seen more than once': scanPercent(result.overlap),
          'Seen poorly': scanPercent(result.poor),
          Passes: String(result.passes),
          'Cycle time': formatDuration(result.cycleTime ?? 0),
        }}
      />
      <div class="actions">
        <RunLink run={run}>Watch the simulated scan</RunLink>
        <NextStep task={task} act={() => inspectRun(run)}>
          Inspect this scan
        </NextStep>
        <NextStep task={task} act={() => simulateScan.open({ source: 'run', run })}>
          Get its cloud
        </NextStep>
      </div>
      <ProgramChecks {...{ task, units, findings }} />
      <Notes task={task} units={units} tone="warning" notes={result.notes} />
      {gaps.regions.length === 0 && <p>The plan leaves no gaps on the faces that were picked.</p>}
      <Table
        caption="Gaps by cause"
        headings={['Cause', 'Area', 'Share']}
        figures={[1, 2]}
        rows={(Object.keys(CAUSES) as (keyof typeof CAUSES)[])
          .filter((cause) => gaps.shares[cause] > 0)
          .map((cause) => [
            CAUSES[cause],
            areaIn(gaps.area * gaps.shares[cause], units),
            scanPercent(gaps.shares[cause]),
          ])}
      />
      <Table
        caption="Largest gaps"
        headings={['Cause', 'Area', "Middle, in the model's coordinates"]}
        figures={[1]}
        rows={gaps.regions.map(({ cause, area, centre }) => [
          capitalised(cause),
          areaIn(area, units),
          placeIn(centre, units),
        ])}
      />
      {nextSetup && (
        <div class="actions">
          <span>{`Turned by ${listOf(nextSetup.rotate.flatMap((angle, at) => (angle === 0 ? [] : `${angle}° about ${XYZ[at]}`))) || '0°'}, the part would show about ${scanPercent(nextSetup.share)} more.`}</span>
          {!request.has('setup') && (
            <button type="button" onClick={() => void planNext()}>
              Plan that setup
            </button>
          )}
        </div>
      )}
      {ok && !request.has('setup') && (
        <p class="notice neutral">
          The part stands on a plain riser. Before you run the program, set up your own fixture and plan from
          that job.
        </p>
      )}
      <Downloads task={task} outcome={outcome} roleOf={roleOf} />
    </>
  );
}

export const planScan = new Task<PlanScanResult>({
  id: 'plan-scan',
  title: 'Plan a scan',
  purpose:
    'Writes a program for a line laser in the spindle, checks it for crashes, and simulates what it sees.',
  action: 'Plan and simulate',
  workflow: 'scan-plan',
  entries,
  fields: [
    {
      ...{ kind: 'choice', key: 'source', sentAs: null, label: 'The part is', isRadio: true },
      choices: [
        ['model', 'A model'],
        ['job', "A job's part, in its fixtures"],
        ['demo', 'The example'],
      ],
    },
    {
      kind: 'files',
      key: 'mesh',
      label: 'Model',
      accepts: MESHES,
      holds: 'one',
      isNeeded: true,
      when: { source: 'model' },
    },
    {
      kind: 'choice',
      key: 'units',
      label: "Model's units",
      choices: [['', 'As it says, or mm'], ...LENGTH_UNITS],
      when: { source: 'model' },
    },
    ...jobFields('setup', { when: { source: 'job' } }),
    ...machineFields("The job's, or choose one"),
    {
      ...{ kind: 'choice', key: 'sensor', label: 'Sensor' },
      choices: [
        ['', "The job's, or the Kreon"],
        ['kreon-zephyr-2', 'Kreon Zephyr II'],
        ['keyence-lj-g015', 'Keyence LJ-G015'],
        ['structured-light', 'Structured light'],
        [OWN_FILE, 'A sensor file of my own'],
      ],
    },
    { ...ownFile('sensorFile', 'Sensor file'), sentAs: 'sensor', when: { sensor: OWN_FILE } },
    {
      kind: 'choice',
      key: 'method',
      label: 'Method',
      choices: [
        ['', 'Five axes'],
        ['zigzag', 'Zigzag, on three axes'],
      ],
    },
    {
      kind: 'number',
      key: 'facing',
      label: 'Only faces that look towards',
      parts: XYZ,
      hint: 'For the top alone, give Z as 1. Faces within 45 degrees count.',
    },
    {
      kind: 'number',
      key: 'rotate',
      label: 'Turn the part about',
      unit: 'degrees',
      parts: XYZ,
      isMore: true,
    },
    { kind: 'number', key: 'riser', label: "Riser's height", unit: 'length', usual: 100, isMore: true },
    {
      kind: 'choice',
      key: 'priority',
      label: 'Keep',
      choices: [
        ['', 'An even overlap'],
        ['quality', 'The beam square'],
      ],
      isMore: true,
    },
    {
      kind: 'number',
      key: 'spacing',
      label: 'Between passes',
      unit: 'length',
      usual: '5/6 of the line',
      isMore: true,
    },
    { kind: 'number', key: 'feed', label: 'Feed', unit: 'feed', isMore: true },
    {
      kind: 'number',
      key: 'index',
      label: "Spindle's angle",
      unit: 'degrees',
      usual: 'The best',
      isMore: true,
    },
    { kind: 'text', key: 'tool', label: "Sensor's tool number", usual: '1', isMore: true },
    {
      kind: 'switch',
      key: 'extraPasses',
      sends: false,
      label: 'Make no extra passes for gaps',
      isMore: true,
    },
  ],
  inputs: () => ({ out: 'scan', demo: entries.text('source') === 'demo' ? 'true' : undefined }),
  example() {
    entries.clear();
    return entries.fill({ source: 'demo', machine: SCAN_MACHINE });
  },
  ResultView: ScanPlan,
});
