import { own } from '@aircut/basics';
import { across, dot, length, subtract, type Vec3 } from '@aircut/geometry';
import { isParallel, isSquare, surfaceOf, type Feature } from '../features/feature.js';

export const CHARACTERISTIC_TYPES = [
  'diameter',
  'distance',
  'position',
  'flatness',
  'roundness',
  'cylindricity',
  'parallelism',
  'perpendicularity',
] as const;
export type CharacteristicType = (typeof CHARACTERISTIC_TYPES)[number];

/** The keys that only some types take. A key that had no effect would hide a slip. */
const TAKEN_BY: Readonly<Record<string, readonly CharacteristicType[]>> = {
  from: ['distance'],
  along: ['distance'],
  nominal: ['diameter', 'distance'],
  upper: ['diameter', 'distance'],
  lower: ['diameter', 'distance'],
  datums: ['distance', 'position', 'parallelism', 'perpendicularity'],
  modifier: ['position', 'parallelism', 'perpendicularity'],
};

export function takesKey(type: string, key: string): boolean {
  return own(TAKEN_BY, key)?.some((each) => each === type) ?? true;
}

export interface Characteristic {
  /** Its balloon number. */
  readonly id: string;
  readonly type: CharacteristicType;
  readonly feature: Feature;
  /** The other end of a distance. */
  readonly from?: Feature;
  /** The direction of a distance, in the frame of the datums. */
  readonly along?: Vec3;
  /** In order of precedence. */
  readonly datums: readonly { readonly label: string; readonly feature: Feature }[];
  /** The model's, unless given. */
  readonly nominal?: number;
  /** Signed deviations from the nominal. A geometric tolerance has only `upper`. */
  readonly lower?: number;
  readonly upper: number;
  readonly modifier?: 'mmc' | 'lmc';
  /** Why it need not be measured. */
  readonly waive?: string;
  /** Its place on the drawing. */
  readonly zone?: string;
}

export interface InspectionPlan {
  readonly features: readonly Feature[];
  /** In the order in which the plan gives them. */
  readonly datums: Characteristic['datums'];
  readonly characteristics: readonly Characteristic[];
}

export function featuresOf({ feature, from, datums }: Characteristic): Feature[] {
  return [feature, ...(from ? [from] : []), ...datums.map((datum) => datum.feature)];
}

/** Whether two planes or axes run side by side. A plane's direction is its normal, so for a plane and an axis that is square. */
function relation(a: Feature, b: Feature): 'parallelism' | 'perpendicularity' | undefined {
  const [first, second] = [a, b].map((feature) => surfaceOf(feature).axis);
  const areAlike = (a.type === 'plane') === (b.type === 'plane');
  if (isParallel(first, second)) return areAlike ? 'parallelism' : 'perpendicularity';
  return isSquare(first, second) ? (areAlike ? 'perpendicularity' : 'parallelism') : undefined;
}

export const areParallel = (a: Feature, b: Feature): boolean => relation(a, b) === 'parallelism';
export const arePerpendicular = (a: Feature, b: Feature): boolean => relation(a, b) === 'perpendicularity';

/** A distance is taken square to a plane if either end is one. This gives that end first. */
export function endsOfDistance({
  feature,
  from = feature,
}: Pick<Characteristic, 'feature' | 'from'>): Feature[] {
  return from.type !== 'plane' && feature.type === 'plane' ? [feature, from] : [from, feature];
}

export function distanceFrom({ shape, point, axis }: ReturnType<typeof surfaceOf>, place: Vec3): number {
  const off = subtract(place, point);
  return shape === 'plane' ? Math.abs(dot(off, axis)) : length(across(off, axis));
}

export function nominalOf(
  characteristic: Pick<Characteristic, 'type' | 'feature' | 'from' | 'along' | 'nominal'>,
): number {
  const { type, feature, along, nominal } = characteristic;
  if (!takesKey(type, 'nominal')) return 0;
  if (nominal !== undefined) return nominal;
  if (type === 'diameter') return 2 * surfaceOf(feature).radius;
  const [base, other] = endsOfDistance(characteristic);
  return along
    ? Math.abs(dot(subtract(other.centre, base.centre), along))
    : distanceFrom(surfaceOf(base), other.centre);
}

/** The diameter that gives a position or orientation its bonus. */
export function sizeOf(plan: InspectionPlan, feature: Feature): Characteristic | undefined {
  return plan.characteristics.find((each) => each.type === 'diameter' && each.feature === feature);
}

/** Why a characteristic makes no sense for its features, and what to do about it. */
export function faultOf(characteristic: Characteristic, plan: InspectionPlan): [string, string] | undefined {
  const { type, feature, from, along, datums, modifier } = characteristic;
  const isPlane = feature.type === 'plane';
  if (isPlane ? ['diameter', 'roundness', 'cylindricity'].includes(type) : type === 'flatness')
    return [`${feature.id} is a ${feature.type}, so it has no ${type}`, 'Choose another feature or type.'];
  if (featuresOf(characteristic).slice(1).includes(feature) && type !== 'distance')
    return [`${feature.id} cannot be judged against itself`, 'Leave its own datum out.'];
  if (from === feature) return ['a distance needs two features', 'Give another as "from".'];
  if (from && !along && !areParallel(feature, from))
    return [`${from.id} and ${feature.id} are not parallel`, 'Give "along", such as [1, 0, 0].'];
  if (
    from &&
    along &&
    [feature, from].some((end) =>
      end.type === 'plane' ? !isParallel(end.normal, along) : !isSquare(end.axis, along),
    )
  )
    return ['"along" must be square to both planes or axes', 'Correct it.'];
  const { lower, upper } = characteristic;
  const half = nominalOf(characteristic) / 2;
  // A short distance may well have a wide tolerance, so there only its lower limit tells.
  if (lower !== undefined && half > 0 && (type === 'diameter' ? upper : lower) > half)
    return [
      'its limits are over half its nominal, so they look like sizes',
      'Give signed deviations from the nominal, such as upper: 0.02, lower: -0.01.',
    ];
  if (type === 'parallelism' || type === 'perpendicularity') {
    if (datums.length === 0) return [`${type} needs a datum`, 'Add "datums", such as [A].'];
    if (relation(feature, datums[0].feature) !== type)
      return [
        `${feature.id} is not drawn ${type === 'parallelism' ? 'parallel' : 'perpendicular'} to datum ${datums[0].label}`,
        'Check the feature and the first datum.',
      ];
  }
  if (modifier && sizeOf(plan, feature) === undefined)
    return [
      `${modifier} needs a diameter with a tolerance on ${feature.id}`,
      'Add one, or remove "modifier".',
    ];
  return undefined;
}
