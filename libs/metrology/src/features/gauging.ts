import {
  across,
  addScaled,
  cosDeg,
  cross,
  dot,
  length,
  sinDeg,
  squareTo,
  subtract,
  turn,
  type Vec3,
} from '@aircut/geometry';
import { fitCircle } from '../fitting/shapes.js';

/** Degrees within which two directions are taken as parallel, or as square. */
const ALIGNED = 0.1;
const RIM_POINTS = 72;

/** What a distance is taken from: a point, which may stand for the flat or the axis that it lies on. */
export type Datum =
  | { readonly kind: 'point'; readonly point: Vec3 }
  | { readonly kind: 'flat' | 'axis'; readonly point: Vec3; readonly direction: Vec3 };

export interface Circle {
  readonly centre: Vec3;
  readonly axis: Vec3;
  readonly diameter: number;
}

/** The point of a circle's axis that is level with another point. */
export function onAxisOf({ centre, axis }: Circle, point: Vec3): Vec3 {
  return addScaled(centre, axis, dot(subtract(point, centre), axis));
}

/** The distance square to a flat or an axis, if that is the same wherever on them the two were picked. */
export function squareDistance(first: Datum, second: Datum): number | undefined {
  const rank = ({ kind }: Datum): number => ['flat', 'axis', 'point'].indexOf(kind);
  const [from, to] = rank(first) <= rank(second) ? [first, second] : [second, first];
  if (from.kind === 'point') return undefined;
  if (to.kind !== 'point') {
    const agreement = Math.abs(dot(from.direction, to.direction));
    const isEven = to.kind === from.kind ? agreement > cosDeg(ALIGNED) : agreement < sinDeg(ALIGNED);
    if (!isEven) return undefined;
  }
  const way = subtract(to.point, from.point);
  return from.kind === 'flat' ? Math.abs(dot(way, from.direction)) : length(across(way, from.direction));
}

/** Undefined if the three lie on one line, or so nearly that their circle is a hundred times their span. */
export function circleThrough(points: readonly [Vec3, Vec3, Vec3]): Circle | undefined {
  const circle = fitCircle(points);
  const span = Math.max(...points.map((point, at) => length(subtract(point, points[(at + 1) % 3]))));
  return circle && 2 * circle.radius < 100 * span
    ? { centre: circle.centre, axis: circle.normal, diameter: 2 * circle.radius }
    : undefined;
}

/** Points round a circle, the last being the first again. */
export function rimPoints({ centre, axis, diameter }: Circle): Vec3[] {
  const outward = cross(axis, squareTo(axis));
  return Array.from({ length: RIM_POINTS + 1 }, (_, at) =>
    addScaled(centre, turn(outward, axis, (360 * at) / RIM_POINTS), diameter / 2),
  );
}
