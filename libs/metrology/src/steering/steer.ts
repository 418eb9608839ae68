import { InputError } from '@aircut/basics';
import { DEGREES, length } from '@aircut/geometry';
import { rootMeanSquare } from '../fitting/statistics.js';
import { chooseCorrectors, incidenceMatrix, isRotation, type SteeringPoint } from './incidence.js';
import { METHODS, surfacesOf, type SteeringMethod, type TolerancedSurface } from './methods.js';
import { resolve, type Resolution } from './resolution.js';

/** In degrees. Beyond it the linear model errs by over 0.015 mm at 100 mm from the origin. */
const SMALL_TURN = 1;
/** In mm. Wear and setting leave less than this, so a larger correction more likely comes from a slip in the table. */
const LARGE_CORRECTION = 1;
/** The work grows with the points, and with the square of the correctors. */
const [MOST_SURFACES, MOST_CORRECTORS, MOST_TERMS] = [1000, 100, 2_000_000];

interface SurfaceSteering {
  readonly points: number;
  /** Inertia, the root mean square of the deviations: as measured, and as predicted for the next part. */
  readonly before: number;
  readonly after: number;
  /** 1 - after / before, or 0 for a surface that was perfect. */
  readonly gain: number;
  /** The largest size of a deviation. */
  readonly worst: { readonly before: number; readonly after: number };
  readonly tolerance?: number;
  /** Whether every point is within half the tolerance. */
  readonly conforms?: { readonly before: boolean; readonly after: boolean };
}

export interface Steering {
  readonly method: SteeringMethod;
  /** What to add, in mm and degrees, by names such as `R:T1`, `Tx` and `Rz`. */
  readonly corrections: Record<string, number>;
  readonly surfaces: Record<string, SurfaceSteering>;
  /** The deviation predicted at each point, in the order given. */
  readonly residuals: number[];
  /** Groups of correctors that the points cannot tell apart. One that stands alone moves no point. */
  readonly indistinguishable: string[][];
  readonly warnings: string[];
}

interface SteeringOptions {
  /** L, R, Tx, Ty, Tz, Rx, Ry and Rz. L and R are for each tool, unless they name one, as in `R:T1`. */
  readonly correctors: readonly string[];
  readonly method?: SteeringMethod;
  /** Grubbs' rule: the nth part of a series, each cut with the corrections so far, gets 1/n of its correction. */
  readonly part?: number;
}

/** `turn` is the size of the correction's rotation, in radians. */
function judge({ points, tolerance }: TolerancedSurface, predicted: number[], turn: number): SurfaceSteering {
  const measured = points.map(({ deviation }) => deviation);
  const [before, after] = [measured, predicted].map(rootMeanSquare);
  const largest = (values: number[]): number =>
    values.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
  const worst = { before: largest(measured), after: largest(predicted) };
  const result = { points: measured.length, before, after, gain: before > 0 ? 1 - after / before : 0, worst };
  if (tolerance === undefined) return result;
  const limit = tolerance / 2 + 1e-12;
  // The linear model moves a point along the tangent instead of the arc. This bounds the error of that.
  const doubt = (largest(points.map(({ position }) => length(position))) * turn * turn) / 2;
  const conforms = { before: worst.before <= limit, after: worst.after + doubt <= limit };
  return { ...result, tolerance, conforms };
}

function doubtsAbout({ confounded, faint }: Pick<Resolution, 'confounded' | 'faint'>): string[] {
  return [
    ...confounded.map((names) =>
      names.length === 1
        ? `${names[0]} moves none of the points, so they say nothing about it.`
        : `The points cannot tell ${names.join(', ')} apart, so the correction is shared among them. Drop one, or probe faces that look other ways.`,
    ),
    ...faint.map(
      (names) =>
        `The points barely ${names.length === 1 ? `show ${names[0]}` : `tell ${names.join(', ')} apart`}, so noise is much enlarged in the correction.`,
    ),
  ];
}

function refuseTooMany(points: number, surfaces: number, correctors: number): void {
  if (surfaces > MOST_SURFACES)
    throw new InputError(`there are ${surfaces} surfaces, over the limit of ${MOST_SURFACES}`, {
      remedy: 'Give all the points of one surface the same name.',
    });
  if (correctors > MOST_CORRECTORS)
    throw new InputError(`there are ${correctors} correctors, over the limit of ${MOST_CORRECTORS}`, {
      remedy: 'Check the column "tool", or name the tools to correct, as in R:T1.',
    });
  if (points * correctors > MOST_TERMS)
    throw new InputError(
      `${points} points times ${correctors} correctors is over the limit of ${MOST_TERMS}`,
      { remedy: 'Thin the points.' },
    );
}

/** Total inertial steering (Boukar and others): the corrections that bring the next part nearest its target. */
export function steerPoints(points: readonly SteeringPoint[], options: SteeringOptions): Steering {
  const { method = 'weighted', part = 1 } = options;
  if (points.length === 0)
    throw new InputError('there are no points to steer by', { remedy: 'Measure some.' });
  if (!Number.isInteger(part) || part < 1)
    throw new InputError(`a series has no part ${part}`, { remedy: 'Count the parts from 1.' });
  const correctors = chooseCorrectors(options.correctors, points);
  const surfaces = surfacesOf(points);
  refuseTooMany(points.length, surfaces.length, correctors.length);
  const isIdle = correctors.length === 0;
  const resolution = isIdle ? { confounded: [], faint: [] } : resolve(points, correctors);
  const values = isIdle ? [] : METHODS[method](surfaces, correctors).map((value) => value / part);
  const predict = (some: readonly SteeringPoint[]): number[] =>
    incidenceMatrix(some, correctors).map((row, point) =>
      row.reduce((sum, effect, at) => sum + effect * values[at], some[point].deviation),
    );
  const shown = correctors.map((each, at) => values[at] * (isRotation(each) ? DEGREES : 1) + 0);
  const turn = Math.sqrt(
    correctors.reduce((sum, each, at) => sum + (isRotation(each) ? values[at] * values[at] : 0), 0),
  );
  const warnings = doubtsAbout(resolution);
  if (method === 'double')
    warnings.unshift(
      'The double optimisation is biased: it misses most of a pure rotation, depends on the origin, and can diverge when repeated. Steer a machine with "weighted".',
    );
  if (turn * DEGREES > SMALL_TURN)
    warnings.push(
      `A turn of over ${SMALL_TURN} degree is only roughly corrected. Measure the next part too.`,
    );
  const large = correctors.filter(
    (each, at) => !isRotation(each) && Math.abs(shown[at] * part) > LARGE_CORRECTION,
  );
  if (large.length > 0)
    warnings.push(
      `The points ask for over ${LARGE_CORRECTION} mm of ${large.map(({ name }) => name).join(', ')}. Check that "deviation" holds errors and not sizes, and its unit. Verify the job with these corrections before you cut.`,
    );
  return {
    method,
    corrections: Object.fromEntries(correctors.map(({ name }, at) => [name, shown[at]])),
    surfaces: Object.fromEntries(
      surfaces.map((surface) => [surface.name, judge(surface, predict(surface.points), turn)]),
    ),
    residuals: predict(points),
    indistinguishable: resolution.confounded,
    warnings,
  };
}
