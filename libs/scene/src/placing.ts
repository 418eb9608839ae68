// Moves a solid by points and faces that someone has picked on it. All are in the solid's work offset.
import { round } from '@aircut/basics';
import {
  add,
  angleBetween,
  atan2Deg,
  column,
  compose,
  cross,
  dot,
  hypot,
  length,
  placement,
  rotation,
  scale,
  squareTo,
  subtract,
  translation,
  unit,
  type Transform,
  type Vec3,
} from '@aircut/geometry';

/** A solid's `at` and `rotate`. */
export interface Pose {
  readonly at: Vec3;
  readonly rotate: Vec3;
}

export interface Face {
  readonly point: Vec3;
  /** Outward. */
  readonly normal: Vec3;
}

const tidy = (values: Vec3, decimals: number): Vec3 =>
  values.map((value) => round(value, decimals) + 0) as Vec3;

/** The reverse of `placement`. */
function poseOf(frame: Transform): Pose {
  const [x, y, z, at] = [0, 1, 2, 3].map((index) => column(frame, index));
  const level = hypot(x[0], x[1]);
  // With X upright, the first turn and the last are about one line, so the first is left out.
  const rotate: Vec3 =
    level < 1e-7
      ? [0, atan2Deg(-x[2], 0), atan2Deg(-y[0], y[1])]
      : [atan2Deg(y[2], z[2]), atan2Deg(-x[2], level), atan2Deg(x[1], x[0])];
  return { at: tidy(at, 4), rotate: tidy(rotate, 4) };
}

const moved = ({ at, rotate }: Pose, move: Transform): Pose => poseOf(compose(move, placement(at, rotate)));

/** The least turn about a face's point that makes it face in a direction. */
function turnOf({ point, normal }: Face, direction: Vec3): Transform {
  const axis = cross(normal, direction);
  if (length(axis) > 1e-6) return rotation(unit(axis), angleBetween(normal, direction), point);
  // A half turn keeps the top on top wherever it can.
  const upright = Math.abs(normal[2]) < 1e-6 ? [0, 0, 1] : squareTo(normal);
  return rotation(upright, dot(normal, direction) > 0 ? 0 : 180, point);
}

export const turnedToFace = (pose: Pose, face: Face, direction: Vec3): Pose =>
  moved(pose, turnOf(face, direction));

export const turnedAboutZ = (pose: Pose, degrees: number, through: Vec3): Pose =>
  moved(pose, rotation([0, 0, 1], degrees, through));

/** Along the target's normal, which is all that touching a face settles. */
export const shiftToPlane = (point: Vec3, target: Face): Vec3 =>
  scale(target.normal, dot(subtract(target.point, point), target.normal));

export const shiftedBy = ({ at, rotate }: Pose, shift: Vec3): Pose => ({
  at: tidy(add(at, shift), 4),
  rotate,
});

/** Lays a face in the target's plane: against it, as a jaw lies, or flush with it, as a part lies in its blank. */
export function laidOn(pose: Pose, face: Face, target: Face, lie: 'against' | 'flush'): Pose {
  const turn = turnOf(face, scale(target.normal, lie === 'flush' ? 1 : -1));
  return moved(pose, compose(translation(shiftToPlane(face.point, target)), turn));
}
