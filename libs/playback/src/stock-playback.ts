import { lastAtMost } from '@aircut/basics';
import { meshBounds, PointDistance, Shape, shapeContains, type Mesh, type Vec3 } from '@aircut/geometry';
import { blendPoses, Machine } from '@aircut/machine';
import { finestResolution, Pieces, scalarKernels, Stock, surfaceOf, ToolMotion } from '@aircut/stock';
import { tagAt } from './cut-at.js';
import type { CutList } from './cut-list.js';

export interface StockFrame {
  /** Earlier than the time asked for, if `seek` ran out of its budget. */
  readonly time: number;
  readonly cell: number;
  readonly mesh: Mesh;
  /** The distance of each vertex from the part; negative inside it. */
  readonly deviation: Float32Array | undefined;
  /** The mesh of each of the cut list's `falls` that has happened. */
  readonly pieces: readonly (Mesh | undefined)[];
}

/** A grid of this many rays can be meshed several times a second. */
const MOST_RAYS = 200_000;
const MOST_KEYFRAMES = 10;
/** Colours are blended between vertices, so flat areas need some vertices too. */
const CELLS_BETWEEN_COLOURS = 3;

/**
 * The stock at any time of a run, for display. It cuts on from the present, or from the last keyframe before that time.
 * It checks nothing, and its grid may be coarser than the one that the run was verified on.
 */
export class StockPlayback {
  private readonly pieces: (Mesh | undefined)[] = [];
  private time = -Infinity;
  readonly stock: Stock;
  private readonly motions: ToolMotion[];
  private keyframes: { time: number; saved: Int32Array }[];
  private keyframeEvery = 250;
  private sinceKeyframe = 0;
  private part: { shape: Shape; distance: PointDistance } | undefined;
  /** The last frame's deviations, by a hash of the vertex. Most vertices stay put from one frame to the next. */
  private deviations = new Map<number, number>();

  /** `now` is a clock in milliseconds. It only limits the work of one seek, and spaces the keyframes. */
  constructor(
    private readonly cuts: CutList,
    private readonly now: () => number,
  ) {
    const cell = Math.max(cuts.resolution, finestResolution(meshBounds(cuts.stock), MOST_RAYS));
    const machine = new Machine(cuts.machine);
    this.stock = new Stock(cuts.stock, cell, scalarKernels);
    this.motions = cuts.tools.map((tool) => new ToolMotion(machine, this.stock.lattice, tool));
    this.keyframes = [{ time: this.time, saved: this.stock.save() }];
  }

  /** Stops short when it has worked for `budget` milliseconds. */
  seek(time: number, budget: number): void {
    const { starts, ends, falls } = this.cuts;
    const keyframe = this.keyframes.findLast((each) => each.time <= time) ?? this.keyframes[0];
    if (time < this.time || keyframe.time > this.time) {
      this.stock.restore(keyframe.saved);
      this.time = keyframe.time;
    }
    const blank = this.cuts.blanks.findLast((loaded) => loaded <= time) ?? -Infinity;
    if (blank > this.time) {
      this.stock.restore(this.keyframes[0].saved);
      this.time = blank;
    }
    const began = this.now();
    for (let cut = lastAtMost(ends, this.time) + 1; this.time < time; cut++) {
      const before = this.time;
      const isCutting = cut < ends.length && starts[cut] < time;
      if (isCutting) this.cut(cut, Math.min(1, (time - starts[cut]) / (ends[cut] - starts[cut])));
      this.time = isCutting ? Math.min(time, ends[cut]) : time;
      falls.forEach(({ start }, fall) => start > before && start <= this.time && this.drop(fall));
      if (this.now() - began > budget) break;
    }
    this.stock.flush();
    this.saveKeyframeIfDue(this.now() - began);
  }

  frame(withDeviation: boolean): StockFrame {
    const { time, pieces, stock } = this;
    const mesh = surfaceOf(stock.grid, withDeviation ? CELLS_BETWEEN_COLOURS : undefined);
    const deviation = withDeviation ? this.deviationOf(mesh) : undefined;
    return { time, cell: stock.lattice.cell, mesh, deviation, pieces };
  }

  /** Which of the list's cuts left the surface at a point, as the stock now is. Undefined where none did. */
  cutAt(point: Vec3): number | undefined {
    const tag = tagAt(this.stock, point);
    return tag === 0 ? undefined : tag - 1;
  }

  private deviationOf({ vertices }: Mesh): Float32Array | undefined {
    if (this.cuts.part === undefined) return undefined;
    const shape = this.part?.shape ?? Shape.ofMesh(this.cuts.part);
    const { distance } = (this.part ??= { shape, distance: new PointDistance(shape) });
    const earlier = this.deviations;
    this.deviations = new Map();
    return Float32Array.from({ length: vertices.length / 3 }, (_, vertex) => {
      const point: Vec3 = [vertices[vertex * 3], vertices[vertex * 3 + 1], vertices[vertex * 3 + 2]];
      const key = point[0] + point[1] * 1009 * Math.PI + point[2] * 100_003 * Math.E;
      const deviation = earlier.get(key) ?? distance.from(point) * (shapeContains(shape, point) ? -1 : 1);
      this.deviations.set(key, deviation);
      return deviation;
    });
  }

  private cut(cut: number, share: number): void {
    const { poses, starts, toolOf } = this.cuts;
    const width = poses.length / starts.length / 2;
    const [from, to] = [0, 1].map((end) => poses.slice((2 * cut + end) * width, (2 * cut + end + 1) * width));
    const motion = this.motions[toolOf[cut]];
    for (const piece of motion.pieces(from, blendPoses(from, to, share, to)))
      this.stock.cut(motion.cutter, piece.from, piece.to, cut + 1);
  }

  private drop(fall: number): void {
    const { stock } = this;
    const whole = stock.save();
    const pieces = new Pieces(stock.grid);
    const freed = pieces.labelAt(this.cuts.falls[fall].seed);
    if (freed === undefined || pieces.all.length < 2) return;
    pieces.remove((label) => label !== freed);
    this.pieces[fall] = surfaceOf(stock.grid);
    stock.restore(whole);
    pieces.remove((label) => label === freed);
    stock.flush();
  }

  private saveKeyframeIfDue(milliseconds: number): void {
    if (this.time <= this.keyframes[this.keyframes.length - 1].time) return;
    this.sinceKeyframe += milliseconds;
    if (this.sinceKeyframe < this.keyframeEvery) return;
    this.sinceKeyframe = 0;
    this.keyframes.push({ time: this.time, saved: this.stock.save() });
    if (this.keyframes.length <= MOST_KEYFRAMES) return;
    this.keyframes = this.keyframes.filter((_, at) => at % 2 === 0);
    this.keyframeEvery *= 2;
  }
}
