import { distance, subtract, type Vec3 } from '@aircut/geometry';
import {
  circleThrough,
  onAxisOf,
  rimPoints,
  squareDistance,
  type Circle,
  type Datum,
} from '@aircut/metrology';
import { lengthInUnits, lengthText, type Units } from '@aircut/verify';
import { fixed } from '../format.js';
import type { WorkFrame } from '../work-frame.js';
import type { DimensionMarks } from './dimension.js';
import type { Pick } from './pick.js';

export type Quantity = 'distance' | 'diameter';

export interface Measurement {
  /** What to do next. */
  readonly prompt: string;
  readonly facts: readonly (readonly [name: string, value: string])[];
  readonly marks: DimensionMarks;
  /** The next pick starts another. */
  readonly isDone: boolean;
}

/** Writes lengths with no more decimals than the picks are good for. */
class Figures {
  private readonly decimals: number;

  constructor(
    private readonly frame: WorkFrame,
    picks: readonly Pick[],
  ) {
    this.decimals = (frame.units === 'inch' ? 4 : 3) - (picks.some(({ grid }) => grid) ? 1 : 0);
  }

  bare(mm: number): string {
    return fixed(lengthInUnits(mm, this.frame.units), this.decimals);
  }

  length(mm: number): string {
    return `${this.bare(mm)} ${this.frame.units === 'inch' ? 'in' : 'mm'}`;
  }

  components(vector: Vec3, prefix = ''): string {
    return vector.map((mm, axis) => `${prefix}${'XYZ'[axis]}${this.bare(mm)}`).join(' ');
  }

  place(point: Vec3): string {
    return this.components(subtract(point, this.frame.origin));
  }
}

/** The circle of a round wall that passes through the pick. */
function circleAt({ round, centre, point, kind }: Pick): Circle | undefined {
  if (round === undefined || kind === 'corner') return undefined;
  return { ...round, centre: onAxisOf({ ...round, centre }, point) };
}

function datumOf(pick: Pick): Datum {
  const circle = circleAt(pick);
  if (circle !== undefined) return { kind: 'axis', point: circle.centre, direction: circle.axis };
  return pick.kind === 'corner' || pick.isOnSection
    ? { kind: 'point', point: pick.point }
    : { kind: 'flat', point: pick.point, direction: pick.normal };
}

function distanceOf(picks: readonly Pick[], figures: Figures): Measurement {
  const datums = picks.map(datumOf);
  const points = datums.map(({ point }) => point);
  const ends = picks.map((pick, at): [string, string] => [
    `${at === 0 ? 'From' : 'To'} ${datums[at].kind === 'axis' ? 'axis' : pick.isOnSection ? 'section' : pick.kind}`,
    figures.place(points[at]),
  ]);
  if (picks.length < 2) {
    const prompt = `Pick the ${picks.length === 0 ? 'first' : 'second'} face, corner or round wall.`;
    return { prompt, facts: ends, marks: { points, line: [] }, isDone: false };
  }
  const direct = figures.length(distance(points[0], points[1]));
  const across = squareDistance(datums[0], datums[1]);
  const square = across === undefined ? undefined : figures.length(across);
  return {
    prompt: '',
    facts: [
      ...(square === undefined ? [] : [['Square distance', square] as const]),
      ['Point to point', direct],
      ['Along the axes', figures.components(subtract(points[1], points[0]), 'd')],
      ...ends,
    ],
    marks: { points, line: points, label: square === undefined ? direct : `${square} square` },
    isDone: true,
  };
}

function diameterOf(picks: readonly Pick[], figures: Figures): Measurement {
  const points = picks.map(({ point }) => point);
  const wall = picks.length === 1 ? circleAt(picks[0]) : undefined;
  const circle = picks.length === 3 ? circleThrough([points[0], points[1], points[2]]) : wall;
  if (circle === undefined) {
    const prompt = [
      'Pick a round wall, or three points on a circle.',
      'That is no round wall. Pick two more points on the circle.',
      'Pick one more point on the circle.',
      'Those three points are in line. Pick again.',
    ][picks.length];
    return { prompt, facts: [], marks: { points, line: [] }, isDone: picks.length === 3 };
  }
  const diameter = figures.length(circle.diameter);
  return {
    prompt: '',
    facts: [
      ['Diameter', diameter],
      ['Radius', figures.length(circle.diameter / 2)],
      ['Centre', figures.place(circle.centre)],
    ],
    marks: { points, line: rimPoints(circle), label: `Ø${diameter}` },
    isDone: true,
  };
}

export function measure(quantity: Quantity, picks: readonly Pick[], frame: WorkFrame): Measurement {
  return (quantity === 'distance' ? distanceOf : diameterOf)(picks, new Figures(frame, picks));
}

/** How far the figures can be trusted, if any pick is on the cut stock. */
export function precisionOf(picks: readonly Pick[], units: Units): string | undefined {
  const cell = picks.find(({ grid }) => grid)?.grid?.cell;
  if (cell === undefined) return undefined;
  const [fine, coarse] = [cell / 10, cell].map((mm) => lengthText(mm, units));
  return `On the stock's grid, flats and round walls are good to ${fine}, and other points to ${coarse}.`;
}
