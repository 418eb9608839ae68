// How often Aircut is wrong, over seeded slips in good jobs. docs/developers/validation.md gives the method.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { JOBS } from './mutation/jobs.js';
import { poseChecker } from './mutation/oracle/contacts.js';

const {
  AIRCUT_MUTANTS = 5000,
  AIRCUT_MUTANT_SEED = 1,
  AIRCUT_MIRROR_EVERY = 1,
  AIRCUT_MUTANT_LOG,
} = process.env;
const ONE_JOB = fileURLToPath(new URL('mutation/one-job.js', import.meta.url));

/** Seconds that a process may be silent: while it prepares its job, and then over one mutant. */
const [MOST_PREPARING, MOST_JUDGING] = [900, 180];
const MOST_UNJUDGED = 20;

/** False if manifold-3d ran out of memory, or a mutant took too long. */
async function tryFrom(name, count, first, note) {
  const figures = [AIRCUT_MUTANT_SEED, count, AIRCUT_MIRROR_EVERY, first];
  const child = spawn(process.execPath, [ONE_JOB, name, ...figures], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(child, 'exit');
  let timer = setTimeout(() => child.kill('SIGKILL'), 1000 * MOST_PREPARING);
  for await (const line of createInterface(child.stdout)) {
    clearTimeout(timer);
    timer = setTimeout(() => child.kill('SIGKILL'), 1000 * MOST_JUDGING);
    note(JSON.parse(line));
  }
  clearTimeout(timer);
  return (await ended)[0] === 0;
}

async function tryJob({ name, share }, outcomes) {
  const count = Math.ceil((AIRCUT_MUTANTS * share) / JOBS.reduce((sum, job) => sum + job.share, 0));
  const done = () => outcomes.filter(({ job }) => job === name).length;
  const note = (outcome) => {
    outcomes.push(outcome);
    if (AIRCUT_MUTANT_LOG) appendFileSync(AIRCUT_MUTANT_LOG, `${JSON.stringify(outcome)}\n`);
  };
  for (let unjudged = 0; done() < count && !(await tryFrom(name, count, done(), note)); unjudged++) {
    if (unjudged === MOST_UNJUDGED) throw new Error(`The mutants of ${name} could not be judged.`);
    note({ job: name, harm: 'unjudged', words: `mutant ${done()}`, faults: {} });
  }
}

/** A run that was cut off goes on from its log. */
function loggedOutcomes() {
  const text =
    AIRCUT_MUTANT_LOG && existsSync(AIRCUT_MUTANT_LOG) ? readFileSync(AIRCUT_MUTANT_LOG, 'utf8') : '';
  return text.split('\n').flatMap((line) => (line === '' ? [] : JSON.parse(line)));
}

function tally(outcomes) {
  const count = (test) => outcomes.filter(test).length;
  const byHarm = ['harmful', 'borderline', 'harmless', 'refused', 'unjudged'].map(
    (harm) => `${count((each) => each.harm === harm)} ${harm}`,
  );
  return `${outcomes.length} mutants: ${byHarm.join(', ')}`;
}

function report(outcomes) {
  for (const { name } of JOBS) console.log(`${name}: ${tally(outcomes.filter(({ job }) => job === name))}`);
  for (const [check, key] of Object.entries({ verify: 'verify', regress: 'differences', mirror: 'mirror' })) {
    const judged = outcomes.filter((outcome) => outcome[key] !== undefined);
    const [misses, alarms] = ['miss', 'false alarm'].map((fault) =>
      judged.filter(({ faults }) => faults[check] === fault),
    );
    const unsure = judged.filter(
      (outcome) => outcome.harm === 'harmful' && outcome[key].verdict === 'incomplete',
    );
    console.log(
      `${check}: ${tally(judged)}; ${misses.length} missed, ${unsure.length} harmful but incomplete, ${alarms.length} false alarms`,
    );
    for (const { job, words, why = '', faults, [key]: said } of [...misses, ...alarms])
      console.log(
        `  ${faults[check]} in ${job}, ${words}. ${[why, ...(said.words ?? said)].filter(Boolean).join('; ')}`,
      );
  }
}

export default async function mutation() {
  // It is compiled once, before the processes that share it start.
  poseChecker();
  const [waiting, outcomes] = [[...JOBS], loggedOutcomes()];
  const work = async () => {
    while (waiting.length > 0) await tryJob(waiting.shift(), outcomes);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  report(outcomes);
}
