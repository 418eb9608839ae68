import { diskFiles } from '@aircut/formats';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '@aircut/basics';
import { Random } from '@aircut/geometry';
import { planFinish } from '@aircut/metrology';
import { folderWith } from '../../../../../test/support/folders.js';
import { fuzz } from '../../../../../test/support/fuzz.js';
import { alignSweep, calibrateSensor, compensateProbe, planProbing, steer } from '../../public.js';
import { printedCentres } from '../probe-plan/printed-readings.js';
import { readProfiles } from '../scan-finish/read-profiles.js';

const folder = folderWith({
  'setup.json': {
    ...{ machine: 'generic-3axis', offsets: { G54: [0, 0, 100] } },
    tools: { 1: { shape: 'probe', diameter: 4, stickout: 40 } },
    part: { box: { min: [-20, -20, -20], max: [20, 20, 0] } },
  },
});
const file = join(folder, 'table.csv');
const series = (count, item) => Array.from({ length: count }, (_, at) => item(at));
const table = (header, rows) =>
  [
    header,
    ...rows.map((row) =>
      row.map((cell) => (typeof cell === 'number' ? Number(cell.toFixed(5)) : cell)).join(),
    ),
    '',
  ].join('\n');
const circle = (count) =>
  series(count, (at) => [Math.cos((2 * Math.PI * at) / count), Math.sin((2 * Math.PI * at) / count)]);

const SPHERE = [
  [-2, 0],
  [2, -4],
].flatMap(([x, z]) =>
  series(64, (at) => {
    const [y, across] = [2 * (at >> 3) - 7, 1.4 * (at % 8) - 5];
    return [x, y, z - 100, 0, 0, 0, across, Math.sqrt(12.5 ** 2 - (x + across) ** 2 - y * y) - 10 - z];
  }),
);
const SPHERE_HEADER = 'X,Y,Z,A,C,W,across,height';
const calibrate = (diameter) =>
  calibrateSensor({ scan: file, diameter, machine: 'mikron-ucp710', sensor: 'kreon-zephyr-2' });
const compensate = (shape, outside, more) => () =>
  compensateProbe({ points: file, radius: 1, shape, outside, ...more });
const steerBy = (method) => () =>
  steer({ points: file, correctors: ['L', 'R', 'Tx', 'Ty', 'Tz', 'Rx', 'Rz'], method });

const BORE = circle(6).map(([x, y], at) => [
  `s${at % 2}`,
  1 + (at % 2),
  9 * x,
  9 * y,
  at,
  -x,
  -y,
  0,
  at / 50,
  0.1,
]);
const STEERING = 'surface,tool,x,y,z,i,j,k,deviation,tolerance';
const RING = circle(12).map(([x, y]) => [9 * x, 9 * y, 0]);
const SHEET = series(30, (at) => [at % 6, Math.floor(at / 6), (at % 6) ** 2 / 40]);
const TRIALS = [-1, 0, 1].map((setting) => [
  setting,
  ...series(16, (at) => Math.sqrt(9 - setting * setting - (at / 10 - 0.75) ** 2) - 3),
]);

/** A heading, sound rows, how many of the first columns are labels, what reads them, and the rounds that it has time for. */
const READERS = {
  steer: [STEERING, BORE, 2, steerBy('weighted'), 100],
  'steer, double': [STEERING, BORE, 2, steerBy('double'), 40],
  'probe plan': [
    'x,y,z,i,j,k',
    [
      [0, 0, 0, 0, 0, 1],
      [20, 0, -5, 1, 0, 0],
    ],
    0,
    () => planProbing({ points: file, setup: join(folder, 'setup.json'), data: join(folder, 'data') }),
    30,
  ],
  'probe compensate, planar': ['x,y,z', RING, 0, compensate('planar', [1, 0, 0]), 100],
  'probe compensate, noisy': ['x,y,z', RING, 0, compensate('planar', [1, 0, 0], { noise: 0.01 }), 50],
  'probe compensate, pillar': [
    'x,y,z',
    RING,
    0,
    compensate('pillar', [0, 0, 1], { flank: 5, along: 'axis' }),
    100,
  ],
  'probe compensate, surface': ['x,y,z', SHEET, 0, compensate('surface', [0, 0, 1]), 30],
  'scan calibrate': [SPHERE_HEADER, SPHERE, 0, () => calibrate(25), 12],
  'scan align, flat': ['# trials', TRIALS, 0, () => alignSweep({ flat: file, points: 16, pitch: 0.1 }), 100],
  'scan align, sphere': [
    '# trials',
    TRIALS,
    0,
    () => alignSweep({ sphere: file, points: 16, pitch: 0.1, sphereX: 70 }),
    60,
  ],
  'scan finish': [
    'profile,x,y,z',
    circle(20).flatMap(([x, y], profile) => series(24, (at) => [profile, x, y, at / 10])),
    1,
    async () => {
      const settings = {
        tip: 2.7,
        overspray: 0.1,
        band: 3,
        pinDiameter: 1,
        tolerance: 0.03,
        smoothing: 'fuzzy',
      };
      const { path, concerns, uncertainty, coat, readings } = planFinish(
        await readProfiles(file, diskFiles),
        settings,
      );
      return { path, concerns, uncertainty, coat, readings };
    },
    20,
  ],
};

describe.each(Object.entries(READERS))('%s', (_, [header, rows, labels, work, rounds]) => {
  const read = (content) => {
    writeFileSync(file, content);
    return work();
  };

  test('gives a result or a message for any damaged table', async () => {
    const counts = await fuzz([table(header, rows)], read, { rounds, words: header.split(',') });
    expect([counts.read > 0, counts.refused > 0]).toEqual([true, true]);
  }, 600_000);

  const changed = (change) =>
    rows.map((row, at) => row.map((cell, column) => (column < labels ? cell : change(cell, at, column))));
  test.each([
    ['one row', rows.slice(0, 1)],
    ['two rows', rows.slice(0, 2)],
    ['each row twice', rows.flatMap((row) => [row, row])],
    ['equal rows', changed((_, __, column) => rows[0][column])],
    ['zeros', changed(() => 0)],
    ['a straight line', changed((_, at) => 1 + at / 8)],
    ['huge values', changed((cell) => cell * 4e4)],
    ['tiny values', changed((cell) => `${cell.toFixed(5)}e-170`)],
  ])('gives finite figures or a message for %s', async (_, degenerate) => {
    const result = await read(table(header, degenerate)).catch((error) => {
      if (error instanceof InputError) return error.message;
      throw error;
    });
    const text = JSON.stringify(result, (_, value) => (typeof value === 'number' ? String(value) : value));
    expect(text).not.toMatch(/NaN|Infinity/);
  });
});

test("a control's printout gives readings or a message, however it is damaged", async () => {
  const plan = { touches: [{}, {}], centreOver: (_, tip) => tip };
  const counts = await fuzz(
    ['TOUCH 1 X1.5 Y-2 Z1EX-05\nTOUCH 2 X-  1,25 Y.5 Z3.\n'],
    (bytes) => {
      writeFileSync(file, bytes);
      return printedCentres(file, diskFiles.read(file), plan);
    },
    { isStrict: true },
  );
  expect([counts.read > 0, counts.refused > 0]).toEqual([true, true]);
});

test.each([
  ['a sheet with no thickness', (x) => [5 * x, 0], 'encloses nothing'],
  ['a figure of eight', (x, y) => [5 * x, 4 * x * y], 'crosses itself'],
  ['a cone whose apex is below the tip', (x, y, z) => [(4 - z) * x, (4 - z) * y], 'closes up'],
])('scan finish refuses %s', (_, place, message) => {
  const profiles = circle(40).map(([x, y]) => ({
    points: Float64Array.from(series(26, (at) => [...place(x, y, at / 10), at / 10]).flat()),
  }));
  const settings = { tip: 5, overspray: 2, band: 3, pinDiameter: 2, tolerance: 0.03, smoothing: 'fuzzy' };
  expect(() => planFinish(profiles, settings)).toThrow(message);
});

test('steer says which surfaces it leaves unjudged among judged ones', async () => {
  writeFileSync(file, `${STEERING}\nbore,1,9,0,0,-1,0,0,0.01,0.1\nbroe,1,-9,0,0,1,0,0,0.5,\n`);
  expect((await steer({ points: file, correctors: ['R'] })).notes).toEqual([
    'These surfaces have no tolerance, and are not judged: broe.',
  ]);
});

describe('scan calibrate', () => {
  const random = new Random(1);

  test('sees a wrong diameter, whatever the order of the rows', async () => {
    const shuffled = SPHERE.map((row) => [random.uniform(), row])
      .sort(([a], [b]) => a - b)
      .map(([, row]) => row);
    writeFileSync(file, table(SPHERE_HEADER, shuffled));
    expect([(await calibrate(25)).sound, (await calibrate(27)).sound]).toEqual([true, false]);
  });

  test("does not take a scatter far beyond the sensor's for noise", async () => {
    writeFileSync(
      file,
      table(
        SPHERE_HEADER,
        SPHERE.map((row) => row.with(7, row[7] + 0.4 * random.normal())),
      ),
    );
    expect((await calibrate(25)).sound).toBe(false);
  });
});
