import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { aircut } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { asciiStl, boxCorners } from '../support/meshes.js';

const PROGRAM = `(MATERIAL: 6061 ALUMINUM <script>)
(T3 1/4 FLAT END MILL)
G20 G90 G54
T3 M6
S8000 M3
G0 X-0.125 Y-0.125
G43 H3 Z0.5 M8
G1 Z-0.1 F30.
X2.125
Y1.125
X-0.125
Y-0.125
G0 Z0.5
M30
`;
const NAME = '<b>&part.nc';

function started(...more) {
  const cwd = folderWith({
    [NAME]: PROGRAM,
    'shop.csv': 'tool,shape,diameter,flute,stickout,holder\n3,flat,1/4,3/4,1.25,er20\n',
    // The island that the program leaves, drawn on its side and far from zero.
    'part.stl': asciiStl(boxCorners([100, 200, 300], [125.4, 250.8, 302.54])),
    'inches.stl': asciiStl(boxCorners([4, 8, 12], [5, 10, 12.1])),
  });
  const { json } = aircut(cwd, 'init', '--machine', 'haas-vf2', '--program', NAME, '--json', ...more);
  const text = readFileSync(join(cwd, 'job.yaml'), 'utf8');
  return { cwd, json, text, job: parse(text) };
}

test('init writes what a program tells, and the job passes only when its guesses are confirmed', () => {
  const { cwd, json, text, job } = started();
  expect(job).toMatchObject({
    ...{ units: 'inch', material: 'aluminium-6061', guessed: json.guessed },
    tools: { 3: { shape: 'flat', diameter: 0.25 } },
  });
  expect(json.guessed).toEqual(expect.arrayContaining(['stock', 'tools', 'fixtures', 'offsets']));
  expect(aircut(cwd, 'verify', 'job.yaml', '--json').json).toMatchObject({
    verdict: 'incomplete',
    errors: 0,
  });
  writeFileSync(join(cwd, 'job.yaml'), text.replace(/^guessed:.*/m, ''));
  expect(aircut(cwd, 'verify', 'job.yaml', '--json').json.verdict).toBe('passed');
});

test('init takes its tools from a library, and aligns a part to the cuts', () => {
  const { cwd, job, text } = started('--library', 'shop.csv', '--part', 'part.stl');
  expect([job.library, job.tools, job.guessed.includes('part')]).toEqual(['shop.csv', undefined, true]);
  const { json } = aircut(cwd, 'verify', 'job.yaml', '--json');
  expect([json.errors, job.stock.box.max[0] > 2, job.stock.box.max[1] < 1.2]).toEqual([0, true, true]);
  expect(text).toMatch(/aligned to the cuts, of which [4-9]\d%/);
});

test('init aligns a model that was drawn in inches', () => {
  const { cwd, job } = started('--library', 'shop.csv', '--part', 'inches.stl');
  expect(job.part).toMatchObject({ units: 'inch', at: expect.any(Array) });
  expect(aircut(cwd, 'verify', 'job.yaml', '--json').json.errors).toBe(0);
});

test('a setup sheet has pictures, lengths in inches and the verdict, and keeps names as text', () => {
  const { cwd } = started('--library', 'shop.csv');
  const { json } = aircut(cwd, 'sheet', 'job.yaml', '--out', 'sheet.html', '--json');
  const page = readFileSync(join(cwd, json.file), 'utf8');
  expect(page).toMatch(/0\.2500.*0\.7500.*1\.2500/s);
  expect(page).toMatch(/incomplete/i);
  expect(page.match(/data:image\/png/g)).toHaveLength(4);
  expect(page).not.toMatch(/<b>&|<script/);
});

test.each(['haas-vf2', 'haas-umc750', 'tormach-1100mx'])(
  '%s runs a job from init, and finds a crash in it',
  (machine) => {
    const cwd = folderWith({ 'p.nc': PROGRAM });
    aircut(cwd, 'init', '--machine', machine, '--program', 'p.nc');
    const findings = () => aircut(cwd, 'verify', 'job.yaml', '--json').json.findings.map(({ kind }) => kind);
    expect(findings()).toEqual([]);
    writeFileSync(join(cwd, 'p.nc'), PROGRAM.replace('Z-0.1', 'Z-1.'));
    expect(findings()).toContain('collision');
  },
);
