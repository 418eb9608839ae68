import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchChromium } from '../support/browser.js';
import { aircut, serve, until } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { asciiStl, boxCorners } from '../support/meshes.js';
import { longTest } from '../support/quick.js';
import { dropOn, faultsOf } from '../support/setup-page.js';

const HOSTILE = '</script><img src=x onerror="document.title=1"><b>bold</b>';
const FILES = {
  'part.nc': `G21\n(${HOSTILE})\nT1 M6\nG0 X0 Y0\nG43 H1 Z0\nG1 X20 F1200\nG0 X100 (${HOSTILE})\nG0 Z50\nM30\n`,
  'job.yaml':
    '# Kept.\nmachine: generic-3axis\nprogram: part.nc\noffsets:\n  G54: [0, 0, 100]\nfixtures:\n  - { name: <i>vise</i>, mesh: meshes/vise.stl }\n',
  'vise.stl': asciiStl(boxCorners([50, -30, -100], [80, 30, 10])),
};

let browser, server, page, faults;
beforeAll(async () => ([browser, server] = await Promise.all([launchChromium(), serve(folderWith())])));
afterAll(() => browser.close());
beforeEach(async () => {
  page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
  faults = faultsOf(page);
});
afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

async function drop(files) {
  await page.goto(server.url);
  await dropOn(page, files);
}
const press = (name) => page.getByRole('button', { name, exact: true }).click();
async function verify() {
  await press('Verify');
  await page.getByRole('button', { name: 'Edit the job' }).waitFor();
}
const currentLine = () => page.locator('.row[aria-selected=true] .number').innerText();
const axis = async (name) => Number(await page.locator(`[data-axis=${name}]`).innerText());

/** The share of the 3D view that is strongly red, read from a real screenshot. */
async function redShare() {
  const png = (await page.locator('.viewport').screenshot()).toString('base64');
  return page.evaluate(async (text) => {
    const image = await createImageBitmap(
      new Blob([Uint8Array.from(atob(text), (char) => char.charCodeAt(0))]),
    );
    const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    return (
      (4 *
        data.filter((red, at) => at % 4 === 0 && red > 110 && data[at + 1] < 60 && data[at + 2] < 60)
          .length) /
      data.length
    );
  }, png);
}

async function expectTheCrash() {
  const finding = page.getByRole('button', { name: 'cutter hits <i>vise</i>' });
  await finding.waitFor();
  expect(await redShare()).toBeLessThan(0.001);
  await finding.click();
  await until(async () => (await redShare()) > 0.005);
  expect([await currentLine(), await axis('X'), await page.locator('.contact').innerText()]).toEqual([
    '7',
    45,
    'cutter hits <i>vise</i>',
  ]);
  expect(await page.locator('#line-2 .text').innerText()).toBe(`(${HOSTILE})`);
  expect(await page.locator('#app img, #app b, .findings i').count()).toBe(0);
}

test('drop a crashing program, click the finding, and see its line and bodies; the link reopens it', async () => {
  await drop(FILES);
  await verify();
  await expectTheCrash();
  await until(() => /t=[1-9]/.test(page.url()));
  await page.reload();
  await until(async () => (await axis('X')) === 45);
  expect(await currentLine()).toBe('7');
});

test('the stock follows the time both ways, and its deviation map shows a gouge', async () => {
  const box = (top) => `box: { min: [-30, -20, -10], max: [30, 20, ${top}] }`;
  await drop({
    'part.nc': 'G21\nT1 M6\nS900 M3\nG0 X-40 Y0\nG43 H1 Z-3\nG1 X40 F600\nG0 Z90\nM30\n',
    'job.yaml': `machine: generic-3axis\nprogram: part.nc\nstock: { ${box(0)} }\npart: { ${box(0)} }\n`,
  });
  await verify();
  await page.getByLabel('Colour by deviation').check();
  await page.getByText('Gouged over 0.2 mm').waitFor();
  await page.getByLabel('Time', { exact: true }).press('End');
  await until(async () => (await redShare()) > 0.002);
  await page.locator('.program #line-4').click();
  await until(async () => (await redShare()) < 0.0005);
});

longTest("a recording's stock is cut too", async () => {
  const box = 'box: { min: [-30, -20, -10], max: [30, 20, 0] }';
  const cwd = folderWith({
    'part.nc': 'G21\nT1 M6\nS900 M3\nG0 X-40 Y0\nG43 H1 Z-3\nG1 X40 F600\nG0 Z90\nM30\n',
    'job.yaml': `machine: generic-3axis\nprogram: part.nc\nstock: { ${box} }\npart: { ${box} }\n`,
  });
  aircut(cwd, 'verify', 'job.yaml');
  aircut(cwd, 'export', 'latest', '--out', 'trace.csv');
  const [{ run }] = aircut(cwd, 'import', 'trace.csv', '--job', 'job.yaml', '--json').json.runs;
  const own = await serve(cwd);
  await page.goto(`${own.url}/#/runs/${run}`);
  await page.getByLabel('Colour by deviation').check();
  await page.getByLabel('Time', { exact: true }).press('End');
  await until(async () => (await redShare()) > 0.002);
  await page.locator('.program #line-4').click();
  await until(async () => (await redShare()) < 0.0005);
});

test('the keyboard and the listing drive the time, and every control has a name', async () => {
  await drop(FILES);
  await verify();
  await page.locator('.program #line-6').click();
  await until(async () => (await axis('X')) === 20);
  await page.keyboard.press('ArrowRight');
  await until(async () => (await axis('X')) === 100);
  await page.keyboard.press('p');
  await until(async () => (await axis('X')) === 45);
  await page.keyboard.press('Space');
  await until(async () => (await currentLine()) === '8');
  expect(await page.locator('body').ariaSnapshot()).not.toMatch(
    /- (button|combobox|slider|link|listbox)(:|$| \[)/m,
  );
});

test('a report is one file that plays with no server', async () => {
  const folder = folderWith({ ...FILES, 'meshes/vise.stl': FILES['vise.stl'] });
  expect(aircut(folder, 'verify', 'job.yaml', '--report', 'r.html').status).toBe(1);
  await page.goto(pathToFileURL(join(folder, 'r.html')).href);
  await expectTheCrash();
  await page.getByText('Assumed, or not checked').click();
  expect(await page.locator('.assumptions').innerText()).toContain('Tool 1 is taken as');
});

test('a live twin jogs and runs; the page goes stale when the server dies, and recovers', async () => {
  const folder = folderWith({
    'p.nc': 'G1 X900 F600',
    'job.yaml': 'machine: generic-3axis\nprogram: p.nc\noffsets: { G54: [0, 0, 0] }',
    'plant.yaml': 'twins: [{ id: cell, machine: generic-3axis, job: job.yaml }]',
  });
  const first = await serve(folder, '--config', 'plant.yaml');
  await page.goto(first.url);
  await page.getByRole('link', { name: 'cell' }).click();
  await press('Jog Y minus');
  await until(async () => (await axis('Y')) === -10);
  await press('Start');
  const seen = new Set();
  await until(async () => seen.add(await axis('X')).size > 10);
  await press('Hold');
  await page.getByText('Held').waitFor();

  await first.stop('SIGKILL');
  await page.getByRole('alert').filter({ hasText: 'Stale' }).waitFor();
  const second = await serve(folder, '--port', new URL(first.url).port);
  await page.getByText('Live', { exact: true }).waitFor();
  await second.post('/api/twins/cell/events', {
    events: [
      {
        type: 'AxesSampled',
        time: (await second.call('/api/twins/cell')).body.state.time + 0.1,
        axes: { X: -77 },
      },
    ],
  });
  await until(async () => (await axis('X')) === -77);
  await page
    .getByRole('alert')
    .filter({ hasText: /Stale.*Nothing has been reported/ })
    .waitFor();
});

test('a mirrored machine shows the crash ahead, and cannot be driven', async () => {
  const files = { ...FILES, 'meshes/vise.stl': FILES['vise.stl'] };
  delete files['vise.stl'];
  await server.post('/api/twins', { id: 'real', machine: 'generic-3axis' });
  expect((await server.post('/api/twins/real/commands', { type: 'load', files })).status).toBe(200);
  await page.goto(`${server.url}/#/twins/real`);
  await page.getByRole('heading', { name: 'real' }).waitFor();
  let time = 0;
  await until(async () => {
    const events = [
      { type: 'ExecutionChanged', time, execution: 'running' },
      { type: 'AxesSampled', time: (time += 0.1), axes: { X: 5, Y: 0, Z: -800 } },
    ];
    await server.post('/api/twins/real/events', { events });
    return page.getByRole('alert').filter({ hasText: 'Line 7 ahead: cutter hits <i>vise</i>' }).isVisible();
  });
  expect(await page.getByRole('button', { name: 'Hold' }).isDisabled()).toBe(true);
});

longTest('a million blocks are listed a screen at a time, and the last can be reached', async () => {
  const blocks = Array.from(
    { length: 1e6 },
    (_, block) => `X${block % 2 ? 0 : 0.4} Y${(block / 2000).toFixed(4)}`,
  );
  const { run } = (
    await server.post('/api/runs', {
      machine: 'generic-3axis',
      files: { 'big.nc': `G1 Z0 F9000\n${blocks.join('\n')}` },
    })
  ).body;
  await page.goto(`${server.url}/#/runs/${run}`);
  await page.getByLabel('Time', { exact: true }).press('End', { timeout: 90_000 });
  await until(async () => (await currentLine()) === '1000001');
  await page.locator('#line-1000000').click();
  await until(async () => (await axis('X')) > 0.3);
  expect(await page.locator('.row').count()).toBeLessThan(60);
});
