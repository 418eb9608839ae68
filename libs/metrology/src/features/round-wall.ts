import {
  angleAbout,
  angleBetween,
  cosDeg,
  cross,
  dot,
  facetCorners,
  facetNormal,
  length,
  modesOf,
  patchAround,
  sinDeg,
  unit,
  vertexAt,
  type Mesh,
  type Vec3,
} from '@aircut/geometry';
import { roundAbout } from './fit-surface.js';
import { gapsAround, gapsOf, rangeOf, refine, thinned } from './refine.js';
import { gapTo, normalAt, type Surface } from './surface.js';

/** Degrees. Facets that meet more sharply are the flats of a prism, such as an octagon's. */
const WIDEST_FACET = 38;
/** Degrees. A shorter arc fixes its diameter too poorly to quote. */
const LEAST_ARC = 60;
/** A grid's bevel on a sharp edge can pass for a small fillet, so below this many tolerances a radius needs this arc. */
const SMALL = { radius: 80, leastArc: 270 };
/** A flat between two equal chamfers has four edges on one circle, so a round wall must show more. */
const LEAST_EDGES = 5;
/** Degrees round from the seed in which a first fit is tried. A flat may run into the wall on either side. */
const FIRST_ARCS = [
  [-20, 20],
  [-1, WIDEST_FACET],
  [-WIDEST_FACET, 1],
];
/** Degrees by which a facet may lean along the axis: a model's hardly do, and a grid's do on a tilted wall. */
const LEANS = [1, 15];
const MOST_FOR_FIRST_FIT = 2000;
const MOST_ROUNDS = 8;

export interface RoundWall {
  readonly surface: Surface;
  readonly facets: readonly number[];
}

export function pointsOf(mesh: Mesh, facets: readonly number[]): Vec3[] {
  const vertices = new Set<number>();
  for (const facet of facets) for (let at = 0; at < 3; at++) vertices.add(mesh.triangles[3 * facet + at]);
  return Array.from(vertices, (vertex) => vertexAt(mesh, vertex));
}

/** A cylinder's normals are all square to its axis. */
function likelyAxes(mesh: Mesh, seed: number): Vec3[] {
  const normal = facetNormal(mesh, seed);
  const isNear = (facet: number): boolean => dot(facetNormal(mesh, facet), normal) > cosDeg(WIDEST_FACET);
  const normals = patchAround(mesh, seed, isNear, 400).map((facet) => facetNormal(mesh, facet));
  const turns = normals.map((each) => cross(normal, each)).filter((turn) => length(turn) > 1e-3);
  if (turns.length === 0) return [];
  const leastSpread = (count: number): Vec3 => {
    const some = normals.slice(0, count);
    const moments = [0, 1, 2].map((i) =>
      [0, 1, 2].map((j) => some.reduce((sum, each) => sum + each[i] * each[j], 0)),
    );
    return modesOf(moments)[2].vector as Vec3;
  };
  const axes = [...turns.slice(0, 4).map(unit), ...[400, 40].map(leastSpread)];
  return axes.filter((axis, at) => axes.slice(0, at).every((other) => length(cross(axis, other)) > 0.01));
}

/** Takes in every facet that lies on the cylinder, and fits it again, until it finds no more. */
function grown(mesh: Mesh, seed: number, first: Surface, tolerance: number): RoundWall | undefined {
  let wall: RoundWall = { surface: first, facets: [] };
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { surface } = wall;
    const liesOn = (facet: number): boolean => {
      const normal = facetNormal(mesh, facet);
      return facetCorners(mesh, facet).every(
        (corner) =>
          Math.abs(gapTo(surface, corner)) < tolerance &&
          Math.abs(dot(normal, normalAt(surface, corner))) > cosDeg(WIDEST_FACET / 2),
      );
    };
    if (!liesOn(seed)) return undefined;
    const facets = patchAround(mesh, seed, liesOn);
    if (facets.length <= wall.facets.length) break;
    wall = { facets, surface: refine(surface, thinned(pointsOf(mesh, facets), 300)).surface };
  }
  const gaps = gapsAround(wall.surface, thinned(pointsOf(mesh, wall.facets), 2000));
  const arc = 360 - Math.max(...gaps);
  const leastArc = wall.surface.radius < SMALL.radius * tolerance ? SMALL.leastArc : LEAST_ARC;
  return arc >= leastArc && gaps.filter((gap) => gap > 0.05).length >= LEAST_EDGES ? wall : undefined;
}

/** The cylinder that a facet is part of, if its vertices lie within `tolerance` mm of one. */
export function roundWallAt(mesh: Mesh, seed: number, tolerance: number): RoundWall | undefined {
  const normal = facetNormal(mesh, seed);
  const trials = likelyAxes(mesh, seed).flatMap((axis) =>
    LEANS.flatMap((lean) => FIRST_ARCS.map(([from, to]) => ({ axis, lean, from, to }))),
  );
  const tried = new Set<string>();
  for (const { axis, lean, from, to } of trials) {
    const isInArc = (facet: number): boolean => {
      const other = facetNormal(mesh, facet);
      if (Math.abs(dot(other, axis)) > sinDeg(lean)) return false;
      const angle = angleAbout(axis, normal, other);
      return angle >= from && angle <= to;
    };
    const patch = patchAround(mesh, seed, isInArc, MOST_FOR_FIRST_FIT);
    const key = patch.join();
    if (tried.has(key) || patch.every((facet) => angleBetween(normal, facetNormal(mesh, facet)) < 2))
      continue;
    tried.add(key);
    const points = thinned(pointsOf(mesh, patch), 60);
    const { surface } = refine(roundAbout('cylinder', axis, points), points);
    const isRound = rangeOf(gapsOf(surface, points)) < 2 * tolerance;
    const wall = isRound ? grown(mesh, seed, surface, tolerance) : undefined;
    if (wall !== undefined) return wall;
  }
  return undefined;
}
