import { dot, invert, placement, subtract, transformDirection, transformPoint } from '@aircut/geometry';
import { expectClose } from '../../../test/support/jobs.js';
import { seeded } from '../../../test/support/random.js';
import { laidOn, turnedAboutZ, turnedToFace } from './placing.js';

const AXES = [0, 1, 2].flatMap((axis) => [1, -1].map((sign) => [0, 0, 0].with(axis, sign)));

/** Where a face of the solid is once the solid has another pose. */
function carried({ point, normal }, from, to) {
  const [back, forth] = [invert(placement(from.at, from.rotate)), placement(to.at, to.rotate)];
  return {
    point: transformPoint(forth, transformPoint(back, point)),
    normal: transformDirection(forth, transformDirection(back, normal)),
  };
}

test("a face that is laid on another lies in that one's plane, and faces with it or against it", () => {
  const random = seeded(29);
  for (let trial = 0; trial < 400; trial++) {
    // Square poses are where the angles have more than one answer.
    const isSquare = trial % 2 === 0;
    const rotate = isSquare ? [0, 0, 0].map(() => 90 * random.integer(-2, 2)) : random.vector(180);
    const pose = { at: random.vector(200), rotate };
    const [face, target] = [0, 1].map(() => ({
      point: random.vector(100),
      normal: isSquare ? random.pick(AXES) : random.direction(),
    }));
    const lie = random.pick(['against', 'flush']);
    const { point, normal } = carried(face, pose, laidOn(pose, face, target, lie));
    expect(Math.abs(dot(subtract(point, target.point), target.normal))).toBeLessThan(0.002);
    expect(dot(normal, target.normal)).toBeCloseTo(lie === 'flush' ? 1 : -1, 8);
  }
});

test('a part that is turned over keeps the picked point, and gets angles that a person would write', () => {
  const pose = { at: [0, 0, 0], rotate: [0, 0, 0] };
  const side = { point: [10, 0, 0], normal: [1, 0, 0] };
  const turned = turnedToFace(pose, side, [0, 0, 1]);
  expect(turned).toEqual({ at: [10, 0, -10], rotate: [0, -90, 0] });
  expectClose(carried(side, pose, turned).point, side.point);
  expect(turnedAboutZ(pose, 90, [10, 0, 0])).toEqual({ at: [10, -10, 0], rotate: [0, 0, 90] });
});
