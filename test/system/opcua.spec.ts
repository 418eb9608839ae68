import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { opcuaConfig } from '../../libs/adapters/src/opcua/config.js';
import { ROOT, until } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { connectOpcua, DIAGONAL_JOB, emulator, opcuaServer } from '../support/machines.js';
import { longTest } from '../support/quick.js';
import { connectWith } from '../support/sessions.js';

const position = (number) => `/Channel/MachineAxis/actToolBasePos[u1,${number}]`;
const STATUS = '/Channel/State/progStatus';
const NAMES = ['SP1', 'Z1', 'X1', 'MY', 'TILT'];
const [Z, X, Y] = [2, 3, 4].map(position);
const NODES = {
  ...Object.fromEntries(NAMES.map((name, at) => [`/Channel/MachineAxis/name[u1,${at + 1}]`, name])),
  ...Object.fromEntries(NAMES.map((_, at) => [position(at + 1), at + 1])),
  [STATUS]: 5,
  '/Channel/ProgramInfo/actLineNumber': 12,
  '/Channel/State/actTNumber': 4,
  '/Channel/State/feedRateIpoOvr': 80,
  slide: 2,
  table: 90,
  state: 'RUN',
  block: 'N120',
  count: { dataType: 'UInt64', value: '42' },
  far: { dataType: 'Int64', value: '-5000000000' },
  serial: { dataType: 'UInt64', value: '18446744073709551615' },
  words: { dataType: 'LocalizedText', value: { locale: 'en', text: 'Running' } },
};
const preset = 'sinumerik-840d';
const PASSWORD = 'a test password';
process.env.TEST_OPCUA_PASSWORD = PASSWORD;
process.env.TEST_OPCUA_WRONG = 'another';
const login = { username: 'operator', passwordEnv: 'TEST_OPCUA_PASSWORD' };

const folder = folderWith();
const links = [];
afterEach(async () => {
  const endings = await Promise.all(links.splice(0).map((link) => link.close()));
  expect(endings.filter((ending) => ending?.matcherResult)).toEqual([]);
});

function link({ url }, config, options) {
  const parsed = opcuaConfig.parse({ type: 'opcua', url, timeout: 30, ...config });
  links.push(connectWith(connectOpcua, parsed, { axes: 'XYZ', folder, ...options }));
  return links.at(-1);
}

async function opened(...args) {
  const made = link(...args);
  let failure;
  made.ended.then((error) => (failure = error));
  await until(() => failure ?? made.readings.length > 0, 90);
  if (failure) throw failure;
  return made;
}

describe('an open server', () => {
  let server;
  beforeAll(async () => (server = await opcuaServer({ nodes: NODES })));
  beforeEach(() => server.set(Object.entries(NODES).map(([id, value], at) => [id, value, 1000 + at])));

  test('the preset finds the namespace and the axes, and starts with one whole reading', async () => {
    const made = await opened(server, { preset, axisNames: { A: 'TILT' } }, { axes: 'XYZA' });
    expect(made.opened).toEqual([false]);
    expect(made.readings).toEqual([
      { time: 1013, axes: { X: 3, Y: 4, Z: 2, A: 5 }, execution: 'idle', line: 12, tool: '4', override: 0.8 },
    ]);
    expect(made.warnings).toEqual([expect.stringContaining('nodes.spindleSpeed')]);
    expect(await made.close()).toBeUndefined();
    expect((await server.seen()).sessions).toBe(0);
  });

  test('64-bit integers and localised texts are read, and a server at rest is still heard', async () => {
    const [line, X, tool, execution] = ['count', 'far', 'serial', 'words'].map(
      (id) => `nsu=urn:test:control;s=${id}`,
    );
    const config = { nodes: { axes: { X }, line, tool, execution }, states: { running: ['Running'] } };
    const made = await opened(server, config, { axes: 'X', heartbeat: 0.1 });
    await until(() => made.heard.length > 3);
    expect([made.readings, made.warnings]).toMatchObject([
      [{ axes: { X: -5e9 }, line: 42, tool: '18446744073709551615', execution: 'running' }],
      [],
    ]);
  });

  test('the values of one instant make one reading, in order', async () => {
    const { readings } = await opened(server, { preset });
    const steps = [1, 2, 3];
    await server.set([
      ...[X, Y, Z].flatMap((id, axis) => steps.map((step) => [id, 10 * step + axis, 2000 + step])),
      [STATUS, 3, 2002],
    ]);
    await until(() => readings.length > 3);
    expect(readings.slice(1)).toEqual([
      { time: 2001, axes: { X: 10, Y: 11, Z: 12 } },
      { time: 2002, axes: { X: 20, Y: 21, Z: 22 }, execution: 'running' },
      { time: 2003, axes: { X: 30, Y: 31, Z: 32 } },
    ]);
  });

  test('a bad or uncertain status, or a state with no meaning, is unknown', async () => {
    const { readings, warnings } = await opened(server, { preset });
    await server.set([
      [X, 0, 2000, 'BadSensorFailure'],
      [Y, 7, 2000, 'UncertainLastUsableValue'],
      [STATUS, 42, 2000],
    ]);
    await until(() => readings.length > 1);
    expect(readings[1]).toEqual({ time: 2000, axes: { X: null, Y: null }, execution: null });
    expect(warnings.at(-1)).toContain('"42"');
  });

  test('an overflow is a loss, after which every value is told afresh', async () => {
    const { readings, lost } = await opened(server, { preset });
    const flood = Array.from({ length: 1200 }, (_, at) => [X, 100 + at, 2000 + at]);
    await server.set([...flood, [Y, 50, 2010]]);
    await until(() => readings.at(-1).axes.X === 1299);
    expect(lost).toHaveLength(1);
    expect(readings[1]).toMatchObject({ time: 2200, axes: { X: 300, Y: 50, Z: 2 } });
    expect(readings).toHaveLength(1001);
  });

  test('custom nodes need no preset, and inches scale only linear axes', async () => {
    const nodes = {
      axes: { X: 'ns=4;s=slide', C: 'nsu=urn:test:control;s=table' },
      execution: 'ns=4;s=state',
      block: 'ns=4;s=block',
    };
    const config = { nodes, units: 'inch', states: { running: ['RUN'] } };
    const { readings } = await opened(server, config, { axes: 'XYC' });
    expect(readings).toEqual([
      { time: 1017, axes: { X: 50.8, Y: null, C: 90 }, execution: 'running', block: 120 },
    ]);
  });

  test("the preset's nodes and states can be overridden", async () => {
    const nodes = { axes: { X: 'ns=4;s=slide' }, tool: null };
    const { readings } = await opened(server, { preset, nodes, states: { completed: [5] } });
    expect(readings[0]).toMatchObject({ axes: { X: 2, Y: 4, Z: 2 }, execution: 'completed' });
    expect(readings[0]).not.toHaveProperty('tool');
  });

  test.each([
    [{ preset }, 'XYZB', /matches B; it has SP1, Z1/],
    [{ preset, namespace: 2 }, 'XYZ', /none that can be read/],
    [{ nodes: { axes: { X: 'ns=4;s=absent' } } }, 'X', /absent cannot be read/],
    [{ nodes: { axes: { Q: 'ns=4;s=slide' } } }, 'X', /no axis "Q"/],
    [{ nodes: { execution: 'ns=4;s=state' } }, 'X', /no meaning/],
    [{}, 'X', /no nodes/],
    [{ preset, username: 'operator', passwordEnv: 'TEST_OPCUA_UNSET' }, 'X', /TEST_OPCUA_UNSET is not set/],
  ])('%j is refused with a remedy', async (config, axes, reason) => {
    const made = link(server, config, { axes });
    expect(await made.ended).toMatchObject({
      reason: expect.stringMatching(reason),
      remedy: expect.any(String),
    });
    expect(made.opened).toEqual([]);
  });

  longTest('a server that falls silent ends the connection', async () => {
    const { ended } = await opened(server, { preset, timeout: 3 });
    server.signal('SIGSTOP');
    expect((await ended.finally(() => server.signal('SIGCONT'))).message).toMatch(/silent for 3 s/);
  });

  test('a server that dies ends the connection, and the next is refused', async () => {
    const made = await opened(server, { preset });
    server.signal('SIGKILL');
    expect((await made.ended).message).toMatch(/closed|disconnect|cancel/i);
    expect(made.opened).toHaveLength(1);
    expect((await link(server, { preset }).ended).message).toMatch(/ECONNREFUSED/);
  });
});

describe('a server with a login', () => {
  let server;
  beforeAll(async () => (server = await opcuaServer({ nodes: NODES, password: PASSWORD })));

  test.each([
    [undefined, 'SignAndEncrypt'],
    ['sign', 'Sign'],
    ['none', 'None'],
  ])('security %s logs in over %s', async (security, mode) => {
    const { readings } = await opened(server, { preset, ...login, security });
    expect(readings[0].axes).toEqual({ X: 3, Y: 4, Z: 2 });
    expect((await server.seen()).modes.at(-1)).toBe(mode);
    expect(readdirSync(join(folder, 'opcua/own/certs'))).toContain('client_certificate.pem');
  });

  test.each([[{ ...login, passwordEnv: 'TEST_OPCUA_WRONG' }], [{}]])('%j is turned away', async (config) => {
    expect((await link(server, { preset, ...config }).ended).reason).toMatch(/refused the login/);
  });

  longTest('a changed certificate is refused before the login, until the remedy is followed', async () => {
    const options = { folder: folderWith() };
    await opened(server, { preset, ...login }, options);
    const other = await opcuaServer({ nodes: NODES, password: PASSWORD });
    const { reason, remedy } = await link(other, { preset, ...login }, options).ended;
    expect(reason).toMatch(/certificate has changed/);
    expect((await other.seen()).logins).toBe(0);
    rmSync(/delete (.+) to trust/.exec(remedy)[1]);
    expect((await opened(other, { preset, ...login }, options)).opened).toEqual([false]);
  });

  test("a server that does not trust Aircut's certificate gets a remedy that names the file", async () => {
    const wary = await opcuaServer({ nodes: NODES, isWary: true });
    const { remedy } = await link(wary, { preset, security: 'sign' }, { folder: folderWith() }).ended;
    expect(existsSync(/^Trust (.+) on the server/.exec(remedy)[1])).toBe(true);
  });

  test('a password is not sent in clear, and security is never lowered', async () => {
    const plain = await opcuaServer({ nodes: NODES, password: PASSWORD, isPlain: true });
    const options = { folder: folderWith() };
    expect((await link(plain, { preset, ...login }, options).ended).reason).toMatch(/does not offer/);
    const { reason } = await link(plain, { preset, ...login, security: 'none' }, options).ended;
    expect(reason).toMatch(/in clear/);
    expect((await plain.seen()).logins).toBe(0);
  });
});

test("the preset mirrors the emulator to the job's end, and cannot write to it", async () => {
  const [cwd, home] = [folderWith(DIAGONAL_JOB), folderWith()];
  const args = ['job.yaml', '--protocol', 'opcua', '--speed', '10', '--rate', '200'];
  const machine = await emulator(cwd, args, { HOME: home, XDG_CONFIG_HOME: home });
  const { readings, lost, warnings } = await opened(machine, { preset });
  const states = () => readings.flatMap(({ execution }) => execution ?? []);
  await until(() => states().length === 3);
  expect(states()).toEqual(['idle', 'running', 'idle']);
  expect([...lost, ...warnings]).toEqual([]);

  const axes = {};
  const poses = readings.map((reading) => ({ ...Object.assign(axes, reading.axes) }));
  expect(poses.at(-1)).toEqual({ X: 30, Y: 20, Z: -770 });
  expect(poses.filter(({ X }) => X > 0 && X < 30).length).toBeGreaterThan(100);
  for (const { X, Y } of poses) expect(X).toBeCloseTo(1.5 * Y, 4);
  expect(readings.flatMap(({ tool }) => tool ?? [])).toEqual(['7']);
  expect(readings.map(({ line }) => line)).toContain(5);

  const write = [join(ROOT, 'test/support/opcua-write.js'), machine.url, `ns=2;s=${position(1)}`, folder];
  expect(execFileSync(process.execPath, write, { encoding: 'utf8', timeout: 60_000 })).toBe('BadNotWritable');

  expect(await machine.stop()).toBe(0);
  expect(JSON.parse(machine.output())).toEqual({ protocol: 'opcua', port: machine.port, url: machine.url });
  expect(existsSync(join(cwd, '.aircut/emulator/server/own'))).toBe(true);
  expect(readdirSync(home)).toEqual([]);
});
