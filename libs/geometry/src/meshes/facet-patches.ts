import { length, type Vec3 } from '../maths/vector.js';
import { forEachEdge, nextCorner } from './mesh-topology.js';
import type { Mesh } from './mesh.js';
import { remembered } from './remembered.js';
import { facetVector } from './surface-samples.js';

/** For each side of each facet, the facet across it, or -1 if there is not exactly one. */
const neighboursOf = remembered((mesh: Mesh): Int32Array => {
  const neighbours = new Int32Array(mesh.triangles.length).fill(-1);
  forEachEdge(mesh, ([first, second], count) => {
    if (count !== 2) return;
    neighbours[first] = Math.floor(second / 3);
    neighbours[second] = Math.floor(first / 3);
  });
  return neighbours;
});

/** It is zero for a facet with no area. */
export function facetNormal(mesh: Mesh, facet: number): Vec3 {
  const vector = facetVector(mesh, facet);
  const area = length(vector) || 1;
  return [vector[0] / area, vector[1] / area, vector[2] / area];
}

/** A facet, and those that can be reached from it through facets that belong, the nearest first. */
export function patchAround(
  mesh: Mesh,
  seed: number,
  belongs: (facet: number) => boolean,
  most = Infinity,
): number[] {
  const neighbours = neighboursOf(mesh);
  const patch = [seed];
  const seen = new Set([seed, -1]);
  for (let at = 0; at < patch.length && patch.length < most; at++) {
    for (const facet of neighbours.subarray(3 * patch[at], 3 * patch[at] + 3)) {
      if (!seen.has(facet) && belongs(facet)) patch.push(facet);
      seen.add(facet);
    }
  }
  return patch;
}

/** The edges round a patch and its holes, each as the vertex that it leaves and the one that it reaches. */
export function rimOf(mesh: Mesh, patch: readonly number[]): [number, number][] {
  const neighbours = neighboursOf(mesh);
  const inside = new Set(patch);
  return patch
    .flatMap((facet) => [3 * facet, 3 * facet + 1, 3 * facet + 2])
    .filter((side) => !inside.has(neighbours[side]))
    .map((side) => [mesh.triangles[side], mesh.triangles[nextCorner(side)]]);
}
