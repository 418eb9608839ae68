import { add, addScaled, cross, identity, placement, squareTo, transformPoint } from '@aircut/geometry';
import { seeded } from '../../../../test/support/random.js';
import { meshOfFeatures } from '../features/feature-face.js';
import { assignPoints } from './assign-points.js';
import { PartJudge, verdictOfPart } from './judge-part.js';
import { steeringPointsOf } from './steering-points.js';
import { trendsOf } from './trends.js';

const plane = (id, centre, normal, along, length, width) => ({
  id,
  type: 'plane',
  centre,
  normal,
  along,
  length,
  width,
});
const round = (id, type, centre, diameter) => ({ id, type, centre, axis: [0, 0, 1], diameter, length: 20 });
const top = plane('top', [50, 30, 0], [0, 0, 1], [1, 0, 0], 100, 60);
const bottom = plane('bottom', [50, 30, -20], [0, 0, -1], [1, 0, 0], 100, 60);
const front = plane('front', [50, 0, -10], [0, -1, 0], [1, 0, 0], 100, 20);
const left = plane('left', [0, 30, -10], [-1, 0, 0], [0, 1, 0], 60, 20);
const [bore, dowel, pin] = [
  round('bore', 'hole', [30, 30, -10], 20),
  round('dowel', 'hole', [80, 30, -10], 8),
  round('pin', 'boss', [60, 45, 10], 10),
];
const FEATURES = [top, bottom, front, left, bore, dowel, pin];
const datums = (...features) => features.map((feature) => ({ label: feature.id, feature }));
const ABC = datums(top, front, left);

/** Points out to the edges of a feature, or the centres of a ball on it. */
function pointsOn(feature, ball = 0, steps = 4) {
  const shares = Array.from({ length: steps + 1 }, (_, at) => at / steps - 0.5);
  const { centre, normal, along, axis, length, width, diameter, type } = feature;
  if (type === 'plane')
    return shares.flatMap((x) =>
      shares.map((y) =>
        addScaled(
          addScaled(addScaled(centre, along, x * length), cross(normal, along), y * width),
          normal,
          ball,
        ),
      ),
    );
  const [u, radius] = [squareTo(axis), diameter / 2 + (type === 'hole' ? -ball : ball)];
  return shares.flatMap((z) =>
    Array.from({ length: 3 * steps }, (_, at) => (2 * Math.PI * at) / (3 * steps)).map((turn) =>
      addScaled(
        addScaled(addScaled(centre, axis, z * length), u, radius * Math.cos(turn)),
        cross(axis, u),
        radius * Math.sin(turn),
      ),
    ),
  );
}

/** `made` changes the points of some features, and `stood` moves the whole part. */
function judgeOf(characteristics, made = {}, { stood = identity(), ball = 0, frame = ABC } = {}) {
  const features = new Map(
    FEATURES.map((feature) => {
      const points = pointsOn(feature, ball).flatMap((point) =>
        [made[feature.id] ? made[feature.id](point) : point].filter(Boolean),
      );
      return [feature.id, { points: points.map((point) => transformPoint(stood, point)) }];
    }),
  );
  const plan = {
    features: FEATURES,
    datums: frame,
    characteristics: characteristics.map((each, at) => ({ id: `${at}`, datums: [], upper: 0.05, ...each })),
  };
  return new PartJudge(plan, { features, radius: ball });
}
const rowsOf = (judge) => judge.plan.characteristics.map((each) => judge.judge(each));
const rows = (...all) => rowsOf(judgeOf(...all));
const scaled =
  ({ centre }, x, y = x) =>
  (p) => [centre[0] + (p[0] - centre[0]) * x, centre[1] + (p[1] - centre[1]) * y, p[2]];

test.each([
  [
    'a wide bore',
    { type: 'diameter', feature: bore, lower: -0.05 },
    { bore: scaled(bore, 1.004) },
    20.08,
    20,
  ],
  [
    'a shifted hole',
    { type: 'position', feature: dowel, datums: ABC },
    { dowel: (p) => add(p, [0.03, 0.04, 0]) },
    0.1,
    0,
  ],
  [
    'a hole that leans about its middle',
    { type: 'position', feature: dowel, datums: ABC },
    { dowel: (p) => add(p, [0.004 * (p[2] + 10), 0, 0]) },
    0.08,
    0,
  ],
  [
    'a shifted datum',
    { type: 'position', feature: dowel, datums: ABC },
    { left: (p) => add(p, [0.04, 0, 0]) },
    0.08,
    0,
  ],
  // The clocking hole turns the frame by 0.1 in 50, and the pin is 33.54 from the bore.
  [
    'a frame of two holes',
    { type: 'position', feature: pin, datums: datums(top, bore, dowel) },
    { dowel: (p) => add(p, [0.2, 0.1, 0]) },
    (2 * Math.hypot(30, 15) * 0.1) / 50.2,
    0,
  ],
  [
    'a frame on a bore',
    { type: 'position', feature: dowel, datums: datums(bore, top, front) },
    { bore: (p) => add(p, [0.06, 0, 0]) },
    0.12,
    0,
  ],
  [
    'a twisted face',
    { type: 'flatness', feature: top },
    { top: ([x, y]) => [x, y, (0.04 * (x - 50) * (y - 30)) / 1500] },
    0.08,
    0,
  ],
  ['an oval bore', { type: 'roundness', feature: bore }, { bore: scaled(bore, 1.004, 0.996) }, 0.08, 0],
  [
    'a tapered pin',
    { type: 'cylindricity', feature: pin },
    { pin: (p) => scaled(pin, 1 + 0.0008 * p[2])(p) },
    0.08,
    0,
  ],
  [
    'a wedge',
    { type: 'parallelism', feature: bottom, datums: datums(top) },
    { bottom: (p) => add(p, [0, 0, 0.001 * p[0]]) },
    0.1,
    0,
  ],
  [
    'a leaning wall',
    { type: 'perpendicularity', feature: front, datums: datums(top) },
    { front: (p) => add(p, [0, 0.004 * p[2] + 0.002 * p[0], 0]) },
    0.08,
    0,
  ],
  [
    'a skewed wall',
    { type: 'perpendicularity', feature: left, datums: datums(top, front) },
    { left: (p) => add(p, [0.002 * p[1], 0, 0]) },
    0.12,
    0,
  ],
  [
    'a leaning pin',
    { type: 'perpendicularity', feature: pin, datums: datums(top) },
    { pin: (p) => add(p, [0.003 * p[2], 0.004 * p[2], 0]) },
    0.1,
    0,
  ],
  [
    'a pin that leans from a wall',
    { type: 'parallelism', feature: pin, datums: datums(front) },
    { pin: (p) => add(p, [0.003 * p[2], 0.004 * p[2], 0]) },
    0.08,
    0,
  ],
  [
    'a thick plate',
    { type: 'distance', feature: bottom, from: top, lower: -0.05 },
    { bottom: (p) => add(p, [0, 0, -0.2]) },
    20.2,
    20,
  ],
  [
    'holes too far apart',
    { type: 'distance', feature: dowel, from: bore, lower: -0.05 },
    { dowel: (p) => add(p, [0.1, 0, 0]) },
    50.1,
    50,
  ],
  [
    'a hole too near a wall',
    { type: 'distance', feature: left, from: bore, lower: -0.05 },
    { bore: (p) => add(p, [-0.1, 1, 0]) },
    29.9,
    30,
  ],
  [
    'a distance along a datum',
    { type: 'distance', feature: pin, from: bore, along: [0, 1, 0], datums: ABC, lower: -0.05 },
    { pin: (p) => add(p, [0.3, 0.1, 0]) },
    15.1,
    15,
  ],
])(
  '%s fails by its closed form wherever the part stood, and a true part passes',
  (_, characteristic, made, actual, perfect) => {
    const random = seeded(4);
    const stood = placement(random.vector(0.5), random.vector(0.3));
    expect(rows([characteristic], made, { stood })).toMatchObject([
      { actual: expect.closeTo(actual, 3), conforms: false },
    ]);
    expect(rows([characteristic], {}, { stood, ball: 1.5 })).toMatchObject([
      { actual: expect.closeTo(perfect, 4), conforms: true },
    ]);
  },
);

test('unequal limits judge each side by itself', () => {
  const h7 = [{ type: 'diameter', feature: bore, lower: 0, upper: 0.021 }];
  const conforms = [19.999, 20, 20.021, 20.022].map(
    (size) => rows(h7, { bore: scaled(bore, size / 20) })[0].conforms,
  );
  expect(conforms).toEqual([false, true, true, false]);
});

test.each([
  [dowel, 'mmc', 8.04, true],
  [dowel, 'mmc', 7.96, false],
  [dowel, 'lmc', 7.96, true],
  [pin, 'mmc', 9.96, true],
  [pin, 'mmc', 10.04, false],
])('a bonus comes from the right limit (%#)', (feature, modifier, size, conforms) => {
  const made = { [feature.id]: (p) => add(scaled(feature, size / feature.diameter)(p), [0.05, 0, 0]) };
  const [, position] = rows(
    [
      { type: 'diameter', feature, lower: -0.05 },
      { type: 'position', feature, datums: ABC, modifier },
    ],
    made,
  );
  expect(position).toMatchObject({ conforms, bonus: expect.closeTo(conforms ? 0.09 : 0.01, 5) });
});

test.each([
  ['no points', { type: 'flatness', feature: top }, { top: () => undefined }, 'top has no points'],
  ['one corner', { type: 'flatness', feature: top }, { top: (p) => p[0] < 30 && p }, 'span only 25%'],
  [
    'a datum with no points',
    { type: 'position', feature: bore, datums: ABC },
    { left: () => undefined },
    'left has no points',
  ],
  [
    'a first datum in one line',
    { type: 'position', feature: bore, datums: ABC },
    { top: (p) => p[1] === 30 && p },
    'too close together',
  ],
  ['one ring', { type: 'cylindricity', feature: bore }, { bore: (p) => p[2] === 0 && p }, 'one ring'],
  [
    'one side',
    { type: 'diameter', feature: bore, lower: -0.05 },
    { bore: (p) => p[0] > 31 && p },
    'one side',
  ],
])('with %s the part is incomplete, unless that is waived', (_, characteristic, made, reason) => {
  const good = { type: 'flatness', feature: bottom };
  const open = rows([characteristic, good], made);
  expect([open[0].conforms, open[0].reason, verdictOfPart(open)]).toEqual([
    null,
    expect.stringContaining(reason),
    'incomplete',
  ]);
  expect(verdictOfPart(rows([{ ...characteristic, waive: 'gauged later' }, good], made))).toBe('passed');
});

test('a waiver does not hide a failure, and a mean does not hide its points', () => {
  const size = { type: 'diameter', feature: bore, lower: -0.05, waive: 'no' };
  expect(verdictOfPart(rows([size], { bore: scaled(bore, 1.01) }))).toBe('failed');
  expect(rows([size], { bore: scaled(bore, 1.01, 0.99) })[0].note).toContain('beyond the limits');
});

const diameter = { type: 'diameter', feature: bore, lower: -0.05 };
const thickness = { type: 'distance', feature: bottom, from: top, lower: -0.05 };

test.each([
  ['an oval bore', diameter, (by) => ({ bore: scaled(bore, 1 + by / 20, 1 - by / 20) }), 20],
  ['a tapered bore', diameter, (by) => ({ bore: (p) => scaled(bore, 1 + (by * (p[2] + 10)) / 200)(p) }), 20],
  ['a wedge', thickness, (by) => ({ bottom: (p) => add(p, [0, 0, (by * (p[0] - 50)) / 50]) }), 20],
  [
    'a bowed face',
    thickness,
    (by) => ({ bottom: (p) => add(p, [0, 0, by * (2 * (p[0] / 50 - 1) ** 2 - 1)]) }),
    20,
  ],
])('%s with a true mean is judged at its worst place', (_, characteristic, made, nominal) => {
  const [[bad], [good]] = [0.08, 0.04].map((by) => rows([characteristic], made(by)));
  expect([bad.conforms, Math.abs(bad.actual - nominal)]).toEqual([false, expect.closeTo(0.08, 3)]);
  expect(good).toMatchObject({ conforms: true, actual: expect.closeTo(nominal, 3) });
});

test('three lobes change no diameter, so they neither fail it nor pass it', () => {
  const lobed = (p) => scaled(bore, 1 + 0.004 * Math.cos(3 * Math.atan2(p[1] - 30, p[0] - 30)))(p);
  expect(rows([diameter], { bore: lobed })).toMatchObject([
    { conforms: null, reason: expect.stringContaining('single points') },
  ]);
});

test('an oval hole earns only the bonus of its narrow way', () => {
  const made = { bore: (p) => add(scaled(bore, 1.002, 0.998)(p), [0.04, 0, 0]) };
  const [, position] = rows(
    [diameter, { type: 'position', feature: bore, datums: ABC, modifier: 'mmc' }],
    made,
  );
  expect(position).toMatchObject({ bonus: expect.closeTo(0.01, 3), conforms: false });
});

test('a gauge that overrules the points says so', () => {
  const { plan, readings } = judgeOf([diameter], { bore: scaled(bore, 1.01) });
  const [row] = rowsOf(new PartJudge(plan, readings, new Map([['0', { value: 20, gauge: 'pin' }]])));
  expect(row).toMatchObject({ conforms: true, actual: 20, note: expect.stringContaining('points put it') });
});

describe('from a scan', () => {
  /** `made` gives the scan of each point of the left and front faces. */
  function scanned(characteristic, made, options = {}) {
    const cloud = [left, front].flatMap((face) =>
      pointsOn(face, 0, face === left ? 150 : 60).flatMap((p) => made(p, face) || []),
    );
    const readings = assignPoints(Float64Array.from(cloud), meshOfFeatures([left, front]), [left, front], {
      ...{ radius: 0, reach: 0.5, cell: 2, minCoverage: 0.9, pose: identity(), ...options },
    });
    const whole = { id: '1', type: 'flatness', feature: left, datums: [], upper: 0.05, ...characteristic };
    return new PartJudge({ characteristics: [whole] }, readings).judge(whole);
  }
  const bump =
    (size, radius) =>
    ([x, y, z]) => [x - (Math.hypot(y - 30, z + 10) < radius ? size : 0), y, z];
  const noisy =
    (size, random = seeded(5)) =>
    (p) =>
      add(p, [random.between(-size, size), 0, 0]);

  test('noise does not read as form, and a bump beyond reach is not passed over', () => {
    const noise = noisy(0.04);
    const flatness = (size) => scanned({}, (p) => noise(bump(size, 3)(p))).conforms;
    expect([0, 0.1, 2].map(flatness)).toEqual([true, false, null]);
    expect(scanned({}, bump(2, 0.9)).reason).toContain('over 0.5 mm from the model');
  });

  test('noise that fills the zone neither fails a true face nor passes it', () => {
    expect(scanned({}, noisy(0.15))).toMatchObject({
      conforms: null,
      reason: expect.stringContaining('noise'),
    });
  });

  test('half a face does not pass for the whole, unless that is asked for', () => {
    const half = (p) => p[1] <= 30 && p;
    expect(scanned({}, half)).toMatchObject({
      conforms: null,
      reason: expect.stringMatching(/only 5\d% scanned/),
    });
    expect(scanned({}, half, { minCoverage: 0.5 }).conforms).toBe(true);
  });

  test('a face beyond reach fails its position, and does not spoil the form of the next', () => {
    const moved = (p, face) => (face === front ? add(p, [0, 1.2, 0]) : p[1] >= 1.2 && p);
    expect(scanned({ type: 'position', feature: front }, moved)).toMatchObject({
      conforms: false,
      actual: expect.closeTo(2.4, 4),
    });
    const withFoot = (p, face) => moved(face === front ? [p[0] / 10, p[1], p[2]] : p, face);
    expect(scanned({}, withFoot).actual).toBeCloseTo(0, 4);
  });
});

test('steering aims at the middle of unequal limits, and sees a shift from the datums', () => {
  const stood = placement([0.4, 0.2, 0], [0, 0, 0.1]);
  const judge = judgeOf(
    [{ type: 'diameter', feature: bore, lower: 0, upper: 0.04 }],
    { bore: (p) => add(p, [0.01, 0, 0]) },
    { stood },
  );
  const points = steeringPointsOf(judge, identity());
  expect(points).toHaveLength(60);
  for (const { deviation, normal, tolerance } of points)
    expect([deviation, tolerance]).toEqual([expect.closeTo(0.01 + 0.01 * normal[0], 4), 0.02]);
});

test('a worn tool shows as a drift, and scatter does not', () => {
  const series = (values) =>
    trendsOf(values.map((actual) => [{ id: '1', lower: 9.9, upper: 10.1, actual }]))[0];
  expect(series([10, 9.99, null, 9.97, 9.96, 9.95])).toMatchObject({ drift: -0.01, partsLeft: 5 });
  expect(series([10.01, 9.99, 10, 9.99, 10.01])).toMatchObject({
    drift: null,
    mean: 10,
    sigma: 0.01,
    ppk: 3.33,
  });
  expect(series([10, 9.99, 9.98])).toMatchObject({ drift: null, ppk: null });
});
