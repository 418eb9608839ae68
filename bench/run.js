// Each benchmark runs beside its peer, on the same input. Name some to run only those: npm run bench -- verify
import { cpus } from 'node:os';

const ALL = [
  'verify',
  'collision',
  'fixtures',
  'rays',
  'stock',
  'load',
  'drafts',
  'live',
  'drive',
  'stores',
  'import',
  'replay',
  'viewer',
  'scan',
  'sweep',
  'lowess',
];
console.log(`Node ${process.versions.node}, ${cpus().length} x ${cpus()[0].model}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : ALL)
  await (await import(`./${name}.js`)).default();
