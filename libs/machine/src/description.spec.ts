import { canonicalJson } from '@aircut/basics';
import { fuzz } from '../../../test/support/fuzz.js';
import { jobOf, samplesOf, simulate } from '../../../test/support/jobs.js';

const MACHINE = `id: small
joints:
  X: { type: linear, direction: [1, 0, 0], travel: [-90, 90], speed: 50, acceleration: 300, jerk: 6000 }
  Y: { type: linear, parent: X, direction: [0, 1, 0], travel: [-90, 90], speed: 50, acceleration: 300, jerk: 6000 }
  Z: { type: linear, parent: Y, direction: [0, 0, 1], travel: [-300, 0], home: 0, speed: 50, acceleration: 300, jerk: 6000 }
  A: { type: rotary, direction: [1, 0, 0], through: [0, 0, 5], speed: 18, acceleration: 100, jerk: 2000 }
table: { parent: A }
spindle: { parent: Z, gauge: [0, 0, 400], acceleration: 6000, maxSpeed: 9000 }
bodies:
  table: { parent: A, solids: [{ box: { min: [-50, -50, -9], max: [50, 50, 0] } }, { hull: [[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9]] }] }
  head: { parent: Z, solids: [{ cylinder: { base: [0, 0, 400], diameter: 80, length: 90, topDiameter: 20 }, rotate: [0, 0, 5] }] }
toolChange: { position: { Z: 0 }, time: 4 }
control: { rapids: dogleg, cornerTolerance: 0.02, blockTime: 0.001, maxFeed: 5000 }
`;
const PROGRAM = 'T1 M6\nS900 M3\nG0 G43 H1 X5. Y9. Z9.\nG1 X9. A20. F900.\nG2 I2.\nG1 Y0.\nM30\n';

test.each([
  ['table: { parent: A }', '', /:6: joints.A: carries neither .* the table on base\./],
  ['parent: X, ', '', /:3: joints.X: carries neither .* the spindle is on Z on Y on base,/],
  ['type: rotary,', 'type: rotary, parent: X,', /:3: joints.X: carries both the spindle and the table/],
])('a wrong parent is told at the axis that it leaves idle: %s', (right, wrong, message) => {
  const files = { 'm.yaml': MACHINE.replace(right, wrong) };
  expect(() => jobOf(PROGRAM, { machine: {}, files })).toThrow(message);
});

test('a damaged machine file is refused, or runs a program to finite times and places', async () => {
  const run = (bytes) => {
    const result = simulate(PROGRAM, { machine: {}, files: { 'm.yaml': bytes } });
    if (result.failure !== undefined) throw result.failure;
    canonicalJson(result.events);
    return [result.findings, samplesOf(result)];
  };
  const counts = await fuzz([MACHINE], run, { rounds: 150, words: ['X', 'A', 'base', 'rotary', 'linear'] });
  expect(Math.min(counts.read, counts.refused)).toBeGreaterThan(5);
});
