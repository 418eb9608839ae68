import {
  across,
  add,
  addScaled,
  angleBetween,
  cosDeg,
  dot,
  facetCorners,
  facetNormal,
  facetVector,
  patchAround,
  rimOf,
  subtract,
  unit,
  vertexAt,
  type Mesh,
  type Vec3,
} from '@aircut/geometry';
import { extent } from '../fitting/statistics.js';
import { pointsOf, roundWallAt } from './round-wall.js';
import { forwards } from './surface.js';

/** Degrees. A rim that turns less at a vertex is a curve. */
const LEAST_CORNER = 40;
/** Degrees between the facets of one flat. */
const MOST_BEND = 1;

/** A flat or a cylinder of a mesh. On any other surface it is the one facet, or the few that are level with it. */
export interface Face {
  readonly facets: readonly number[];
  /** Of a flat, the middle of its bounds, brought onto it. Of a cylinder, the middle of its axis. */
  readonly centre: Vec3;
  /** A flat's normal, or a cylinder's axis. */
  readonly direction: Vec3;
  /** Only a cylinder has one. */
  readonly diameter?: number;
  readonly corners: readonly Vec3[];
}

function cornersOf(mesh: Mesh, facets: readonly number[]): Vec3[] {
  const rim = rimOf(mesh, facets);
  const following = new Map(rim);
  return rim.flatMap(([from, vertex]) => {
    const [before, here, after] = [from, vertex, following.get(vertex) ?? from].map((at) =>
      vertexAt(mesh, at),
    );
    return angleBetween(subtract(here, before), subtract(after, here)) > LEAST_CORNER ? [here] : [];
  });
}

function middleAlong(points: readonly Vec3[], way: Vec3): number {
  const [low, high] = extent(points.map((point) => dot(point, way)));
  return (low + high) / 2;
}

function flatAt(mesh: Mesh, seed: number, tolerance: number): Face {
  const [normal, [start]] = [facetNormal(mesh, seed), facetCorners(mesh, seed)];
  const leastAgreement = cosDeg(MOST_BEND);
  const facets = patchAround(mesh, seed, (facet) => {
    const agreement = dot(facetNormal(mesh, facet), normal);
    // A sliver has no normal to go by.
    return agreement === 0
      ? facetCorners(mesh, facet).every(
          (corner) => Math.abs(dot(subtract(corner, start), normal)) < tolerance,
        )
      : agreement > leastAgreement;
  });
  const direction = unit(facets.map((facet) => facetVector(mesh, facet)).reduce(add));
  const points = pointsOf(mesh, facets);
  const axes: Vec3[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const middle = axes.map((axis) => middleAlong(points, axis));
  const centre = addScaled(across(middle, direction), direction, dot(start, direction));
  return { facets, centre, direction, corners: cornersOf(mesh, facets) };
}

/** The face that a facet of a welded mesh is part of. The mesh's vertices lie within `tolerance` mm of its true faces. */
export function faceAt(mesh: Mesh, facet: number, tolerance: number): Face {
  const wall = roundWallAt(mesh, facet, tolerance);
  if (wall === undefined) return flatAt(mesh, facet, tolerance);
  const { facets, surface } = wall;
  const axis = forwards(surface.axis);
  return {
    facets,
    centre: addScaled(across(surface.point, axis), axis, middleAlong(pointsOf(mesh, facets), axis)),
    direction: axis,
    diameter: 2 * surface.radius,
    corners: cornersOf(mesh, facets),
  };
}
