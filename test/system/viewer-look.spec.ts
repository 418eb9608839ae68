import { join } from 'node:path';
import { FILES as BOSS } from '../support/boss-loop.js';
import { launchChromium } from '../support/browser.js';
import { aircut, ROOT, serve, until } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { longTest } from '../support/quick.js';
import { accessFaultsOf, faultsOf } from '../support/setup-page.js';

// With a Ø10 tool: line 7 cuts a slot 3 deep, line 12 opens a hole to Ø16 at X-12 Y8, and line 16 plunges at X15 Y8.
const PLATE = `G21 G90 G54
T1 M6
S6000 M3
G0 X-40 Y-10
G43 H1 Z5
Z-3
G1 X40 F600
G0 Z5
X-12 Y8
G1 Z-12
X-9
G3 I-3
G1 X-12
G0 Z5
X15 Y8
G1 Z-8
G0 Z50
X-45 Y0
M30
`;
const box = (min, max) => ({ box: { min, max } });
const JOB = {
  ...{ machine: 'haas-vf2', program: 'plate.nc', offsets: { G54: [10, 20, 100] }, resolution: 0.5 },
  tools: {
    1: { shape: 'flat', diameter: 10, flute: 25, stickout: 40, holder: [{ diameter: 50, length: 50 }] },
  },
  stock: box([-30, -20, -20], [30, 20, 0]),
  part: box([-30, -20, -20], [30, 20, -4]),
  fixtures: [{ name: 'riser', ...box([-40, -30, -100], [40, 30, -20]) }],
};
const INCH_JOB = {
  ...{
    machine: 'generic-3axis',
    units: 'inch',
    program: 'bracket_4471_rev_C_second_operation_in_the_soft_jaws_finish.nc',
  },
  tools: { 1: { shape: 'flat', diameter: 0.5, flute: 1, stickout: 2 } },
  stock: box([-1, -1, -1], [1, 1, 0]),
  part: { ...box([-1, -1, -1], [1, 1, 0]), tolerance: 0.002 },
};

const cwd = folderWith({
  ...BOSS,
  'plate.nc': PLATE,
  'plate.json': JOB,
  'inch.json': INCH_JOB,
  [INCH_JOB.program]: 'G20 G90\nT1 M6\nS900 M3\nG0 X-2. Y0.\nG43 H1 Z-0.125\nG1 X2. F20.\nG0 Z2.\nM30\n',
});
const runOf = (...args) => aircut(cwd, ...args, '--json').json.run;

let browser, server, page, faults, plate;
beforeAll(async () => {
  plate = runOf('verify', 'plate.json');
  [browser, server] = await Promise.all([launchChromium(), serve(cwd)]);
});
afterAll(() => browser.close());
afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

async function open(link, viewport = { width: 1100, height: 760 }) {
  page = await browser.newPage({ viewport });
  faults = faultsOf(page);
  await page.goto(`${server.url}/#/runs/${link}`);
  await page.getByRole('button', { name: 'Fit work' }).waitFor();
}
const press = (name) => page.getByRole('button', { name, exact: true }).click();
const currentLines = async () =>
  (await page.locator('.row[aria-selected=true] .number').allInnerTexts()).join();
const drawn = () =>
  page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));

async function keys(...names) {
  for (const name of names) {
    await page.keyboard.press(name);
    await drawn();
  }
  await page.getByText('cutting…').waitFor({ state: 'hidden' });
  await drawn();
}

/** From a real screenshot: the bounds on the page of what has the stock's colour, and its share of the view. */
async function stockSeen() {
  const clip = await page.locator('.viewport').boundingBox();
  const png = (await page.screenshot({ clip })).toString('base64');
  return page.evaluate(
    async ([text, { x, y }]) => {
      const image = await createImageBitmap(
        new Blob([Uint8Array.from(atob(text), (char) => char.charCodeAt(0))]),
      );
      const { width, height } = image;
      const context = new OffscreenCanvas(width, height).getContext('2d');
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, width, height);
      const seen = { left: Infinity, right: 0, top: Infinity, bottom: 0, share: 0 };
      for (let at = 0; at < width * (height - 40); at++) {
        const [red, green, blue] = data.subarray(4 * at, 4 * at + 3);
        if (!(red > green + 8 && red < green + 40 && green > blue + 25 && green < blue + 70)) continue;
        const [across, down] = [x + (at % width), y + Math.floor(at / width)];
        [seen.left, seen.right] = [Math.min(seen.left, across), Math.max(seen.right, across + 1)];
        [seen.top, seen.bottom] = [Math.min(seen.top, down), Math.max(seen.bottom, down + 1)];
        seen.share += 1 / (width * height);
      }
      return seen;
    },
    [png, clip],
  );
}

/** In an orthographic view that has been fitted to the plate: clicks at so many mm right of its middle, and above it. */
async function ruler() {
  const { left, right } = await stockSeen();
  const { x, y, width, height } = await page.locator('.viewport').boundingBox();
  const scale = (right - left) / 60;
  return (across, up) => page.mouse.click(x + width / 2 + scale * across, y + height / 2 - scale * up);
}

async function measured(name) {
  const facts = page.getByRole('group', { name: 'Measurement' });
  const text = await facts.locator(`dt:text-is("${name}") + dd`).innerText();
  return text.match(/-?[\d.]+/g).map(Number);
}
const near = (...values) => values.map((value) => expect.closeTo(value, 1));

test('from the top, a click on a cut goes to its line, and the link reopens that line and instant', async () => {
  await open(plate);
  await keys('End', 'f', '2', 'o', 't');
  const { left, right, top, bottom, share } = await stockSeen();
  expect([share > 0.15, (right - left) / (bottom - top)]).toEqual([true, expect.closeTo(60 / 40, 1)]);
  const clickAt = await ruler();

  for (const [x, y, line] of [
    [15, 8, '16'],
    [-12, 14.5, '12'],
    [20, -12, '7'],
  ]) {
    await clickAt(x, y);
    await until(async () => (await currentLines()) === line);
    await keys();
  }
  const tip = await page.locator('[data-axis=X] + td').innerText();
  expect(Math.abs(Number(tip) - 20)).toBeLessThan(1);

  // Line 3 takes no time of its own, and line 8 ends at the instant that line 9 begins.
  for (const line of ['3', '8']) {
    await page.locator(`.program #line-${line}`).click();
    await until(() => page.url().includes(`line=${line}`));
    const axes = await page.locator('.axes').innerText();
    await page.reload();
    await until(async () => (await currentLines()) === line);
    expect(await page.locator('.axes').innerText()).toBe(axes);
  }
});

longTest('a section is capped, and holes, depths and corners measure as they were programmed', async () => {
  await open(plate);
  await keys('End', 'f', '2', 'o', 't', 'l');
  const clickAt = await ruler();
  await clickAt(0, 0);
  await clickAt(10, -10);
  expect(await measured('Square distance')).toEqual(near(3));
  await clickAt(-39.7, 29.7);
  await clickAt(39.7, 29.7);
  expect([await measured('From corner'), await measured('Along the axes')]).toEqual([
    [-40, 30, -20],
    [80, 0, 0],
  ]);

  await keys('3', 'k');
  await page.getByRole('slider', { name: 'Section at Y in G54' }).fill('8');
  await drawn();
  await clickAt(-10, 5);
  await clickAt(16, 6);
  expect([await measured('Square distance'), (await measured('To axis')).slice(0, 2)]).toEqual([
    near(27),
    near(15, 8),
  ]);
  await page.getByText('flats and round walls are good to 0.05 mm').waitFor();
  await clickAt(3, 2);
  expect((await measured('From section'))[1]).toBe(8);
  await press('Diameter');
  await clickAt(-10, 5);
  expect(await measured('Diameter')).toEqual(near(16));

  // The middle of the view is on the cap, and the larger hole is a few steps to the left.
  await page.getByRole('application').focus();
  await keys('Enter');
  await page.getByText('That is no round wall').waitFor();
  await press('Distance');
  await page.getByRole('application').focus();
  await keys(...'AAAAAAW', 'Enter');
  expect((await measured('From axis')).slice(0, 2)).toEqual(near(-12, 8));
  await page.getByText('View', { exact: true }).click();
  expect(await accessFaultsOf(page)).toEqual([]);

  await keys('Escape', 'Escape', 'Escape');
  expect(await page.locator('.view-cards > *').count()).toBe(0);
  await page.getByRole('button', { name: /left on the part.*At the end · excess X.* Z0.000 G54/ }).click();
  await until(async () => (await currentLines()) === '');
  expect(await page.locator('.row.warning').count()).toBe(0);
});

test('on a phone, an inch job keeps its name, its controls and its label in view, in inches', async () => {
  await open(runOf('verify', 'inch.json'), { width: 390, height: 800 });
  await page.getByRole('button', { name: /gouges the part by 0.125 in.*Z-0.1250 G54/ }).click();
  await keys(...'AAAAAAAAAAAAAAAA');
  expect(await page.locator('.contact').innerText()).toBe('cutter gouges the part by 0.125 in');
  expect(await page.getByRole('group', { name: 'Stock' }).innerText()).toMatch(/0\.12\d in³/);
  await keys('k', 'l');
  const boxes = await page
    .locator('h1, .contact span, .view-tools button, .view-cards > *')
    .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON()));
  expect(boxes.filter(({ left, right, width }) => left < 0 || right > 390 || width === 0)).toEqual([]);
  expect(await page.locator('h1').evaluate((name) => name.scrollWidth <= name.clientWidth)).toBe(true);
});

longTest("the Mikron's work shows through its head, with a readout in the tilted plane", async () => {
  await open(`${runOf('verify', join(ROOT, 'twin-models/mikron-ucp710/demo-clean.yaml'))}?line=31`);
  expect(await page.locator('[data-frame=turned]').innerText()).toBe('X45.000 Y-9.000 Z0.000');
  await page.evaluate(() => (location.hash = location.hash.replace(/\?.*/, '?line=43')));
  await until(async () => (await currentLines()) === '43');
  await keys('f', '2');
  expect(await page.locator('[data-frame=turned]').count()).toBe(0);
  expect((await stockSeen()).share).toBeGreaterThan(0.1);
  await keys('g');
  expect((await stockSeen()).share).toBeLessThan(0.01);
});

longTest("a link to a loop's part reopens on that part", async () => {
  await open(runOf('loop', 'job.json', '--rounds', '2'));
  for (const part of [2, 3]) {
    const before = page.url();
    await press(`Part ${part}`);
    await until(() => page.url() !== before && !page.url().includes('t=0&'));
    await page.reload();
    await page.getByText(`part ${part} of 3`).waitFor();
  }
});
