import { cosDeg, hypot, sinDeg } from '@aircut/geometry';
import type { Control } from '../core/control.js';
import { readOptions, type Options } from '../core/options.js';
import type { Spindle } from '../core/spindle.js';
import { rapid } from '../iso/motion.js';
import { LinuxCncState } from '../linuxcnc/state.js';
import { MACH3_OPTIONS } from './options.js';

/** Posts name their control near the top. */
const HEADING = 5000;
/** An arc's two radii differ by less than this if its centre is read in the right mode, mm. */
const RADIUS_WITHIN = 0.03;

export class Mach3State extends LinuxCncState {
  /** Whether the machine file, a code or an earlier arc has told the IJ mode. */
  knowsCentres: boolean;
  /** G16: the pole, and the last radius and angle. */
  pole: { centre: readonly number[]; radius: number; angle: number } | undefined;
  /** The end of the move that is being read. */
  private target: readonly number[] = [];
  private readonly options: Options<typeof MACH3_OPTIONS>;
  private readonly relative: string | undefined;

  constructor(control: Control, spindle: Spindle) {
    super(control, spindle, rapid);
    control.probesWithCutter = true;
    this.options = readOptions(control.settings, MACH3_OPTIONS);
    this.knowsCentres = this.options.arcCentres !== undefined;
    this.hasAbsoluteCentres = this.options.arcCentres === 'absolute';
    this.relative = /UCCNC|MACH(?= ?4)/i
      .exec(control.cursor.files[0].text.slice(0, HEADING))?.[0]
      .toUpperCase();
  }

  /** Here tool 0 has no length or radius. */
  override takeToolEntry(letter: 'H' | 'D'): string | undefined {
    return this.block.takeWhole(letter)?.toString();
  }

  override adjustTarget(target: number[]): void {
    this.target = target;
  }

  /** Replaces the X and Y of a block in G16, which are a radius and an angle, by the point that they mean. */
  resolvePolar(): void {
    const { pole, block, control } = this;
    if (pole === undefined || !(block.has('X') || block.has('Y'))) return;
    pole.radius = this.takeLength('X') ?? pole.radius;
    pole.angle = block.take('Y') ?? pole.angle;
    block.put('X', (pole.centre[0] + pole.radius * cosDeg(pole.angle)) / control.unit);
    block.put('Y', (pole.centre[1] + pole.radius * sinDeg(pole.angle)) / control.unit);
  }

  override arcCentre(start: readonly number[]): number[] {
    if (!this.knowsCentres) this.inferCentres(start);
    return super.arcCentre(start);
  }

  override takeDwell(): number | undefined {
    const hasPoint = this.block.hasPoint('P');
    const value = this.block.take('P');
    if (!value) return value;
    const { relative } = this;
    const usual = relative === 'UCCNC' || (relative === 'MACH' && !hasPoint) ? 'milliseconds' : 'seconds';
    const { dwellUnit = usual } = this.options;
    if (this.options.dwellUnit === undefined)
      this.control.assume(
        `A dwell's P is read in ${usual}; control.dwellUnit in the machine file can change that.`,
      );
    return dwellUnit === 'seconds' ? value : value / 1000;
  }

  /** The IJ mode is a setting, but an arc seldom fits its end point in both modes. */
  private inferCentres(start: readonly number[]): void {
    const { block, control, target } = this;
    const [u, v] = control.plane;
    const [i, j] = [u, v].map((axis) => (block.peek('IJK'[axis]) ?? NaN) * control.unit);
    if (Number.isNaN(i) && Number.isNaN(j)) return;
    const misfit = (x: number, y: number): number =>
      Math.abs(hypot(start[u] - x, start[v] - y) - hypot(target[u] - x, target[v] - y));
    const fitsIncremental = misfit(start[u] + (i || 0), start[v] + (j || 0)) < RADIUS_WITHIN;
    // A post that writes absolute centres writes both words.
    const fitsAbsolute = misfit(i, j) < RADIUS_WITHIN;
    const remedy = 'Put G91.1 or G90.1 in the program, or give control.arcCentres in the machine file.';
    if (fitsIncremental && fitsAbsolute) {
      if (hypot(start[u], start[v]) > RADIUS_WITHIN)
        control.guess("An arc fits both of the control's IJ modes, and is read as incremental.", remedy);
      return;
    }
    this.knowsCentres = true;
    this.hasAbsoluteCentres = fitsAbsolute;
    control.assume(
      `The control's IJ mode is taken to be ${fitsAbsolute ? 'absolute' : 'incremental'}, as the arcs need.`,
    );
  }
}
