import { round } from '@aircut/basics';
import type { EventOf, Finding } from '@aircut/twin';
import { rootMeanSquare } from '../fitting/statistics.js';

type Measured = EventOf<'PartMeasured'>;
type Point = Measured['points'][number];

interface PartReport {
  part: number;
  surfaces: Record<string, { inertia: number; worst: number; tolerance: number; conforms: boolean }>;
  deviations: number[];
  corrections?: Record<string, number>;
}

function bySurface({ points }: Measured): { own: Point[]; worst: Point; conforms: boolean }[] {
  return [...new Set(points.map(({ surface }) => surface))].map((name) => {
    const own = points.filter(({ surface }) => surface === name);
    const worst = own.reduce((most, each) =>
      Math.abs(each.deviation) > Math.abs(most.deviation) ? each : most,
    );
    return { own, worst, conforms: Math.abs(worst.deviation) <= worst.tolerance / 2 };
  });
}

export function partReport(measured: Measured): PartReport {
  const surfaces = bySurface(measured).map(({ own, worst: { surface, deviation, tolerance }, conforms }) => {
    const inertia = round(rootMeanSquare(own.map((each) => each.deviation)), 6);
    return [surface, { inertia, worst: deviation, tolerance, conforms }] as const;
  });
  return {
    part: measured.part,
    surfaces: Object.fromEntries(surfaces),
    deviations: measured.points.map(({ deviation }) => deviation),
  };
}

/** Names the surfaces that no point gives a tolerance. Among others that have one, such a name may be misspelt. */
export function unjudgedNote(points: readonly { surface: string; tolerance?: number }[]): string | undefined {
  const judged = new Set(
    points.flatMap(({ surface, tolerance }) => (tolerance === undefined ? [] : surface)),
  );
  const others = [...new Set(points.map(({ surface }) => surface))].filter((name) => !judged.has(name));
  return others.length > 0
    ? `These surfaces have no tolerance, and are not judged: ${others.join(', ')}.`
    : undefined;
}

/** A finding for each surface that is out of tolerance. It is an error only on the last part. */
export function partFindings(measured: Measured, isLast: boolean): Finding[] {
  const { part, time, offset } = measured;
  return bySurface(measured)
    .filter(({ conforms }) => !conforms)
    .map(({ worst: { surface, deviation, tolerance, position } }) => {
      const distance = round(Math.abs(deviation), 3);
      const fault = deviation > 0 ? `has ${distance} mm left on it` : `is cut ${distance} mm too deep`;
      return {
        kind: deviation > 0 ? 'excess' : 'gouge',
        severity: isLast ? 'error' : 'warning',
        message: `on part ${part}, ${surface} ${fault}, where ${tolerance / 2} mm is allowed`,
        ...{ line: 0, time, distance, place: position, offset },
      };
    });
}
