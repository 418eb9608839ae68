// The search behind ShapeDistance when either shape is a mesh, and so has a deep tree.
//
// It starts from the leaves that were nearest last time, and keeps the direction that separates the nearest leaves
// so far. Most nodes are dismissed by their gap along that one direction, which costs a few products; GJK is left
// with the rest. Any direction gives a true lower bound, so a poor guess costs only time.
import { boxGap } from '../trees/box-gap.js';
import { ConvexDistance, enoughBeside } from './convex-distance.js';
import { NodePairs } from './node-pairs.js';
import { boxSize, type Shape } from './shape.js';
import type { Transform } from '../maths/transform.js';
import type { Vec3 } from '../maths/vector.js';

interface Nearest {
  a: Shape;
  leafA: number;
  leafB: number;
  upper: number;
}

export class MeshDistance {
  lower = 0;
  upper = Infinity;
  readonly point: Vec3 = [0, 0, 0];
  along = 0;

  private readonly gjk = new ConvexDistance();
  private readonly pairs = new NodePairs();
  /** It bears on the results, so a checkpoint must be able to read it, as it could not a WeakMap. */
  private readonly memory = new Map<Shape, Nearest>();
  private exactBelow = Infinity;
  private enough = Infinity;
  private leafA = -1;
  private leafB = -1;
  /** A unit vector from B towards A. */
  private readonly apart = Float64Array.of(0, 0, 1);
  /** Caches the last node of A that was projected onto `apart`, and the low end of that projection. */
  private sideNode = -1;
  private side = 0;

  measure(a: Shape, from: Transform, to: Transform, b: Shape, exactBelow: number): void {
    this.pairs.show(a, b);
    this.pairs.place(from, to);
    this.exactBelow = exactBelow;
    this.lower = this.upper = this.enough = Infinity;
    this.leafA = this.leafB = this.sideNode = -1;
    let last = this.memory.get(b);
    if (last === undefined) this.memory.set(b, (last = { a, leafA: -1, leafB: -1, upper: 0 }));
    if (last.a === a && last.leafA >= 0) this.measureLeaves(last.leafA, last.leafB);
    const isWarm = this.leafB >= 0 && this.upper <= last.upper + boxSize(b.tree.bounds, this.leafB);
    if (isWarm) this.climb(0, 0, last.leafA, last.leafB);
    else this.visit(0, 0, 0);
    last.upper = this.upper;
    last.a = a;
    last.leafA = this.leafA;
    last.leafB = this.leafB;
  }

  /** Searches everything under two nodes except the given pair of leaves, starting with their nearest relatives. */
  private climb(nodeA: number, nodeB: number, leafA: number, leafB: number): void {
    if (nodeA === leafA && nodeB === leafB) return;
    let otherA = nodeA;
    let otherB = nodeB;
    if (this.pairs.splitsA(nodeA, nodeB)) {
      const second = this.pairs.a.links[nodeA];
      otherA = leafA < second ? second : nodeA + 1;
      this.climb(leafA < second ? nodeA + 1 : second, nodeB, leafA, leafB);
    } else {
      const second = this.pairs.b.links[nodeB];
      otherB = leafB < second ? second : nodeB + 1;
      this.climb(nodeA, leafB < second ? nodeB + 1 : second, leafA, leafB);
    }
    this.visit(otherA, otherB, this.bound(otherA, otherB));
  }

  private visit(nodeA: number, nodeB: number, known: number): void {
    if (known >= this.enough) {
      if (known < this.lower) this.lower = known;
      return;
    }
    const linkA = this.pairs.a.links[nodeA];
    const linkB = this.pairs.b.links[nodeB];
    if (linkA < 0 && linkB < 0) return this.measureLeaves(nodeA, nodeB);

    const splitA = this.pairs.splitsA(nodeA, nodeB);
    const firstA = splitA ? nodeA + 1 : nodeA;
    const firstB = splitA ? nodeB : nodeB + 1;
    const secondA = splitA ? linkA : nodeA;
    const secondB = splitA ? nodeB : linkB;
    const first = Math.max(known, this.bound(firstA, firstB));
    const second = Math.max(known, this.bound(secondA, secondB));
    // When boxes overlap their bounds are no guide, so the pair whose centres are closer goes first.
    const isInOrder =
      Math.min(first, second) > 0 || Math.max(first, second) >= this.enough
        ? first <= second
        : this.pairs.spanSquared(firstA, firstB) <= this.pairs.spanSquared(secondA, secondB);
    const { enough } = this;
    if (isInOrder) this.visit(firstA, firstB, first);
    else this.visit(secondA, secondB, second);
    const laterA = isInOrder ? secondA : firstA;
    const laterB = isInOrder ? secondB : firstB;
    const later = isInOrder ? second : first;
    const hasNewDirection = this.enough < enough && later < this.enough;
    this.visit(laterA, laterB, hasNewDirection ? Math.max(later, this.gapAlongApart(laterA, laterB)) : later);
  }

  private bound(nodeA: number, nodeB: number): number {
    const { gjk } = this;
    const { a, b, from, to } = this.pairs;
    const gap = this.gapAlongApart(nodeA, nodeB);
    if (gap >= this.enough || (a.links[nodeA] < 0 && b.links[nodeB] < 0)) return gap;
    if (from === to && a.fitted !== undefined && b.fitted !== undefined)
      return Math.max(
        gap,
        boxGap(a.fitted.data, a.fitted.placeOf(nodeA), from, b.fitted.data, b.fitted.placeOf(nodeB)),
      );
    gjk.startAlong(this.apart);
    gjk.measure(a.of(nodeA), from, to, b.of(nodeB), this.enough, Infinity, this.enough);
    return gjk.lower;
  }

  private gapAlongApart(nodeA: number, nodeB: number): number {
    const { apart } = this;
    if (nodeA !== this.sideNode) {
      this.sideNode = nodeA;
      this.side = this.pairs.sideOfA(apart, nodeA);
    }
    return this.side - this.pairs.b.reach(nodeB, apart);
  }

  private measureLeaves(nodeA: number, nodeB: number): void {
    const { gjk, exactBelow } = this;
    const { a, b, from, to } = this.pairs;
    gjk.startAlong(this.apart);
    gjk.measure(a.of(nodeA), from, to, b.of(nodeB), this.enough, exactBelow);
    if (gjk.lower < this.lower) this.lower = gjk.lower;
    if (!(gjk.upper < this.upper)) return;
    this.upper = gjk.upper;
    this.enough = enoughBeside(gjk.upper, exactBelow);
    this.leafA = nodeA;
    this.leafB = nodeB;
    this.sideNode = -1;
    for (let axis = 0; axis < 3; axis++) {
      this.point[axis] = gjk.nearestOnB(axis);
      this.apart[axis] = gjk.towards[axis];
    }
    this.along = gjk.nearestAlong();
  }
}
