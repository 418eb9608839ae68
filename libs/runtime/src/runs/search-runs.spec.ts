import { openScratchStore } from '@aircut/store';
import { Judge } from '@aircut/verify';
import { RunWriter } from './run-writer.js';
import { runFilterSchema, searchRuns } from './search-runs.js';

let store;
const write = (run, meta, { machine = 'mill', errors = 0, outcome = 'completed', time = 2 } = {}) =>
  new RunWriter(store, { programs: ['filler.nc'], ...meta }, run).write([
    { type: 'RunStarted', machine, description: '', setup: null, axes: { X: 0 } },
    { type: 'RunEnded', time, outcome, errors, warnings: 0, coverage: new Judge().coverage(outcome) },
  ]);
const found = async (search) => (await searchRuns(store, { limit: 9, ...search })).map(({ run }) => run);

beforeAll(async () => {
  store = await openScratchStore();
  await write('job', { programs: ['jobs/Bracket.nc'] });
  await write('cut-short', {}, { outcome: 'cancelled' });
  await write('one', { twin: 'cell-1', began: '2020-03-01T23:59:59.000Z' }, { errors: 1 });
  await write('ten', { twin: 'cell-10', began: '2020-03-02T00:00:00.000Z' });
  await write('log', { imported: { file: 'a.shdr', began: '2014-05-06T07:00:00.000Z' } });
  await write('driven', { driven: 'simulated', drivenOn: 'cell-1' });
  await write('unnoted', { twin: 'cell-2' }, { time: 3 * 86_400, errors: 1 });
  await Promise.all(Array.from({ length: 250 }, (_, at) => write(`newer-${at}`, {}, { machine: 'lathe' })));
});
afterAll(() => store.close());

test.each([
  [{ twin: 'cell-1' }, ['driven', 'one']],
  [{ program: 'bRACK' }, ['job']],
  [{ verdict: 'failed' }, ['unnoted', 'one']],
  [{ twin: 'cell-1', verdict: 'failed' }, ['one']],
  [{ machine: 'mill', limit: 2, offset: 4 }, ['one', 'cut-short']],
  [{ until: '2020-03-01' }, ['log', 'one']],
  [{ since: '2020-03-02', until: '2020-03-02' }, ['ten']],
  [{ since: '2020-03-02T00:59:59+01:00', until: '2020-03-01T23:59:59Z' }, ['one']],
  [{ machine: 'mill', usableAs: 'job' }, ['job']],
  [{ machine: 'mill', usableAs: 'ghost' }, ['driven', 'log', 'ten', 'job']],
  [{ twin: 'cell' }, []],
])('%j finds %j behind 250 newer runs', async (search, runs) => {
  expect(await found(search)).toEqual(runs);
});

test('a mirrored run that does not say when it began is dated back by its length', async () => {
  const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString();
  expect(await found({ since: daysAgo(3.5), until: daysAgo(2.5) })).toEqual(['unnoted']);
});

test('a run is listed once, though another is stored between two pages', async () => {
  const runs = async (query) => {
    if (query.offset > 0) await write('meanwhile', {}, { machine: 'lathe' });
    return store.runs(query);
  };
  expect(await searchRuns({ runs }, { machine: 'lathe', limit: 1000 })).toHaveLength(250);
});

test.each(['yesterday', '2020-02-30', '2020-03-01T06:00:00', ''])('%j is not a date', (since) => {
  expect(runFilterSchema.safeParse({ since }).success).toBe(false);
});

test('a run is listed with the errors that its job accepts, without their repeats', async () => {
  const raised = (severity, accepted, isRepeat) => ({
    type: 'FindingRaised',
    finding: {
      kind: 'collision',
      severity,
      message: 'cutter hits jaw',
      line: 1,
      time: 0,
      axes: {},
      accepted,
    },
    isRepeat,
  });
  const own = await openScratchStore();
  await new RunWriter(own, { programs: ['jaw.nc'] }).write([
    { type: 'RunStarted', machine: 'mill', description: '', setup: null, axes: { X: 0 } },
    ...[raised('error', 'soft'), raised('error', 'soft', true), raised('warning', 'soft'), raised('error')],
    { type: 'RunEnded', time: 1, outcome: 'completed', errors: 1, warnings: 0 },
  ]);
  expect(await searchRuns(own, { limit: 1 })).toMatchObject([{ errors: 1, acceptedErrors: 1 }]);
  await own.close();
});
