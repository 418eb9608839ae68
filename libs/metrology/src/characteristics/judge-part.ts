import { clamp, round } from '@aircut/basics';
import { outwardSign, type Feature } from '../features/feature.js';
import { actualOf, type Actual } from './actuals.js';
import { DatumFrame } from './datum-frame.js';
import { measureFeature, type MeasuredFeature, type PartReadings } from './measured-feature.js';
import { featuresOf, nominalOf, sizeOf, type Characteristic, type InspectionPlan } from './plan.js';

const OUT_IN_PLACES = 'Its mean conforms, but in places it is beyond the limits. The worst place is given.';
const ROUGH = 'its mean conforms, but single points are beyond the limits; gauge it by hand';
const OVERRULED = 'The gauge passes it, but the measured points put it beyond the limits.';
/** The share of a size's tolerance by which single points may pass a limit, as a gauge's own scatter does. */
const SCATTER = 0.1;

type NotedActual = Actual & { readonly note?: string };
type Limits = Pick<JudgedCharacteristic, 'lower' | 'upper' | 'bonus'>;

/** One row of a first-article table, in mm or degrees. */
export interface JudgedCharacteristic {
  id: string;
  type: string;
  features: string[];
  datums: string[];
  nominal: number;
  /** The limits. A geometric tolerance has no lower one. */
  lower: number | null;
  upper: number | null;
  actual: number | null;
  /** Null if it could not be judged. */
  conforms: boolean | null;
  /** Why it was not judged. */
  reason?: string;
  /** Why it need not be. */
  waived?: string;
  modifier?: string;
  /** What its modifier adds to `upper`. */
  bonus?: number;
  /** What measured it, if it was not fitted from points. */
  gauge?: string;
  zone?: string;
  note?: string;
  unit?: 'degrees' | 'none';
}

/** A value from a gauge, which takes the place of the fitted one. */
export interface Gauged {
  readonly value: number;
  readonly gauge: string;
}

export function isInLimits({ lower, upper, bonus = 0 }: Limits, value: number): boolean {
  return round(value - (lower ?? value), 6) >= 0 && round((upper ?? value) + bonus - value, 6) >= 0;
}

function isSurelyOut({ value, noise = 0 }: Actual, limits: Limits): boolean {
  return value !== undefined && !isInLimits(limits, value - noise);
}

/** A size is given by its mean, unless that would hide a place that is beyond its limits. */
function atWorstPlace(actual: NotedActual, limits: Limits): NotedActual {
  const { value, local } = actual;
  if (value === undefined || local === undefined || !isInLimits(limits, value)) return actual;
  const [lower, upper] = [limits.lower ?? value, limits.upper ?? value];
  const [low, high] = local.agreed;
  const worst = lower - low > high - upper ? low : high;
  if (!isInLimits(limits, worst)) return { ...actual, value: worst, note: OUT_IN_PLACES };
  const [least, greatest] = local.atPoints;
  const isRough = Math.max(lower - least, greatest - upper) > SCATTER * (upper - lower);
  return isRough ? { ...actual, doubt: actual.doubt ?? ROUGH } : actual;
}

/** Fits each feature of one part once, and judges characteristics from the fits. */
export class PartJudge {
  private readonly fits = new Map<Feature, MeasuredFeature | string>();
  private readonly frames = new Map<string, DatumFrame>();

  constructor(
    readonly plan: InspectionPlan,
    private readonly readings: PartReadings,
    private readonly gauged: ReadonlyMap<string, Gauged> = new Map(),
  ) {}

  /** The fitted feature, or why there is none. */
  measured(feature: Feature): MeasuredFeature | string {
    const fit = this.fits.get(feature) ?? measureFeature(feature, this.readings);
    this.fits.set(feature, fit);
    return fit;
  }

  frameOf(datums: readonly MeasuredFeature[]): DatumFrame {
    const key = JSON.stringify(datums.map(({ feature }) => feature.id));
    const frame = this.frames.get(key) ?? new DatumFrame(datums);
    this.frames.set(key, frame);
    return frame;
  }

  judge(characteristic: Characteristic): JudgedCharacteristic {
    const { id, type, feature, from, datums, lower, upper, modifier, waive, zone } = characteristic;
    const nominal = nominalOf(characteristic);
    const gauged = this.gauged.get(id);
    const bonus = this.bonus(characteristic);
    const limits = {
      lower: lower === undefined ? null : round(nominal + lower, 6),
      upper: round(nominal + upper, 6),
      bonus: bonus?.earned,
    };
    const widest = { ...limits, bonus: bonus?.possible };
    const fitted = atWorstPlace(this.fitted(characteristic), limits);
    const taken: NotedActual = gauged ?? fitted;
    const { value, doubt } = taken;
    const isIn = value !== undefined && isInLimits(limits, value);
    const conforms = isSurelyOut(taken, widest) ? false : isIn && doubt === undefined ? true : null;
    const unsure =
      value === undefined || isInLimits(widest, value)
        ? `the diameter of ${feature.id}, which gives the bonus, was not measured`
        : `the scan's noise on ${feature.id} could make up the excess; raise --cell to quieten it`;
    const isOverruled = gauged !== undefined && isIn && isSurelyOut(fitted, widest);
    return {
      ...{ id, type, features: (from ? [from, feature] : [feature]).map((each) => each.id) },
      ...{ datums: datums.map(({ label }) => label), nominal: round(nominal, 6), ...limits },
      ...{ actual: value === undefined ? null : round(value, 6), conforms },
      reason: conforms === null ? (doubt ?? unsure) : undefined,
      waived: conforms === null ? waive : undefined,
      ...{ modifier, gauge: gauged?.gauge, zone },
      note: isOverruled ? OVERRULED : taken.note,
    };
  }

  private fitted(characteristic: Characteristic): NotedActual {
    const all = featuresOf(characteristic).map((feature) => this.measured(feature));
    const lack = all.find((fit) => typeof fit === 'string');
    if (lack !== undefined) return { doubt: lack };
    const fits = all as MeasuredFeature[];
    const ends = fits.splice(0, characteristic.from ? 2 : 1);
    const frame = this.frameOf(fits);
    if (frame.weakDatum)
      return {
        doubt: `the points on ${frame.weakDatum.feature.id} are too close together to make it a datum`,
      };
    const actual = actualOf(characteristic, ends, frame);
    const isOpen = characteristic.type === 'position' && frame.letsMove(characteristic.feature);
    return {
      ...actual,
      doubt:
        [actual, ...ends, ...fits].find(({ doubt }) => doubt)?.doubt ??
        ends.find(({ unseen }) => unseen)?.unseen,
      note: isOpen ? 'Its datums do not locate it fully, so it is judged where the part stood.' : undefined,
    };
  }

  /** How far the size is from its limit of most, or least, material. If the size is unknown, so is the bonus. */
  private bonus({ modifier, feature }: Characteristic): { earned: number; possible: number } | undefined {
    const size = modifier && sizeOf(this.plan, feature);
    if (!size) return undefined;
    const { lower = 0, upper } = size;
    const { value, local }: Actual = this.gauged.get(size.id) ?? this.fitted(size);
    if (value === undefined) return { earned: 0, possible: upper - lower };
    const isFromUpper = outwardSign(feature) > 0 === (modifier === 'mmc');
    // The place that is nearest to that limit is the one that meets the mating part.
    const nearest = local?.agreed[isFromUpper ? 1 : 0] ?? value;
    const deviation = clamp(nearest - nominalOf(size), lower, upper);
    const earned = round(isFromUpper ? upper - deviation : deviation - lower, 6);
    return { earned, possible: earned };
  }
}

/** A part passes only if everything was measured, or waived, and conforms. */
export function verdictOfPart(rows: readonly JudgedCharacteristic[]): 'passed' | 'incomplete' | 'failed' {
  if (rows.some(({ conforms }) => conforms === false)) return 'failed';
  const isWhole =
    rows.some(({ conforms }) => conforms) &&
    rows.every(({ conforms, waived }) => conforms ?? waived !== undefined);
  return isWhole ? 'passed' : 'incomplete';
}
