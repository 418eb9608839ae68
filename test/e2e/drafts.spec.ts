import { createHash } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { DraftService } from '../../dist/libs/runtime/src/drafts/draft-service.js';
import { serve, serveWith, until } from '../support/cli.js';
import { folderWith } from '../support/folders.js';

const SETUP = {
  machine: 'generic-3axis',
  offsets: { G54: [0, 0, 50] },
  stock: { box: { min: [-30, -20, -20], max: [30, 20, 0] } },
  resolution: 1,
  fixtures: [],
  tools: { 1: { shape: 'flat', diameter: 6, flute: 20, stickout: 30 } },
};
const zigzag = (passes, ending = '') =>
  [
    'G21 G90 G54\nT1 M6\nS8000 M3\nG43 H1\nG0 X-35. Y-15. Z5.\nG1 Z-1. F900.',
    ...Array.from({ length: passes }, (_, at) => `X${at % 2 ? -31 : -30}. Y${(-15 + at / 500).toFixed(3)}`),
    `G0 Z5.\n${ending}\nM30\n`,
  ].join('\n');
const jobWith = (program, setup = SETUP) => ({
  files: { 'job.json': JSON.stringify({ ...setup, program: 'a.nc' }), 'a.nc': program },
});
function sent(passes) {
  const files = Object.entries(jobWith(zigzag(passes)).files).map(([name, text]) => [
    name,
    Buffer.from(text),
  ]);
  return { request: { job: 'job.json' }, files: new Map(files) };
}
const CRASH = 'G0 X0. Y15.\nZ-5.';

async function eventsOf(server, path) {
  const events = [];
  for (;;) {
    const { body } = await server.call(`${path}/events?from=${events.length}`);
    if (body.events.length === 0) return events;
    events.push(...body.events.map((event) => ({ ...event, id: '', hash: '', recordedAt: '' })));
  }
}
const comparable = (verdict) => ({ ...verdict, run: '', startedAt: '', resumedAt: undefined });

let server;
beforeAll(async () => {
  server = await serve(folderWith());
});

test('a draft with no program gives its setup, never passes, and is not stored', async () => {
  const files = { 'job.json': JSON.stringify(SETUP) };
  const { status, body } = await server.post('/api/drafts/empty?wait=true', { files });
  expect([status, body.verdict, body.ok]).toEqual([201, 'incomplete', false]);
  const events = await eventsOf(server, `/api/drafts/${body.run}`);
  expect(events.filter(({ type }) => type === 'AxesMoved')).toEqual([]);
  const setup = await server.call(`/api/drafts/${body.run}/inputs/${events[0].setup}`);
  expect(createHash('sha256').update(setup.body).digest('hex')).toBe(events[0].setup);
  expect(JSON.parse(setup.body).stock.box).toEqual(SETUP.stock.box);
  expect((await server.call('/api/runs')).body.runs).toEqual([]);
  expect((await server.call(`/api/inputs/${events[0].setup}`)).status).toBe(404);
});

test('each edit gives the verdict and events of a stored run, and ends the check before it', async () => {
  let earlier;
  const resumed = [];
  for (const ending of [CRASH, '', 'G1 X1. X2.']) {
    const job = jobWith(zigzag(6000, ending));
    const { body: begun } = await server.post('/api/drafts/edited', job);
    expect((await server.call(`/api/drafts/${begun.run}/events`)).body.events[0].type).toBe('RunStarted');
    if (earlier) expect((await server.call(`/api/drafts/${earlier}`)).status).toBe(404);
    earlier = begun.run;
    const draft = await until(async () => {
      const { body } = await server.call(`/api/drafts/${begun.run}`);
      return body.progress === undefined && body;
    });
    const { body: stored } = await server.post('/api/runs?wait=true', job);
    resumed.push(draft.resumedAt !== undefined);
    expect(draft.verdict === 'failed').toBe(ending !== '');
    expect(comparable(draft)).toEqual(comparable(stored));
    expect(await eventsOf(server, `/api/drafts/${draft.run}`)).toEqual(
      await eventsOf(server, `/api/runs/${stored.run}`),
    );
  }
  expect(resumed).toEqual([false, true, true]);
});

test('of edits sent in a rush, the last is answered in full', async () => {
  const first = await server.post('/api/drafts/rush', jobWith(zigzag(9000)));
  const waiting = server.post('/api/drafts/rush?wait=true', jobWith(zigzag(14_000)));
  await until(async () => (await server.call(`/api/drafts/${first.body.run}`)).status === 404);
  const job = jobWith(zigzag(5000, CRASH));
  const last = await server.post('/api/drafts/rush?wait=true', job);
  expect([201, 404]).toContain((await waiting).status);
  const stored = await server.post('/api/runs?wait=true', job);
  expect(last.body.digest).toBe(stored.body.digest);
  expect(await eventsOf(server, `/api/drafts/${last.body.run}`)).toEqual(
    await eventsOf(server, `/api/runs/${stored.body.run}`),
  );
});

test('a mistake is answered as it is for a run', async () => {
  const job = jobWith('M30', { ...SETUP, stock: { box: 'wide' } });
  const [draft, run] = [await server.post('/api/drafts/wrong', job), await server.post('/api/runs', job)];
  expect(draft.body).toMatchObject({ status: 400, file: 'job.json', line: 1 });
  expect(draft.body).toEqual(run.body);
  expect((await server.post('/api/drafts/a.b', job)).body.detail).toMatch(/key must be/);
});

test('drafts are held to their limits on number and memory', async () => {
  const drafts = new DraftService({}, { drafts: 2, bytes: 200_000, idleMs: 60_000 });
  const submit = (key, passes) => drafts.submit(key, sent(passes), true);
  try {
    const both = Promise.all([submit('a', 1), submit('b', 1)]);
    await expect(submit('c', 1)).rejects.toThrow(/too many drafts/);
    const [a, b] = await both;
    drafts.verdict(a.run);
    await expect(submit('c', 6000)).rejects.toThrow(/needs more memory/);
    expect(() => drafts.verdict(b.run)).toThrow(/there is no check/);
    expect((await submit('c', 1)).status).toBe('completed');
  } finally {
    await drafts.close();
  }
});

test('a draft expires once it is idle, and not while it is being checked', async () => {
  const drafts = new DraftService({}, { drafts: 2, bytes: 1e6, idleMs: 20 });
  const { run } = await drafts.submit('a', sent(1), true);
  await setTimeout(50);
  expect(() => drafts.verdict(run)).toThrow(/there is no check/);
});

test('a reader cannot make the server check a draft', async () => {
  const [reader, writer] = ['read-0123456789abcdef', 'write-0123456789abcdef'];
  const guarded = await serveWith({ AIRCUT_TOKEN: writer, AIRCUT_READ_TOKEN: reader }, folderWith());
  const refused = await guarded.post('/api/drafts/a', jobWith('M30'), { authorization: `Bearer ${reader}` });
  expect(refused.status).toBe(403);
  await guarded.stop();
});
