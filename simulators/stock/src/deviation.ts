// Where the stock's surface is farther than the tolerance from the part. The ends of the rays are exact points of that
// surface. First the bricks that hold any such point are found, and then the worst point of each group of them. Both steps
// ask only whether a point is farther than some distance, which is far cheaper to tell than how far it is.
import { clamp } from '@aircut/basics';
import { closureOf, distance, PointDistance, Shape, type Mesh, type Vec3 } from '@aircut/geometry';
import { BrickAreas, type Box } from './brick-areas.js';
import { depthGauge, type Gauge } from './depth-gauge.js';
import { Grid } from './grid.js';
import { BRICK } from './layout.js';
import { rasterise } from './rasterise.js';
import { TILE_RAYS } from './rays.js';
import { scalarKernels } from './scalar-kernel.js';

/** The worst point of one connected area that is out of tolerance. */
export interface Deviation {
  readonly kind: 'gouge' | 'excess';
  /** The distance to the part's surface. */
  readonly depth: number;
  /** In the table's coordinates. */
  readonly point: Vec3;
  /** Of the cut that left it; 0 for the stock's own skin, and -1 where the part is cut away altogether. */
  readonly tag: number;
  /** Around the whole area. */
  readonly area: Box;
}
type Kind = Deviation['kind'];

/** The mm by which a point of the surface may be farther from the part than the tolerance. */
export type Leeway = (kind: Kind, tag: number, point: Vec3) => number;

/** A point is looked at more closely only if it may be worse than the worst so far by this much. */
const MARGINS = { gouge: { mm: 1e-5, share: 0 }, excess: { mm: 1e-5, share: 0.002 } };

/** The part's own rays, on a stock's lattice. They are kept with that stock, which is compared again after each edit of a draft. */
const DESIGNS = new WeakMap<Grid, { readonly part: Mesh; readonly design: Grid }>();

function designOn(stock: Grid, part: Mesh): Grid {
  const known = DESIGNS.get(stock);
  if (known?.part === part) return known.design;
  const design = new Grid(stock.lattice, scalarKernels);
  rasterise(design, part, closureOf(part) === 'oriented');
  DESIGNS.set(stock, { part, design });
  return design;
}

class Comparison {
  private readonly design: Grid;
  private readonly gauges: Record<Kind, Gauge>;
  private readonly bricks: BrickAreas;
  private readonly outside = { gouge: new Set<number>(), excess: new Set<number>() };
  private readonly point: Vec3 = [0.5, 0.5, 0.5];

  constructor(
    private readonly stock: Grid,
    part: Mesh,
    private readonly tolerance: number,
    private readonly leeway: Leeway,
  ) {
    this.design = designOn(stock, part);
    const facets = new PointDistance(Shape.ofMesh(part));
    this.gauges = { gouge: depthGauge(part, facets, stock.lattice), excess: facets.from.bind(facets) };
    this.bricks = new BrickAreas(stock);
  }

  deviations(): Deviation[] {
    for (let axis = 0; axis < 3; axis++)
      this.stock.forEachTile(axis, (...tile) => this.searchTile(axis, ...tile));
    const gouges = this.outside.gouge.size > 0 ? this.worstOfEach('gouge') : this.cutAway();
    return [gouges, this.worstOfEach('excess')].flatMap((found) => found.sort((a, b) => b.depth - a.depth));
  }

  private searchTile(axis: number, tile: number, tileU: number, tileV: number): void {
    const { rays } = this.stock;
    const planned = this.design.rays.tileAt(axis, tileU, tileV);
    const isAlike = rays.isShared(tile) && this.design.rays.isShared(planned);
    const { tolerance } = this;
    for (let place = 0; place < TILE_RAYS; place++) {
      const [iu, iv] = [tileU * BRICK + (place & 7), tileV * BRICK + (place >> 3)];
      const ray = rays.firstOf(tile) + 2 * place;
      let isSettled = true;
      for (let end = 0; end < rays.count(ray); end++) {
        const position = rays.position(ray, end);
        const kind = this.kindOf(this.design.rays.firstOf(planned) + 2 * place, position, end, tolerance);
        if (kind === undefined) continue;
        const brick = this.bricks.numberAt(axis, iu, iv, position);
        if (this.outside[kind].has(brick)) continue;
        const point = this.pointAt(axis, iu, iv, position);
        const allowed = tolerance + this.leeway(kind, rays.tag(ray, end), point);
        if (allowed < Infinity && this.gauges[kind](point, 2 * allowed + 1e-4, allowed) > allowed)
          this.outside[kind].add(brick);
        else isSettled = false;
      }
      if (isAlike && isSettled) return;
    }
  }

  /** On which side of the part an end lies. Undefined if the part's own ray shows it to be within `near` of the part. */
  private kindOf(planned: number, position: number, end: number, near: number): Kind | undefined {
    const { rays } = this.design;
    if (Math.abs(rays.nearestEnd(planned, position, end & 1) - position) <= near) return undefined;
    return rays.hasMaterial(planned, position, position) ? 'gouge' : 'excess';
  }

  private worstOfEach(kind: Kind): Deviation[] {
    const { stock, design, bricks } = this;
    const { origin, cell } = stock.lattice;
    const [side, gauge, margin] = [cell * BRICK, this.gauges[kind], MARGINS[kind]];
    const corner = (side * Math.sqrt(3)) / 2;
    return Array.from(bricks.areasOf(this.outside[kind]), (area) => {
      let worst: Omit<Deviation, 'area'> | undefined;
      let bar = this.tolerance;
      // Depth cannot change by more than the distance from the last point measured, so many points need no measuring.
      let last = { point: origin, depth: Infinity };
      const depthAt = (point: Vec3, enough: number): number => {
        const most = last.depth + distance(point, last.point);
        if (most <= enough) return most;
        last = { point: [point[0], point[1], point[2]], depth: gauge(point, Infinity, enough) };
        return last.depth;
      };
      // A scattered order meets a deep point early, after which most bricks can be passed over.
      const stride = area.length % 7919 === 0 ? 1 : 7919;
      for (let at = 0; at < area.length; at++) {
        const brick = bricks.indicesOf(area[(at * stride) % area.length]);
        const middle = brick.map((index, axis) => origin[axis] + (index + 0.5) * side) as Vec3;
        if (kind === 'excess' && bar > corner && depthAt(middle, bar - corner) <= bar - corner) continue;
        stock.forEachSpanIn(brick, (axis, ray, first, iu, iv) => {
          for (let end = first; end < first + 2; end++) {
            const position = stock.rays.position(ray, end);
            if (Math.floor(position / side) !== brick[axis]) continue;
            if (this.kindOf(design.rays.at(axis, iu, iv), position, end, bar) !== kind) continue;
            const depth = depthAt(this.pointAt(axis, iu, iv, position), bar);
            if (depth <= bar) continue;
            const tag = stock.rays.tag(ray, end);
            if (depth <= this.tolerance + this.leeway(kind, tag, last.point)) continue;
            worst = { kind, depth, point: last.point, tag };
            bar = depth * (1 + margin.share) + margin.mm;
          }
        });
      }
      return worst === undefined ? [] : { ...worst, area: bricks.boxOf(area) };
    }).flat();
  }

  /** A part that is cut away altogether leaves no surface inside it. */
  private cutAway(): Deviation[] {
    const { design, stock, tolerance } = this;
    const byBrick = new Map<number, Omit<Deviation, 'area'>>();
    design.forEachDistinctRay(2, (planned, x, y) => {
      const middle = (design.rays.position(planned, 0) + design.rays.position(planned, 1)) / 2;
      if (stock.rays.hasMaterial(stock.rays.at(2, x, y), middle - tolerance, middle + tolerance)) return;
      const brick = this.bricks.numberAt(2, x, y, middle);
      const bar = byBrick.get(brick)?.depth ?? tolerance;
      const depth = this.gauges.gouge(this.pointAt(2, x, y, middle), Infinity, bar);
      if (depth > bar && depth > tolerance + this.leewayBeside(this.point))
        byBrick.set(brick, { kind: 'gouge', depth, point: [...this.point], tag: -1 });
    });
    return Array.from(this.bricks.areasOf(new Set(byBrick.keys())), (area) => ({
      ...area
        .flatMap((brick) => byBrick.get(brick) ?? [])
        .reduce((worst, next) => (next.depth > worst.depth ? next : worst)),
      area: this.bricks.boxOf(area),
    }));
  }

  /** The leeway at a point that is cut away: that of the stock's surface near it, along any of the three rays. */
  private leewayBeside(point: Vec3): number {
    const { rays, lattice } = this.stock;
    const local = point.map((value, axis) => value - lattice.origin[axis]);
    let most = 0;
    for (let axis = 0; axis < 3; axis++) {
      const [iu, iv] = [1, 2].map((turn) =>
        clamp(Math.round(local[(axis + turn) % 3] / lattice.cell), 0, lattice.sizes[(axis + turn) % 3] - 1),
      );
      const ray = rays.at(axis, iu, iv);
      for (let end = 0; end < rays.count(ray); end++) {
        const leeway = this.leeway('gouge', rays.tag(ray, end), point);
        if (Math.abs(rays.position(ray, end) - local[axis]) <= 2 * leeway + lattice.cell)
          most = Math.max(most, leeway);
      }
    }
    return most;
  }

  /** In the table's coordinates. The next call overwrites it. */
  private pointAt(axis: number, iu: number, iv: number, position: number): Vec3 {
    const { point } = this;
    const { origin, cell } = this.stock.lattice;
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    point[axis] = position + origin[axis];
    point[u] = iu * cell + origin[u];
    point[v] = iv * cell + origin[v];
    return point;
  }
}

/** The part must be closed. Gouges come first, and the deepest of each kind first. */
export function deviationsOf(stock: Grid, part: Mesh, tolerance: number, leeway: Leeway): Deviation[] {
  return new Comparison(stock, part, tolerance, leeway).deviations();
}
