import { distance, placement, transformDirection, transformPoint } from '@aircut/geometry';
import { expectClose } from '../../../../test/support/jobs.js';
import { seeded } from '../../../../test/support/random.js';
import { circleThrough, onAxisOf, rimPoints, squareDistance } from './gauging.js';

const [X, Z] = [
  [1, 0, 0],
  [0, 0, 1],
];

test('a square distance is given only where it does not depend on the places picked', () => {
  const random = seeded(5);
  for (let trial = 0; trial < 20; trial++) {
    const pose = placement(random.vector(100), random.vector(180));
    const datum = (kind, point, direction = Z) => ({
      kind,
      point: transformPoint(pose, point),
      direction: transformDirection(pose, direction),
    });
    const [x, y, z] = random.vector(50);
    const [floor, bore] = [datum('flat', [y, z, 0]), datum('axis', [0, 0, x])];
    const pairs = [
      [floor, datum('flat', [x, y, z], [0, 0, -1])],
      [datum('point', [x, y, z]), floor],
      [datum('axis', [x, y, z], X), floor],
      [bore, datum('axis', [x, y, z])],
      [floor, datum('flat', [x, y, z], X)],
      [floor, bore],
      [datum('point', X), datum('point', Z)],
    ];
    expect(pairs.map((pair) => squareDistance(...pair))).toEqual([
      ...[z, z, z, Math.hypot(x, y)].map((value) => expect.closeTo(Math.abs(value), 9)),
      ...[undefined, undefined, undefined],
    ]);
  }
});

test('three points give their circle, unless they are in line', () => {
  const random = seeded(6);
  for (let trial = 0; trial < 20; trial++) {
    const pose = placement(random.vector(100), random.vector(180));
    const radius = random.between(1, 200);
    const points = [0, 1, 2]
      .map((at) => 2 * at + random.between(0, 1))
      .map((angle) => transformPoint(pose, [radius * Math.cos(angle), radius * Math.sin(angle), 0]));
    const circle = circleThrough(points);
    expect(circle.diameter).toBeCloseTo(2 * radius, 6);
    expectClose(onAxisOf(circle, transformPoint(pose, [3, 4, 5])), transformPoint(pose, [0, 0, 5]));
    expect(distance(random.pick(rimPoints(circle)), transformPoint(pose, [0, 0, 0]))).toBeCloseTo(radius, 6);
  }
  expect([circleThrough([[0, 0, 0], X, [2, 1e-4, 0]]), circleThrough([X, X, Z])]).toEqual([
    undefined,
    undefined,
  ]);
});
