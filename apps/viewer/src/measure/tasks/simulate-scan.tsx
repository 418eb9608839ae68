import { capitalised, formatDuration } from '@aircut/basics';
import { scanPercent } from '@aircut/simulation';
import type { SimulateScanResult } from '@aircut/workflows';
import type { VNode } from 'preact';
import { gapsOf } from '../../scan/gaps.js';
import { jobFields } from '../common-fields.js';
import { Entries } from '../entries.js';
import { exampleScan } from '../examples.js';
import {
  Downloads,
  Facts,
  Headline,
  NextStep,
  ProgramChecks,
  RunLink,
  Table,
  TONES,
} from '../result-parts.js';
import { Task, type ResultProps } from '../task.js';
import { inspectRun } from './inspect-scan.js';

function SimulatedScan({ task, outcome, units }: ResultProps<SimulateScanResult>): VNode {
  const { verdict, scan, points, offset, cycleTime = 0, findings, coverage, run } = outcome.result;
  const frame = `in mm, in ${offset ?? "the table's coordinates"}`;
  return (
    <>
      <Headline tone={TONES[verdict]} word={capitalised(verdict)}>
        Scanning program
      </Headline>
      <Facts
        facts={{
          Points: points.toLocaleString('en'),
          Seen: scan && scanPercent(scan.coverage),
          'Seen more than once': scan && scanPercent(scan.overlap),
          'Seen poorly': scan && scanPercent(scan.poor),
          'Cycle time': formatDuration(cycleTime),
        }}
      />
      <div class="actions">
        <RunLink run={run}>Watch the scan</RunLink>
        <NextStep task={task} act={() => inspectRun(run)}>
          Inspect this scan
        </NextStep>
      </div>
      <ProgramChecks {...{ task, units, findings, coverage }} />
      <Table
        caption="Gaps"
        headings={['Cause', 'Share of the surface']}
        figures={[1]}
        rows={(scan ? gapsOf(scan) : []).map(({ cause, share }) => [capitalised(cause), scanPercent(share)])}
      />
      <Downloads
        task={task}
        outcome={outcome}
        roleOf={(name) =>
          name.startsWith('cloud') ? `The points, ${frame}` : 'How well each facet was seen'
        }
      />
    </>
  );
}

const entries = new Entries('simulate-scan');

export const simulateScan = new Task<SimulateScanResult>({
  id: 'simulate-scan',
  title: 'Simulate a scan',
  purpose: 'Runs a program that carries a laser, and gives the cloud that the laser would see.',
  action: 'Simulate',
  workflow: 'scan-simulate',
  entries,
  fields: [
    {
      ...{ kind: 'choice', key: 'source', sentAs: null, label: 'The scan is', isRadio: true },
      choices: [
        ['job', 'A job with a laser'],
        ['run', 'A stored run'],
      ],
    },
    ...jobFields('job', { when: { source: 'job' } }),
    { kind: 'run', key: 'run', label: 'Run with a laser', isNeeded: true, when: { source: 'run' } },
    {
      ...{ kind: 'choice', key: 'out', label: "Cloud's format" },
      choices: [
        ['cloud.ply', 'PLY'],
        ['cloud.xyz', 'XYZ'],
        ['cloud.csv', 'CSV'],
      ],
    },
    {
      ...{ kind: 'choice', key: 'facets', label: 'State of each facet' },
      choices: [
        ['', 'No file'],
        ['facets.csv', 'CSV'],
        ['facets.ply', 'Coloured PLY'],
      ],
    },
  ],
  example: async (watcher) => entries.set({ source: 'run', run: await exampleScan(watcher) }),
  ResultView: SimulatedScan,
});
