import { readFileSync } from 'node:fs';
import { fuzz } from '../../../../test/support/fuzz.js';
import { filesOf } from '../../../../test/support/jobs.js';
import { asciiStl, boxCorners } from '../../../../test/support/meshes.js';
import { loadJob, loadSensor, openMachine, packageFile } from '../index.js';
import { parseJobText, restateJob } from '../job/job-text.js';

const JOB = `machine: generic-3axis
program: parts/new.nc
offsets:
  G54: [1.5, -2, 100.25]
control:
  blockDelete: true
  answers: [1, 2]
tools:
  1: &mill
    shape: bull
    diameter: 10.5
    cornerRadius: 1
    holder:
      - { diameter: 40.5, length: 60.5 }
  2: { <<: *mill, diameter: 8 }
fixtures:
  - name: '12'
    mesh: vise.stl
    units: inch
`;
const FILES = { 'parts/new.nc': 'G0 X1', 'vise.stl': asciiStl(boxCorners([0, 0, 0], [1, 1, 1])) };
const load = (text) => loadJob({ job: 'job.yaml' }, filesOf({ ...FILES, 'job.yaml': text }));
const changed = (from, to) => {
  const text = JOB.replaceAll(from, to);
  expect(text).not.toBe(JOB);
  return text;
};

test('the clean job reads as it is written', () =>
  expect(load(JOB).setup).toMatchObject({
    offsets: { G54: [1.5, -2, 100.25] },
    tools: { 1: { diameter: 10.5 }, 2: { diameter: 8, cornerRadius: 1, holder: [{ length: 60.5 }] } },
  }));

test.each([
  ['capitals', /^.*$/gm, (line) => line.toUpperCase()],
  ['another spelling of a key', 'cornerRadius', 'Corner_radius'],
  ['decimal commas', /(?<=\d)\.(?=\d)/g, ','],
  ['numbers in quotes', '10.5', '"10.5"'],
  ['a number for a name', "'12'", '12'],
  ['"yes" for a switch', 'true', 'Yes'],
  ['tabs', /^(?: {2})+/gm, (indent) => '\t'.repeat(indent.length / 2)],
  ['tabs after colons and dashes', /(?<=[:-]) (?!name)/g, '\t'],
  ['curled quotes', /'12'|vise.stl/g, (text) => `“${text.replaceAll("'", '')}”`],
  ['long dashes', /-(?=2| )/g, '–'],
  ['a Windows path', 'parts/new.nc', 'Parts\\new.nc'],
  ['a Windows path that looks like an escape', 'parts/new.nc', '"parts\\new.nc"'],
  ['a Windows path that is no escape', 'parts/new.nc', '".\\parts\\new.nc"'],
  ['a fence and a comment', /^[^]*$/g, '```yaml\n// Monday\n$&```\n'],
  ['marks around the document', /^[^]*$/g, '---\n$&---\n'],
])('a job with %s is the same job', (_, from, to) =>
  expect(load(changed(from, to)).setupHash).toBe(load(JOB).setupHash),
);

test.each([
  ['10.5', '10,500', 11, /must be a number, but is "10,500"/],
  ['[1, 2]', '[1,5, 2]', 7, /could be a decimal mark/],
  ['[1.5, -2, 100.25]', '[1,5,-2,-100]', 4, /too many items/],
  ['    cornerRadius: 1\n', '    Diameter: 1\n', 12, /"diameter" is given twice/],
  ['fixtures:', 'seed: 1e300\nfixtures:', 16, /seed.* is too large/],
  ['fixtures:', 'seed: -1e300\nfixtures:', 16, /seed.* is too far below zero/],
  ['*mill', '*drill', 15, /names nothing/],
  ['  1: &mill\n', '  1: &mill\n    self: *mill\n', 10, /names nothing/],
  ['fixtures:', '---\nfixtures:', 16, /second document/],
])('%j as %j is refused, with its cause', (from, to, line, message) =>
  expect(() => load(changed(from, to))).toThrow(
    expect.objectContaining({ line, message: expect.stringMatching(message) }),
  ),
);

test('a long row of commas is refused, at its line', () =>
  expect(() => load(`${JOB}stock: [${','.repeat(50_000)}]\n`)).toThrow('job.yaml:20: Unexpected ,'));

test('many Windows paths do not hide a later fault', () => {
  const paths = '  - "c:\\d\\p.nc"\n'.repeat(120);
  expect(() => parseJobText(`subprograms:\n${paths}stock: [1,,2]\n`, 'job.yaml')).toThrow('job.yaml:122:');
});

test('a list with uneven spaces keeps its plain meaning', () =>
  expect(load(changed('[1.5, -2, 100.25]', '[1,5, 100]')).setup.offsets.G54).toEqual([1, 5, 100]));

test('tabs are refused where their width decides what belongs to what', () =>
  expect(() => load(`${JOB}stock:\n  at:\n\tbox: 1\n`)).toThrow('job.yaml:22: tabs leave it unclear'));

test('a machine that extends another changes its keys, however they are spelt', async () => {
  const files = filesOf({ 'm.yaml': 'Extends: Generic-3axis\nJoints:\n  x: { Speed: 12,5 }\n' });
  expect((await openMachine('m.yaml', files)).description.joints.X).toMatchObject({
    type: 'linear',
    speed: 12.5,
  });
});

describe('damaged files give a result or a plain refusal', () => {
  const shipped = (...parts) => readFileSync(packageFile('twin-models', ...parts));
  const words = [
    '&a',
    '*a',
    '<<',
    '!!set',
    '!!binary',
    '?',
    '|',
    '.nan',
    '.inf',
    'true',
    'extends',
    'laser',
    'hull',
  ];
  test.each([
    ['jobs', [JOB], (bytes) => load(bytes).setup],
    [
      'jobs that the page edits',
      [JOB],
      (bytes) => {
        const job = parseJobText(bytes.toString(), 'job.yaml');
        restateJob(job, 'inch');
        return job.toString();
      },
    ],
    [
      'machines',
      [
        shipped('generic-3axis', 'machine.yaml'),
        '{ "extends": "generic-3axis", "joints": { "X": { "speed": 10 } } }',
      ],
      async (bytes) => (await openMachine('m.yaml', filesOf({ 'm.yaml': bytes }))).description,
    ],
    [
      'sensors',
      [shipped('sensors', 'kreon-zephyr-2.yaml')],
      (bytes) => loadSensor('s.yaml', filesOf({ 's.yaml': bytes })),
    ],
  ])(
    '%s',
    async (_, samples, read) => {
      const { read: sound, refused } = await fuzz(samples, read, { rounds: 150, words, isStrict: true });
      expect(Math.min(sound, refused)).toBeGreaterThan(5);
    },
    300_000,
  );
});
