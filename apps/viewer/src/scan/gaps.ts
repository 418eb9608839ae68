import type { Verdict } from '@aircut/workflows';

const CAUSES = {
  outOfRange: 'out of range',
  tooSteep: 'too steep',
  laserShadow: 'laser shadow',
  cameraShadow: 'camera shadow',
} as const;

/** The share of the surface that a laser missed, for each cause that hid any. */
export function gapsOf({ unseen }: NonNullable<Verdict['scan']>): { cause: string; share: number }[] {
  return (Object.keys(CAUSES) as (keyof typeof CAUSES)[])
    .map((key) => ({ cause: CAUSES[key], share: unseen[key] }))
    .filter(({ share }) => share > 0);
}
