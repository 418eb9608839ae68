import { distance, type Vec3 } from '@aircut/geometry';
import type { Stock } from '@aircut/stock';
import type { Trace } from './trace.js';

/** Steps in which a move is searched for the tool's nearest approach. */
const STEPS = 200;

/** The tag of the cut that left the stock's surface at a point. It is 0 on the blank's own skin, and away from the surface. */
export function tagAt({ grid: { rays }, lattice: { origin, cell, sizes } }: Stock, point: Vec3): number {
  const local = point.map((value, axis) => value - origin[axis]);
  let nearest = { tag: 0, distance: 1.5 * cell };
  for (let axis = 0; axis < 3; axis++) {
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    for (let corner = 0; corner < 4; corner++) {
      const [iu, iv] = [
        Math.floor(local[u] / cell) + (corner & 1),
        Math.floor(local[v] / cell) + (corner >> 1),
      ];
      if (!(iu >= 0 && iv >= 0 && iu < sizes[u] && iv < sizes[v])) continue;
      const ray = rays.at(axis, iu, iv);
      for (let end = 0; end < rays.count(ray); end++) {
        const away = distance(
          [rays.position(ray, end), iu * cell, iv * cell],
          [local[axis], local[u], local[v]],
        );
        if (away < nearest.distance) nearest = { tag: rays.tag(ray, end), distance: away };
      }
    }
  }
  return nearest.tag;
}

/** When, on its way to a sample, the tool's tip is nearest to a point of the table. It is never the very start, which belongs to the move before. */
export function timeNearest(trace: Trace, sample: number, point: Vec3): number {
  const [start, end] = trace.samples.time.subarray(sample - 1, sample + 1);
  const gaps = Array.from({ length: STEPS }, (_, step) =>
    distance(trace.tipWithin(sample, (step + 1) / STEPS), point),
  );
  return Math.min(end, start + ((end - start) * (gaps.indexOf(Math.min(...gaps)) + 1)) / STEPS);
}
