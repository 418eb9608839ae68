import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { aircut, serve, serveWith, until } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { KAFKA_ENV, startKafka } from '../support/kafka.js';
import { freePort, startPostgres } from '../support/postgres.js';
import { longTest } from '../support/quick.js';
import { seeded } from '../support/random.js';
import { SHIFT_FILES, shiftMessages } from '../support/shift.js';

let postgres, kafka;
beforeAll(async () => ([postgres, kafka] = await Promise.all([startPostgres(), startKafka()])), 300_000);
afterAll(async () => {
  await kafka.stop();
  postgres.stop();
});

const health = async (server) => (await server.call('/health')).body;
const partitionsOf = async (server) => (await health(server)).bus?.partitions.length ?? 0;
const allSharing = (...servers) =>
  until(async () => (await Promise.all(servers.map(partitionsOf))).every(Boolean), 90);

/** A plant on PostgreSQL, and a lone server on SQLite that reads the same topic in a group of its own. */
async function newPlant(twinCount, samples) {
  const prefix = kafka.newPrefix();
  const bus = { ...kafka.secure(), prefix, sessionSeconds: 6 };
  const folder = folderWith({
    ...SHIFT_FILES,
    'plant.json': { kafka: bus },
    'lone.json': { kafka: { ...bus, group: 'lone' } },
  });
  const store = await postgres.newDatabase();
  const { run } = aircut(folder, 'verify', 'job.json', '--json').json;
  aircut(folder, 'store', 'copy', '.aircut', store);
  const random = seeded(11);
  const twins = Array.from({ length: twinCount }, (_, at) => `cell-${at}`);
  const scripts = twins.map(() => shiftMessages(random, run, samples));
  const hasEnded = async (server, twin) => {
    const { body } = await server.call(`/api/twins/${twin}/events?types=SensorRead`);
    return body.events?.length === 1;
  };
  const digests = async (server) => {
    for (const twin of twins) await until(() => hasEnded(server, twin), 120);
    return Promise.all(twins.map(async (twin) => (await server.call(`/api/twins/${twin}/digest`)).body));
  };
  return {
    prefix,
    store,
    twins,
    digests,
    boot: () => serveWith(KAFKA_ENV, folder, '--store', store, '--config', 'plant.json'),
    /** Sends each twin's messages between two shares of its script. */
    send: (from, to) =>
      kafka.send(
        `${prefix}.twins`,
        twins.flatMap((twin, at) =>
          scripts[at]
            .slice(Math.round(from * scripts[at].length), Math.round(to * scripts[at].length))
            .map((message) => [twin, message]),
        ),
      ),
    async undisturbed() {
      const lone = await serveWith(KAFKA_ENV, folder, '--config', 'lone.json');
      return digests(lone).finally(lone.stop);
    },
  };
}

test('50 twins lose nothing as each server, the database and the broker are killed in turn', async () => {
  const plant = await newPlant(50, 150);
  const servers = await Promise.all([plant.boot(), plant.boot()]);
  await plant.send(0, 0.1);
  await allSharing(...servers);
  await until(async () => (await servers[0].call('/api/twins')).body.twins.length === 50, 60);

  // Beside the bus, a client posts without pause, to whichever server answers, and sends again what is not answered.
  await servers[0].post('/api/twins', { id: 'posted', machine: 'generic-3axis' });
  let [acknowledged, isPosting] = [0, true];
  const posting = (async () => {
    for (let tries = 0; isPosting; tries++, await sleep(20)) {
      const events = [{ id: `s${acknowledged}`, type: 'AxesSampled', time: acknowledged, axes: { X: 1 } }];
      const answer = await servers[tries % 2].post('/api/twins/posted/events', { events }).catch(() => {});
      if (answer?.status === 200) acknowledged++;
    }
  })();
  const seen = [];
  const watch = () => servers[0].subscribe({ twin: 'cell-0', from: seen.length });
  let client = await watch();
  const restart = async (at) => {
    await servers[at].stop('SIGKILL');
    servers[at] = await plant.boot();
  };
  const faults = [
    async () => {
      await restart(0);
      seen.push(...client.events);
      client = await watch();
    },
    () => restart(1),
    async () => {
      postgres.crash();
      expect((await servers[1].call('/health')).status).toBe(503);
      postgres.start();
    },
    () => kafka.crash().then(kafka.start),
  ];
  try {
    for (const [at, fault] of faults.entries()) {
      await plant.send((1 + 2 * at) / 10, (3 + 2 * at) / 10);
      await sleep(150);
      await fault();
      await allSharing(...servers);
    }
    await plant.send(0.9, 1);
  } finally {
    isPosting = false;
    await posting;
  }

  const digests = await plant.digests(servers[0]);
  const logOf = async (twin) => (await servers[1].call(`/api/twins/${twin}/events?limit=10000`)).body.events;
  await until(() => seen.length + client.events.length >= digests[0].version);
  expect([...seen, ...client.events]).toEqual(await logOf('cell-0'));
  expect(client.events.concat(seen).some(({ type }) => type === 'FindingRaised')).toBe(true);
  const posted = (await logOf('posted')).flatMap(({ id }) => id ?? []);
  expect(acknowledged).toBeGreaterThan(20);
  expect(posted.slice(0, acknowledged)).toEqual(Array.from({ length: acknowledged }, (_, at) => `s${at}`));

  // kcat is the consumer, and drops each message whose id it has had.
  const twins = [...plant.twins, 'posted'];
  const logs = await Promise.all(twins.map(logOf));
  const consumed = await until(async () => {
    const lines = (await kafka.kcat(['-C', '-e', '-q', '-J', '-t', `${plant.prefix}.events`]))
      .trim()
      .split('\n');
    const once = new Map(
      lines.map((line) => JSON.parse(line)).map((message) => [message.headers[1], message]),
    );
    return once.size >= logs.flat().length && [...once.values()];
  }, 90);
  const eventsOf = (twin) =>
    consumed.flatMap(({ key, payload }) => (key === twin ? [JSON.parse(payload)] : []));
  expect(twins.map(eventsOf)).toEqual(logs);
  await Promise.all(servers.map((server) => server.stop()));
  expect(digests).toEqual(await plant.undisturbed());
}, 480_000);

longTest(
  'a paused server that wakes after losing its partitions changes nothing',
  async () => {
    const plant = await newPlant(12, 600);
    const [sleeper, other] = await Promise.all([plant.boot(), plant.boot()]);
    await allSharing(sleeper, other);
    await plant.send(0, 0.3);
    await until(
      async () => (await health(sleeper)).bus.taken > 0 && (await health(sleeper)).bus.lag.twins === 0,
    );
    // The lock holds it in the middle of a batch.
    const locker = new pg.Client(plant.store);
    await locker.connect();
    await locker.query('BEGIN; LOCK aircut_events');
    await plant.send(0.3, 0.6);
    await until(async () => /aircut_bus_twin_lag [1-9]/.test((await sleeper.call('/metrics')).body));
    sleeper.signal('SIGSTOP');
    await locker.end();
    await plant.send(0.6, 1);
    const before = await plant.digests(other).finally(() => sleeper.signal('SIGCONT'));
    await allSharing(sleeper, other);
    await until(async () => (await health(sleeper)).bus?.lag.twins === 0);
    expect(await plant.digests(sleeper)).toEqual(before);
    expect(await Promise.all([sleeper.stop(), other.stop()])).toEqual([0, 0]);
    expect(sleeper.log()).not.toContain('"level":"error"');
    expect(before).toEqual(await plant.undisturbed());
  },
  300_000,
);

longTest(
  'jobs get verdicts, however long they take, and bad messages become dead letters',
  async () => {
    const prefix = kafka.newPrefix();
    const folder = folderWith({
      'plant.json': { kafka: { brokers: kafka.brokers, prefix, sessionSeconds: 3 } },
    });
    const [verdicts, dead] = [await kafka.listen(`${prefix}.verdicts`), await kafka.listen(`${prefix}.dead`)];
    const server = await serve(folder, '--config', 'plant.json');
    const slow = {
      machine: 'generic-3axis',
      files: {
        'p.nc': 'G21 F3000\nWHILE[#1LT600000]DO1\nG1 X[#1 MOD 7] Y[#1 MOD 5]\n#1=#1+1\nEND1\nM30'.replace(
          'WHILE',
          '#1=0\nWHILE',
        ),
        'j.yaml': 'control: { loopLimit: 9000000 }',
      },
      program: 'p.nc',
    };
    await kafka.send(`${prefix}.jobs`, [
      ['a', { id: 'quick', files: SHIFT_FILES }],
      ['a', { id: 'quick', files: SHIFT_FILES }],
      ['a', { id: 'wrong', files: { 'job.json': '{"machine": "nothing", "program": "job.json"}' } }],
      ['a', { id: 'slow', ...slow }],
    ]);
    await kafka.send(`${prefix}.twins`, [
      ['cell', 'not JSON'],
      ['no such!', { type: 'AxesSampled', time: 0, axes: {} }],
      ['cell', { command: { type: 'create', machine: '/etc/hostname' } }],
    ]);
    await until(() => verdicts.length >= 3 && dead.length >= 4, 200);
    const answers = verdicts.map(({ text }) => JSON.parse(text));
    const [quick, again] = answers.filter(({ id }) => id === 'quick');
    expect([again, answers.find(({ id }) => id === 'slow').status]).toEqual([quick, 'completed']);
    expect((await server.call('/api/runs')).body.runs).toHaveLength(2);
    expect(dead.map(({ reason }) => reason).sort()).toEqual([
      expect.stringMatching(/hostname/),
      expect.stringMatching(/no machine "nothing"/),
      expect.stringMatching(/^the message is not a JSON object/),
      "the message's key is not a twin's id",
    ]);
    expect((await server.call('/metrics')).body).toMatch(/aircut_bus_dead_letters_total 4\n/);
    // A member that lost its place would have said so.
    expect(server.log()).toBe('');
    await server.stop();
  },
  300_000,
);

test('a bus that does not answer shows in /health and /metrics', async () => {
  const sasl = { mechanism: 'scram-sha-256', username: 'aircut', passwordEnv: 'BUS_PASSWORD' };
  const folder = folderWith({
    'plant.json': { kafka: { brokers: [`127.0.0.1:${await freePort()}`], stallSeconds: 1, tls: true, sasl } },
  });
  expect(aircut(folder, 'serve', '--port', '0', '--config', 'plant.json').stderr).toContain('BUS_PASSWORD');
  const server = await serveWith({ BUS_PASSWORD: 'secret' }, folder, '--config', 'plant.json');
  await until(async () => (await server.call('/health')).status === 503);
  expect((await server.call('/metrics')).body).toMatch(/aircut_bus_stalled_seconds [1-9]/);
  expect(await server.stop()).toBe(0);
});
