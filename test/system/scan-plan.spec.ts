import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { diskFiles, loadSensor } from '@aircut/formats';
import { column, subtract } from '@aircut/geometry';
import { SensorHead } from '../../libs/metrology/src/planning/sensor-head.js';
import { aircut } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { expectClose, machineOf } from '../support/jobs.js';
import { shared } from '../support/shared.js';
import { binaryStl, boxCorners, sphereCorners } from '../support/meshes.js';
import { longTest } from '../support/quick.js';
import { MIKRON, plan } from '../support/scan-plans.js';

const { cases } = JSON.parse(readFileSync(shared('papers', 'reference.json'), 'utf8'))['000'];

test.each(cases)('the kinematics match the reference at $input', ({ input, expected }) => {
  const machine = machineOf('mikron-ucp710');
  const head = new SensorHead(machine, loadSensor('kreon-zephyr-2', diskFiles), input.W, true);
  const [a, c] = ['A', 'C'].map((name) => machine.axes.indexOf(name));
  const turned = head.rest.slice();
  [turned[a], turned[c]] = [input.A, input.C];
  const pose = head.placed(turned, [10, 20, 30]);
  expectClose(subtract(head.tip(pose), [10, 20, 30]), expected.deltaToAdd.value, 1e-9);
  for (const [what, at] of [
    ['line', 0],
    ['beam', 2],
  ]) {
    expectClose(column(head.frame(pose), at), expected[what].value, 1e-12);
    const legal = head.exactly(what, expected[what].value).filter((each) => each[a] >= -30 && each[a] <= 120);
    const spelt = ([tilt, turn]) =>
      [tilt, (turn + 720.0000001) % 360].map((angle) => angle.toFixed(4)).join();
    expect(legal.map((each) => spelt([each[a], each[c]])).sort()).toEqual(
      expected[`${what}PrioritySolutionsAC`].value.map(spelt).sort(),
    );
  }
});

longTest.each([
  ['freeform_carpet2.stl', 'mm', 0.995],
  // Half of this mesh's area is end caps that fold over themselves, and more is inside cooling holes.
  ['nasa_blade.stl', 'm', 0.35],
])('%s gets a plan that verifies', (name, units, least) => {
  const args = [
    shared('corpus', 'meshes', name),
    '--units',
    units,
    '--machine',
    'mikron-ucp710',
    '--out',
    'scan',
    '--json',
  ];
  const report = JSON.parse(aircut(folderWith(), 'scan', 'plan', ...args).stdout);
  expect(report).toMatchObject({ ok: true, findings: [] });
  expect(report.coverage).toBeGreaterThan(least);
  expect(report.visibleCoverage).toBeGreaterThan(0.97);
});

test('overlap priority covers the freeform unaided; quality priority leaves gaps, which extra passes fill', () => {
  const folder = folderWith();
  const even = plan(folder, '--demo', ...MIKRON, '--no-extra-passes');
  expect(even.coverage).toBeGreaterThan(0.999);
  expect(even.overlap).toBeCloseTo(3 / 15, 1);
  expect(readFileSync(join(folder, 'scan/scan.mpf'), 'utf8')).toMatch(/SPOS=90[^]*TRAORI/);
  const quality = ['--demo', ...MIKRON, '--priority', 'quality'];
  expect(plan(folder, ...quality, '--no-extra-passes').coverage).toBeLessThan(0.995);
  expect(plan(folder, ...quality).coverage).toBeGreaterThan(0.998);
});

test('a ball is split into patches, and its underside is reported', () => {
  const report = plan(
    folderWith({ 'ball.stl': binaryStl(sphereCorners([0, 0, 0], 20, 12)) }),
    'ball.stl',
    ...MIKRON,
  );
  expect(report.patches).toBeGreaterThan(2);
  expect(report.coverage).toBeGreaterThan(0.75);
  expect(report.gaps.regions[0].centre[2]).toBeLessThan(-10);
});

test('poses at which the housing would strike a tower are repaired or dropped', () => {
  const corners = [...boxCorners([-30, -6, 0], [30, 6, 5]), ...boxCorners([-5, -6, 5], [5, 6, 100])];
  const { stations, gaps } = plan(
    folderWith({ 'a.stl': binaryStl(corners) }),
    'a.stl',
    ...MIKRON,
    '--facing',
    '0,0,1',
  );
  expect(gaps.area).toBe(60 * 12 + 10 * 12);
  expect(stations.repaired + stations.dropped).toBeGreaterThan(0);
});
