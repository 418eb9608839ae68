// An edit near the end of a long program, checked from a checkpoint, beside a check of the same files from the start.
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { gentleJob, mouldJob, publicJobs } from './stock-jobs.js';
import { row, scratch, usual, withServer, write } from './support.js';
import { rasterProgram } from './verify.js';

/** How far through the program the edits are. */
const EDITED_AT = 0.98;
const EDITS = 3;

/** A job on disk, as the files that a page would send. */
function filesOf(jobFile) {
  const job = JSON.parse(readFileSync(jobFile, 'utf8'));
  const files = {};
  const send = (file) => {
    files[basename(file)] = readFileSync(file, 'latin1');
    return basename(file);
  };
  job.program = send(job.program);
  if (dirname(job.machine) === scratch) job.machine = send(job.machine);
  if (job.part !== undefined) job.part.mesh = send(job.part.mesh);
  return { program: job.program, files: { ...files, 'job.json': JSON.stringify(job) } };
}

/** Moves the first Z from that place on by some hundredths. */
function edited(text, hundredths) {
  const from = text.indexOf('\n', Math.floor(text.length * EDITED_AT));
  const moved = (_, word, value) => `${word}${(Number(value) + hundredths / 100).toFixed(3)}`;
  return text.slice(0, from) + text.slice(from).replace(/(Z(?:\[#<\w+>\*)? ?)(-?[\d.]+)/i, moved);
}

async function check(url, key, files) {
  const body = new FormData();
  body.append('job', 'job.json');
  for (const [name, text] of Object.entries(files)) body.append('file', new Blob([text]), name);
  const start = performance.now();
  const response = await fetch(`${url}/api/drafts/${key}?wait=true`, { method: 'POST', body });
  const verdict = await response.json();
  if (!response.ok) throw new Error(JSON.stringify(verdict));
  return { seconds: (performance.now() - start) / 1000, verdict };
}

async function timeEdits(url, name, jobFile) {
  const { program, files } = filesOf(jobFile);
  const withEdit = (edit) => ({ ...files, [program]: edited(files[program], edit) });
  await check(url, 'edited', files);
  const edits = [];
  for (let edit = 1; edit <= EDITS; edit++) edits.push(await check(url, 'edited', withEdit(edit)));
  // A job with no program drops the checkpoints. The thread stays as warm, and keeps its meshes.
  const setup = JSON.stringify({ ...JSON.parse(files['job.json']), program: undefined });
  await check(url, 'edited', { ...files, 'job.json': setup });
  const full = await check(url, 'edited', withEdit(EDITS));
  const digests = edits.map(({ verdict }) => verdict.digest);
  if (full.verdict.resumedAt !== undefined || full.verdict.digest !== digests.at(-1))
    throw new Error(`${name}: the resumed check differs from a full one`);
  if (new Set(digests).size < EDITS) throw new Error(`${name}: the edits changed nothing`);
  const { seconds, verdict } = usual(edits);
  const note = `from line ${verdict.resumedAt?.line ?? 1} of ${files[program].split('\n').length}; same digest`;
  row(`An edit near the end of ${name}`, seconds, 'a full check', full.seconds, note);
}

export default async function run() {
  const raster = write('draft-raster.json', {
    machine: 'generic-3axis',
    program: write('draft-raster.nc', rasterProgram(1_000_000)),
    offsets: { G54: [0, 0, 100] },
  });
  const jobs = [
    ...publicJobs(),
    ['45,000 gentle five-axis blocks', gentleJob(45_000)],
    ['a mould of 240,000 blocks, with its part', mouldJob(240_000)],
    ['a million blocks, with no stock', raster],
  ];
  await withServer(['--data', join(scratch, 'drafts-store')], async (url) => {
    for (const [name, job] of jobs) await timeEdits(url, name, job);
  });
}
