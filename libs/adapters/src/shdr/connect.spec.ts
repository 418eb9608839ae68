import { until } from '../../../../test/support/cli.js';
import { httpServer, tcpServer } from '../../../../test/support/feeds.js';
import { connectWith } from '../../../../test/support/sessions.js';
import { shdrConfig } from './config.js';
import { connect } from './connect.js';

const follow = ({ port }, extra, session) =>
  connectWith(connect, shdrConfig.parse({ type: 'shdr', host: '127.0.0.1', port, ...extra }), session);

test('it sends only pings, and gives up when the pongs stop', async () => {
  let heard = '';
  const adapter = await tcpServer((socket) =>
    socket.once('data', () => socket.write('* PONG 50\n')).on('data', (bytes) => (heard += bytes)),
  );
  const link = follow(adapter);
  expect((await link.ended).message).toMatch(/silent for 0.1 s/);
  await until(() => adapter.sockets[0].destroyed);
  expect([link.opened, heard]).toEqual([[false], expect.stringMatching(/^(\* PING\n){2,}$/)]);
});

test('the last line is read without waiting for another, and a late tear takes it back', async () => {
  const adapter = await tcpServer((socket) => socket.resume().write('|Xpos|12\n'));
  const link = follow(adapter);
  await until(() => link.readings.length === 1);
  adapter.sockets[0].write('3.5\n');
  await until(() => link.readings.length === 2);
  expect(link.readings.map(({ axes }) => axes.X)).toEqual([12, null]);
  expect(await link.close()).toBeUndefined();
  await until(() => adapter.sockets[0].destroyed);
});

test('an endless line ends the link', async () => {
  const adapter = await tcpServer((socket) => socket.write('9'.repeat(1_100_000)));
  expect((await follow(adapter).ended).message).toMatch(/line of over/);
});

test('a missing device model is an input error', async () => {
  const link = follow(await tcpServer(() => {}), { devices: 'absent/Devices.xml' });
  expect(await link.ended).toMatchObject({ name: 'InputError', message: 'cannot find absent/Devices.xml' });
});

test('an adapter at rest is pinged and heard long before its own period is up', async () => {
  const adapter = await tcpServer((socket) => socket.on('data', () => socket.write('* PONG 600000\n')));
  const link = follow(adapter, {}, { heartbeat: 0.02 });
  await until(() => link.heard.length > 3);
  expect([link.readings, await link.close()]).toEqual([[], undefined]);
});

test('a stall of this process does not count as the silence of an adapter', async () => {
  const adapter = await tcpServer((socket) => socket.on('data', () => socket.write('* PONG 100\n')));
  const link = follow(adapter);
  await until(() => link.heard.length > 0);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
  const before = link.heard.length;
  await Promise.race([link.ended, until(() => link.heard.length > before + 1)]);
  expect(await link.close()).toBeUndefined();
});

test('lines that are left to gather are all read, and one that is torn between reads is still taken back', async () => {
  const stamp = (second) => `1970-01-01T00:00:0${second}Z`;
  const adapter = await tcpServer((socket) => socket.resume().write(`${stamp(1)}|Xpos|12\n`));
  const link = follow(adapter, { hold: 0.001 }, { gather: 0.2 });
  while (link.heard.length === 0) await new Promise(setImmediate);
  adapter.sockets[0].write(`3.5\n${stamp(2)}|Xpos|2\n${stamp(3)}|Xpos|3\n`);
  await until(() => link.readings.length >= 3);
  expect(link.readings.map(({ time, axes }) => [time, axes.X])).toEqual([
    [1, null],
    [2, 2],
    [3, 3],
  ]);
  expect(await link.close()).toBeUndefined();
});

test("an agent's port in place of an adapter's is told", async () =>
  expect((await follow(await httpServer(() => {})).ended).remedy).toMatch(/type: mtconnect/));

test.each([
  ['mill.local:7878', false],
  ['tcp://mill.local', false],
  ['mill.local', true],
  ['::1', true],
])('%s is a host: %s', (host, isHost) =>
  expect(shdrConfig.safeParse({ type: 'shdr', host }).success).toBe(isHost),
);
