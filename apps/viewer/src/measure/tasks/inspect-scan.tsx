import { capitalised } from '@aircut/basics';
import { scanPercent } from '@aircut/simulation';
import type { InspectScanResult } from '@aircut/workflows';
import type { VNode } from 'preact';
import { CLOUDS, jobFields, LENGTH_UNITS, MESHES, XYZ } from '../common-fields.js';
import { Entries } from '../entries.js';
import { exampleScan } from '../examples.js';
import { areaIn, brief, measured, placeIn, signed, unitName } from '../figures.js';
import { Downloads, Facts, Headline, Notes, RunLink, Table } from '../result-parts.js';
import { Task, type ResultProps } from '../task.js';

const LOOKS = {
  pass: { tone: 'passed', word: 'Passed' },
  inconclusive: { tone: 'warning', word: 'Inconclusive' },
  fail: { tone: 'error', word: 'Failed' },
} as const;
const MAPS: Record<string, string> = {
  'deviation.ply': 'A coloured map. Red is a gouge, and blue is an excess.',
  'deviation.csv': 'The deviation and noise of each patch, in mm',
};

function Inspection({ task, outcome, units }: ResultProps<InspectScanResult>): VNode {
  const { verdict, tolerance, deviation, coverage, points, registration, defects, findings, notes, run } =
    outcome.result;
  const unit = unitName(units);
  const doubts = findings.flatMap(({ kind, message }) => (kind === 'unsupported' ? message : []));
  return (
    <>
      <Headline {...LOOKS[verdict]}>{`at ±${brief(tolerance, units)} ${unit}`}</Headline>
      <Facts
        facts={{
          Least: deviation ? `${signed(deviation.min, units)} ${unit}` : 'unknown',
          Greatest: deviation ? `${signed(deviation.max, units)} ${unit}` : 'unknown',
          RMS: deviation ? `${measured(deviation.rms, units)} ${unit}` : 'unknown',
          'Share measured': scanPercent(coverage),
          'Points on the part': points.part.toLocaleString('en'),
          'Best fit moved it': registration !== null && `${measured(registration.moved, units)} ${unit}`,
        }}
      />
      <Notes task={task} units={units} tone="warning" notes={doubts} />
      <div class="actions">
        <RunLink run={run}>See the map in 3D</RunLink>
      </div>
      <Table
        caption="Defects, worst first"
        headings={['Kind', `Deviation, ${unit}`, 'Area', 'Place']}
        figures={[1, 2]}
        rows={defects.map(({ kind, deviation, area, place }) => [
          capitalised(kind),
          signed(deviation, units),
          areaIn(area, units),
          placeIn(place, units),
        ])}
      />
      <Notes task={task} units={units} notes={notes} />
      <Downloads task={task} outcome={outcome} roleOf={(name) => MAPS[name]} />
    </>
  );
}

const entries = new Entries('inspect-scan');
const [ofFile, ofRun] = [{ source: 'file' }, { source: 'run' }];

export const inspectScan = new Task<InspectScanResult>({
  id: 'inspect-scan',
  title: 'Inspect a scan',
  purpose: 'Compares a cloud of points with the design, and passes or fails the part.',
  action: 'Inspect',
  workflow: 'scan-inspect',
  entries,
  fields: [
    {
      ...{ kind: 'choice', key: 'source', sentAs: null, label: 'The scan is', isRadio: true },
      choices: [
        ['file', 'A cloud file'],
        ['run', 'A stored run'],
      ],
    },
    {
      kind: 'files',
      key: 'cloud',
      label: 'Point cloud',
      accepts: CLOUDS,
      holds: 'one',
      isNeeded: true,
      when: ofFile,
    },
    { kind: 'run', key: 'run', sentAs: 'cloud', label: 'Run with a laser', isNeeded: true, when: ofRun },
    {
      kind: 'files',
      key: 'design',
      label: 'Design',
      accepts: MESHES,
      holds: 'one',
      hint: "Leave it out to use the job's or the run's own part.",
    },
    ...jobFields('setup', {
      none: 'None',
      when: ofFile,
      hint: 'A job says where the part and its fixtures stood. The cloud must then be in its work offset.',
    }),
    {
      kind: 'number',
      key: 'tolerance',
      label: 'Tolerance ±',
      unit: 'length',
      usual: "The job's, or 0.05 mm",
    },
    { kind: 'number', key: 'minCoverage', label: 'Must be measured', unit: '%', usual: 1 },
    {
      kind: 'choice',
      key: 'cloudUnits',
      label: "Cloud's units",
      choices: [['', 'As it says, or mm'], ...LENGTH_UNITS],
      when: ofFile,
    },
    {
      kind: 'choice',
      key: 'units',
      label: "Design's units",
      choices: [['', 'As it says, or mm'], ...LENGTH_UNITS],
    },
    {
      kind: 'number',
      key: 'facing',
      label: 'Only faces that look towards',
      parts: XYZ,
      hint: 'For the top alone, give Z as 1.',
    },
    {
      kind: 'switch',
      key: 'bestFit',
      label: 'Best fit',
      hint: 'Lays the cloud on the design first. That can hide an error of size or position.',
      isMore: true,
    },
    { kind: 'switch', key: 'register', sends: false, label: 'Never move the cloud', isMore: true },
    { kind: 'switch', key: 'clamped', label: 'What stands over the design is a fixture', isMore: true },
    { kind: 'number', key: 'maxShift', label: 'Greatest shift of a fit', unit: 'length', isMore: true },
    { kind: 'number', key: 'reach', label: 'Fixtures stand off by', unit: 'length', usual: 2, isMore: true },
    { kind: 'number', key: 'noiseLimit', label: 'Noise limit', unit: 'length', usual: 0.015, isMore: true },
  ],
  inputs: () => ({ map: Object.keys(MAPS) }),
  async example(watcher) {
    const run = await exampleScan(watcher);
    entries.clear();
    entries.set({ source: 'run', run });
  },
  ResultView: Inspection,
});

/** A design that was chosen for an earlier scan would take the place of this run's part. */
export const inspectRun = (run: string): Promise<void> =>
  inspectScan.open({ source: 'run', run }, { design: [] });
