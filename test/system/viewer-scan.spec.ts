import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { surfaceMap } from '@aircut/simulation';
import { launchChromium } from '../support/browser.js';
import { aircut, serve, until } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { SCAN_FILES } from '../support/scans.js';

const [CLOUD, GOOD, OVERLAP] = ['#5b21b6', '#56b4e9', '#0072b2'];
const folder = folderWith(SCAN_FILES);
let browser, server, verdict, page, faults;
beforeAll(async () => {
  verdict = aircut(folder, 'scan', 'simulate', 'job.yaml', '--report', 'scan.html', '--json').json;
  [browser, server] = await Promise.all([launchChromium(), serve(folder)]);
});
afterAll(() => browser.close());
beforeEach(async () => {
  faults = [];
  page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => /THREE/.test(message.text()) && faults.push(message.text()));
});
afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

/** How many pixels of the 3D view have a colour. */
async function pixels(colour) {
  const picture = await page.locator('.viewport canvas').screenshot();
  return page.evaluate(
    async ([bytes, wanted]) => {
      const image = await createImageBitmap(
        new Blob([Uint8Array.from(atob(bytes), (each) => each.charCodeAt(0))]),
      );
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, image.width, image.height);
      let count = 0;
      for (let at = 0; at < data.length; at += 4)
        if (wanted.every((value, part) => Math.abs(data[at + part] - value) < 3)) count++;
      return count;
    },
    [picture.toString('base64'), [...Buffer.from(colour.slice(1), 'hex')]],
  );
}
const legend = () => page.getByRole('list', { name: 'Legend' }).getByRole('listitem').allTextContents();

test('a report opens on the whole cloud, which grows with time, and the coverage map has its legend', async () => {
  await page.goto(pathToFileURL(join(folder, 'scan.html')).href);
  await page.getByLabel('Point cloud').waitFor();
  await until(async () => (await pixels(CLOUD)) > 1000);
  await page.keyboard.press('Home');
  await until(async () => (await pixels(CLOUD)) === 0);
  await page.keyboard.press('End');
  await until(async () => (await pixels(CLOUD)) > 1000);
  await page.getByLabel('Coverage').check();
  await until(async () => (await pixels(GOOD)) > 1000);
  expect([await pixels(CLOUD), (await pixels(OVERLAP)) > 50]).toEqual([0, true]);
  expect(await legend()).toContain('unseen: camera shadow');
});

test('a run with no motion opens on its map of millimetres', async () => {
  const points = Array.from({ length: 2400 }, (_, at) => [(at % 60) - 20, Math.floor(at / 60) - 20, 100]);
  const values = points.map(([x]) => (x < 0 ? -0.15 : x < 20 ? 0.3 : NaN));
  const map = surfaceMap({ name: 'Deviation', limit: 0.1, spacing: 1 }, points.flat(), values);
  const [start] = (await server.call(`/api/runs/${verdict.run}/events?limit=1`)).body.events;
  await page.route('**/events?from=*', (route) =>
    route.fulfill({
      json: { events: route.request().url().endsWith('=0') ? [start, { ...map, version: 2 }] : [] },
    }),
  );
  await page.goto(`${server.url}/#/runs/${verdict.run}`);
  await page.getByLabel('Deviation').waitFor();
  for (const colour of ['#e8552f', '#253f8f', '#4d4d4d'])
    await until(async () => (await pixels(colour)) > 500);
  expect(await legend()).toEqual(
    expect.arrayContaining(['Over +0.2 mm, out of limit', '−0.1 to −0.2 mm, out of limit', 'Not measured']),
  );
});

test('a live twin shows the cloud of its cycle', async () => {
  await server.post('/api/twins', { id: 'eye', run: verdict.run });
  const command = (body) => server.post('/api/twins/eye/commands', body);
  await command({ type: 'load', run: verdict.run });
  await page.goto(`${server.url}/#/twins/eye`);
  await page.getByLabel('Point cloud').waitFor();
  await command({ type: 'override', factor: 2 });
  await command({ type: 'start' });
  await page.getByText(`${verdict.scan.points.toLocaleString('en')} points`).waitFor();
  await until(async () => (await pixels(CLOUD)) > 1000);
});

test('the verify form offers no sizes for a laser, and keeps it as the job file has it', async () => {
  await page.goto(`${server.url}/#/verify`);
  await page.setInputFiles(
    'input[type=file]',
    Object.keys(SCAN_FILES).map((name) => join(folder, name)),
  );
  expect(await page.getByLabel('Tool EYE sensor').inputValue()).toBe('kreon-zephyr-2');
  expect(await page.getByLabel(/^Tool EYE (?:diameter|flute|stickout|holder)/).count()).toBe(0);
});
