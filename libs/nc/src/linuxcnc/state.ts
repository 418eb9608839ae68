import { InputError } from '@aircut/basics';
import { atan2Deg, cosDeg, hypot, rotation, sinDeg } from '@aircut/geometry';
import type { SomeAxes } from '../core/control.js';
import { readOptions } from '../core/options.js';
import { IsoState, turnBySign } from '../iso/state.js';
import { LINUXCNC_OPTIONS } from './options.js';

export const OFFSET_NAMES = ['G54', 'G55', 'G56', 'G57', 'G58', 'G59', 'G59.1', 'G59.2', 'G59.3'];

/** G80 leaves no motion mode behind it. */
export function noMotion(iso: IsoState): void {
  if (iso.hasTarget)
    throw new InputError('after G80, axis words need a motion code', { remedy: 'Add G0 or G1.' });
}

export class LinuxCncState extends IsoState {
  override heedsPoints = false;
  override returnsToStart = false;
  hasAbsoluteCentres = false;
  /** The @ and ^ words of this block. */
  polar: { radius?: number; angle?: number } | undefined;
  /** Degrees about Z, by work offset. */
  readonly rotations = new Map<string, number>();
  /** Where G28 and G30 go, in machine coordinates. */
  readonly storedPlaces: Record<'G28' | 'G30', SomeAxes> = { G28: [], G30: [] };
  /** The G92 shift, kept while G92.2 suspends it. */
  savedShift: readonly number[] = [0, 0, 0, 0, 0, 0];
  /** The second control point of the last G5, from its end. */
  splineExit: readonly number[] | undefined;
  /** By call depth: what M72 restores, and whether a return does too. */
  readonly savedModes: ({ restore: () => void; onReturn: boolean } | undefined)[] = [];

  /** The control points of an open G5.2, as X, Y and weight. */
  nurbs: { order: number; readonly points: number[][] } | undefined;
  /** The state of the input that the last M66 waited for. Undefined if it only read one. */
  awaitedInput: number | undefined = 0;
  /** Whether M6 is only guessed to have lifted the tool, and the program has not yet said where Z is. */
  isLiftInDoubt = false;
  hasBareG64 = false;
  readonly ini = readOptions(this.control.settings, LINUXCNC_OPTIONS);

  override absoluteAngle(axis: number, angle: number, current: number): number {
    const name = 'XYZABC'[axis];
    if (!this.ini.wrappedAxes?.some((each) => each === name))
      return super.absoluteAngle(axis, angle, current);
    if (Math.abs(angle) >= 360)
      throw new InputError(`${name} is wrapped, so an absolute angle must be under 360`, {
        remedy: 'Use G91 for whole turns.',
      });
    return turnBySign(angle, current);
  }

  /** The tool that an H or D word names. Entry 0 of the table is the spindle's, unless the tool changer is a random one. */
  takeToolEntry(letter: 'H' | 'D'): string | undefined {
    const entry = this.block.takeWhole(letter)?.toString();
    const { tool } = this.spindle;
    if (entry !== '0' || tool === undefined) return entry;
    this.control.warnOfGuess(
      `${letter}0 cancels nothing in LinuxCNC, and is taken to mean tool ${tool}, which is in the spindle`,
      `give ${letter}${tool}, or cancel with ${letter === 'H' ? 'G49' : 'G40'}`,
      { check: 'tools' },
    );
    return tool;
  }

  override takeRadiusRegister(): string | undefined {
    return this.takeToolEntry('D') ?? this.radiusRegister;
  }

  override selectOffset(offset: string): void {
    super.selectOffset(offset);
    this.setFrame('offsetRotation', rotation([0, 0, 1], this.rotations.get(offset) ?? 0));
  }

  override get hasTarget(): boolean {
    return this.block.hasAxes || this.polar !== undefined;
  }

  override adjustTarget(target: number[]): void {
    if (this.polar !== undefined) this.resolvePolarWords(target, this.polar);
    if (this.isLiftInDoubt) this.checkHeight(target);
    if (this.hasBareG64 && !this.control.exactStop) this.noteBareG64();
  }

  private noteBareG64(): void {
    this.hasBareG64 = false;
    this.control.guess(
      "G64 with no P lets LinuxCNC round corners, of rapids too, as far as it must to keep its speed. They are taken to stay within the machine file's cornerTolerance.",
      'Give G64 a tolerance, such as P0.02 in mm.',
    );
  }

  /** A move across depends on how high M6 has left the tool. After a move to an absolute Z, nothing does. */
  private checkHeight(target: readonly number[]): void {
    const [x, y, z] = this.control.programmed();
    const isAcross = target[0] !== x || target[1] !== y;
    if (isAcross || (this.isIncremental && target[2] !== z))
      this.control.warnOfGuess(
        "this move is taken to start from the machine file's tool-change position, but LinuxCNC's M6 goes there only if its INI file says so",
        'retract before M6, or give control.toolChangeMoves in the machine file',
      );
    if (isAcross || target[2] !== z) this.isLiftInDoubt = false;
  }

  private resolvePolarWords(target: number[], polar: { radius?: number; angle?: number }): void {
    const [x, y] = this.control.programmed();
    const update = (word: number | undefined, now: number): number =>
      word === undefined ? now : word + (this.isIncremental ? now : 0);
    const radius = update(polar.radius && polar.radius * this.control.unit, hypot(x, y));
    const angle = update(polar.angle, atan2Deg(y, x));
    [target[0], target[1]] = [radius * cosDeg(angle), radius * sinDeg(angle)];
  }

  override arcCentre(start: readonly number[]): number[] {
    return super.arcCentre(this.hasAbsoluteCentres ? [0, 0, 0] : start);
  }

  override extraTurns(): number {
    return Math.max(0, (this.block.takeWhole('P') ?? 1) - 1);
  }

  override takeDwell(): number | undefined {
    return this.block.take('P');
  }
}
