import { until } from '../../../../test/support/cli.js';
import {
  agentWith,
  httpServer,
  millProbe,
  millStreams,
  OUT_OF_RANGE,
  tcpServer,
} from '../../../../test/support/feeds.js';
import { connectWith } from '../../../../test/support/sessions.js';
import { mtconnectConfig } from './config.js';
import { connect } from './connect.js';

const start = () =>
  agentWith(millProbe(), millStreams({ first: 5, next: 10 }, [8, 1, 'x', 1], [9, 2, 'y', 2]));
const follow = ({ url }, cursor, extra) =>
  connectWith(connect, mtconnectConfig.parse({ type: 'mtconnect', url, heartbeat: 60, ...extra }), {
    axes: 'XYZ',
    cursor,
  });
const stream = (agent, index = 0) => until(() => agent.streams[index]);

test('it starts from the current state, only ever GETs, and lets go when told to', async () => {
  process.env.AIRCUT_AGENT_PASSWORD = 'p';
  const agent = await start();
  const link = follow(agent, undefined, { username: 'u', passwordEnv: 'AIRCUT_AGENT_PASSWORD' });
  expect((await stream(agent)).from).toBe('10');
  expect(link.opened).toEqual([false]);
  expect(link.readings).toMatchObject([
    { time: 2, axes: { X: 1, Y: 2, Z: null }, execution: null, cursor: '1:10' },
  ]);
  expect(agent.requests).toEqual(
    ['/probe', '/mill/current', '/mill/sample'].map((pathname) => ({
      method: 'GET',
      pathname,
      authorization: 'Basic dTpw',
    })),
  );
  expect(await link.close()).toBeUndefined();
  await until(() => agent.sockets.every((socket) => socket.destroyed));
});

test.each(['2:7', '1:4', '1:11'])('the cursor %s is not resumed', async (cursor) => {
  const agent = await start();
  const link = follow(agent, cursor);
  expect([(await stream(agent)).from, link.opened, link.readings.length]).toEqual(['10', [false], 1]);
  expect(link.warnings).toContainEqual(expect.stringContaining('cannot resume'));
  await link.close();
});

test('it does not promise a resumption that the agent then refuses', async () => {
  const agent = Object.assign(await start(), { refusals: 1 });
  const link = follow(agent, '1:5');
  expect([(await stream(agent)).from, link.opened]).toEqual(['10', [false]]);
  await link.close();
});

test.each([
  ['an error', OUT_OF_RANGE],
  ['a silent skip', millStreams({ first: 50, next: 60 }, [55, 3, 'x', 9])],
])('%s in the stream is a loss', async (_, document) => {
  const agent = await start();
  const link = follow(agent);
  (await stream(agent)).send(document);
  await stream(agent, 1);
  expect([link.opened, link.lost]).toEqual([[false], [expect.stringContaining('buffer')]]);
  expect(link.readings.map(({ axes }) => axes.X)).toEqual([1, 1]);
  await link.close();
});

test('an agent that always refuses is not asked for ever', async () => {
  const link = follow(Object.assign(await start(), { refusals: 99 }));
  expect((await link.ended).message).toMatch(/3 times in a row/);
});

test('two heartbeats of silence end the link', async () => {
  expect((await follow(await start(), undefined, { heartbeat: 0.05 }).ended).message).toMatch(
    /silent for 0.1 s/,
  );
});

test('a redirect is not followed', async () => {
  const agent = await start();
  const { port } = await httpServer((_, response) => response.writeHead(302, { location: agent.url }).end());
  expect((await follow({ url: `http://127.0.0.1:${port}` }).ended).message).toMatch(/not followed/);
  expect(agent.requests).toEqual([]);
});

test('it asks for a heartbeat often enough to keep its twin fresh, and hears each one', async () => {
  const agent = await start();
  const link = follow(agent);
  const { heartbeat, send } = await stream(agent);
  send(millStreams({ first: 5, next: 10 }));
  await until(() => link.heard.length > 0);
  expect([heartbeat, link.readings.length, await link.close()]).toEqual(['2500', 1, undefined]);
});

test.each([
  ['an adapter', () => tcpServer((socket) => socket.resume().write('|Xpos|1\n')), /type: shdr/],
  ['a web page', () => httpServer((_, response) => response.end('<!DOCTYPE html><p>Log in')), /agent's root/],
  ['a login', () => httpServer((_, response) => response.writeHead(401).end()), /username/],
])('%s in place of an agent is told with its remedy', async (_, listen, remedy) => {
  const link = follow({ url: `http://127.0.0.1:${(await listen()).port}` });
  expect((await link.ended).remedy).toMatch(remedy);
});

test.each([
  ['http://mill.local:5000/current', false],
  ['http://mill.local:5000/mill/sample?from=1', false],
  ['http://probe/agent/', true],
  ['http://probe', true],
])('%s is the root of an agent: %s', (url, isRoot) =>
  expect(mtconnectConfig.safeParse({ type: 'mtconnect', url }).success).toBe(isRoot),
);
