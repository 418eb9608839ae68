import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { diskFiles } from '@aircut/formats';
import { openStore } from '@aircut/store';
import { folderWith } from '../../../../test/support/folders.js';
import {
  contentsOf,
  contentsWritten,
  fixture,
  runContents,
} from '../../../../test/support/stored-contents.js';
import { withRun } from './with-run.js';

// These files never change: a later format gets its own folder.
const FOLDER = 'format-5-runs';
const written = contentsWritten(FOLDER);
const exported = (name) =>
  withRun(fixture(FOLDER, name), { files: diskFiles, store: {} }, ({ store, record }) =>
    runContents(store, record),
  );

test('a built-in store of format 5 opens whole, with each kind of run and twin', async () => {
  const data = folderWith();
  cpSync(fixture(FOLDER, 'aircut.db'), join(data, 'aircut.db'));
  const store = await openStore({ data });
  expect(await contentsOf(store)).toMatchObject(written);
  expect([...(await store.knownIds('twin/cell', ['s-7', 's-350', 's-502']))].sort()).toEqual([
    's-502',
    's-7',
  ]);
  await store.close();
});

test.each(['driven', 'mirrored', 'imported', 'verified'].map((kind, at) => [kind, written.runs[at]]))(
  'an exported %s run opens whole',
  async (kind, run) => expect(await exported(`${kind}.mcap`)).toMatchObject(run),
);

test('a baseline opens whole', async () =>
  expect(await exported('plate.baseline.mcap')).toMatchObject({
    verdict: 'passed',
    digest: '1236fea410ea2cce55399d962900524a1485a696ee30d24bf1df1c1c8ca5df56',
    version: 29,
    axes: { X: 20, Y: 5, Z: -740 },
  }));
