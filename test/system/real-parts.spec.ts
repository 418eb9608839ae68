// Each paper's method, on a public model that is not its demo.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMesh } from '@aircut/formats';
import { facetCorners, facetVector, RayCaster, unit } from '@aircut/geometry';
import { aircut } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { binaryStl, heightFieldCorners } from '../support/meshes.js';
import { longTest } from '../support/quick.js';
import { shared } from '../support/shared.js';

const model = (name) => shared('corpus/meshes', name);
const CARPET = model('freeform_carpet2.stl');
const carpet = readMesh(readFileSync(CARPET), 'carpet.stl');
const heightAt = (
  (caster) => (x, y) =>
    50 - caster.firstHit([x, y, 50], [0, 0, -1])
)(new RayCaster(carpet));
const PROBE = { shape: 'probe', diameter: 3, shank: 2, stickout: 60, holder: [{ diameter: 30, length: 60 }] };

function shop(files) {
  const folder = folderWith(files);
  return {
    folder,
    run: (...args) => aircut(folder, ...args, '--json').json,
    read: (name) => readFileSync(join(folder, name), 'utf8'),
  };
}

longTest(
  'a scan is planned round a vise, holds its axes still on the flat top, and proposes turning the part over',
  () => {
    const { run, read } = shop({
      'job.json': {
        ...{ machine: 'mikron-ucp710', offsets: { G55: [10, 0, 150] } },
        part: { mesh: model('featuretype.STL'), units: 'inch', offset: 'G55' },
        fixtures: [-1, 1].map((side) => ({
          ...{ name: `jaw${side}`, offset: 'G55', at: [0, side * 46.8, 0] },
          box: { min: [-40, -15, -150], max: [40, 15, 6] },
        })),
      },
    });
    const plan = run('scan', 'plan', '--setup', 'job.json', '--out', 'scan');
    expect(plan).toMatchObject({ verdict: 'passed', findings: [], nextSetup: { rotate: [180, 0, 0] } });
    expect(plan.visibleCoverage).toBeGreaterThan(0.97);
    expect(read('scan/job.yaml')).toContain('jaw1');
    const passes = read('scan/scan.mpf').split('; Pass').slice(1);
    const angles = passes.map((pass) => new Set(pass.match(/(?<=G1 .*)A\S+ C\S+/g)));
    expect(angles.filter(({ size }) => size === 1).length).toBeGreaterThan(0.9 * passes.length);
  },
  200_000,
);

test('a cloud that is 0.3 mm high fails, unless a best fit is chosen', () => {
  const points = [];
  for (let x = 40; x < 100; x += 0.4)
    for (let y = -40; y < 20; y += 0.4) points.push(`${x} ${y} ${heightAt(x, y) + 0.3}`);
  const { run } = shop({ 'high.xyz': points.join('\n') });
  const inspect = (...more) =>
    run('scan', 'inspect', 'high.xyz', '--design', CARPET, '--min-coverage', '0.05', ...more);
  expect([inspect(), inspect('--best-fit')]).toMatchObject([
    { verdict: 'fail', defects: [{ kind: 'excess', deviation: expect.closeTo(0.3, 1) }] },
    { verdict: 'pass' },
  ]);
}, 100_000);

longTest(
  'sweeps step in Y and Z over a wavy surface, and measure it to a few microns',
  () => {
    const patch = heightFieldCorners((x, y) => heightAt(x + 60, y - 10), 24, 36, 48, 72);
    const { run } = shop({ 'patch.stl': binaryStl(patch) });
    const { sweep, unswept, ok } = run(
      'scan',
      'sweep',
      'patch.stl',
      '--angle',
      '8',
      '--feed',
      '100deg/min',
      '--simulate',
      '--out',
      's',
    );
    const steps = (axis) => new Set(sweep.places.map((place) => place[axis])).size;
    expect([ok, steps(1), steps(2) > 1, unswept.outOfRange]).toEqual([true, 2, true, 0]);
    const { design } = run('scan', 'reconstruct', 's/sensors.bin', '--design', 'patch.stl');
    expect(design.coverage).toBeGreaterThan(0.995 - unswept.tooSteep);
    expect(design.slopes.worst).toBeLessThan(0.005);
    const level = run(
      'scan',
      'sweep',
      'patch.stl',
      '--angle',
      '8',
      '--height',
      `${sweep.start[2]}`,
      '--out',
      'level',
    );
    expect(level.notes[0]).toMatch(/% of the part is out of the profiler's range/);
  },
  200_000,
);

longTest.each([
  ['a thin plate', [shared('cases/measuring/plate-60x4x20.stl')], 0.75],
  ["NASA's blade", [model('nasa_blade.stl'), '--units', 'm'], 0.08],
])(
  'an adaptive scan of %s strikes nothing',
  (_, part, least) => {
    const { errors, findings, scan } = shop().run('scan', 'adaptive', ...part);
    expect([errors, findings.filter(({ kind }) => kind !== 'unreachable')]).toEqual([0, []]);
    expect(scan.coverage).toBeGreaterThan(least);
  },
  400_000,
);

test("a STEP model is probed with no table of points, and steering finds its offset's error", () => {
  const { run } = shop({
    'job.json': {
      ...{ machine: 'generic-3axis', offsets: { G54: [0, 0, 50] }, tools: { 20: PROBE }, fixtures: [] },
      part: { mesh: model('featuretype.STEP') },
      errors: { offsets: { G54: { shift: [0.12, -0.07, 0.04], rotate: [0, 0, 0.05] } } },
    },
  });
  const { ok, readings } = run(
    'probe',
    'plan',
    model('featuretype.STEP'),
    '--setup',
    'job.json',
    '--single',
    '--deviations',
    'd.csv',
  );
  expect([ok, readings.length > 100]).toEqual([true, true]);
  // The part stands true and the probe moves with the error, so the part seems to lie the other way.
  const { corrections } = run('steer', 'd.csv', '--correctors', 'Tx,Ty,Tz,Rz');
  expect(Object.values(corrections)).toEqual(
    [0.12, -0.07, 0.04, 0.05].map((value) => expect.closeTo(value, 2)),
  );
}, 200_000);

test("the centres of a probe's ball on a wavy surface are compensated back onto it", () => {
  const { folder, run } = shop({
    'job.json': {
      machine: 'generic-3axis',
      offsets: { G54: [0, 0, 50] },
      tools: { 20: PROBE },
      part: { mesh: CARPET },
      fixtures: [],
    },
  });
  const rows = Array.from({ length: carpet.triangles.length / 3 }, (_, facet) => {
    const corners = facetCorners(carpet, facet);
    return [
      ...[0, 1, 2].map((axis) => corners.reduce((sum, corner) => sum + corner[axis] / 3, 0)),
      ...unit(facetVector(carpet, facet)),
    ];
  }).filter(([x, y, , , , k]) => Math.hypot(x - 60, y + 10) < 14 && k > 0.3);
  writeFileSync(join(folder, 'p.csv'), ['x,y,z,i,j,k', ...rows].join('\n'));
  const { radius } = run('probe', 'plan', 'p.csv', '--setup', 'job.json', '--single', '--centres', 'c.csv');
  const { points } = run(
    'probe',
    'compensate',
    'c.csv',
    '--radius',
    `${radius}`,
    '--shape',
    'surface',
    '--outside',
    '0,0,1',
  );
  expect(points.length).toBeGreaterThan(50);
  expect(Math.max(...points.map(([x, y, z]) => Math.abs(z - heightAt(x, y))))).toBeLessThan(0.02);
}, 100_000);
