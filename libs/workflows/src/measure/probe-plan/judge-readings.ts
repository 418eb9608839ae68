import type { Vec3 } from '@aircut/geometry';
import {
  isReference,
  partFindings,
  partReport,
  referred,
  unjudgedNote,
  unseenNote,
  type TouchPlan,
} from '@aircut/metrology';
import type { TwinEvent } from '@aircut/twin';
import type { PlanProbingResult } from './types.js';

export interface JudgedReadings extends Pick<
  PlanProbingResult,
  'readings' | 'surfaces' | 'unseen' | 'notes'
> {
  readonly radiusError: number;
  /** A surface has no tolerance. */
  readonly isPartial: boolean;
  readonly events: TwinEvent[];
}

export const NOTHING_READ: JudgedReadings = {
  ...{ readings: [], surfaces: {}, unseen: [], notes: [] },
  ...{ radiusError: 0, isPartial: false, events: [] },
};

/** A real part that is out of tolerance is an error. A simulated one is a warning, as the probing program is still sound. */
export function judgeReadings(
  plan: TouchPlan,
  centres: readonly Vec3[],
  { isReal, isInOwnOffset, time }: { isReal: boolean; isInOwnOffset: boolean; time: number },
): JudgedReadings {
  const targets = plan.touches.map(({ target }) => target);
  const { offset } = plan.frame;
  const { deviations, radiusError, ...frame } = referred(
    targets,
    centres.map((centre, at) => plan.deviation(at, centre)),
  );
  const unseen = isInOwnOffset ? frame.unseen : [];
  const cut = targets.flatMap((target, at) =>
    isReference(target) ? [] : { ...target, deviation: deviations[at] },
  );
  const points = cut.flatMap(({ surface, position, normal, tolerance, deviation }) =>
    tolerance === undefined ? [] : { surface, position, normal, tolerance, deviation },
  );
  const unjudged = unjudgedNote(cut);
  const measured = { type: 'PartMeasured', time, part: 1, offset, points } as const;
  const notes = [
    unseen.length > 0 && unseenNote(unseen, offset),
    radiusError !== undefined &&
      `On the gauge, the ball reads ${radiusError.toFixed(4)} mm larger in radius than the job says. The deviations allow for that.`,
    isReal && unjudged,
  ].filter((note) => typeof note === 'string');
  return {
    readings: targets.map(({ line, surface }, at) => ({
      line,
      surface,
      centre: centres[at],
      deviation: deviations[at],
    })),
    surfaces: partReport(measured).surfaces,
    ...{ unseen, notes, radiusError: radiusError ?? 0, isPartial: unjudged !== undefined },
    events: [
      ...notes.map((message) => ({ type: 'AssumptionMade', message }) as const),
      ...(points.length > 0 ? [measured] : []),
      ...partFindings(measured, isReal).map((finding) => ({ type: 'FindingRaised', finding }) as const),
    ],
  };
}
