// Plants seeded slips in one job, and says of each whether Aircut was wrong.
import { withKernels } from '../../dist/libs/runtime/src/index.js';
import { Random } from '../../dist/libs/geometry/src/index.js';
import { readJob } from './jobs.js';
import { SLIPS } from './slips.js';
import { Trial } from './trial.js';

/** A small job has only so many mutants of some kinds, so it is tried this many times for each that is wanted. */
const TRIES = 30;

function chooser(seed) {
  const random = new Random(seed);
  const between = (low, high) => low + (high - low) * random.uniform();
  const integer = (low, high) => Math.floor(between(low, high + 1));
  return {
    between,
    integer,
    chance: (share) => between(0, 1) < share,
    pick: (items) => items[integer(0, items.length - 1)],
  };
}

/** No two are alike, and none is the good job. */
function* mutantsOf(subject, seed, count) {
  const random = chooser(seed);
  const textOf = ({ lines = subject.lines, job = subject.job }) => JSON.stringify([lines, job]);
  const seen = new Set([textOf({})]);
  for (let tries = 0; seen.size <= count && tries < TRIES * count; tries++) {
    const [slip, plant] = random.pick(Object.entries(SLIPS));
    const mutant = plant(subject, random);
    if (mutant === undefined || seen.has(textOf(mutant))) continue;
    seen.add(textOf(mutant));
    yield { slip, ...mutant };
  }
}

/** By what was wrong: a `miss`, or a `false alarm`. */
function faultsOf({ harm, isUnchanged, verify, differences, mirror }) {
  const wrong = (isMiss, isAlarm) => (isMiss ? 'miss' : isAlarm ? 'false alarm' : undefined);
  const [isHarmful, isHarmless] = [harm === 'harmful', harm === 'harmless'];
  return {
    verify: wrong(
      (isHarmful || harm === 'refused') && verify.verdict === 'passed',
      isHarmless && verify.verdict === 'failed',
    ),
    // A program that now rests on another assumption has changed, though it moves as it did.
    regress:
      differences &&
      wrong(
        isHarmful && differences.length === 0,
        isUnchanged && differences.some((each) => !each.startsWith('assumption')),
      ),
    // A machine that leaves its program has diverged, though it does no harm.
    mirror:
      mirror &&
      wrong(
        isHarmful && mirror.verdict === 'passed',
        isHarmless && (isUnchanged ? mirror.verdict === 'failed' : mirror.claimsHarm),
      ),
  };
}

/** It starts at the mutant with the number `first`, and gives nothing for a job whose program is not there. */
export async function* outcomesOf(entry, seed, count, mirrorEvery = 1, first = 0) {
  const given = readJob(entry);
  if (given === undefined) return;
  const trial = await Trial.of(given, (work) => withKernels(1, async (kernels) => work(kernels)));
  for (const [at, { slip, words, ...mutant }] of [...mutantsOf(trial.subject, seed, count)].entries()) {
    if (at < first) continue;
    const start = performance.now();
    const outcome = await trial.judge(mutant, at % mirrorEvery === 0).catch((error) => {
      throw new Error(`${entry.name}, ${words}`, { cause: error });
    });
    yield {
      job: entry.name,
      slip,
      words,
      ...outcome,
      faults: faultsOf(outcome),
      seconds: (performance.now() - start) / 1000,
    };
  }
}
