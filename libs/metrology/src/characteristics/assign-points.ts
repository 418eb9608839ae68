import { transformPoint, type Mesh, type Transform } from '@aircut/geometry';
import { facetsOf, meshOfFacets } from '../features/feature-face.js';
import type { Feature } from '../features/feature.js';
import { ClosestPoint } from '../fitting/closest-point.js';
import { pointAt, type PointGrid } from '../fitting/point-grid.js';
import { keyPointsOf, patchRadius } from '../inspection/key-points.js';
import { register } from '../inspection/register.js';
import type { FeatureReadings, PartReadings } from './measured-feature.js';
import { mergePoints } from './merge-points.js';
import { gridOf, NEIGHBOURHOOD, ScannedFace } from './scanned-face.js';

/** mm. What is further than this from the model is taken to be something else, such as the table. */
const FOREIGN = 5;
/** The share of a feature's points that may lie beyond reach, as a scanner's strays. */
const MOST_STRAYS = 0.005;
/** The share of a face that a surface beyond reach must cover, to be taken for that face and not for a clamp. */
const WHOLE_FACE = 0.9;

interface AssignOptions {
  /** The probe's, if the points are the centres of its ball; otherwise 0. */
  readonly radius: number;
  /** How far from the model a point may lie and still belong to it. */
  readonly reach: number;
  /** The side of the squares within which a scan's points are merged; 0 keeps them all. */
  readonly cell: number;
  /** The share of a feature that a scan must cover for it to pass. A probe's touches are not held to it. */
  readonly minCoverage: number;
  /** From the cloud's coordinates to the model's. */
  readonly pose: Transform;
}

/** The best fit of a cloud to its model, or undefined if most of it will not lie there. */
export function bestFit(cloud: Float64Array, model: Mesh, reach: number): Transform | undefined {
  const { pose, isSound } = register(
    new ClosestPoint(model),
    keyPointsOf(cloud, patchRadius(cloud)),
    reach / 4,
    false,
  );
  return isSound ? pose : undefined;
}

/** `clusters` finds the surfaces beyond reach of any face. Their feet are within reach, and would read as errors of form. */
function readingsOf(
  face: ScannedFace,
  hasCluster: boolean,
  clusters: PointGrid,
  { radius, reach, cell, minCoverage }: AssignOptions,
): FeatureReadings {
  const { feature, points, strays } = face;
  if (face.mesh.triangles.length === 0)
    return { points: [], lack: "is not a face of the model; check the plan's units and its model" };
  const beyond = `has ${strays.length} of its points over ${reach} mm from the model; raise --reach if the part is that far out, or give --best-fit if the cloud is`;
  const coverage = face.coverage();
  const kept =
    strays.length <= points.length
      ? points.filter((point) => clusters.near(point, 1).length === 0)
      : coverage >= WHOLE_FACE
        ? face.displacedPoints(radius)
        : undefined;
  if (kept === undefined) return { points, lack: beyond };
  return {
    ...(cell > 0 ? mergePoints(feature, kept, cell) : { points: kept }),
    doubt: hasCluster || strays.length > MOST_STRAYS * points.length ? beyond : undefined,
    unseen:
      radius === 0 && coverage < minCoverage
        ? `is only ${Math.floor(100 * coverage)}% scanned; scan the rest, or lower --min-coverage`
        : undefined,
  };
}

/**
 * Gives each point to the feature that is nearest to it on the model. Points within reach of an edge are left out, since
 * they may be on the next face.
 */
export function assignPoints(
  cloud: Float64Array,
  model: Mesh,
  features: readonly Feature[],
  options: AssignOptions,
): PartReadings {
  const { radius, reach, pose } = options;
  const owners = new Map<number, number[]>();
  const faces = features.map((feature, at) => {
    const facets = facetsOf(model, feature);
    for (const facet of facets) owners.set(facet, [...(owners.get(facet) ?? []), at]);
    return new ScannedFace(feature, meshOfFacets(model, facets), reach);
  });
  const closest = new ClosestPoint(model);
  for (let at = 0; at * 3 < cloud.length; at++) {
    const point = transformPoint(pose, pointAt(cloud, at));
    const gap = Math.abs(closest.signedDistance(...point) - radius);
    if (gap > Math.max(FOREIGN, 2 * reach)) continue;
    for (const owner of owners.get(closest.facet) ?? [])
      if (!faces[owner].isNearEdge(closest.point)) faces[owner].add(point, [...closest.point], gap);
  }
  const clustered = faces.map((face) => face.clusteredStrays());
  const clusters = gridOf(clustered.flat(), NEIGHBOURHOOD + reach);
  const readings = faces.map((face, at): [string, FeatureReadings] => [
    face.feature.id,
    readingsOf(face, clustered[at].length > 0, clusters, options),
  ]);
  return { features: new Map(readings), radius };
}
