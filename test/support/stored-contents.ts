import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { digestKept } from '../../libs/runtime/src/log/digest-kept.js';
import { fromFloor } from '../../libs/runtime/src/log/floor.js';
import { fold } from '../../libs/runtime/src/log/fold.js';
import { storedInput } from '../../libs/runtime/src/log/stored-inputs.js';
import { replayRun } from '../../libs/runtime/src/runs/replay-run.js';
import { readVerdict } from '../../libs/runtime/src/runs/verdict.js';
import { ROOT } from './cli.js';

export const fixture = (...names) => join(ROOT, 'test/fixtures', ...names);

/** What the command and the server said of a fixture's runs and twins when they wrote it. */
export const contentsWritten = (folder) => JSON.parse(readFileSync(fixture(folder, 'contents.json'), 'utf8'));

/** Reads each event and input of a run, against its hash. */
export async function runContents(store, record) {
  for (const hash of await store.blobHashes()) await storedInput(store, hash);
  const { state, ...summary } = await replayRun(store, record);
  const { findings } = await readVerdict(store, record);
  return {
    ...summary,
    axes: state.axes,
    findings: findings.map(({ file, line, block, message }) => `${file}:${line} ${block} ${message}`),
  };
}

/** Reads all of a store, in the form of `contentsWritten`. */
export async function contentsOf(store) {
  const [runs, twins] = [[], {}];
  for (const record of await store.runs({ limit: 100 })) runs.push(await runContents(store, record));
  for (const stream of await store.streams('twin/')) {
    const { state } = await fold(store, stream, { from: await fromFloor(store, stream) });
    twins[stream.replace('twin/', '')] = { ...(await digestKept(store, stream)), axes: state.axes };
  }
  return { runs, twins };
}
