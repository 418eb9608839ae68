// The good jobs that slips are planted in, each as its job and its files.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const SHARED = process.env.AIRCUT_SHARED ?? join(ROOT, '../shared');

/** Each with its share of the mutants. The real programs are long, and so get fewer. Two demos have no design part,
 * since manifold-3d takes minutes to join the thousands of sweeps of their five-axis cuts. */
export const JOBS = [
  ...['bracket.yaml', 'flange.yaml', 'groove.yaml', 'sign.yaml', 'block.yaml', 'shaft.yaml'].map((file) => [
    `bench/mutation/jobs/${file}`,
    10,
  ]),
  ['twin-models/fadal-vmc/demo-clean.yaml', 10],
  ['twin-models/mikron-ucp710/demo-klartext-clean.yaml', 8],
  ['twin-models/mikron-ucp710/demo-clean.yaml', 5, false],
  ['twin-models/zeeko-irp200/demo-clean.yaml', 3, false],
  ['bench/mutation/jobs/nist-904-op1.yaml', 2],
  ['bench/mutation/jobs/nist-box-op2.yaml', 2],
].map(([file, share, hasPart = true]) => ({
  hasPart,
  name: file.replace(/^(?:bench\/mutation\/jobs|twin-models)\/|\.yaml$/g, ''),
  file: join(ROOT, file),
  share,
}));

/** Undefined if its program is in the public data, and that is not there. */
export function readJob({ file, hasPart }) {
  const job = parse(readFileSync(file, 'utf8'));
  const pathOf = (name) => (name.startsWith('corpus/') ? join(SHARED, name) : join(dirname(file), name));
  if (!existsSync(pathOf(job.program))) return undefined;
  const names = [job.program, job.machine].filter((name) => existsSync(pathOf(name)));
  const files = Object.fromEntries(names.map((name) => [basename(name), readFileSync(pathOf(name))]));
  return { job: { ...job, program: basename(job.program) }, files, hasPart };
}
