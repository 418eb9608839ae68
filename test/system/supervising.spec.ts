import { once } from 'node:events';
import { copyFileSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { get } from 'node:https';
import { json } from 'node:stream/consumers';
import WebSocket from 'ws';
import { makeCertificate } from '../support/certificate.js';
import { aircut, serve, serveWith, until } from '../support/cli.js';
import { folderWith } from '../support/folders.js';

const JOB = {
  machine: 'generic-3axis',
  program: 'p.nc',
  offsets: { G54: [0, 0, 100] },
  tools: {
    1: { shape: 'flat', diameter: 10, flute: 25, stickout: 40, holder: [{ diameter: 40, length: 60 }] },
  },
};
const FILES = {
  'p.nc': 'G21 G90 G54\nT1 M6\nS900 M3\nG0 X-40 Y0\nG43 H1 Z-3\nG1 X50 F600\nG0 Z50\nM30\n',
  'sound.json': { ...JOB, fixtures: [] },
  'crash.json': { ...JOB, fixtures: [{ name: 'clamp', box: { min: [45, -10, -100], max: [60, 10, 5] } }] },
};
const TWINS = ['sound', 'crash'].map((id) => ({ id, machine: 'generic-3axis', job: `${id}.json` }));

async function runCycle(server, twin) {
  await server.post(`/api/twins/${twin}/commands`, { type: 'override', factor: 10 });
  return (await server.post(`/api/twins/${twin}/commands?wait=true`, { type: 'start' })).body;
}

test('the webhook hears of a crash ahead, the crash and the failed cycle, once each, and nothing of a sound cycle', async () => {
  const heard = [];
  let calls = 0;
  const receiver = createServer(async (request, response) => {
    const notice = await json(request);
    const isDown = calls++ === 0;
    if (!isDown) heard.push({ ...notice, token: request.headers.authorization });
    response.writeHead(isDown ? 503 : 204).end();
  }).unref();
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const webhook = { url: `http://127.0.0.1:${receiver.address().port}/`, tokenEnv: 'HOOK_TOKEN' };
  const folder = folderWith({ ...FILES, 'plant.json': { twins: TWINS, webhook } });
  const server = await serveWith({ HOOK_TOKEN: 'word' }, folder, '--config', 'plant.json');
  await Promise.all([runCycle(server, 'sound'), runCycle(server, 'crash')]);
  expect((await server.post('/api/twins', { id: 'b', machine: 'generic-3axis', webhook })).status).toBe(400);
  await server.stop();
  const told = { twin: 'crash', token: 'Bearer word' };
  expect(heard.sort((a, b) => a.type.localeCompare(b.type))).toMatchObject([
    { ...told, type: 'crash', text: 'crash: cutter hits clamp', finding: { line: 6 } },
    { ...told, type: 'crash-foreseen', finding: { line: 6 } },
    {
      ...told,
      type: 'cycle-failed',
      errors: 1,
      text: 'crash: a cycle failed, with 1 error: cutter hits clamp',
    },
  ]);
});

test('trouble outlasts later cycles and a restart, until the latest of it is acknowledged', async () => {
  const folder = folderWith({ ...FILES, 'plant.json': { twins: TWINS } });
  const first = await serve(folder, '--config', 'plant.json');
  const [sound, { trouble }] = await Promise.all([runCycle(first, 'sound'), runCycle(first, 'crash')]);
  expect([sound.trouble, trouble]).toMatchObject([
    undefined,
    { errors: 1, message: 'cutter hits clamp', line: 6 },
  ]);
  const { events } = (await first.call(`/api/twins/crash/events?from=${trouble.version - 1}&limit=1`)).body;
  expect(events[0].finding.message).toBe(trouble.message);
  await runCycle(first, 'crash');
  await first.stop('SIGKILL');

  const server = await serve(folder, '--config', 'plant.json');
  const acknowledge = async (version) =>
    (await server.post('/api/twins/crash/commands', { type: 'acknowledge', version })).body;
  const { trouble: later } = await acknowledge(trouble.version);
  expect(later.errors).toBe(2);
  expect((await acknowledge(later.version)).trouble).toBeUndefined();
});

test('it serves HTTPS and secure sockets, and takes up a renewed certificate', async () => {
  const folder = folderWith();
  const [old, renewed] = [makeCertificate(folder, 'old'), makeCertificate(folderWith(), 'renewed')];
  const ca = [old, renewed].map(({ cert }) => readFileSync(cert));
  const refusal = (...flags) => aircut(folder, 'serve', '--port', '0', ...flags).stderr;
  expect(refusal('--tls-cert', old.cert)).toContain('Give both');
  expect(refusal('--tls-cert', old.cert, '--tls-key', renewed.key)).toContain(
    'not a certificate and its key',
  );
  expect(refusal('--tls-cert', 'none.pem', '--tls-key', old.key)).toContain('none.pem');

  const server = await serve(folder, '--tls-cert', old.cert, '--tls-key', old.key);
  const subject = async () => {
    const [response] = await once(get(`${server.url}/health`, { ca, agent: false }), 'response');
    const { CN } = response.socket.getPeerCertificate().subject;
    return (await json(response)).status === 'ok' && CN;
  };
  expect(await subject()).toBe('old');
  const socket = new WebSocket(`${server.url.replace('https', 'wss')}/ws`, { ca });
  await once(socket, 'open');
  copyFileSync(renewed.cert, old.cert);
  copyFileSync(renewed.key, old.key);
  await until(async () => (await subject()) === 'renewed');
  socket.send('{"event":"ping"}');
  expect(JSON.parse((await once(socket, 'message'))[0]).event).toBe('pong');
  expect(await server.stop()).toBe(0);
});
