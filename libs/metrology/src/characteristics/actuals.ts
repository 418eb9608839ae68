// The measured value of each type of characteristic.
import {
  across,
  addScaled,
  dot,
  inner,
  LeastSquares,
  length,
  subtract,
  transformPoint,
  invert,
  type Vec3,
} from '@aircut/geometry';
import { endsOf, surfaceOf, type RoundFeature } from '../features/feature.js';
import { narrowestBand } from '../features/narrowest-band.js';
import { fitZone, gapsOf, rangeOf, refine } from '../features/refine.js';
import { sidesOf } from '../features/surface.js';
import { extent } from '../fitting/statistics.js';
import type { DatumFrame } from './datum-frame.js';
import { localDiameters, localDistances, type LocalSizes } from './local-sizes.js';
import { goesRound, placeOn, type MeasuredFeature } from './measured-feature.js';
import { distanceFrom, endsOfDistance, type Characteristic } from './plan.js';

/** mm along the axis within which points are one ring. */
const RING_DEPTH = 0.5;
/** Fewer points than this fit their shape too nearly to show its form. */
const LEAST_POINTS = { flatness: 5, roundness: 5, cylindricity: 8 };

/** With a `doubt`, the true value may be greater. With no `value`, the doubt says why there is none. */
export interface Actual {
  readonly value?: number;
  readonly doubt?: string;
  /** Of a size, where `value` is the mean. */
  readonly local?: LocalSizes;
  /** How much of `value` may be a scanner's noise. */
  readonly noise?: number;
}

function roundness({ feature, surface, points, noise }: MeasuredFeature): Actual {
  const heightOf = (point: Vec3): number => dot(point, surface.axis);
  const rings: Vec3[][] = [];
  for (const point of points.toSorted((a, b) => heightOf(a) - heightOf(b))) {
    const ring = rings.at(-1);
    if (ring && heightOf(point) - heightOf(ring[0]) <= RING_DEPTH) ring.push(point);
    else rings.push([point]);
  }
  const widths = rings
    .filter((ring) => ring.length >= LEAST_POINTS.roundness && goesRound(surface, ring))
    .map((ring) => fitZone(refine({ ...surface, shape: 'circle' }, ring).surface, ring).width);
  return widths.length > 0
    ? { value: extent(widths)[1], noise }
    : { doubt: `${feature.id} has no ring of ${LEAST_POINTS.roundness} points or more` };
}

function form({ feature, surface, points, sparse, noise }: MeasuredFeature, least: number): Actual {
  if (points.length < least)
    return { doubt: `${feature.id} has ${points.length} points, and its form needs ${least}` };
  return { value: fitZone(surface, points).width, doubt: sparse, noise };
}

/** The measured axis at each end of the feature, in the frame of the datums. */
function axisEnds(measured: MeasuredFeature, feature: RoundFeature, { toModel }: DatumFrame): Vec3[] {
  const back = invert(toModel);
  return endsOf(feature).map((end) => transformPoint(toModel, placeOn(measured, transformPoint(back, end))));
}

function position(measured: MeasuredFeature, frame: DatumFrame): Actual {
  const { feature, points, sparse } = measured;
  const places =
    feature.type === 'plane'
      ? points.map((point) => transformPoint(frame.toModel, point))
      : axisEnds(measured, feature, frame);
  const nominal = surfaceOf(feature);
  // One ring is the whole of a hole in a sheet, but not of a bore.
  const isShallow = feature.type !== 'plane' && feature.length <= feature.diameter / 2;
  return {
    value: 2 * extent(places.map((place) => distanceFrom(nominal, place)))[1],
    doubt: isShallow ? undefined : sparse,
    noise: feature.type === 'plane' ? measured.noise : undefined,
  };
}

/** The zone may shift anywhere, and turn in whatever way the datums leave free. */
function orientation(measured: MeasuredFeature, frame: DatumFrame): Actual {
  const { feature, sparse } = measured;
  if (feature.type === 'plane') {
    const points = measured.points.map((point) => transformPoint(frame.toModel, point));
    const gaps = gapsOf(surfaceOf(feature), points);
    const middle = frame.freeSlopes(feature.centre, feature.normal);
    const rows = points.map((point) =>
      frame.freeSlopes(point, feature.normal).map((slope, at) => slope - middle[at]),
    );
    const step = narrowestBand(rows, gaps, 10);
    const widths = [gaps, gaps.map((gap, at) => gap + inner(rows[at], step))].map(rangeOf);
    return { value: Math.min(...widths), doubt: sparse, noise: measured.noise };
  }
  if (sparse !== undefined) return { doubt: sparse };
  const [bottom, top] = axisEnds(measured, feature, frame);
  const lean = across(subtract(top, bottom), feature.axis);
  const sides = sidesOf(feature.axis);
  const rows = sides.map((way) => {
    const [low, high] = endsOf(feature).map((end) => frame.freeSlopes(end, way));
    return [0, ...high.map((slope, at) => slope - low[at])];
  });
  const equations = new LeastSquares(rows[0].length);
  rows.forEach((row, at) => equations.add(row, -dot(lean, sides[at])));
  const { values } = equations.solve(1e-10);
  return {
    value: length(sides.reduce((left, way, at) => addScaled(left, way, inner(rows[at], values)), lean)),
  };
}

function distance(
  characteristic: Characteristic,
  ends: readonly MeasuredFeature[],
  frame: DatumFrame,
): Actual {
  const [base, other] = endsOfDistance(characteristic).map((end) => ends[ends[0].feature === end ? 0 : 1]);
  const [from, to] = [base, other].map((end) => placeOn(end, end.feature.centre));
  const { along } = characteristic;
  if (along !== undefined)
    return {
      value: Math.abs(
        dot(subtract(transformPoint(frame.toModel, to), transformPoint(frame.toModel, from)), along),
      ),
    };
  const local = other.feature.type === 'plane' ? localDistances(base, other) : undefined;
  return { value: distanceFrom(base.surface, to), local };
}

/** `ends` holds the feature, and then the other end of a distance. */
export function actualOf(
  characteristic: Characteristic,
  ends: readonly MeasuredFeature[],
  frame: DatumFrame,
): Actual {
  const [measured] = ends;
  switch (characteristic.type) {
    case 'diameter':
      return { value: 2 * measured.surface.radius, local: localDiameters(measured) };
    case 'distance':
      return distance(characteristic, ends, frame);
    case 'position':
      return position(measured, frame);
    case 'flatness':
    case 'cylindricity':
      return form(measured, LEAST_POINTS[characteristic.type]);
    case 'roundness':
      return roundness(measured);
    case 'parallelism':
    case 'perpendicularity':
      return orientation(measured, frame);
  }
}
