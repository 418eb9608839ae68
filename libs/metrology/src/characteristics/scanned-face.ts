import { meshArea, sampleSurface, type Mesh, type Vec3 } from '@aircut/geometry';
import { edgeFinder } from '../features/feature-face.js';
import { outwardSign, surfaceOf, type Feature } from '../features/feature.js';
import { refine } from '../features/refine.js';
import { gapTo, offsetSurface } from '../features/surface.js';
import { pointAt, PointGrid } from '../fitting/point-grid.js';

/** mm within which points are neighbours, and so the radius of the least gap in a scan that counts. */
export const NEIGHBOURHOOD = 2;
/** Strays are a surface if there are this many in a neighbourhood, and they are this share of its points. */
const [LEAST_CLUSTER, CLUSTER_SHARE] = [6, 0.05];
/** The share of a face's points that must fit its shape, for it to be taken as made out of place. */
const LEAST_AGREEING = 0.95;

export const gridOf = (points: readonly Vec3[], radius: number): PointGrid =>
  new PointGrid(Float64Array.from(points.flat()), radius);

/** One feature's face of the model, and the points of a cloud that are nearest to it. */
export class ScannedFace {
  readonly points: Vec3[] = [];
  /** Those beyond reach. */
  readonly strays: Vec3[] = [];
  readonly isNearEdge: (place: Vec3) => boolean;
  /** Where each of both lies on the face. */
  private readonly feet: Vec3[] = [];
  private readonly area: number;

  constructor(
    readonly feature: Feature,
    readonly mesh: Mesh,
    private readonly reach: number,
  ) {
    this.isNearEdge = edgeFinder(mesh, reach);
    this.area = meshArea(mesh);
  }

  add(point: Vec3, foot: Vec3, gap: number): void {
    (gap <= this.reach ? this.points : this.strays).push(point);
    this.feet.push(foot);
  }

  /** The share of the face, away from its edges, that has a point near it. Sparse points each stand for more. */
  coverage(): number {
    if (this.feet.length === 0) return 0;
    const radius = Math.max(NEIGHBOURHOOD, 2 * Math.sqrt(this.area / this.feet.length));
    const grid = gridOf(this.feet, radius);
    const { points, areas } = sampleSurface(this.mesh, radius / 2);
    let unseen = 0;
    areas.forEach((area, at) => {
      const place = pointAt(points, at);
      if (grid.near(place, 1).length === 0 && !this.isNearEdge(place)) unseen += area;
    });
    return 1 - unseen / this.area;
  }

  /** The strays that make a surface, such as a pit, a jaw or the next face, and are not a scanner's lone errors. */
  clusteredStrays(): Vec3[] {
    const expected = (Math.PI * NEIGHBOURHOOD * NEIGHBOURHOOD * this.feet.length) / this.area;
    const least = Math.max(LEAST_CLUSTER, CLUSTER_SHARE * expected);
    const grid = gridOf(this.strays, NEIGHBOURHOOD);
    return this.strays.filter((stray) => grid.near(stray, least).length >= least);
  }

  /** The points of a face that was made beyond reach, if they have its shape. `ball` is the probe's radius. */
  displacedPoints(ball: number): Vec3[] | undefined {
    const all = [...this.points, ...this.strays];
    const { surface } = refine(offsetSurface(surfaceOf(this.feature), outwardSign(this.feature) * ball), all);
    const agreeing = all.filter((point) => Math.abs(gapTo(surface, point)) <= this.reach / 2);
    return agreeing.length >= LEAST_AGREEING * all.length ? agreeing : undefined;
  }
}
