import { InputError } from '@aircut/basics';
import { invert, transformPoint, type Transform, type Vec3 } from '@aircut/geometry';
import { Kinematics, MotionKind, poseOf } from '@aircut/machine';
import { toPose, toPosition, type Move } from '@aircut/nc';
import type { Frame, Trace } from '@aircut/playback';
import type { Job } from '@aircut/scene';
import { ProgramRunner } from './program-runner.js';

/** Reading a program again takes time, so only one with a word that can turn its frame is read. */
const TURNING_WORDS =
  /CYCLE800|(?<![A-Z])[AC]?ROTS?\b|G68|PLANE +(SPA|PRO|EUL|VEC|POI|REL|AXI)|CYCL DEF 1[09]|G10 *L2.*R/i;
/** mm or degrees, within which a recorded pose is a move's end. */
const SAME_POSE = 1e-3;
const TURNED = 1e-9;

/** Samples of a run, from `first` to `last`, whose moves were programmed in one frame. */
interface Stretch {
  readonly first: number;
  last: number;
  readonly toWork: Transform;
  readonly placement: Move['placement'];
}

const isSamePose = (a: Float64Array, b: Float64Array): boolean =>
  a.every((value, joint) => Math.abs(value - b[joint]) < SAME_POSE);

/**
 * The tilted planes and rotated frames of a verified run. Its events do not hold them, so the program is read again, and
 * each move is matched with the samples that it made. Where none match, no frame is known. Nor is one after a probing
 * move, since the program may then have taken another course.
 */
export class TurnedFrames {
  private readonly stretches: Stretch[] = [];
  private readonly kinematics: Kinematics;
  private runner: ProgramRunner | undefined;
  /** The last sample that has been matched, and whether it was in a turned frame. */
  private matched = 0;
  private wasTurned = false;
  private isOver: boolean;

  constructor(
    private readonly job: Job,
    private readonly trace: Trace,
  ) {
    this.kinematics = new Kinematics(job.machine);
    this.isOver = trace.isReal || !job.programs.some(({ text }) => TURNING_WORDS.test(text));
  }

  /** Reads so many more lines. It gives false once there are none. */
  read(lines: number): boolean {
    try {
      for (let line = 0; line < lines && !this.isOver; line++) {
        this.runner ??= new ProgramRunner(this.job, {
          execute: (command) => void (command.type === 'move' && this.match(command)),
          probe: () => void (this.isOver = true),
        });
        if (this.runner.step() !== undefined) this.isOver = true;
      }
    } catch (error) {
      // The run ended at the same mistake.
      if (!(error instanceof InputError)) throw error;
      this.isOver = true;
    }
    return !this.isOver;
  }

  /** The tip in the program's own coordinates, if they are turned at that instant. */
  tipAt({ sample, pose }: Frame): { tip: Vec3; isTilted: boolean } | undefined {
    const stretch = this.stretches.findLast(({ first }) => first <= sample);
    if (stretch === undefined || sample > stretch.last) return undefined;
    const { toWork, placement } = stretch;
    return {
      tip: transformPoint(invert(toWork), toPosition(this.kinematics, placement, pose)),
      isTilted: Math.abs(toWork[2]) + Math.abs(toWork[6]) > TURNED || toWork[10] < 0,
    };
  }

  private match(move: Move): void {
    const first = this.matched + 1;
    const last = this.isOver ? undefined : this.lastSampleOf(move);
    if (last === undefined || this.runner === undefined) return;
    this.matched = last;
    const toWork = this.runner.interpreter.frame;
    const { placement } = move;
    const isTurned = [1, 2, 4, 6, 8, 9].some((at) => Math.abs(toWork[at]) > TURNED) || toWork[10] < 0;
    const before = this.wasTurned ? this.stretches.at(-1) : undefined;
    this.wasTurned = isTurned;
    if (before?.toWork === toWork && before.placement === placement) before.last = last;
    else if (isTurned) this.stretches.push({ first, last, toWork, placement });
  }

  /** Undefined for a move that made no samples, as one of no length. */
  private lastSampleOf(move: Move): number | undefined {
    const { samples, count } = this.trace;
    const end = move.pose ?? poseOf(samples, this.matched).slice();
    if (move.pose === undefined) toPose(this.kinematics, move.placement, move.end, end);
    const isOfMove = (sample: number): boolean =>
      sample < count && samples.line[sample] === move.line && samples.file[sample] === move.file;
    if (move.arc === undefined && isSamePose(end, poseOf(samples, this.matched))) return undefined;
    let sample = this.matched + 1;
    while (sample < count && samples.kind[sample] > MotionKind.Rapid) sample++;
    // Beyond the end of a move there may be more samples of its line, as it slows or rounds a corner.
    const { line, file } = samples;
    while (
      sample < count &&
      !isOfMove(sample) &&
      line[sample] === line[this.matched] &&
      file[sample] === file[this.matched]
    )
      sample++;
    if (!isOfMove(sample)) return undefined;
    while (isOfMove(sample + 1) && !isSamePose(end, poseOf(samples, sample))) sample++;
    return sample;
  }
}
