// The good jobs that slips are planted in, each as its job and its files.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const SHARED = process.env.AIRCUT_SHARED ?? join(ROOT, '../shared');

/**
 * Each with its share of the mutants; the real programs are long, and so get fewer. A job's design part is made from its
 * good program, unless `false` follows. Manifold-3d takes minutes to join the sweeps of those three. NIST's has its own model.
 */
export const JOBS = [
  ...['bracket.yaml', 'flange.yaml', 'groove.yaml', 'sign.yaml', 'block.yaml', 'shaft.yaml'].map((file) => [
    `bench/mutation/jobs/${file}`,
    10,
  ]),
  ['twin-models/fadal-vmc/demo-clean.yaml', 10],
  ['twin-models/mikron-ucp710/demo-klartext-clean.yaml', 8],
  ['twin-models/mikron-ucp710/demo-clean.yaml', 5, false],
  ['twin-models/zeeko-irp200/demo-clean.yaml', 3, false],
  ['bench/mutation/jobs/nist-904-op1.yaml', 1, false],
  ['bench/mutation/jobs/nist-box-op2.yaml', 2],
].map(([file, share, makesPart = true]) => ({
  makesPart,
  name: file.replace(/^(?:bench\/mutation\/jobs|twin-models)\/|\.yaml$/g, ''),
  file: join(ROOT, file),
  share,
}));

/** Undefined if its program is in the public data, and that is not there. */
export function readJob({ file, makesPart }) {
  const job = parse(readFileSync(file, 'utf8'));
  const pathOf = (name) => (name.startsWith('corpus/') ? join(SHARED, name) : join(dirname(file), name));
  if (!existsSync(pathOf(job.program))) return undefined;
  const names = [job.program, job.machine, job.part?.mesh].filter((name) => name && existsSync(pathOf(name)));
  const files = Object.fromEntries(names.map((name) => [basename(name), readFileSync(pathOf(name))]));
  return {
    job: {
      ...job,
      program: basename(job.program),
      part: job.part && { ...job.part, mesh: basename(job.part.mesh) },
    },
    files,
    makesPart,
  };
}
