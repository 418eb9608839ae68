import { lastAtMost } from '@aircut/basics';
import { meshBounds, type Mesh, type Vec3 } from '@aircut/geometry';
import { MotionKind, poseOf, type MachineDescription, type Tool } from '@aircut/machine';
import { placedMesh, resolutionOf, type Scene } from '@aircut/scene';
import type { EventOf } from '@aircut/twin';
import type { Trace } from './trace.js';

/** All that is needed to cut a run's stock again, as plain data that can be sent to a worker. Meshes and points are in the table's coordinates. */
export interface CutList {
  readonly machine: MachineDescription;
  readonly stock: Mesh;
  readonly part: Mesh | undefined;
  readonly resolution: number;
  readonly tools: readonly Tool[];
  /** For each segment that removed stock, or in a recording may have: the sample that it ends at, its times, its tool, and the poses at its start and end. */
  readonly samples: Uint32Array;
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  readonly toolOf: Uint16Array;
  readonly poses: Float64Array;
  /** The pieces that come free. */
  readonly falls: readonly { start: number; seed: Vec3 }[];
  /** The times at which a fresh blank is loaded. */
  readonly blanks: readonly number[];
}

/** Degrees. Over a longer turn, the tip's path is far from its chord. */
const SHORT_TURN = 3;

/** A recording does not say which moves cut. These are all that bring a cutter's flutes near the blank. */
function samplesNear(trace: Trace, blank: Mesh): number[] {
  const { tips, samples, machine } = trace;
  const bounds = meshBounds(blank);
  const near: number[] = [];
  for (let sample = 1; sample < trace.count; sample++) {
    const { tool } = trace.settingAt(sample);
    if (tool === null || tool.shape === 'probe' || tool.shape === 'laser') continue;
    if (samples.kind[sample] === MotionKind.Jump) continue;
    let moved = 0;
    for (let at = sample * machine.axes.length; at < (sample + 1) * machine.axes.length; at++)
      moved += Math.abs(samples.poses[at] - samples.poses[at - machine.axes.length]);
    const reach = tool.flute + tool.diameter;
    const overlaps = (axis: number): boolean =>
      Math.min(tips[3 * sample + axis], tips[3 * sample - 3 + axis]) <= bounds[axis + 3] + reach &&
      Math.max(tips[3 * sample + axis], tips[3 * sample - 3 + axis]) >= bounds[axis] - reach;
    // An unknown axis makes the sum NaN.
    if (moved > 0 && (trace.turnInto(sample) > SHORT_TURN || [0, 1, 2].every(overlaps))) near.push(sample);
  }
  return near;
}

/** A real machine's positions are observed, while a simulation says how it came to each. */
const isRecording = ({ samples, count, removed }: Trace): boolean =>
  removed.size === 0 && samples.kind.subarray(0, count).includes(MotionKind.Observed);

export function cutListOf(scene: Scene, trace: Trace): CutList | undefined {
  const { setup, machine } = scene;
  if (setup?.stock === undefined) return undefined;
  const stock = placedMesh(scene, setup.stock);
  const samples = (isRecording(trace) ? samplesNear(trace, stock) : [...trace.removed.keys()])
    .filter((sample) => sample > 0 && trace.settingAt(sample).tool !== null)
    .sort((a, b) => a - b);
  const toolAt = (sample: number): Tool => trace.settingAt(sample).tool as Tool;
  const tools = [...new Set(samples.map(toolAt))];
  const poses = new Float64Array(samples.length * 2 * machine.axes.length);
  samples.forEach((sample, at) => {
    for (const end of [0, 1])
      poses.set(poseOf(trace.samples, sample - 1 + end), (2 * at + end) * machine.axes.length);
  });
  return {
    machine: machine.description,
    stock,
    part: setup.part && placedMesh(scene, setup.part),
    resolution: resolutionOf(setup, stock),
    tools,
    samples: Uint32Array.from(samples),
    starts: Float64Array.from(samples, (sample) => trace.samples.time[sample - 1]),
    ends: Float64Array.from(samples, (sample) => trace.samples.time[sample]),
    toolOf: Uint16Array.from(samples, (sample) => tools.indexOf(toolAt(sample))),
    poses,
    falls: fallsOf(scene, trace),
    blanks: trace.blanks,
  };
}

/** The pieces of stock that were cut free. Event times are rounded, so each starts a microsecond late, after its last cut. */
export function fallsOf({ setup }: Scene, trace: Trace): (EventOf<'BodyMoved'> & { seed: Vec3 })[] {
  return trace.movedBodies.flatMap(({ seed, start, ...rest }) =>
    seed === undefined || setup?.stock?.clamped === false ? [] : [{ ...rest, seed, start: start + 1e-6 }],
  );
}

/** The latest instant, up to `time`, at which the stock changed. Between cuts, one frame serves for all times. */
export function lastChange({ starts, ends, falls, blanks }: CutList, time: number): number {
  const cut = lastAtMost(starts, time);
  const others = [...falls.map(({ start }) => start), ...blanks].filter((start) => start <= time);
  return Math.max(cut < 0 ? -Infinity : Math.min(time, ends[cut]), ...others);
}
