import {
  addScaled,
  column,
  cosDeg,
  dot,
  invert,
  Random,
  transformedCoordinate,
  turn,
  type SurfaceSamples,
  type Transform,
  type Vec3,
} from '@aircut/geometry';
import { Sight, type Coverage } from '@aircut/laser';
import { lineWidth } from '@aircut/machine';
import { pointAt } from '../fitting/point-grid.js';
import { OVERRUN } from './passes.js';
import type { PathCheck } from './path-check.js';
import type { PosePath } from './pose-solver.js';
import type { Pose, SensorHead } from './sensor-head.js';
import { squareTo, type Surface } from './surface.js';

const MOST_PASSES = 400;
const MOST_SEEDS = 2500;
/** How many candidate poses are compared for a gap, and on how many of its samples each is tested. */
const CANDIDATES = 8;
const TEST_SAMPLES = 60;
/** In line widths: how far an extra pass may run each way, and the side of the least square that is worth one. */
const REACH = 2.5;
const LEAST_GAIN = 1 / 12;
const MOST_CLASSIFIED = 1200;
/** A point is given up as out of reach after this many poses that see it have collided. */
const MOST_BLOCKED = 6;
/** Faces that look one way, such as an underside, are given up after this many of their points have had no pose at all, and none has. */
const MOST_MISSES = 60;

/** `hidden`: no light gets there. `out of reach`: light could, but no free pose sees it. `not scanned`: a pose does. */
export type GapCause = 'hidden' | 'out of reach' | 'not scanned';

export interface GapSpot {
  readonly cause: GapCause;
  readonly point: Vec3;
  readonly area: number;
}

/** A sample, and where it lies in the sensor's frame. */
interface FieldPoint {
  readonly sample: number;
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

/** Finds poses for what the passes so far leave unseen. */
export class GapFiller {
  private readonly samples: SurfaceSamples;
  private readonly width: number;
  private readonly hidden = new Map<number, boolean>();
  private readonly unreached = new Set<number>();
  private readonly missesByFacing = new Map<string, number>();

  constructor(
    private readonly head: SensorHead,
    private readonly pathCheck: PathCheck,
    private readonly surface: Surface,
    private readonly coverage: Coverage,
  ) {
    this.samples = coverage.samples;
    this.width = lineWidth(head.laser);
  }

  /** Proposes straight passes, one gap at a time. `take` must add each pass that it accepts to the coverage. */
  fill(take: (run: PosePath) => boolean): void {
    const { width, coverage, samples } = this;
    const open = this.unseen().filter((sample) => !this.isHidden(sample));
    const places = Float64Array.from(open.flatMap((sample) => this.pointOf(sample)));
    const whole = samples.areas[0] * samples.count;
    const worthwhile = Math.min(width * width * LEAST_GAIN * LEAST_GAIN, whole / 1000);
    let [passes, seeds] = [0, 0];
    // Large gaps come first, since their passes see many of the slivers too.
    for (const least of [worthwhile, Math.min(worthwhile, samples.areas[0] / 2)])
      for (const seed of open) {
        if (coverage.passes[seed] > 0 || this.unreached.has(seed)) continue;
        const poses = this.freePosesSeeing(seed);
        if (poses.length === 0) continue;
        if (passes === MOST_PASSES || seeds++ === MOST_SEEDS) return;
        const near = this.unseenNear(seed, open, places);
        const offers = poses.map((pose) => this.offer(pose, seed, near)).sort((a, b) => b.gain - a.gain);
        if (offers.some(({ gain, run }) => gain >= least && this.isFree(run) && take(run))) passes++;
      }
  }

  /** Of the places that stay unseen and that the part itself does not hide, the share that each turn of the part would face upward. */
  shareFacing(ups: readonly Vec3[]): number[] {
    const { samples, surface } = this;
    const unseen = this.unseen();
    const some = unseen.slice(0, MOST_CLASSIFIED);
    const open = some.filter((sample) => surface.isOutside(this.pointOf(sample), this.normalOf(sample)));
    const each = unseen.length / (some.length || 1) / samples.count;
    // A sensor that can be aimed sees down to the walls, and a fixed one only within its view angle.
    const least = this.head.aiming.length > 0 ? -0.1 : cosDeg(this.head.laser.maxViewAngle);
    return ups.map((up) => each * open.filter((sample) => dot(this.normalOf(sample), up) > least).length);
  }

  /** Says why each place is unseen. If there are many, a random subset is tested and its areas are scaled up. */
  classify(): GapSpot[] {
    const unseen = this.unseen();
    const some = unseen.slice(0, MOST_CLASSIFIED);
    return some.map((sample) => ({
      cause: this.causeOf(sample),
      point: this.pointOf(sample),
      area: (this.samples.areas[sample] * unseen.length) / some.length,
    }));
  }

  /** Those of `among` that are still unseen, and that a pass through the seed could reach. `places` has their points in turn. */
  private unseenNear(seed: number, among: readonly number[], places: Float64Array): number[] {
    const { passes } = this.coverage;
    const { points } = this.samples;
    const reach = REACH * this.width;
    const near: number[] = [];
    for (let at = 0; at < among.length; at++) {
      const x = places[at * 3] - points[seed * 3];
      const y = places[at * 3 + 1] - points[seed * 3 + 1];
      const z = places[at * 3 + 2] - points[seed * 3 + 2];
      if (passes[among[at]] === 0 && x * x + y * y + z * z < reach * reach) near.push(among[at]);
    }
    return near;
  }

  /** The first few of some samples that the field passes over along a slope, and how many it does in all. */
  private inField(
    toSensor: Transform,
    slope: number,
    among: readonly number[],
  ): { tried: FieldPoint[]; count: number } {
    const { optics } = this.coverage.rig;
    const { points } = this.samples;
    const tried: FieldPoint[] = [];
    let count = 0;
    for (const sample of among) {
      const x = transformedCoordinate(toSensor, 0, points, sample * 3);
      const y = transformedCoordinate(toSensor, 1, points, sample * 3);
      const z = transformedCoordinate(toSensor, 2, points, sample * 3) - slope * y;
      if (!optics.isInField(x, z)) continue;
      if (count < TEST_SAMPLES) tried.push({ sample, x, y, z });
      count++;
    }
    return { tried, count };
  }

  private causeOf(sample: number): GapCause {
    if (this.isHidden(sample)) return 'hidden';
    return this.unreached.has(sample) || this.freePosesSeeing(sample, 1).length === 0
      ? 'out of reach'
      : 'not scanned';
  }

  private freePosesSeeing(sample: number, most = CANDIDATES): Pose[] {
    const normal = this.normalOf(sample);
    const facing = normal.map((part) => Math.round(part * 100)).join();
    const misses = this.missesByFacing.get(facing) ?? 0;
    const poses: Pose[] = [];
    let [blocked, isTurnable] = [0, false];
    if (misses < MOST_MISSES)
      for (const pose of this.posesSeeing(this.pointOf(sample), normal)) {
        isTurnable = true;
        if (this.pathCheck.isClear([pose]) ? poses.push(pose) === most : ++blocked === MOST_BLOCKED) break;
      }
    this.missesByFacing.set(facing, isTurnable ? -Infinity : misses + 1);
    if (poses.length === 0) this.unreached.add(sample);
    return poses;
  }

  /** In a seeded random order, so that a large gap is likely to be met first. */
  private unseen(): number[] {
    const random = new Random(0);
    return [...this.coverage.passes.keys()]
      .filter((sample) => this.coverage.passes[sample] === 0)
      .map((sample) => [sample, random.uniform()])
      .sort((a, b) => a[1] - b[1])
      .map(([sample]) => sample);
  }

  private isHidden(sample: number): boolean {
    if (!this.hidden.has(sample))
      this.hidden.set(
        sample,
        this.surface.sightLines(this.pointOf(sample), this.normalOf(sample)).next().done === true,
      );
    return this.hidden.get(sample) === true;
  }

  private pointOf(sample: number): Vec3 {
    return pointAt(this.samples.points, sample);
  }

  private normalOf(sample: number): Vec3 {
    return this.surface.normals[this.samples.facets[sample]];
  }

  private *turnings(point: Vec3, normal: Vec3): Generator<Pose> {
    const { head } = this;
    if (head.aiming.length === 0) {
      yield head.rest;
      return;
    }
    for (const beam of this.surface.sightLines(point, normal)) {
      yield* head.exactly('beam', beam);
      // With the beam near vertical, the line can turn freely, which changes the side that the camera looks from.
      if (beam[2] > 0.8)
        for (const angle of [0, 90, 180, 270])
          yield head.nearest(turn(squareTo(beam, [1, 0, 0]), beam, angle), beam, 1);
    }
  }

  private *posesSeeing(point: Vec3, normal: Vec3): Generator<Pose> {
    const { head } = this;
    const { rig } = this.coverage;
    for (const turned of this.turnings(point, normal)) {
      const pose = head.placed(turned, point);
      if (!head.isInTravel(pose) || dot(column(head.frame(pose), 2), normal) <= 0) continue;
      rig.moveTo(pose);
      if (rig.judge(point, normal) === Sight.Seen) yield pose;
    }
  }

  /** A pass through a seed that follows its slope, as long as there is more to see, and the area that it would gain. */
  private offer(pose: Pose, seed: number, near: readonly number[]): { run: PosePath; gain: number } {
    const { head, width } = this;
    const { rig } = this.coverage;
    const frame = head.frame(pose);
    const [ahead, beam, normal] = [column(frame, 1), column(frame, 2), this.normalOf(seed)];
    const slope = -dot(ahead, normal) / dot(beam, normal);
    const { tried, count } = this.inField(invert(frame), slope, near);
    rig.moveTo(pose);
    const seen = tried.filter(
      ({ sample, x, z }) => rig.judge(this.pointOf(sample), this.normalOf(sample), x, z) === Sight.Seen,
    );
    // It stops at the first stretch, a line long, with nothing new to see.
    const [start, end] = [-1, 1].map((sense) => {
      const ways = seen.map(({ y }) => sense * y).sort((a, b) => a - b);
      return sense * ways.reduce((reach, y) => (y > reach && y - reach < width ? y : reach), 0);
    });
    const gained = seen.filter(({ y }) => y >= start && y <= end).length;
    const way = addScaled(ahead, beam, slope);
    const run = [start - width * OVERRUN, end + width * OVERRUN].map((y) =>
      head.placed(pose, addScaled(this.pointOf(seed), way, y)),
    );
    // The pose sees the seed, though that may not be among those tried.
    return { run, gain: this.samples.areas[seed] * Math.max(1, (count * gained) / (tried.length || 1)) };
  }

  private isFree(run: PosePath): boolean {
    return run.every((pose) => this.head.isInTravel(pose)) && this.pathCheck.isClear(run);
  }
}
