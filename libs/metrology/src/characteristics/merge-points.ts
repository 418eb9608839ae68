import { median } from '@aircut/basics';
import { addScaled, angleAbout, dot, log, RADIANS, squareTo, subtract, type Vec3 } from '@aircut/geometry';
import { spansOf, surfaceOf, type Feature } from '../features/feature.js';
import { gapsOf } from '../features/refine.js';
import { gapTo, normalAt } from '../features/surface.js';
import { spreadOf } from '../fitting/shapes.js';
import { robustSigma } from '../fitting/statistics.js';
import type { FeatureReadings } from './measured-feature.js';

/** A median scatters this much more than a mean. */
const MEDIAN_SCATTER = 1.25;

/** `squares` holds the gaps in each square. Of n normal errors, the furthest lie about sqrt(2 ln n) sigmas either way. */
function noiseBand(squares: readonly number[][]): number {
  const steps = squares.flatMap((gaps) => gaps.slice(1).map((gap, at) => gap - gaps[at]));
  if (steps.length === 0) return 0;
  const count = median(squares.map(({ length }) => length));
  const sigma = (MEDIAN_SCATTER * robustSigma(steps)) / Math.sqrt(2 * count);
  return 2 * sigma * Math.sqrt(2 * log(squares.length));
}

/** One point for each square of the surface, at its median height. A scanner's noise would otherwise read as form. */
export function mergePoints(
  feature: Feature,
  points: readonly Vec3[],
  cell: number,
): Pick<FeatureReadings, 'points' | 'noise'> {
  const surface = surfaceOf(feature);
  const spans = spansOf(feature);
  const start = squareTo(surface.axis);
  const size = feature.type === 'plane' ? cell : Math.min(cell, surface.radius / 2);
  const cells = new Map<string, Vec3[]>();
  for (const point of points) {
    const off = subtract(point, feature.centre);
    const side =
      spans.length > 1
        ? dot(off, spans[1][0])
        : RADIANS * angleAbout(surface.axis, start, off) * surface.radius;
    const key = `${Math.floor(dot(off, spans[0][0]) / cell)} ${Math.floor(side / size)}`;
    const members = cells.get(key) ?? [];
    cells.set(key, members);
    members.push(point);
  }
  // A square that an edge cuts short holds too few points to quieten their noise.
  const least = median([...cells.values()].map(({ length }) => length)) / 2;
  const squares = [...cells.values()].filter(({ length }) => length >= least);
  const gaps = squares.map((members) => gapsOf(surface, members));
  return {
    points: squares.map((members, at) => {
      const { centre } = spreadOf(members);
      return addScaled(centre, normalAt(surface, centre), median(gaps[at]) - gapTo(surface, centre));
    }),
    noise: noiseBand(gaps),
  };
}
