import { plural } from '@aircut/basics';
import { addScaled, dot, subtract, type Vec3 } from '@aircut/geometry';
import { outwardAt, outwardSign, spansOf, surfaceOf, type Feature } from '../features/feature.js';
import { centredOn, gapsAround, rangeOf, refine } from '../features/refine.js';
import { offsetSurface, type Surface } from '../features/surface.js';
import { extent } from '../fitting/statistics.js';

/** mm. Points that spread less than this across a face, or along a bore, say nothing of its tilt. */
export const LEAST_LEVER = 0.15;
/** The share of a feature's length and width that its points must span before its form or tilt can pass. */
const LEAST_SPAN = 0.3;

/** What was read on one feature, in the model's coordinates. */
export interface FeatureReadings {
  /** On the surface, or the centres of a probe's ball. */
  readonly points: readonly Vec3[];
  /** Why it is not measured at all. */
  readonly lack?: string;
  /** Why what was read may not be the whole story. Its characteristics can then fail, but not pass. */
  readonly doubt?: string;
  /** How much of it a scan missed, if that is too much. It can still be a datum. */
  readonly unseen?: string;
  /** The width of the zone that a scanner's noise alone would fill. */
  readonly noise?: number;
}

export interface PartReadings {
  readonly features: ReadonlyMap<string, FeatureReadings>;
  /** The ball's effective radius, or 0. */
  readonly radius: number;
}

export interface MeasuredFeature extends Pick<FeatureReadings, 'doubt' | 'unseen' | 'noise'> {
  readonly feature: Feature;
  /** On the surface. */
  readonly points: readonly Vec3[];
  /** By least squares. Its `point` is in the middle of the points. */
  readonly surface: Surface;
  /** False for one ring or one line of points. The tilt that they do not show is then the model's. */
  readonly hasTilt: boolean;
  /** Why its form and tilt cannot pass. */
  readonly sparse?: string;
}

export const goesRound = (surface: Surface, points: readonly Vec3[]): boolean =>
  extent(gapsAround(surface, points))[1] <= 181;

/** The fitted feature, or why there is none. */
export function measureFeature(
  feature: Feature,
  { features, radius }: PartReadings,
): MeasuredFeature | string {
  const { id } = feature;
  const { points: read = [], lack, doubt, unseen, noise } = features.get(id) ?? {};
  if (lack !== undefined) return `${id} ${lack}`;
  if (read.length < 3)
    return `${id} has ${read.length === 0 ? 'no points' : `only ${plural(read.length, 'point')}`}`;
  const nominal = offsetSurface(surfaceOf(feature), outwardSign(feature) * radius);
  if (feature.type !== 'plane' && !goesRound(nominal, read)) return `${id} was measured on one side only`;
  // A ball's centre lies on the offset of the surface, so the fit needs no normals.
  const { surface: ofCentres, isFixed } = refine(nominal, read, LEAST_LEVER);
  const points = read.map((point) => addScaled(point, outwardAt(feature, point, ofCentres), -radius));
  const spans = spansOf(feature).map(
    ([way, size]) => rangeOf(points.map((point) => dot(subtract(point, feature.centre), way))) / size,
  );
  const share = Math.min(...spans);
  const sparse = !isFixed
    ? `${id} was measured in one ${feature.type === 'plane' ? 'line' : 'ring'} only`
    : share < LEAST_SPAN
      ? `the points on ${id} span only ${Math.floor(100 * share)}% of it`
      : undefined;
  const surface = offsetSurface(ofCentres, -outwardSign(feature) * radius);
  return {
    ...{ feature, points, surface, hasTilt: isFixed, sparse, noise },
    doubt: doubt && `${id} ${doubt}`,
    unseen: unseen && `${id} ${unseen}`,
  };
}

/** The point of the fitted surface, or of its axis, that answers to a nominal place. It stays where the points are unless they show the tilt. */
export function placeOn({ surface, sparse }: MeasuredFeature, nominal: Vec3): Vec3 {
  return sparse === undefined ? centredOn(surface, nominal).point : surface.point;
}
