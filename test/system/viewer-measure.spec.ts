import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { launchChromium } from '../support/browser.js';
import { aircut, ROOT, serve, until } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { binaryStl, boxCorners } from '../support/meshes.js';
import { longTest } from '../support/quick.js';
import { accessFaultsOf, downloadBy, faultsOf } from '../support/setup-page.js';

const example = (name) => readFileSync(join(ROOT, 'examples/inspect-plate', name));
const BLOCK = binaryStl(boxCorners([0, 0, -10], [30, 20, 0]));
const LINE_JOB = {
  'line.nc': 'G21 G90 G54\nG0 X-200 Y0 Z0\nG1 X200 F3000\nM30\n',
  'line.json': JSON.stringify({ machine: 'generic-3axis', program: 'line.nc', units: 'inch' }),
};

const folder = folderWith({
  ...LINE_JOB,
  'sweep.nc': 'G21 G90 G54\nT1 M6\nG43 H1\nG0 X0 Y0 Z20 B25\nG93 G1 B-25 F8\nM30\n',
  'sweep.json': {
    ...{ machine: 'zeeko-irp200', program: 'sweep.nc', offsets: { G54: [0, 0, 45] } },
    tools: { 1: { shape: 'laser', sensor: 'keyence-lj-g015', rate: 10 } },
  },
});
let browser, server, page, faults;
beforeAll(async () => ([browser, server] = await Promise.all([launchChromium(), serve(folder)])));
afterAll(() => browser.close());
beforeEach(async () => {
  page = await browser.newPage({ viewport: { width: 1150, height: 650 } });
  page.setDefaultTimeout(60_000);
  faults = faultsOf(page);
});
afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

const open = (route) => page.goto(`${server.url}/#/${route}`);
const click = (name) => page.getByRole('button', { name, exact: true }).click();
const follow = (name) => page.getByRole('link', { name, exact: true }).click();
const result = () => page.getByRole('region', { name: 'Result' });
const fact = (name) => page.locator(`dt:text-is("${name}") + dd`).innerText();
const figure = async (name) => parseFloat(await fact(name));
const filesOf = (label) => page.getByRole('group', { name: `${label}, files` }).getByRole('listitem');
const rows = (caption) =>
  page
    .getByRole('table', { name: caption })
    .locator('tbody tr')
    .evaluateAll((all) => all.map(({ cells }) => [...cells].map(({ innerText }) => innerText.trim())));

/** Drops files on the page, and waits until it lists one of them. */
async function drop(files) {
  const encoded = Object.entries(files).map(([name, bytes]) => [name, Buffer.from(bytes).toString('base64')]);
  await page.locator('main').evaluate(async (main, all) => {
    // A page listens for drops from just after it is first drawn.
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 50)));
    const dataTransfer = new DataTransfer();
    for (const [name, text] of all)
      dataTransfer.items.add(new File([Uint8Array.from(atob(text), (each) => each.charCodeAt(0))], name));
    main.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
  }, encoded);
  await page.locator('li', { hasText: encoded[0][0] }).first().waitFor();
}

/** Starts the work from the keyboard, and gives the headline of its result or its error. */
async function submit(name) {
  await page.getByRole('button', { name, exact: true }).press('Enter');
  await page.getByRole('progressbar').waitFor({ state: 'detached' });
  const text = await result().locator('.headline, [role=alert]').first().innerText();
  return text.replace(/\s+/g, ' ');
}

const saved = (name) => downloadBy(page, `Save ${name}`);

/** The block's top as far as `length`, with heights from a function of X. */
function topCloud(length, height) {
  const points = Array.from({ length: 5 * length * 100 }, (_, at) => [
    Math.floor(at / 100) / 5 + 0.1,
    (at % 100) / 5 + 0.1,
  ]);
  return points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)} ${height(x)}`).join('\n');
}

const hueOf = ([red, , blue]) => (red > 2 * blue ? 'red' : blue > 2 * red ? 'blue' : 'neither');

/** The hues of a coloured PLY's tiles, where X lies within a range. Each tile has three vertices of its own. */
function huesIn(ply, [from, to]) {
  const count = Number(/element face (\d+)/.exec(ply.toString('latin1', 0, 999))[1]);
  const vertices = ply.indexOf('end_header\n') + 11;
  const hues = new Set();
  for (let tile = 0; tile < count; tile++) {
    const [x, y, z] = [0, 4, 8].map((at) => ply.readFloatLE(vertices + 36 * tile + at));
    const colour = vertices + 36 * count + 17 * tile + 13;
    if (x > from && x < to && y > 3 && y < 17 && z === 0) hues.add(hueOf(ply.subarray(colour, colour + 3)));
  }
  return [...hues];
}

test('a faulty part shows its figures and its map, in the colours of the saved map, with nothing to play', async () => {
  await open('measure/inspect-scan');
  await drop({
    'top.xyz': topCloud(30, (x) => (x < 10 ? 0.2 : x < 20 ? 0 : -0.15)),
    'block.stl': BLOCK,
    'notes.pdf': '%PDF',
  });
  expect(await page.getByRole('status').innerText()).toMatch(/does not use notes\.pdf/);
  await page.getByLabel('Only faces that look towards, Z').fill('1');
  expect(await submit('Inspect')).toBe('Failed at ±0.05 mm');
  const ply = await saved('deviation.ply');
  expect([huesIn(ply, [3, 7]), huesIn(ply, [23, 27])]).toEqual([['blue'], ['red']]);
  expect((await rows('Defects')).map(([kind]) => kind)).toEqual(['Excess', 'Gouge']);
  expect(await accessFaultsOf(page)).toEqual([]);

  await follow('See the map in 3D');
  await page.getByRole('region', { name: '3D view' }).waitFor();
  expect([await figure('Least'), await figure('Greatest'), await fact('Share measured')]).toEqual([
    -0.15,
    0.2,
    '100.00%',
  ]);
  expect(await figure('RMS')).toBeCloseTo(Math.sqrt((0.2 ** 2 + 0.15 ** 2) / 3), 2);
  const hueOfBand = async (text) => {
    const swatch = page.getByRole('listitem').filter({ hasText: text }).locator('span');
    return hueOf((await swatch.evaluate((span) => span.style.backgroundColor)).match(/\d+/g).map(Number));
  };
  expect([await hueOfBand('Over +0.1 mm'), await hueOfBand('Under −0.1 mm')]).toEqual(['blue', 'red']);
  expect(await page.locator('.listing, .timeline, .plot').count()).toBe(0);
});

test('half a scan is inconclusive and not failed; lengths keep their size, and the form outlasts a reload', async () => {
  await open('measure/inspect-scan');
  await drop({ 'half.xyz': topCloud(15, () => 0), 'block.stl': BLOCK });
  await page.getByLabel('Only faces that look towards, Z').fill('1');
  await page.getByLabel('Tolerance').fill('0,254');
  expect(await submit('Inspect')).toMatch(/"0,254" is not a number/);
  await page.getByLabel('Tolerance').fill('0.254');
  await page.getByLabel('Lengths are in').selectOption('inch');
  expect(await submit('Inspect')).toBe('Inconclusive at ±0.01 in');
  expect(Math.abs((await figure('Share measured')) - 50)).toBeLessThan(3);
  expect(await result().innerText()).toMatch(/“Must be measured”/);

  await follow('See the map in 3D');
  expect((await page.locator('.heading .badge').innerText()).trim()).toBe('Incomplete');
  await follow('Measure');
  await page.getByLabel('Must be measured').fill('40');
  await result().getByText('The form has changed').waitFor();
  expect(await submit('Inspect')).toBe('Passed at ±0.01 in');
  await page.reload();
  await filesOf('Point cloud').waitFor();
  expect(await page.getByLabel('Tolerance ±, in').inputValue()).toBe('0.01');
});

longTest(
  "a scan's plan can be cancelled, lists its gaps, and saves a job that the command verifies alike",
  async () => {
    await open('measure/plan-scan');
    await drop({ 'block.stl': BLOCK });
    await page.getByLabel('Machine', { exact: true }).selectOption('mikron-ucp710');
    await click('Plan and simulate');
    await click('Cancel');
    await page.getByRole('progressbar').waitFor({ state: 'detached' });
    expect((await server.call('/api/jobs')).body.jobs[0].status).toBe('cancelled');

    await page.getByLabel('Method').selectOption('zigzag');
    expect(await submit('Plan and simulate')).toBe('Passed Scanning program');
    // From straight above, the sides and the underside of the block stay unseen.
    const unseen = 30 * 20 + 2 * 10 * (30 + 20);
    const areas = (await rows('Gaps by cause')).map(([, area]) => parseFloat(area));
    expect(areas.reduce((sum, area) => sum + area) / unseen).toBeCloseTo(1, 1);
    expect((await rows('Largest gaps'))[0].join()).toMatch(/^(Hidden|Out of reach|Not scanned),[\d.]+ mm²,X/);
    const files = {};
    for (const name of ['job.yaml', 'scan.mpf', 'part.stl']) files[name] = await saved(name);
    const { digest } = (await server.call('/api/runs/latest')).body;
    expect(aircut(folderWith(files), 'verify', 'job.yaml', '--json').json.digest).toBe(digest);

    await follow('Watch the simulated scan');
    await page.locator('.gaps').waitFor();
    const missed = (await page.locator('.gaps dd').allInnerTexts()).map(parseFloat);
    expect(missed.reduce((sum, area) => sum + area) / unseen).toBeCloseTo(1, 1);
  },
);

longTest(
  'a STEP model goes to a plan, a probing program and a judged table, with the job of the setup page',
  async () => {
    await open('verify');
    await drop({ 'plate.step': example('plate.step'), 'plate.yaml': example('plate.yaml') });
    await follow('Measure');
    await follow('Draft a plan');
    await drop({ 'plate.step': example('plate.step') });
    for (const type of ['Distance', 'Position', 'Flatness']) await page.getByLabel(type).uncheck();
    expect(await submit('Find the features')).toMatch(/2 characteristics on 8 features/);
    await click('Set the tolerances, and probe');
    for (const [label, text] of [
      ['Upper limit of 1', '0.1'],
      ['Lower limit of 1', '0.06'],
    ]) {
      await page.getByLabel(label).fill(text);
      await page.keyboard.press('Enter');
    }
    await page.getByLabel("These datums and tolerances are the drawing's").check();
    await page.getByLabel('Control').selectOption('heidenhain');
    expect(await submit('Write the program')).toBe('Passed Probing program');
    expect((await saved('probing.h')).toString()).toMatch(/BEGIN PGM/);
    await click("Judge the twin's printout");
    await filesOf('Printout').waitFor();
    expect(await submit('Judge')).toMatch(/^Failed/);
    const table = await rows('Characteristics, in mm');
    expect(
      table.map(([, , , nominal, actual, limits, conformity]) => [
        nominal,
        Number(actual),
        limits,
        conformity,
      ]),
    ).toEqual([
      ['24.0000', expect.closeTo(24, 2), '24 +0.1/+0.06', 'Fail'],
      ['16.0000', expect.closeTo(16, 2), '16 ±0.05', 'Pass'],
    ]);
    await page.setViewportSize({ width: 390, height: 800 });
    expect(await accessFaultsOf(page)).toEqual([]);
  },
);

test("a table's mistake is shown at its line, and the mended table gives the control's code", async () => {
  // A bore that is 0.05 too small in radius, and lies 0.1 too far along X.
  const bore = (last) =>
    `surface,tool,x,y,z,i,j,k,deviation,tolerance\nbore,1,12,0,0,-1,0,0,-0.05,0.04\nbore,1,-12,0,0,1,0,0,0.15,\nbore,1,0,12,0,0,-1,0,0.05,\nbore,1,0,-12,0,0,1,0,${last},\n`;
  await open('measure/correct');
  await drop({ 'bore.csv': bore('oops') });
  await page.getByLabel('Control', { exact: true }).selectOption('fanuc');
  expect(await submit('Work out corrections')).toMatch(/^bore\.csv:5: .*"oops"/);
  expect(await result().getByRole('option', { selected: true }).innerText()).toMatch(/oops/);
  await page
    .getByLabel('Measured points', { exact: true })
    .setInputFiles({ name: 'mended.csv', mimeType: 'text/csv', buffer: Buffer.from(bore(0.05)) });
  await filesOf('Measured points').getByText('mended.csv').waitFor();
  expect(await submit('Work out corrections')).toMatch(/^Can be corrected/);
  expect(await rows('Add to the tools and G54')).toEqual([
    ['Tool radius of T1', '-0.0500\u00a0mm'],
    ['Shift in X', '-0.1000\u00a0mm'],
    ['Shift in Y', '0.0000\u00a0mm'],
  ]);
  expect((await saved('fanuc.nc')).toString()).toMatch(/G10 L13 P1 R-0\.05\b/);
});

test('logs dropped on the page of runs are imported, and compared', async () => {
  await open('runs');
  const ids = [];
  for (const [name, y] of [
    ['good.csv', 0],
    ['bent.csv', 3],
  ]) {
    const lines = Array.from({ length: 200 }, (_, at) => [
      at / 10,
      at / 5,
      y * Math.max(0, 1 - Math.abs(at - 100) / 50),
      -100,
    ]);
    await drop({ [name]: ['Zeit,X,Y,Z', ...lines, ''].join('\n') });
    if (y === 0) await page.getByText('More options').click();
    await page.getByLabel('Columns or items').fill('time=Zeit');
    await page.getByLabel('Machine', { exact: true }).first().selectOption('generic-3axis');
    expect(await submit('Import')).toBe('Imported 1 run');
    expect(await rows('What was read')).toContainEqual(['time', 'Zeit']);
    ids.push((await page.getByRole('link', { name: 'Open the run' }).getAttribute('href')).split('/').at(-1));
  }
  await click('Compare two runs');
  await page.getByLabel('Run A').selectOption(ids[0]);
  await page.getByLabel('Run B').selectOption(ids[1]);
  await click('Compare');
  expect(await page.locator('.comparison .findings').innerText()).toMatch(/\b3(\.0+)? mm/);
});

longTest("the Zeeko's sweep has the feed of its laser's line, and a plot of its gyroscope", async () => {
  const { run, cycleTime } = aircut(folder, 'verify', 'sweep.json', '--json').json;
  await open(`runs/${run}?t=${cycleTime - 4}`);
  await page.getByRole('figure').filter({ hasText: 'Gyroscope, °/s' }).waitFor();
  // B turns by 400 degrees a minute, and the line is 73.475 mm from it.
  expect(await fact('Feed')).toBe(`${Math.round((400 * Math.PI * 73.475) / 180)} mm/min`);
});

test("a live twin's feed holds through a G1, in its job's units, even if the page is drawn slowly", async () => {
  await server.post('/api/twins', { id: 'line', machine: 'generic-3axis' });
  const command = (body) => server.post('/api/twins/line/commands', body);
  await command({ type: 'load', files: LINE_JOB });
  await page.addInitScript(() => {
    globalThis.requestAnimationFrame = (draw) => setTimeout(() => draw(performance.now()), 300);
  });
  await open('twins/line');
  await page.getByText('Feed at the tip, in/min').waitFor();
  await command({ type: 'start' });
  const reading = () =>
    page.locator('.panel[aria-label=Axes]').evaluate((panel) => ({
      x: 25.4 * panel.querySelector('tbody td:nth-of-type(2)').textContent,
      feed: panel.querySelectorAll('.facts dd')[1].textContent,
    }));
  await until(async () => (await reading()).x < -100);
  const feeds = new Set();
  await until(async () => {
    const { x, feed } = await reading();
    if (feeds.size > 0 || feed === '118.1 in/min') feeds.add(feed);
    return x > -50;
  });
  expect([...feeds]).toEqual(['118.1 in/min']);
  await command({ type: 'stop' });
  await until(async () => (await reading()).feed === '0.0 in/min');
});

longTest.each([
  ['plan-scan', 'Passed Scanning program'],
  ['simulate-scan', 'Passed Scanning program'],
  ['inspect-scan', 'Passed at ±0.05 mm'],
  ['judge-part', 'Incomplete simulated-printout.txt'],
  ['correct', 'Can be corrected'],
  ['loop', 'Passed after 2 parts'],
])('the example of %s runs', async (task, headline) => {
  await open(`measure/${task}`);
  expect(await submit('Try an example')).toContain(headline);
  expect(await accessFaultsOf(page)).toEqual([]);
});

test("probed points go on to corrections, which are marked as the twin's; an example can be taken back", async () => {
  await open('measure/probe-points');
  await drop({ 'mine.csv': 'x,y,z,i,j,k\n' });
  expect(await submit('Try an example')).toMatch(/^Passed Probing program/);
  await click('Correct the offsets from these');
  await filesOf('Measured points').waitFor();
  await page.getByLabel('Turn about Z').check();
  await submit('Work out corrections');
  expect(await result().innerText()).toMatch(/Do not send them to a real control/);
  // The example's cutter is 0.1 too large in radius, and its offset is 0.2 out in X.
  const amounts = (await rows('Add to the tools')).map(([, amount]) => parseFloat(amount));
  expect(amounts.slice(0, 2)).toEqual([expect.closeTo(0.1, 1), expect.closeTo(-0.2, 1)]);
  await follow('Probe points');
  await click('Earlier entries');
  expect(await filesOf('Points to touch').allInnerTexts()).toEqual([expect.stringContaining('mine.csv')]);
});
