import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMesh, whenReady } from '@aircut/formats';
import { placement, sampleSurface, transformPoint, weld } from '@aircut/geometry';
import { parse } from 'yaml';
import { aircut, serve } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { binaryStl } from '../support/meshes.js';
import { cornersWith, shifted, twisted, widened } from '../support/planted-errors.js';
import { longTest } from '../support/quick.js';
import { seeded } from '../support/random.js';
import { shared } from '../support/shared.js';

const model = readFileSync(shared('corpus/meshes/featuretype.STEP'));
const PROBE = {
  shape: 'probe',
  diameter: 3,
  shank: 2,
  stickout: 60,
  pretravel: 0.004,
  noise: 0.0003,
  holder: [{ diameter: 30, length: 60 }],
};
const folder = folderWith({ 'block.step': model });
const run = (...args) => aircut(folder, ...args, '--json');
const put = (name, content) =>
  writeFileSync(
    join(folder, name),
    content instanceof Uint8Array || typeof content === 'string' ? content : JSON.stringify(content),
  );
const those = ({ characteristics }, conforms) =>
  characteristics
    .filter((each) => each.conforms === conforms)
    .map(({ type, features }) => `${type} ${features.at(-1)}`);
const PLANTED = ['flatness plane-4', 'diameter hole-3', 'position hole-9'];
let features, made;

beforeAll(async () => {
  features = Object.fromEntries(
    run('inspect', 'features', 'block.step', '--out', 'plan.yaml').json.features.map((each) => [
      each.id,
      each,
    ]),
  );
  const mesh = await whenReady((waiting) => readMesh(model, 'block.step', waiting));
  made = cornersWith(
    mesh,
    widened(features['hole-3'], 0.08),
    shifted(features['hole-9'], [0.06, 0, 0.045]),
    twisted(features['plane-4'], 0.04),
  );
  put('made.stl', binaryStl(made));
}, 100_000);

test("the holes have the diameters of the STEP file's own cylinders, which are in inches", () => {
  const radii = [...model.toString().matchAll(/CYLINDRICAL_SURFACE\s*\([^)]*,\s*([\d.E+-]+)\s*\)/g)].map(
    ([, radius]) => 25.4 * radius,
  );
  const holes = Object.values(features).filter(({ type }) => type === 'hole');
  expect(holes).toHaveLength(17);
  for (const { diameter } of holes)
    expect(Math.min(...radii.map((radius) => Math.abs(2 * radius - diameter)))).toBeLessThan(1e-4);
});

longTest.each([
  ['generic-xyzac', 'fanuc'],
  ['generic-xyzbc', 'sinumerik'],
])(
  'on %s in %s, the cross hole is reached by indexing, and only the planted errors fail',
  (machine, dialect) => {
    put('job.json', {
      ...{
        machine,
        dialect,
        offsets: { G54: [10, -5, 120] },
        tools: { 20: PROBE },
        part: { mesh: 'block.step' },
      },
      fixtures: [{ name: 'riser', box: { min: [-50, -15, -120], max: [30, 15, 0] } }],
    });
    const probing = run(
      'inspect',
      'probe',
      'plan.yaml',
      '--setup',
      'job.json',
      '--made',
      'made.stl',
      '--printout',
      'readings.txt',
    ).json;
    expect(probing).toMatchObject({ ok: true, findings: [] });
    expect(probing.features.find(({ id }) => id === 'hole-9').index).toBeDefined();
    const { status, json } = run('inspect', 'part', 'readings.txt', '--plan', 'plan.yaml');
    expect([status, json.verdict, those(json, false)]).toEqual([1, 'failed', PLANTED]);
    expect(
      json.characteristics.filter(({ conforms }) => conforms === false).map(({ actual }) => actual),
    ).toEqual([expect.closeTo(0.07, 1), expect.closeTo(11.19, 1), expect.closeTo(0.15, 2)]);
  },
  100_000,
);

longTest(
  'a noisy scan that lies anywhere fails the same three',
  () => {
    const random = seeded(1);
    const { count, points } = sampleSurface(weld(made), 0.45);
    const pose = placement([40, -20, 7], [3, -2, 25]);
    const rows = Array.from({ length: count }, (_, at) =>
      transformPoint(pose, points.subarray(3 * at, 3 * at + 3))
        .map((value) => (value + random.between(-0.012, 0.012)).toFixed(4))
        .join(' '),
    );
    put('scan.xyz', rows.join('\n'));
    const { json } = run('inspect', 'part', 'scan.xyz', '--plan', 'plan.yaml', '--best-fit');
    expect([those(json, false), those(json, null)]).toEqual([PLANTED, []]);
  },
  100_000,
);

test("steering by a bore's characteristics corrects a worn cutter and a shifted offset, on a server too", async () => {
  const plane = (id, centre, normal, along) => ({
    id,
    type: 'plane',
    centre,
    normal,
    along,
    length: 60,
    width: normal[2] ? 60 : 10,
  });
  const plan = {
    datums: { A: 'top', B: 'front', C: 'left' },
    characteristics: [
      { id: '1', type: 'diameter', feature: 'bore', upper: 0.04, lower: 0 },
      { id: '2', type: 'position', feature: 'bore', tolerance: 0.05, datums: ['A', 'B', 'C'] },
    ],
    features: [
      { id: 'bore', type: 'hole', centre: [0, 0, -5], axis: [0, 0, 1], diameter: 20, length: 10, tool: '1' },
      ...[
        plane('top', [0, 0, 0], [0, 0, 1], [1, 0, 0]),
        plane('front', [0, -30, -5], [0, -1, 0], [1, 0, 0]),
        plane('left', [-30, 0, -5], [-1, 0, 0], [0, 1, 0]),
      ],
    ],
  };
  const square = (at) =>
    [
      [30, 30],
      [-30, 30],
      [-30, -30],
      [30, -30],
    ][Math.floor((at % 360) / 90)];
  const rim = (at) =>
    [10 * Math.cos(((at + 45) * Math.PI) / 180), 10 * Math.sin(((at + 45) * Math.PI) / 180)].map((value) =>
      Number(value.toFixed(4)),
    );
  const corners = Array.from({ length: 360 }, (_, at) => {
    const [a, b, c, d] = [rim(at), rim(at + 1), square(at), square(at + 1)];
    const wall = (p, q) => [
      [...p, 0],
      [...p, -10],
      [...q, -10],
      [...p, 0],
      [...q, -10],
      [...q, 0],
    ];
    const cap = [a, c, b, ...(c.join() === d.join() ? [] : [b, c, d])];
    return [
      ...wall(b, a),
      ...(cap.length > 3 ? wall(c, d) : []),
      ...cap.map((p) => [...p, 0]),
      ...cap.toReversed().map((p) => [...p, -10]),
    ];
  });
  const job = {
    ...{
      machine: 'generic-3axis',
      program: 'bore.nc',
      offsets: { G54: [0, 0, 100] },
      resolution: 0.25,
      fixtures: [],
    },
    tools: { 1: { shape: 'flat', diameter: 12, flute: 20, stickout: 40 }, 20: PROBE },
    stock: { box: { min: [-30, -30, -10], max: [30, 30, 0] } },
    part: { mesh: 'bore.stl', tolerance: 0.3 },
    errors: { tools: { 1: { radius: -0.03 } }, offsets: { G54: { shift: [0.08, -0.05, 0] } } },
  };
  put('bore.stl', binaryStl(corners.flat(2)));
  put(
    'bore.nc',
    'G21 G90 G54\nT1 M6\nS5000 M3\nG0 X0 Y0\nG43 H1 Z5.\nG1 Z-11. F300.\nG41 D1 X10. Y0\nG3 I-10. J0\nG1 G40 X0 Y0\nG0 Z20.\nM30\n',
  );
  put('bore.json', plan);
  const probe = (setup) => {
    put('cut.json', setup);
    expect(
      run('inspect', 'probe', 'bore.json', '--setup', 'cut.json', '--printout', 'bore.txt').json,
    ).toMatchObject({ ok: true });
    return run('inspect', 'part', 'bore.txt', '--plan', 'bore.json', '--deviations', 'deviations.csv').json;
  };
  const before = probe(job).characteristics;
  expect(before.map(({ actual }) => actual)).toEqual([
    expect.closeTo(19.94, 2),
    expect.closeTo(2 * Math.hypot(0.08, 0.05), 2),
  ]);
  run('steer', 'deviations.csv', '--correctors', 'R,Tx,Ty', '--out', 'fix');
  const after = probe({ ...job, ...parse(readFileSync(join(folder, 'fix/corrections.yaml'), 'utf8')) });
  expect([after.verdict, after.characteristics[0].actual]).toEqual(['passed', expect.closeTo(20.02, 2)]);

  const files = Object.fromEntries(
    ['bore.txt', 'bore.json', 'bore.touches.json'].map((name) => [
      name,
      readFileSync(join(folder, name), 'utf8'),
    ]),
  );
  const body = { measured: ['bore.txt'], plan: 'bore.json', report: 'report.html', files };
  const { body: done } = await (await serve(folderWith())).post('/api/jobs/inspect-part?wait=true', body);
  expect(done).toMatchObject({
    result: { characteristics: after.characteristics },
    files: [{ name: 'report.html' }],
  });
}, 200_000);
