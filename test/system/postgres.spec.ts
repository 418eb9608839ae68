import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openStore } from '@aircut/store';
import { Connection } from '../../libs/store/src/postgres/connection.js';
import { migrate, MIGRATIONS } from '../../libs/store/src/postgres/migrations.js';
import {
  appendTo,
  chunkContract,
  PlainLog,
  readWhole,
  recordOf,
  sampleAt,
} from '../support/chunk-contract.js';
import { aircut, ROOT, serve, until } from '../support/cli.js';
import { floorContract } from '../support/floor-contract.js';
import { folderWith } from '../support/folders.js';
import { freePort, startPostgres } from '../support/postgres.js';
import { longTest } from '../support/quick.js';
import { SHIFT_FILES } from '../support/shift.js';
import { eventOf, storeContract } from '../support/store-contract.js';
import { contentsOf, contentsWritten, fixture } from '../support/stored-contents.js';

let postgres;
beforeAll(async () => (postgres = await startPostgres()));
afterAll(() => postgres.stop());

async function newPlace() {
  const store = await postgres.newDatabase();
  return () => openStore({ store });
}
describe('the contract', () => storeContract(newPlace));
describe('the contract for chunks', () => chunkContract(newPlace));
describe('the contract for floors', () => floorContract(newPlace));

test('a URL may name a user and a socket', async () => {
  const store = await openStore({ store: postgres.socketUrlOf('postgres') });
  expect(await store.streams('')).toEqual([]);
  await store.close();
  await expect(openStore({ store: postgres.socketUrlOf('absent').replace('@', ':secret@') })).rejects.toThrow(
    'postgres://aircut@/absent: there is no such database',
  );
});

test('two servers that pack one stream lose nothing, and an edit to a chunk is damage', async () => {
  const url = await postgres.newDatabase();
  const stores = [await openStore({ store: url }), await openStore({ store: url })];
  const log = new PlainLog('s');
  for (let commit = 0; commit < 200; commit++)
    await appendTo(
      stores[commit % 2],
      log,
      Array.from({ length: 64 }, (_, at) => sampleAt(commit * 64 + at)),
    );
  await until(async () => (await postgres.query(url, 'SELECT 1 FROM aircut_staged')).length <= 16);
  expect(await readWhole(stores[0], 's')).toEqual(log.events);
  await postgres.query(
    url,
    'UPDATE aircut_events SET packed = set_byte(packed, 40, 255 - get_byte(packed, 40))',
  );
  await expect(stores[0].read('s')).rejects.toThrow('the log of s is damaged');
  for (const store of stores) await store.close();
});

test('a store of format 1 opens whole, and its stream goes on in chunks', async () => {
  const url = await postgres.newDatabase();
  const connection = new Connection(url);
  await migrate(connection, MIGRATIONS.slice(0, 1));
  const log = new PlainLog('s');
  log.add([sampleAt(0, 'a'), recordOf({ type: 'FindingRaised' }), sampleAt(1)]);
  await connection.query("INSERT INTO aircut_streams (name, version, hash) VALUES ('s', 3, $1)", [
    log.events[2].hash,
  ]);
  for (const { version, recordedAt, id, type, hash, body } of log.events)
    await connection.query('INSERT INTO aircut_events VALUES (1, $1, $2, DEFAULT, 1, $3, $4, $5, NULL, $6)', [
      version,
      recordedAt,
      id,
      type,
      hash,
      body,
    ]);
  await connection.close();
  const store = await openStore({ store: url });
  await appendTo(store, log, [sampleAt(2, 'a'), sampleAt(3, 'b')]);
  for (const types of [undefined, ['FindingRaised'], ['AxesSampled']])
    expect(await store.read('s', { types })).toEqual(log.read({ types }));
  await store.close();
});

test('servers that start at once migrate once; a step that fails changes nothing; a newer store is refused', async () => {
  const url = await postgres.newDatabase();
  for (const store of await Promise.all([1, 2, 3, 4].map(() => openStore({ store: url }))))
    await store.close();
  const connection = new Connection(url);
  const extra = 'CREATE TABLE aircut_extra (a int);';
  await expect(migrate(connection, [...MIGRATIONS, extra, 'DROP TABLE absent;'])).rejects.toThrow(/absent/);
  await migrate(connection, [...MIGRATIONS, extra]);
  await connection.close();
  await expect(openStore({ store: url })).rejects.toThrow(
    `has format ${MIGRATIONS.length + 1}, and this Aircut reads up to ${MIGRATIONS.length}`,
  );
});

test('of many writers on their own connections, each version goes to one', async () => {
  const url = await postgres.newDatabase();
  const stores = await Promise.all([1, 2, 3].map(() => openStore({ store: url })));
  const won = [];
  await Promise.all(
    stores.map(async (store, writer) => {
      for (let attempt = 0; attempt < 40; attempt++) {
        const { version } = await store.head('s');
        const events = [eventOf([writer, attempt]), eventOf('pair')];
        await store.append({ stream: 's', expectedVersion: version, events }).then(
          () => (won[version / 2] = events[0].body),
          ({ name }) => expect(name).toBe('ConflictError'),
        );
      }
    }),
  );
  expect(won.length).toBeGreaterThanOrEqual(40);
  expect((await stores[0].read('s')).filter((_, at) => at % 2 === 0).map(({ body }) => body)).toEqual(won);
  for (const store of stores) await store.close();
});

longTest('an append waits out a restart, and one that cannot be stored fails alone', async () => {
  const store = await openStore({ store: await postgres.newDatabase() });
  const append = (stream, id) => store.append({ stream, expectedVersion: 0, events: [eventOf(1, id)] });
  postgres.crash();
  const waiting = append('s');
  await new Promise((resolve) => setTimeout(resolve, 500));
  postgres.start();
  expect((await waiting).version).toBe(1);
  const results = await Promise.allSettled([append('t', 'a\0b'), append('u')]);
  expect(results.map(({ status }) => status)).toEqual(['rejected', 'fulfilled']);
  await store.close();
});

test('a store of format 3 opens whole, with each kind of run and twin, and takes more', async () => {
  const url = await postgres.newDatabase();
  await postgres.query(url, readFileSync(fixture('postgres-format-3/aircut.sql'), 'utf8'));
  const store = await openStore({ store: url });
  expect(await contentsOf(store)).toMatchObject(contentsWritten('postgres-format-3'));
  const events = [sampleAt(0, 's-7'), sampleAt(0, 's-502'), sampleAt(0, 'new')];
  expect((await store.append({ stream: 'twin/cell', expectedVersion: 347, events })).version).toBe(348);
  await store.close();
});

test('a store goes there and back with its digests, through a dump too', async () => {
  const folder = folderWith(SHIFT_FILES);
  cpSync(join(ROOT, 'test/fixtures/format-1/aircut.db'), join(folder, '.aircut/aircut.db'));
  const { run } = aircut(folder, 'verify', 'job.json', '--json').json;
  const server = await serve(folder);
  await server.post('/api/twins', { id: 'cell', machine: 'generic-3axis' });
  await server.post('/api/twins/cell/commands', { type: 'load', run });
  const twin = (await server.call('/api/twins/cell/digest')).body;
  await server.stop();

  const [url, restored] = [await postgres.newDatabase(), await postgres.newDatabase()];
  expect(aircut(folder, 'store', 'copy', '.aircut', url, '--json').json.streams).toBe(3);
  expect(aircut(folder, 'store', 'copy', '.aircut', url, '--json').json).toEqual({
    streams: 3,
    events: 0,
    inputs: 0,
  });
  postgres.run('pg_dump', '--format=custom', '--file=aircut.dump', url);
  postgres.run('pg_restore', '--dbname', restored, 'aircut.dump');
  aircut(folder, 'store', 'copy', restored, 'back');
  const seen = (...where) => {
    const { runs } = aircut(folder, 'runs', ...where, '--json').json;
    return [
      runs,
      runs.map((each) => aircut(folder, 'replay', each.run, ...where, '--at', '3', '--json').json),
    ];
  };
  const original = seen();
  expect([seen('--store', url), seen('--data', 'back')]).toEqual([original, original]);
  expect((await (await serve(folder, '--store', restored)).call('/api/twins/cell/digest')).body).toEqual(
    twin,
  );

  const pruned = (...flags) =>
    aircut(folder, 'store', 'prune', '--older-than', '0', '--store', url, ...flags, '--json').json.runs;
  expect([pruned(), pruned('--confirm'), pruned()]).toEqual([[original[0][1].run], [original[0][1].run], []]);
  expect(aircut(folder, 'replay', run, '--store', url).status).toBe(0);
});

test('one server plays a cycle; another serves its events, holds it and resumes it', async () => {
  const [folder, url] = [folderWith(), await postgres.newDatabase()];
  const first = await serve(folder, '--store', url);
  const order = (server, type, more) => server.post('/api/twins/cell/commands', { type, ...more });
  await first.post('/api/twins', { id: 'cell', machine: 'generic-3axis' });
  await order(first, 'load', { files: SHIFT_FILES });
  await order(first, 'override', { factor: 0.05 });
  await order(first, 'start');
  const second = await serve(folder, '--store', url);
  const client = await second.subscribe({ twin: 'cell', from: 0 });
  expect((await order(second, 'hold')).body.state.activity).toBe('held');
  await order(second, 'override', { factor: 20 });
  await order(second, 'resume');
  const ended = await until(() => client.events.find(({ type }) => type === 'CycleEnded'));
  expect(ended.outcome).toBe('completed');
  expect(client.events.map(({ version }) => version)).toEqual(client.events.map((_, at) => at + 1));
  expect((await second.call('/api/twins/cell')).body.state.axes.X).toBe(100);
});

test('a wrong URL gets a plain message, with no password in it', async () => {
  const refusal = (url) => {
    const { status, stderr } = aircut(folderWith(), 'runs', '--store', url);
    expect([status, stderr.includes('secret')]).toEqual([2, false]);
    return stderr;
  };
  expect(refusal(postgres.urlOf('absent').replace('@', ':secret@'))).toContain('no such database');
  expect(refusal(`postgres://a:secret@127.0.0.1:${await freePort()}/b`)).toContain('does not answer');
  expect(refusal('mysql://a:secret@127.0.0.1/b')).toContain('not one of PostgreSQL');
});
