/** How the machine came to a sample from the one before. The numbers are stored, so they never change. */
export const MotionKind = {
  Feed: 0,
  Rapid: 1,
  /** It stood still. */
  Wait: 2,
  /** Nothing is known of the way there: a first sample, or the end of a gap. */
  Jump: 3,
  /** It was seen to move, at an unknown rate. */
  Observed: 4,
} as const;
export type MotionKind = (typeof MotionKind)[keyof typeof MotionKind];

/** Where in the program something happened. Line 0 is nowhere; file 0 is the main program. */
export interface Source {
  readonly file: number;
  readonly line: number;
}

/**
 * A stretch of the one form of motion that every check reads, whether planned or measured: timed poses joined by
 * straight lines in joint space. Each sample's kind, line and file describe the segment that ends at it.
 */
export interface JointPath {
  readonly count: number;
  readonly time: Float64Array;
  /** One pose after another. NaN is an axis whose position is unknown. */
  readonly poses: Float64Array;
  readonly kind: Uint8Array;
  readonly line: Uint32Array;
  readonly file: Uint16Array;
}

export function emptyPath(count: number, axisCount: number): JointPath {
  return {
    count,
    time: new Float64Array(count),
    poses: new Float64Array(count * axisCount),
    kind: new Uint8Array(count),
    line: new Uint32Array(count),
    file: new Uint16Array(count),
  };
}

export function slicePath(path: JointPath, from: number, to: number): JointPath {
  const axisCount = path.poses.length / path.count;
  return {
    count: to - from,
    time: path.time.slice(from, to),
    poses: path.poses.slice(from * axisCount, to * axisCount),
    kind: path.kind.slice(from, to),
    line: path.line.slice(from, to),
    file: path.file.slice(from, to),
  };
}

export function poseOf(path: JointPath, sample: number): Float64Array {
  const axisCount = path.poses.length / path.count;
  return path.poses.subarray(sample * axisCount, (sample + 1) * axisCount);
}

export function blendPoses(
  from: ArrayLike<number>,
  to: ArrayLike<number>,
  share: number,
  out: Float64Array,
): Float64Array {
  for (let joint = 0; joint < out.length; joint++)
    out[joint] = from[joint] + (to[joint] - from[joint]) * share;
  return out;
}

/** The parts of a path before and after a time that lies within it. It sets out from `start` at `startTime`. */
export function splitPath(
  path: JointPath,
  start: Float64Array,
  startTime: number,
  time: number,
): [before: JointPath, after: JointPath] {
  const next = path.time.findIndex((at) => at >= time);
  const before = slicePath(path, 0, next + 1);
  if (path.time[next] === time) return [before, slicePath(path, next + 1, path.count)];
  const [from, since] = next === 0 ? [start, startTime] : [poseOf(path, next - 1), path.time[next - 1]];
  blendPoses(from, poseOf(path, next), (time - since) / (path.time[next] - since), poseOf(before, next));
  before.time[next] = time;
  return [before, slicePath(path, next, path.count)];
}

const CHUNK_SAMPLES = 4096;

/** Gathers samples into paths of bounded size. Rounding to a picometre makes 10.000000000000002 read as 10. */
export class PathWriter {
  private readonly buffer: JointPath;
  private count = 0;

  constructor(
    private readonly axisCount: number,
    private readonly deliver: (path: JointPath) => void,
  ) {
    this.buffer = emptyPath(CHUNK_SAMPLES, axisCount);
  }

  add(time: number, pose: ArrayLike<number>, kind: number, line: number, file: number): void {
    const { buffer, axisCount, count } = this;
    buffer.time[count] = time;
    for (let joint = 0; joint < axisCount; joint++) {
      buffer.poses[count * axisCount + joint] = Math.round(pose[joint] * 1e9) / 1e9 + 0;
    }
    buffer.kind[count] = kind;
    buffer.line[count] = line;
    buffer.file[count] = file;
    if (++this.count === CHUNK_SAMPLES) this.flush();
  }

  flush(): void {
    const count = this.count;
    this.count = 0;
    if (count > 0) this.deliver(slicePath(this.buffer, 0, count));
  }
}
