// A drawing's limits hold at every place, and not only for the mean.
import { dot, inner, LeastSquares, subtract, type Vec3 } from '@aircut/geometry';
import { spansOf, surfaceOf } from '../features/feature.js';
import { gapsOf } from '../features/refine.js';
import { normalAt, sidesOf } from '../features/surface.js';
import { extent } from '../fitting/statistics.js';
import type { MeasuredFeature } from './measured-feature.js';
import { distanceFrom } from './plan.js';

export interface LocalSizes {
  /** The least and greatest size that single points suggest, less what a scanner's noise explains. */
  readonly atPoints: readonly [number, number];
  /** The least and greatest size that the points agree on, as those of a taper, an oval, a wedge or a bow do. */
  readonly agreed: readonly [number, number];
}

/** `terms` has a row of smooth functions for each size. Their fit can overshoot a step, so the points bound it. */
function sizesOf(sizes: readonly number[], terms: readonly number[][], noise: number): LocalSizes {
  const equations = new LeastSquares(terms[0].length);
  terms.forEach((row, at) => equations.add(row, sizes[at]));
  const { values } = equations.solve(1e-12);
  const [least, greatest] = extent(sizes);
  const [low, high] = extent(terms.map((row) => inner(row, values)));
  return {
    atPoints: [least + noise, greatest - noise],
    agreed: [Math.max(low, least), Math.min(high, greatest)],
  };
}

/** From -1 to 1 along each direction in which the feature is bounded. */
function sharesAt({ feature }: MeasuredFeature, point: Vec3): number[] {
  return spansOf(feature).map(([way, size]) => (2 * dot(subtract(point, feature.centre), way)) / size);
}

/** Odd lobes move opposite walls the same way, so they do not change a diameter, and have no term. */
export function localDiameters(measured: MeasuredFeature): LocalSizes {
  const { feature, surface, points, noise = 0 } = measured;
  const sides = sidesOf(surfaceOf(feature).axis);
  const terms = points.map((point) => {
    const [z] = sharesAt(measured, point);
    const [x, y] = sides.map((side) => dot(normalAt(surface, point), side));
    return [1, z, z * z, x * x - y * y, 2 * x * y];
  });
  return sizesOf(
    gapsOf(surface, points).map((gap) => 2 * (surface.radius + gap)),
    terms,
    noise,
  );
}

/** Between two planes. A small face fixes its tilt too loosely to carry it across a much larger one. */
export function localDistances(from: MeasuredFeature, to: MeasuredFeature): LocalSizes | undefined {
  const areaOf = ({ feature }: MeasuredFeature): number =>
    spansOf(feature).reduce((area, [, size]) => area * size, 1);
  const [base, other] = areaOf(to) > 2 * areaOf(from) ? [to, from] : [from, to];
  if (base.sparse !== undefined) return undefined;
  return sizesOf(
    other.points.map((point) => distanceFrom(base.surface, point)),
    other.points.map((point) => sharesAt(other, point)).map(([x, y]) => [1, x, y, x * x, x * y, y * y]),
    (other.noise ?? 0) / 2,
  );
}
