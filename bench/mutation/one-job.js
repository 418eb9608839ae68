// Prints a line of JSON for each mutant of one job: node one-job.js NAME SEED COUNT [MIRROR-EVERY] [FIRST]
import { JOBS } from './jobs.js';
import { outcomesOf } from './mutants.js';

const [name, ...figures] = process.argv.slice(2);
const entry = JOBS.find((job) => job.name === name);
for await (const outcome of outcomesOf(entry, ...figures.map(Number))) console.log(JSON.stringify(outcome));
