// How often Aircut is wrong, over seeded slips in good jobs. docs/developers/validation.md gives the method.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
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

async function tryJob({ name, share }, outcomes) {
  const count = Math.ceil((AIRCUT_MUTANTS * share) / JOBS.reduce((sum, job) => sum + job.share, 0));
  const child = spawn(process.execPath, [ONE_JOB, name, AIRCUT_MUTANT_SEED, count, AIRCUT_MIRROR_EVERY], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(child, 'exit');
  for await (const line of createInterface(child.stdout)) {
    outcomes.push(JSON.parse(line));
    if (AIRCUT_MUTANT_LOG) appendFileSync(AIRCUT_MUTANT_LOG, `${line}\n`);
  }
  const [status] = await ended;
  if (status !== 0) throw new Error(`The mutants of ${name} could not be judged.`);
}

function tally(outcomes) {
  const count = (test) => outcomes.filter(test).length;
  const byHarm = ['harmful', 'borderline', 'harmless', 'refused'].map(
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
  const [waiting, outcomes] = [JOBS.toReversed(), []];
  const work = async () => {
    while (waiting.length > 0) await tryJob(waiting.shift(), outcomes);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  report(outcomes);
}
