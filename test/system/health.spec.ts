import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { unpackPath } from '@aircut/twin';
import Sqlite from 'better-sqlite3';
import { aircut, serve, serveBy, until } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { circlingMachine } from '../support/shdr-machine.js';

const IN_TABLE = -1020;
const job = (x) => ({ machine: 'generic-3axis', program: 'p.nc', offsets: { G54: [x, 0, 100] } });
const FILES = {
  'p.nc': 'G21 G90 G54\nT1 M6\nG0 X0 Y0\nM30\n',
  'a.json': job(0),
  'b.json': job(1),
  'c.json': job(2),
};

const twinOf = async (server, id = 'a') => (await server.call(`/api/twins/${id}`)).body;
const untilHealth = (server, state, id) =>
  until(async () => (await twinOf(server, id)).health.state === state);
const metric = async (server, name) =>
  Number(
    (await server.call('/metrics')).body
      .split('\n')
      .find((line) => line.startsWith(`aircut_${name} `))
      .split(' ')[1],
  );
const isCrash = ({ type, finding }) => type === 'FindingRaised' && finding.kind === 'collision';

async function cell(more = {}, launcher = []) {
  const [machine, cwd] = [await circlingMachine(), folderWith(FILES)];
  const start = (changes) => {
    const twin = { id: 'a', machine: 'generic-3axis', adapters: [machine.adapter], ...changes };
    writeFileSync(join(cwd, 'plant.json'), JSON.stringify({ twins: [twin] }));
    return serveBy(launcher, {}, cwd, '--config', 'plant.json', '--data', 'data');
  };
  const server = await start(typeof more === 'function' ? more(machine) : more);
  await untilHealth(server, 'live');
  return { machine, cwd, server, start };
}

test('once the disk is full, the twin says so everywhere, and a crash still reaches a subscriber of the first release', async () => {
  const { machine, server } = await cell({}, ['sh', '-c', 'trap "" XFSZ; ulimit -f 4000; exec "$@"', 'sh']);
  const [old, rated] = [
    await server.subscribe({ twin: 'a' }),
    await server.subscribe({ twin: 'a', rate: 10, health: true }),
  ];
  expect([(await server.call('/health')).status, await metric(server, 'storing')]).toEqual([200, 1]);
  await untilHealth(server, 'unrecorded');
  machine.z = IN_TABLE;
  await until(() => old.warnings.some(({ events }) => events.some(isCrash)));
  await until(() => rated.states.some(({ state }) => state.errors > 0));
  expect(rated.healths.at(-1).state).toBe('unrecorded');
  expect((await twinOf(server)).state.errors).toBeGreaterThan(0);
  expect((await server.call('/api/twins/a/findings')).body.findings).toContainEqual(
    expect.objectContaining({ kind: 'collision' }),
  );
  expect((await server.call('/health')).status).toBe(503);
  expect([await metric(server, 'storing'), await metric(server, 'twin_health{state="unrecorded"}')]).toEqual([
    0, 1,
  ]);
  expect(old.events.map(({ version }) => version)).toEqual(old.events.map((_, at) => at + 1));
});

test("while another process holds SQLite's lock, the server answers and warns, and afterwards nothing is missing", async () => {
  const { machine, cwd, server } = await cell();
  const client = await server.subscribe({ twin: 'a', health: true });
  const other = new Sqlite(join(cwd, 'data/aircut.db'));
  other.exec('BEGIN IMMEDIATE');
  await until(() => client.healths.at(-1)?.state === 'unrecorded');
  machine.z = IN_TABLE;
  await until(() => client.warnings.some(({ events }) => events.some(isCrash)));
  expect([(await server.call('/health')).status, client.events.some(isCrash)]).toEqual([503, false]);
  expect((await server.call('/api/twins')).body.twins[0].health.lag).toBeGreaterThan(1);
  other.close();
  await until(() => client.healths.at(-1).state === 'live' && client.events.some(isCrash));
  expect((await server.call('/health')).body).toMatchObject({ status: 'ok', twins: { unrecorded: 0 } });
  expect(client.events.filter(({ type }) => type === 'GapNoted')).toEqual([]);
});

test('a hung adapter makes the twin stale, and a new connection does not make it live', async () => {
  const { machine, server } = await cell({ staleAfter: 1 });
  machine.isHung = true;
  await untilHealth(server, 'stale');
  expect((await twinOf(server)).health.reason).toBe('Adapter shdr has been silent for over 1 s.');
  machine.dropClients();
  await until(async () => (await twinOf(server)).health.reason.includes('has connected'));
  expect(await twinOf(server)).toMatchObject({
    state: { links: { shdr: { isUp: true } } },
    health: { state: 'stale' },
  });
  machine.isHung = false;
  await untilHealth(server, 'live');
});

test('a second adapter that is down is named and hides nothing, and one that is removed is forgotten', async () => {
  const hung = await circlingMachine();
  hung.isHung = true;
  const { server, start } = await cell(({ adapter }) => ({
    adapters: [adapter, { ...hung.adapter, name: 'gauge', timeout: 1 }],
  }));
  await until(async () => /gauge is down/.test((await twinOf(server)).health.reason));
  expect((await twinOf(server)).health.state).toBe('live');
  await server.stop();
  const next = await start({});
  await untilHealth(next, 'live');
  expect(Object.keys((await twinOf(next)).state.links)).toEqual(['shdr']);
});

test('a twin that is posted to is stale until positions come, when they stop, and after a restart', async () => {
  const cwd = folderWith();
  const server = await serve(cwd);
  const created = await server.post('/api/twins', { id: 'a', machine: 'generic-3axis', staleAfter: 2 });
  const report = (...events) => server.post('/api/twins/a/events', { events });
  const stateAfter = async (...events) => (await report(...events), (await twinOf(server)).health.state);
  const position = (X) => ({ type: 'AxesSampled', time: 1, axes: { X } });
  expect(created.body.health.state).toBe('stale');
  expect([await stateAfter(), await stateAfter(position(null))]).toEqual(['stale', 'stale']);
  // A server that has just started on a busy computer is lagging at first.
  expect(await stateAfter(position(1))).not.toBe('stale');
  await until(async () => (await stateAfter(position(1))) === 'live');
  await untilHealth(server, 'stale');
  expect(await stateAfter({ type: 'SensorRead', time: 2, sensor: 's', values: {} })).toBe('stale');
  expect(await stateAfter()).not.toBe('stale');
  await until(async () => (await stateAfter()) === 'live');
  await server.stop('SIGKILL');
  const next = await serve(cwd);
  expect((await twinOf(next)).health.state).toBe('stale');
  await next.post('/api/twins/a/commands?wait=true', { type: 'jog', axes: { X: 1 } });
  expect((await twinOf(next)).health.state).not.toBe('stale');
  await until(async () => {
    const { state, reason } = (await twinOf(next)).health;
    return state === 'live' && reason === 'It is simulated.';
  });
});

test("a job that was loaded by a command outlives a restart, until the server's file names another", async () => {
  const { cwd, server, start } = await cell({ job: 'a.json' });
  const { run } = aircut(cwd, 'verify', 'b.json', '--json', '--data', 'data').json;
  const { setup } = (await server.post('/api/twins/a/commands', { type: 'load', run })).body.state;
  await server.stop('SIGKILL');
  const same = await start({ job: 'a.json' });
  expect((await twinOf(same)).state).toMatchObject({ run, setup });
  await until(() => same.log().includes('keeps the job that was last loaded'));
  await same.stop();
  expect((await twinOf(await start({ job: 'c.json' }))).state.setup).not.toBe(setup);
});

test('chunks hold the same samples as the events do, in fewer', async () => {
  const { machine, server } = await cell();
  const [plain, chunked] = [
    await server.subscribe({ twin: 'a' }),
    await server.subscribe({ twin: 'a', chunks: true }),
  ];
  await until(() => plain.events.length > 100);
  machine.z = IN_TABLE;
  await until(() => chunked.events.some(isCrash) && chunked.events.at(-1).version > 250);
  await server.stop();
  const rows = ({ events }) => {
    let held = {};
    return events.flatMap((event) => {
      if (event.type === 'AxesSampled')
        return [[event.time, ...Object.values((held = { ...held, ...event.axes }))]];
      if (event.type !== 'AxesMoved') return [event];
      const { time, poses } = unpackPath(event, Object.keys(held));
      Object.keys(held).forEach((name, joint) => (held[name] = poses.at(joint - 3)));
      return [...time].map((at, sample) => [at, ...poses.subarray(3 * sample, 3 * sample + 3)]);
    });
  };
  await until(() => plain.closed && chunked.closed);
  expect(rows(chunked)).toEqual(rows(plain));
  expect(chunked.events.length).toBeLessThan(plain.events.length / 2);
  for (const { version, hash } of chunked.events) expect(hash).toBe(plain.events[version - 1].hash);
});

describe('a client that asks and does not read is cut off', () => {
  let server;
  beforeAll(async () => {
    server = await serve(folderWith(), '--slow-client', '1', '--rate-limit', '0');
    await server.post('/api/twins', { id: 'a', machine: 'generic-3axis' });
    const events = Array.from({ length: 1000 }, (_, time) => ({
      id: `${time}`.padEnd(200),
      type: 'AxesSampled',
      time,
      axes: { X: 1 },
    }));
    await server.post('/api/twins/a/events', { events });
  });

  test('on a socket, and the server stops reading from it first', async () => {
    const client = await server.subscribe({ twin: 'a', rate: 1 });
    client.socket.pause();
    for (let sent = 0; sent < 200_000; sent++) client.socket.send('?');
    await until(async () => (await metric(server, 'slow_clients_total')) === 1);
    client.socket.resume();
    await until(() => client.closed);
    expect(client.errors.length).toBeLessThan(100_000);
  });

  test('over HTTP, with many requests on one connection', async () => {
    const { port, host } = new URL(server.url);
    const socket = connect(Number(port), '127.0.0.1')
      .on('error', () => {})
      .pause();
    socket.write(`GET /api/twins/a/events HTTP/1.1\r\nHost: ${host}\r\n\r\n`.repeat(100));
    await sleep(4000);
    let bytes = 0;
    socket.on('data', ({ length }) => (bytes += length)).resume();
    await once(socket, 'close').catch(() => {});
    expect(bytes).toBeLessThan(50 * 400_000);
    expect((await server.call('/health')).status).toBe(200);
  });
});

test('a long digest holds up no twin, and counts every event', async () => {
  const { server } = await cell();
  await server.post('/api/twins', { id: 'long', machine: 'generic-3axis' });
  for (let batch = 0; batch < 15; batch++) {
    const events = Array.from({ length: 10_000 }, (_, at) => ({
      type: 'AxesSampled',
      time: batch * 1e4 + at,
      axes: { X: at / 1e3 },
    }));
    await server.post('/api/twins/long/events', { events });
  }
  await server.call('/api/twins/a/digest');
  const client = await server.subscribe({ twin: 'a', from: (await twinOf(server)).version });
  await until(() => client.events.length > 0);
  let messages = 0;
  client.socket.on('message', () => messages++);
  expect((await server.call('/api/twins/long/digest')).body.version).toBe(150_001);
  expect(messages).toBeGreaterThan(5);
});
