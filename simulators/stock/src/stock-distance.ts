import {
  Convex,
  ConvexDistance,
  distance,
  hypot,
  NodeView,
  type DistanceField,
  type Shape,
  type Transform,
  type Vec3,
} from '@aircut/geometry';
import { treeCells, type TreeCell } from './brick-tree.js';
import { BRICK } from './layout.js';
import { SeparatingPlane } from './separating-plane.js';
import type { Stock } from './stock.js';

/** Distances to the stock are found to this, in mm. Its grid does not justify more. */
const PRECISION = 0.01;

/** A contact is taken to last, without a look at the rays, for at most this many sweeps. */
const CONTACT_SWEEPS = 64;

/** The stretch of a ray that a node of a shape was last nearest to, and the stock's count of sweeps then. */
interface Nearest {
  readonly node: number;
  readonly axis: number;
  readonly iu: number;
  readonly iv: number;
  readonly from: number;
  readonly to: number;
  readonly sweeps: number;
  /** The shape was at rest, and overlapped it. */
  readonly isContact: boolean;
}

/** The stock as a body that the collision checker can ask about: down the tree, to the spans of the rays. */
export class StockDistance implements DistanceField {
  lower = 0;
  upper = Infinity;
  along = 0;
  readonly point: Vec3 = [0, 0, 0];
  private readonly gjk = new ConvexDistance();
  private readonly view = new NodeView();
  private readonly box = Convex.box([0, 0, 0], [0, 0, 0]);
  private readonly from = new Float64Array(12);
  private readonly moved = new Float64Array(12);
  private to = this.from;
  private readonly cells = treeCells();
  private exactBelow = 0;
  private enough = Infinity;
  /** The search has come down to the rays while cuts were pending, and must start again. */
  private isStale = false;
  /** From the nearest material so far, and from the last box that was measured. */
  private readonly planes = [new SeparatingPlane(), new SeparatingPlane()];
  /** It bears on the results, so a checkpoint must be able to read it, as it could not a WeakMap. */
  private readonly nearest = new Map<Shape, Nearest>();

  constructor(private readonly stock: Stock) {}

  measure(shape: Shape, from: Transform, to: Transform, exactBelow: number): void {
    const { stock } = this;
    this.from.set(from);
    this.moved.set(to);
    for (let axis = 0; axis < 3; axis++) {
      this.from[axis * 4 + 3] -= stock.lattice.origin[axis];
      this.moved[axis * 4 + 3] -= stock.lattice.origin[axis];
    }
    this.to = to === from ? this.from : this.moved;
    this.exactBelow = exactBelow;
    this.restart();
    const last = this.nearest.get(shape);
    if (last !== undefined) this.tryAgain(shape, last);
    while (this.enough > 0) {
      this.visitChildren(shape, 0, stock.tree.top(this.cells));
      if (!this.isStale) break;
      stock.applyCuts();
      this.restart();
    }
    if (!(this.upper < exactBelow + stock.lattice.cell * BRICK)) this.nearest.delete(shape);
    if (this.upper <= exactBelow) this.lower = this.upper;
    // With no stock left, any finite gap will do.
    this.lower = Math.min(this.lower, 1e6);
  }

  private restart(): void {
    this.lower = this.upper = this.enough = Infinity;
    this.isStale = false;
    for (const plane of this.planes) plane.node = -1;
  }

  /** What was nearest before is a good first bound, and gives a plane that rules out most of the rest. */
  private tryAgain(shape: Shape, { node, axis, iu, iv, from, to, sweeps, isContact }: Nearest): void {
    const { stock } = this;
    // While a body that ploughs on still covers the stretch, no cutter has had it.
    if (isContact && this.to === this.from && stock.sweeps - sweeps <= CONTACT_SWEEPS) {
      this.measureStretch(shape, node, axis, iu, iv, from, to);
      if (this.enough <= 0) return;
      this.restart();
    }
    stock.applyCuts();
    const { rays } = stock.grid;
    const ray = rays.at(axis, iu, iv);
    for (let end = rays.spanAfter(ray, from); end < rays.count(ray) && rays.position(ray, end) < to; end += 2)
      this.measureSpan(shape, node, axis, ray, end, iu, iv, from, to);
  }

  /** A lower bound on the gap to `box`. A plane gives it if that is enough, at a hundredth of the cost. */
  private gapToBox(shape: Shape, node: number): number {
    const { gjk, planes } = this;
    gjk.upper = Infinity;
    const bound = Math.max(planes[0].gapTo(node, this.box.data), planes[1].gapTo(node, this.box.data));
    if (bound >= this.enough) return bound;
    const convex = this.view.of(shape, node);
    gjk.measure(convex, this.from, this.to, this.box, this.enough, this.exactBelow);
    if (gjk.lower > 0) planes[1].place(node, convex, gjk.towards, this.from, this.to);
    return gjk.lower;
  }

  private gapToCell(shape: Shape, node: number, { box }: TreeCell): number {
    for (let part = 0; part < 6; part++) this.box.data[part] = box[part];
    return this.gapToBox(shape, node);
  }

  private visit(shape: Shape, node: number, cell: TreeCell, gap: number): void {
    if (this.isStale) return;
    const side = this.stock.lattice.cell * (BRICK << cell.level);
    // If a box is far away for its size, its own gap is a good enough bound for its contents.
    if (gap >= this.enough || gap > this.exactBelow + side) {
      this.lower = Math.min(this.lower, gap);
      this.enough = Math.min(this.enough, gap);
      return;
    }
    const { links, bounds } = shape.tree;
    const link = links[node];
    if (
      link >= 0 &&
      (cell.level === 0 || distance(bounds.subarray(node * 6), bounds.subarray(node * 6 + 3)) > side)
    ) {
      const [one, other] = [this.gapToCell(shape, node + 1, cell), this.gapToCell(shape, link, cell)];
      if (one <= other) this.visit(shape, node + 1, cell, one);
      this.visit(shape, link, cell, other);
      if (one > other) this.visit(shape, node + 1, cell, one);
    } else if (cell.level > 0) this.visitChildren(shape, node, cell);
    else if (this.stock.hasCutsPending) this.isStale = true;
    else {
      const [low, high] = [0, 1].map((end) => Array.from(cell.index, (index) => (index + end) * side));
      this.stock.grid.forEachSpanIn(cell.index, (axis, ray, end, iu, iv) =>
        this.measureSpan(shape, node, axis, ray, end, iu, iv, low[axis], high[axis]),
      );
    }
  }

  private visitChildren(shape: Shape, node: number, parent: TreeCell): void {
    const { tree } = this.stock;
    const child = this.cells[parent.level - 1];
    const found: { which: number; gap: number; offCentre: number }[] = [];
    for (let which = 0; which < 8; which++) {
      if (!tree.enter(parent, which, child)) continue;
      const gap = this.gapToCell(shape, node, child);
      if (gap >= this.enough) this.lower = Math.min(this.lower, gap);
      else found.push({ which, gap, offCentre: gap === 0 ? this.offCentre(shape, child) : 0 });
    }
    // Among boxes that the shape overlaps, material is likeliest in the one nearest its middle.
    for (const { which, gap } of found.sort((a, b) => a.gap - b.gap || a.offCentre - b.offCentre)) {
      tree.enter(parent, which, child);
      this.visit(shape, node, child, gap);
    }
  }

  private offCentre({ centre: [x, y, z] }: Shape, { box }: TreeCell): number {
    const { to } = this;
    const along = (axis: number): number =>
      to[4 * axis] * x +
      to[4 * axis + 1] * y +
      to[4 * axis + 2] * z +
      to[4 * axis + 3] -
      (box[axis] + box[axis + 3]) / 2;
    return hypot(along(0), along(1), along(2));
  }

  private measureSpan(
    shape: Shape,
    node: number,
    axis: number,
    ray: number,
    end: number,
    iu: number,
    iv: number,
    low: number,
    high: number,
  ): void {
    if (this.enough <= 0) return;
    const { grid, sweeps } = this.stock;
    const from = Math.max(low, grid.rays.position(ray, end));
    const to = Math.min(high, grid.rays.position(ray, end + 1));
    if (!this.measureStretch(shape, node, axis, iu, iv, from, to)) return;
    const isContact = this.enough <= 0 && this.to === this.from;
    this.nearest.set(shape, { node, axis, iu, iv, from, to, sweeps, isContact });
  }

  /** True if this stretch of material is the nearest so far. */
  private measureStretch(
    shape: Shape,
    node: number,
    axis: number,
    iu: number,
    iv: number,
    from: number,
    to: number,
  ): boolean {
    const { gjk, exactBelow } = this;
    const { data } = this.box;
    const { cell, origin } = this.stock.lattice;
    data[axis] = from;
    data[3 + axis] = to;
    data[(axis + 1) % 3] = data[3 + ((axis + 1) % 3)] = iu * cell;
    data[(axis + 2) % 3] = data[3 + ((axis + 2) % 3)] = iv * cell;
    this.lower = Math.min(this.lower, this.gapToBox(shape, node));
    if (!(gjk.upper < this.upper)) return false;
    this.upper = gjk.upper;
    this.enough = Math.min(
      this.enough,
      gjk.upper > exactBelow
        ? (gjk.upper + exactBelow) / 2
        : gjk.upper - Math.min(PRECISION, Math.max(1e-5, gjk.upper / 2)),
    );
    this.along = gjk.nearestAlong();
    for (let part = 0; part < 3; part++) this.point[part] = gjk.nearestOnB(part) + origin[part];
    this.planes[0].copy(this.planes[1]);
    return true;
  }
}
