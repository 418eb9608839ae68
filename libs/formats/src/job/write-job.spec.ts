import { fileURLToPath } from 'node:url';
import { unzipSync } from 'fflate';
import { filesOf, jobOf, simulateJob, TOOL } from '../../../../test/support/jobs.js';
import { asciiStl, boxCorners } from '../../../../test/support/meshes.js';
import { CLAMP, PROGRAM, resultIn } from '../../../../test/support/verdicts.js';
import { diskFiles } from '../source/file-source.js';
import { parseJobText, restateJob } from './job-text.js';
import { loadJob } from './load-job.js';
import { jobZipOf } from './write-job.js';

const loaded = (files) => loadJob({ job: 'job.yaml' }, filesOf(files));
const reopened = (job) => loaded(unzipSync(jobZipOf(job, 'Written out.')));
function outcomeOf(job) {
  const { verdict, findings, coverage } = resultIn(simulateJob(job).events, job.setup);
  return { verdict, findings, states: coverage.map(({ state }) => state) };
}
const STOCK = { box: { min: [-30, -20, -20], max: [30, 20, 0] } };

test.each(['fadal-vmc', 'mikron-ucp710', 'zeeko-irp200'])("%s's demo comes back as the same setup", (id) => {
  const file = fileURLToPath(new URL(`../../../../twin-models/${id}/demo-crash.yaml`, import.meta.url));
  const job = loadJob({ job: file }, diskFiles);
  expect(reopened(job).setup).toEqual(job.setup);
});

test.each([
  ['a pass', { stock: STOCK, fixtures: [] }, 'passed'],
  ['no word on fixtures', { stock: STOCK }, 'incomplete'],
  ['a guess', { stock: STOCK, fixtures: [], guessed: ['tools.1'] }, 'incomplete'],
  [
    'no word on a holder',
    { stock: STOCK, fixtures: [], tools: { 1: { ...TOOL, holder: undefined } } },
    'incomplete',
  ],
  ['no holder', { stock: STOCK, fixtures: [], tools: { 1: { ...TOOL, holder: [] } } }, 'passed'],
  ['a vise', { stock: STOCK, fixtures: [{ vise: { grip: 19 } }], offsets: { G54: 'centre' } }, undefined],
  ['a mesh', { stock: STOCK, fixtures: [{ name: '../clamp', mesh: 'c.stl', at: [-10, 0, 0] }] }, 'failed'],
  [
    'a machine file',
    { stock: STOCK, fixtures: [], machine: { extends: 'generic-3axis', id: 'mine' } },
    undefined,
  ],
  [
    'inches',
    {
      units: 'inch',
      stock: { size: [2.4, '40 mm', '3/4'] },
      fixtures: [],
      offsets: { G54: [0, 0, 4] },
      tools: { 1: { shape: 'flat', diameter: '10 mm', flute: 1, stickout: 1.5, holder: 'er32' } },
    },
    'passed',
  ],
])('a job with %s is judged alike when it has been written out', (_, keys, verdict) => {
  const files = { 'c.stl': asciiStl(boxCorners(CLAMP.box.min, CLAMP.box.max)) };
  const job = jobOf(PROGRAM, { resolution: keys.units ? 0.04 : 1, files, ...keys });
  const outcome = outcomeOf(job);
  expect(outcome.verdict).toBe(verdict ?? outcome.verdict);
  expect(outcomeOf(reopened(job))).toEqual(outcome);
});

test('a job means the same in either units, and keeps its comments and its angles', () => {
  const text = `# Mine.
machine: generic-3axis
program: p.nc
tools:
  1: &mill { shape: bull, diameter: 12.7, corner_radius: 0,8, flute: 25.40, stickout: 2 in, teeth: 3 }
  2: *mill
stock: { size: [100, 50.8, 10], rotate: [0, 0, 90] }
`;
  const job = parseJobText(text, 'job.yaml');
  const setupOf = (yaml) => ({ ...loaded({ 'job.yaml': yaml, 'p.nc': PROGRAM }).setup, units: undefined });
  restateJob(job, 'inch');
  expect(String(job)).toMatch(/^# Mine.*diameter: 0.5,\s+cornerRadius: 0.8 mm,\s+flute: 1,\s+stickout: 2,/s);
  expect(setupOf(String(job))).toEqual(setupOf(text));
  restateJob(job, 'mm');
  expect(job.toJS().stock).toEqual({ size: [100, 50.8, 10], rotate: [0, 0, 90] });
  expect(setupOf(String(job))).toEqual(setupOf(text));
});
