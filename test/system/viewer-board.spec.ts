import { launchChromium } from '../support/browser.js';
import { serve, serveWith, until } from '../support/cli.js';
import { tcpServer } from '../support/feeds.js';
import { folderWith } from '../support/folders.js';
import { accessFaultsOf, faultsOf } from '../support/setup-page.js';

const PHONE = { width: 390, height: 844 };
const JOB = {
  machine: 'generic-3axis',
  program: 'plate.nc',
  offsets: { G54: [0, 0, 100] },
  fixtures: [{ name: 'clamp', box: { min: [45, -10, -100], max: [60, 10, 5] } }],
};
const program = (x) => `G21 G90 G54\nT1 M6\nS900 M3\nG0 X-40 Y0\nG43 H1 Z-3\nG1 X${x} F600\nG0 Z50\nM30\n`;
const filesOf = (name, x) => ({ 'job.json': JSON.stringify({ ...JOB, program: name }), [name]: program(x) });

let browser, page, faults;
beforeAll(async () => (browser = await launchChromium()));
afterAll(() => browser.close());
beforeEach(async () => {
  page = await browser.newPage({ viewport: PHONE });
  faults = faultsOf(page);
});
afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

const button = (name) => page.getByRole('button', { name, exact: true });
const cards = () => page.locator('.twin h3 .name').allInnerTexts();
const headline = (name) => page.getByRole('heading', { name }).waitFor();
const create = (server, id, headers) =>
  server.post('/api/twins', { id, machine: 'generic-3axis', clock: 'stepped', staleAfter: 3600 }, headers);
const send = (server, id, command) => server.post(`/api/twins/${id}/commands`, command);
const report = (server, id, events, headers) => server.post(`/api/twins/${id}/events`, { events }, headers);
const going = (time, execution) => ({ type: 'ExecutionChanged', time, execution });
const at = (time, X) => ({ type: 'AxesSampled', time, axes: { X, Y: 0, Z: 0 } });
/** A real machine's cycle, which goes past the end of its travel if `x` is large. */
const cycle = (time, x) => [
  going(time, 'idle'),
  at(time, 0),
  going(time, 'running'),
  at(time + 1, x),
  at(time + 2, 0),
  going(time + 2, 'completed'),
];

async function expectOnScreen(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  expect([x >= 0, y >= 0, x + width <= PHONE.width, y + height <= PHONE.height]).toEqual([
    true,
    true,
    true,
    true,
  ]);
  const widths = await page.locator('html, main').evaluateAll((all) => all.map((each) => each.scrollWidth));
  expect(widths).toEqual([PHONE.width, PHONE.width]);
}

test('a supervisor finds the one troubled twin among 30 on a phone, acknowledges it, and searches the runs', async () => {
  const server = await serve(folderWith(), '--rate-limit', '0');
  const ids = Array.from({ length: 30 }, (_, index) => `cell-${index + 1}`);
  for (const id of ids) await create(server, id);
  await report(server, 'cell-23', cycle(0, 5000));
  await until(async () => (await server.call('/api/runs')).body.runs[0]?.digest);
  for (const id of ids) await report(server, id, [...cycle(10, 1), ...cycle(20, 1)]);
  await until(
    async () => (await server.call('/api/runs')).body.runs.filter(({ digest }) => digest).length === 61,
  );

  await page.goto(server.url);
  await headline('1 of 30 twins needs attention');
  expect(await cards()).toEqual(['cell-23', ...ids.filter((id) => id !== 'cell-23')]);
  await expectOnScreen(button('Acknowledge cell-23'));
  await page.getByLabel('Filter twins').fill('CELL-3');
  await until(async () => (await cards()).join() === 'cell-3,cell-30');
  await page.getByLabel('Filter twins').fill('');
  await button('1 with errors').click();
  await until(async () => (await cards()).join() === 'cell-23');
  await button('Acknowledge cell-23').click();
  await headline('0 of 30 twins need attention');
  await page.reload();
  await headline('0 of 30 twins need attention');
  expect(await cards()).toEqual(ids);

  const rows = page.locator('.runs tbody tr');
  const search = async (count) => {
    await button('Search').click();
    await until(async () => (await rows.count()) === count);
  };
  await page.getByRole('link', { name: 'Runs', exact: true }).click();
  await page.getByLabel('Twin', { exact: true }).fill('cell-23');
  await search(3);
  await expectOnScreen(rows.last());
  expect((await rows.last().boundingBox()).height).toBeLessThan(110);
  await page.getByLabel('To', { exact: true }).fill('2020-01-01');
  await button('Search').click();
  await page.getByText('No run fits.').waitFor();
  await page.getByLabel('To', { exact: true }).fill('');
  await page.getByLabel('Twin', { exact: true }).fill('');
  await page.getByLabel('Verdict').selectOption('failed');
  await search(1);
  await page.reload();
  await rows.filter({ hasText: 'cell-23' }).getByRole('link').click();
  await expectOnScreen(page.getByRole('link', { name: 'mirrored by cell-23' }));
  await expectOnScreen(page.locator('.findings .error').first());
}, 120_000);

test('a crash ahead comes first with its countdown, then errors and alarms, then twins that are not live', async () => {
  const server = await serve(folderWith());
  await server.post('/api/twins', { id: 'b-silent', machine: 'generic-3axis', staleAfter: 0.1 });
  for (const id of ['a-well', 'c-alarm', 'd-error', 'e-crash']) await create(server, id);
  for (const id of ['a-well', 'b-silent', 'c-alarm']) await report(server, id, [at(0, 0)]);
  await report(server, 'c-alarm', [
    { type: 'AlarmChanged', time: 1, name: 'Lube', severity: 'fault', message: '<b>Low</b>' },
  ]);
  await report(server, 'd-error', cycle(0, 5000));
  await send(server, 'e-crash', { type: 'load', files: filesOf('crash.nc', 50) });
  await send(server, 'e-crash', { type: 'start' });
  while ((await server.call('/api/twins/e-crash')).body.state.line < 6)
    expect((await send(server, 'e-crash', { type: 'advance', seconds: 0.5 })).status).toBe(200);

  await page.goto(server.url);
  await headline('4 of 5 twins need attention');
  expect(await cards()).toEqual(['e-crash', 'c-alarm', 'd-error', 'b-silent', 'a-well']);
  await page.getByText('<b>Low</b>').waitFor();
  expect(await accessFaultsOf(page)).toEqual([]);
  const countdown = page.getByText(/^Crash in \d+ s$/);
  await expectOnScreen(countdown);
  const seconds = async () => Number(/\d+/.exec(await countdown.innerText())[0]);
  const before = await seconds();
  await send(server, 'e-crash', { type: 'advance', seconds: 3 });
  await until(async () => (await seconds()) < before);

  await page.getByRole('link', { name: 'd-error' }).click();
  await button('Acknowledge d-error').waitFor();
  await expectOnScreen(page.locator('.findings .error').first());
  await button('Acknowledge d-error').click();
  await page.locator('.trouble').waitFor({ state: 'detached' });
}, 120_000);

test('a job and a ghost are found behind 120 newer runs', async () => {
  const server = await serve(folderWith(), '--rate-limit', '0');
  const { run } = (await server.post('/api/runs?wait=true', { files: filesOf('plate.nc', 10) })).body;
  for (const id of ['cell', 'busy']) await create(server, id);
  await report(server, 'busy', Array.from({ length: 120 }, (_, index) => cycle(10 * index, 1)).flat());
  await until(async () => (await server.call('/api/runs?offset=120')).body.runs.length > 0, 60);
  const state = async () => (await server.call('/api/twins/cell')).body.state;

  await page.goto(`${server.url}/#/twins/cell`);
  await page.getByLabel('Load a ghost').selectOption({ label: 'Search all runs…' });
  await page.getByRole('dialog').getByLabel('Program').fill('plate');
  await button('Search').click();
  await expectOnScreen(button('plate.nc'));
  await button('plate.nc').click();
  await until(async () => (await state()).ghost?.run === run);
  await page.getByLabel('Load a job').selectOption(run);
  await until(async () => (await state()).run === run);
}, 120_000);

test('quick jog taps are all made, and those that a stop drops are told', async () => {
  const server = await serve(folderWith());
  await server.post('/api/twins', { id: 'cell', machine: 'generic-3axis' });
  const state = async () => (await server.call('/api/twins/cell')).body.state;
  const tap = (times) =>
    button('Jog X minus').evaluate((element, count) => {
      for (let made = 0; made < count; made++) element.click();
    }, times);
  const { X } = (await state()).axes;
  await page.goto(`${server.url}/#/twins/cell`);
  await page.getByText('mm or degrees').waitFor();
  await button('1').click();
  await tap(12);
  await page.getByText('A jog was not made: 10 jogs are waiting already.').waitFor();
  await until(async () => (await state()).axes.X === X - 10 && (await state()).activity === 'idle');

  await send(server, 'cell', { type: 'override', factor: 0.01 });
  await button('50').click();
  await tap(3);
  await until(async () => (await state()).activity === 'jogging');
  await send(server, 'cell', { type: 'stop' });
  await page.getByText('2 jogs were not made: the machine was stopped.').waitFor();
  expect((await state()).activity).toBe('idle');
}, 120_000);

test('a reader is told that they cannot command, and can sign out', async () => {
  const [reader, writer] = ['read-0123456789abcdef', 'write-0123456789abcdef'];
  const server = await serveWith({ AIRCUT_TOKEN: writer, AIRCUT_READ_TOKEN: reader }, folderWith());
  const headers = { authorization: `Bearer ${writer}` };
  await create(server, 'cell', headers);
  await report(server, 'cell', [at(0, 5000), at(1, 5001)], headers);
  const signIn = async (token) => {
    await page.getByLabel('Token').fill(token);
    await button('Sign in').click();
  };
  await page.goto(`${server.url}/#/twins/cell`);
  await signIn(reader);
  await page.getByText('Your token may only read').waitFor();
  await page.getByText('Live', { exact: true }).waitFor();
  const names = ['Emergency stop', 'Jog X plus', 'Acknowledge cell'];
  const controls = [...names.map(button), page.getByLabel('Load a job'), page.getByLabel('Blocks')];
  for (const control of controls) expect(await control.isDisabled()).toBe(true);
  await expectOnScreen(button('Sign out'));

  await button('Sign out').click();
  await page.getByLabel('Token').waitFor();
  expect(await page.context().cookies()).toEqual([]);
  await signIn(writer);
  for (const control of controls) await until(() => control.isEnabled());
  expect(await page.getByText('Your token may only read').count()).toBe(0);
}, 120_000);

test('a machine that was never heard has no position, a stale one stays legible, and accepted errors are listed', async () => {
  const adapters = [{ type: 'shdr', host: '127.0.0.1', port: (await tcpServer(() => {})).port }];
  const accept = [{ kind: 'collision', why: 'the clamp is of wax' }];
  const folder = folderWith({
    'job.json': { ...JOB, accept },
    'plate.nc': program(50),
    'plant.json': {
      twins: [
        { id: 'unheard', machine: 'generic-3axis', adapters },
        { id: 'silent', machine: 'generic-3axis', job: 'job.json', staleAfter: 0.1 },
      ],
    },
  });
  const server = await serve(folder, '--config', 'plant.json');
  await report(server, 'silent', [at(0, 7)]);

  await page.goto(server.url);
  const card = page.getByRole('article', { name: 'unheard' });
  await card.getByText('no job').waitFor();
  expect(await card.locator('dd').allInnerTexts()).toEqual(['unknown', 'unknown', 'unknown']);
  await page.getByRole('link', { name: 'silent' }).click();
  await page.locator('.dimmed .axes').waitFor();
  expect(await accessFaultsOf(page)).toEqual([]);
  await page.getByRole('link', { name: 'Runs', exact: true }).click();
  await expectOnScreen(page.getByText('1 accepted error'));
}, 120_000);
