import { own } from '@aircut/basics';
import { placedSolids, standingPart, type Scene, type Setup } from '@aircut/scene';
import type { Caveat } from '@aircut/twin';
import { machineCaveats } from './machine-caveats.js';

const STOCK_DOUBTS: Record<NonNullable<Setup['stockDoubt']>, string> = {
  stale: 'The stock is out of date: the files of an earlier operation have changed since it was verified.',
  failed: 'The stock comes from an earlier operation that failed.',
  unproven:
    'The stock comes from an earlier operation whose program, offsets, tools or stock were not all checked.',
};

function workCaveats({ setup }: Required<Scene>): (Caveat | false)[] {
  const isStanding = standingPart(setup) !== undefined;
  const hasNoStock = setup.stock === undefined && !isStanding;
  return [
    isStanding && {
      check: 'stock',
      message:
        'No stock is given, so the part itself is taken to be on the table; if its mesh is open, as a surface with no inside.',
    },
    hasNoStock && {
      check: 'stock',
      state: 'not-checked',
      message: 'No stock is given, so strikes on the stock are not checked.',
      remedy: 'Add "stock" to the job.',
    },
    setup.statedStock !== undefined && {
      check: 'stock',
      message: `The job gives no stock, so it is taken from the program's ${setup.statedStock.name}.`,
    },
    setup.statedStock?.isInDoubt === true && {
      check: 'stock',
      state: 'assumed',
      message: `The program has several blanks or datums, so its first ${setup.statedStock.name} may not be where the stock is.`,
      remedy: 'Add "stock" to the job.',
    },
    setup.stock === undefined && {
      check: 'tool-use',
      state: 'not-checked',
      message: 'No stock is given, so how each tool meets it is not judged.',
      remedy: 'Add "stock" to the job.',
    },
    setup.stockDoubt !== undefined && {
      check: 'stock',
      state: 'assumed',
      message: STOCK_DOUBTS[setup.stockDoubt],
      remedy: 'Get that operation to pass, then verify this one again.',
    },
    setup.part === undefined && {
      check: 'part',
      state: 'not-checked',
      message: 'No part is given, so gouges are not checked.',
      remedy: 'Add "part" to the job.',
    },
    setup.part !== undefined &&
      hasNoStock && {
        check: 'part',
        state: 'not-checked',
        message: 'With no stock, nothing is compared with the part.',
        remedy: 'Add "stock" to the job.',
      },
    setup.fixtures.length === 0 &&
      !setup.declaredEmpty?.fixtures && {
        check: 'fixtures',
        state: 'not-checked',
        message: 'No fixtures are given, so strikes on vises and clamps are not checked.',
        remedy: 'Add them under "fixtures", or write "fixtures: []" if there are none.',
      },
  ];
}

function solidsInGuessedOffsets({ setup }: Required<Scene>): Caveat[] {
  const offsets = new Set(placedSolids(setup).map(({ offset }) => offset));
  return [...offsets]
    .filter((offset) => own(setup.offsets, offset) === undefined)
    .flatMap((offset) =>
      guessedOffset(
        `${offset} is not given, so the solids in it are placed in the middle of the table.`,
        offset,
      ),
    );
}

/** A guessed offset is placed where the work fits, so the travel and machine checks prove little, and are assumed too. */
export function guessedOffset(message: string, offset: string): Caveat[] {
  const remedy = `Add ${offset} under "offsets".`;
  return [
    { check: 'offsets', state: 'assumed', message, remedy },
    {
      check: 'travel',
      state: 'assumed',
      message: 'The travel used depends on a work offset that was guessed.',
    },
    {
      check: 'machine',
      state: 'assumed',
      message: "The machine's clearances depend on a work offset that was guessed.",
    },
  ];
}

/** What a verdict on this job does not cover, as far as that is known before it runs. */
export function caveatsOf(job: Required<Scene>): Caveat[] {
  const { setup } = job;
  const caveats: (Caveat | false)[] = [
    ...machineCaveats(job),
    ...workCaveats(job),
    ...(setup.caveats ?? []),
    ...solidsInGuessedOffsets(job),
    ...Object.values(setup.tools).map(
      ({ sensor }): Caveat | false =>
        sensor?.provenance.others === 'estimated' && {
          check: 'tools',
          message: `The figures and housing of ${sensor.id} are estimates, except those that its file lists as published.`,
        },
    ),
    setup.errors !== undefined && {
      check: 'machine',
      message: 'The job plants errors in the twin, so this is not the machine as described.',
    },
    setup.clearance === 0 && {
      check: 'machine',
      message: 'The job sets a clearance of 0, so near misses are not reported.',
    },
    {
      check: 'program',
      message: Array.isArray(setup.start)
        ? `The tool's tip starts at ${setup.start.join(', ')} in the first work offset, with the spindle stopped.`
        : 'The machine is taken to start at its home position, with the spindle stopped.',
    },
  ];
  return caveats.filter((caveat) => caveat !== false);
}
