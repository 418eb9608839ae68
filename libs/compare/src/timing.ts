import { formatDuration, round } from '@aircut/basics';
import { MotionKind } from '@aircut/machine';
import {
  both,
  SIDES,
  type Aspect,
  type BlockTime,
  type Difference,
  type Pair,
  type Spot,
  type Tolerances,
} from './comparison.js';
import { isAnyMeasured, whoHas, type ComparedRun } from './compared-run.js';
import { arrivalAt, driftsOf, visitsOf } from './milestones.js';

const BLOCKS_LISTED = 20;

export function isTimeApart(a: number, b: number, { time, timePercent }: Tolerances): boolean {
  return Math.abs(b - a) > time + (timePercent / 100) * Math.min(a, b) + 1e-9;
}

export function timesText(a: number, b: number): string {
  const text = (seconds: number): string =>
    Math.max(a, b) < 600 ? `${round(seconds, 2)} s` : formatDuration(seconds);
  return `${text(a)} in A and ${text(b)} in B`;
}

export function compareCycleTime([a, b]: Pair<ComparedRun>, tolerances: Tolerances): Aspect {
  const message = `the cycle takes ${timesText(a.duration, b.duration)}`;
  const amount = round(b.duration - a.duration, 3);
  return {
    compared: 'cycle time',
    differences: isTimeApart(a.duration, b.duration, tolerances) ? [{ kind: 'time', message, amount }] : [],
  };
}

/** Reports lines that only one run reaches. A log may miss the last few lines, so brief ones are ignored. */
function linesBeyond(runs: Pair<ComparedRun>, visits: Pair<number[]>, tolerances: Tolerances): Difference[] {
  const last = both(runs, ({ trace }, side) =>
    visits[side].reduce((most, sample) => Math.max(most, trace.samples.line[sample]), 0),
  );
  const side = last[0] > last[1] ? 0 : 1;
  const { line, time } = runs[side].trace.samples;
  const beyond = visits[side].filter((sample) => line[sample] > last[1 - side]);
  if (beyond.length < 2 || time[beyond[beyond.length - 1]] - time[beyond[0]] <= tolerances.time) return [];
  const message = `${SIDES[side]} goes on to line ${last[side]}, and ${SIDES[1 - side]} only to line ${last[1 - side]}`;
  return [{ kind: 'lines', message, [side === 0 ? 'a' : 'b']: arrivalAt(runs[side], beyond[0]) }];
}

/** The time from each line that both runs reach to the next. */
export function compareBlocks(
  runs: Pair<ComparedRun>,
  milestones: Pair<number[]>,
  tolerances: Tolerances,
): Aspect & { blocks: BlockTime[] } {
  const visits = both(runs, visitsOf);
  const lacking = whoHas(visits, ({ length }) => length === 0);
  if (lacking !== undefined || milestones[0].length < 2) {
    const reason =
      lacking === undefined ? 'the runs have too few lines in common' : `${lacking} no line numbers`;
    return { blocks: [], notCompared: [`Time by block: ${reason}.`] };
  }
  const count = milestones[0].length;
  const times = both(runs, (compared, side) => [
    ...milestones[side].map((sample) => arrivalAt(compared, sample).time),
    compared.duration,
  ]);
  const spot = (side: 0 | 1, at: number): Spot => arrivalAt(runs[side], milestones[side][at]);
  const seconds = (side: 0 | 1, from: number, to: number): number => times[side][to] - times[side][from];

  const isIdle = (from: number, to: number): boolean =>
    runs.every(({ trace }, side) => {
      const [first, last] = [milestones[side][from], milestones[side][to] ?? trace.count];
      return !trace.samples.kind.subarray(first, last).includes(MotionKind.Feed);
    });
  // A retract or a spindle stop may move to the next block, as when a tool change makes it. That changes no time.
  const cancel = (first: Pair<number> | undefined, second: Pair<number> | undefined): boolean =>
    first !== undefined &&
    first[1] === second?.[0] &&
    Math.abs(seconds(1, first[0], second[1]) - seconds(0, first[0], second[1])) <= tolerances.time &&
    isIdle(first[0], second[1]);
  const drifts = driftsOf(times, tolerances.time, tolerances.timePercent / 100).filter(
    (drift, at, all) => !cancel(all[at - 1], drift) && !cancel(drift, all[at + 1]),
  );
  const differences = drifts.map(([from, to]): Difference => {
    const [a, b] = [seconds(0, from, to), seconds(1, from, to)];
    const until = to === count ? 'the end' : `line ${spot(1, to).line}`;
    const message = `from here to ${until} takes ${timesText(a, b)}`;
    return { kind: 'time', message, a: spot(0, from), b: spot(1, from), amount: round(b - a, 3) };
  });
  const change = (at: number): number => Math.abs(seconds(1, at, at + 1) - seconds(0, at, at + 1));
  const timed = (side: 0 | 1, at: number): BlockTime['a'] => ({
    ...spot(side, at),
    seconds: round(seconds(side, at, at + 1), 3),
  });
  const blocks = milestones[0]
    .map((_, at) => at)
    .filter((at) => change(at) >= 0.001)
    .sort((first, second) => change(second) - change(first))
    .slice(0, BLOCKS_LISTED)
    .map((at) => ({ a: timed(0, at), b: timed(1, at) }));

  const textless = whoHas(runs, ({ programs }) => programs.length === 0);
  const keepsNumbers = textless !== undefined || runs[0].programs[0] === runs[1].programs[0];
  return {
    compared: 'time by block',
    blocks,
    differences:
      isAnyMeasured(runs) && keepsNumbers
        ? [...differences, ...linesBeyond(runs, visits, tolerances)]
        : differences,
    notCompared: textless ? [`Program text: ${textless} none, so lines are matched by number.`] : [],
  };
}
