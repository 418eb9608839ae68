import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { launchChromium } from '../support/browser.js';
import { aircut, serve, until } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { asciiStl, boxCorners } from '../support/meshes.js';
import { IS_QUICK, longTest } from '../support/quick.js';
import {
  accessFaultsOf,
  downloadBy,
  dropOn,
  faultsOf,
  savedJobOf,
  standingOf,
} from '../support/setup-page.js';
import { shared } from '../support/shared.js';

const SLOT =
  'G21 G90 G54\r\nT1 M6\r\nS9000 M3\r\nG0 X-60. Y0.\r\nG43 H1 Z20.\r\nG0 Z-3.\r\nG1 X20. F600.\r\nG0 Z20.\r\nM30\r\n';
const JOB = `# Kept.
machine: generic-3axis
program: slot.nc
offsets: { G54: [0, 0, 100] }
tools:
  1: { shape: flat, diameter: 10, flute: 20, stickout: 40, holder: er32 }
stock: { box: { min: [-50, -30, -20], max: [50, 30, 0] } }
fixtures:
  - { name: clamp, mesh: meshes/clamp.stl }
resolution: 1
`;
const FILES = {
  'slot.nc': SLOT,
  'job.yaml': JOB,
  'clamp.stl': asciiStl(boxCorners([50, -10, -100], [70, 10, 5])),
};

let browser, server, page, faults;
beforeAll(async () => ([browser, server] = await Promise.all([launchChromium(), serve(folderWith())])));
afterAll(() => browser.close());
beforeEach(async () => {
  page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
  faults = faultsOf(page);
  await page.goto(server.url);
});
afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

const button = (name) => page.getByRole('button', { name, exact: true });
const press = (name) => button(name).click();
const field = (name) => page.getByLabel(name, { exact: true });
const finding = (text) => page.locator('.findings > li > button', { hasText: text }).first();
const standing = () => standingOf(page, 120);
const savedJob = async () => parse(Buffer.from((await savedJobOf(page))['job.yaml']).toString());
const digestOnPage = () => page.locator('.standing').getAttribute('data-digest');
const verifiedFrom = (files) => aircut(folderWith(files), 'verify', 'job.yaml', '--json').json;

async function retypeLine(text) {
  await until(() => page.locator('.cm-focused').isVisible());
  await page.keyboard.press('Shift+Home');
  await page.keyboard.type(text);
}

/** The page sends one draft at a time, so holding that one back spares the checks of a half-typed job. */
async function withoutChecks(work) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  const hold = (route) => released.then(() => route.continue());
  await page.route('**/api/drafts/*', hold, { times: 1 });
  await work();
  release();
}

longTest(
  'a real program, its STEP part and a vise go from an empty page to failed, fixed and passed',
  async () => {
    const good = readFileSync(shared('corpus/nc/fanuc/nist_d2mi_904_OP1.NC'), 'latin1');
    const lines = good.split('\n');
    const at = lines.findLastIndex((line) => /G0?0 .*Z\d*\.\d/.test(line) && !/G28|G53/.test(line));
    const slipped = lines.with(at, 'G0 X2. Y-1. Z-.4\r').join('\n');
    await withoutChecks(async () => {
      await page.locator('input[type=file]').setInputFiles([
        { name: 'OP1.NC', mimeType: 'text/plain', buffer: Buffer.from(slipped, 'latin1') },
        {
          name: '904.stp',
          mimeType: 'text/plain',
          buffer: readFileSync(shared('corpus/meshes/nist_827-9999-904.stp')),
        },
      ]);
      await field('Machine').selectOption('haas-vf2');
      await press('Fill in from the program');
      await field('Fixture 1 vise grip').waitFor({ timeout: 120_000 });
      // What only the machinist knows: the blank that NIST's setup sheet gives, and how it is held.
      const typed = {
        'from X': -0.1,
        'from Y': -3.458,
        'from Z': -0.8108,
        'to X': 4.137,
        'to Y': 0.72,
        'to Z': 0.1892,
      };
      for (const [name, inches] of Object.entries(typed))
        await field(`Stock box ${name}`).fill(String(inches));
      await field('Fixture 1 vise grip').fill('1/4');
      await field('Fixture 1 vise parallel').fill('0.03');
      const guesses = page.locator('.guess button');
      while ((await guesses.count()) > 0) await guesses.first().click();
    });
    expect(await standing()).toBe('Failed');

    await finding(/rapid/i).click();
    await press(`Edit line ${at + 1}`);
    await page.locator('.cm-lint-marker-error').first().waitFor();
    await withoutChecks(() => retypeLine(lines[at].trim()));
    expect(await standing()).toBe('Passed');
    const saved = await savedJobOf(page);
    expect(Buffer.from(saved['OP1.NC']).toString('latin1')).toBe(good);
    expect(verifiedFrom(saved)).toMatchObject({ verdict: 'passed', digest: await digestOnPage() });
  },
  300_000,
);

test('an edit is judged without asking, and a verdict never stands for a job that has changed since', async () => {
  await dropOn(page, FILES);
  expect(await standing()).toBe('Passed');
  await press('Program');
  await page.locator('.cm-line', { hasText: 'G1 X20.' }).click();
  await page.keyboard.press('End');
  // The picture is held back, so that the finding is clicked before it has come.
  let showPicture;
  const isClicked = new Promise((resolve) => (showPicture = resolve));
  await page.route('**/api/drafts/*/events*', (route) => isClicked.then(() => route.continue()));
  await retypeLine('G1 X43.5 F600.');
  expect(await page.locator('.standing').innerText()).toBe('Checking');
  expect(await standing()).toBe('Passed');

  await finding('clamp').click();
  const picture = page.waitForResponse('**/api/drafts/*/events*');
  showPicture();
  await (await picture).finished();
  await field('Why it is safe').fill('measured');
  await press('Accept');
  await page.getByText('1 accepted').waitFor();
  // The acceptance follows its block, and does not cover the crash that then takes its line's number.
  await page.locator('.cm-line', { hasText: 'G0 Z-3.' }).click();
  await page.keyboard.press('End');
  await page.keyboard.type('\nG1 X-58. F500.');
  expect([await standing(), await page.getByText('1 accepted').count()]).toEqual(['Passed', 1]);
  await page.keyboard.type('\nX60.');
  expect(await standing()).toBe('Failed');

  const saved = await savedJobOf(page);
  expect(Buffer.from(saved['slot.nc']).toString()).toContain('G0 Z-3.\r\nG1 X-58. F500.\r\nX60.\r\nG1 X43.5');
  expect(Buffer.from(saved['job.yaml']).toString()).toMatch(/^# Kept.*lines: 9, why: measured/s);
  expect(verifiedFrom(saved).digest).toBe(await digestOnPage());
});

test('an acceptance or a confirmation does not pass on to other blocks or to another program', async () => {
  const crash = SLOT.replace('G1 X20. F600.\r\nG0', 'G1 X46. F600.\r\nX20.\r\nG0');
  const accepting = `${JOB}accept: [{ kind: collision, lines: 7, why: a soft clamp }]\n`;
  const dropNext = async (files) => {
    const digest = await digestOnPage();
    await dropOn(page, files);
    await until(async () => (await digestOnPage()) !== digest);
    return standing();
  };
  await dropOn(page, { ...FILES, 'slot.nc': crash, 'job.yaml': accepting });
  expect(await standing()).toBe('Passed');
  expect(await page.locator('.heading').innerText()).toContain('Accepted: 1 error.');
  // A changed program keeps the acceptance of its unchanged block, but the setup must be confirmed again.
  expect(await dropNext({ 'slot.nc': `(NEXT PGM OP2)\r\n${crash}` })).toBe('Incomplete');
  const guesses = page.locator('.guess button');
  expect(await guesses.count()).toBe(4);
  await withoutChecks(async () => {
    while ((await guesses.count()) > 0) await guesses.first().click();
  });
  // The same text with other line ends is the same program.
  await dropOn(page, { 'slot.nc': `(NEXT PGM OP2)\n${crash.replaceAll('\r', '')}` });
  expect([await standing(), await guesses.count()]).toEqual(['Passed', 0]);
  expect(await dropNext({ 'slot.nc': `(NEXT PGM OP2)\r\n${crash.replace('X46.', 'X49.')}` })).toBe('Failed');
  await press('Undo');

  // Only a comment names it, so it is no subprogram.
  await dropOn(page, { 'OP2.nc': `(SECOND SIDE)\r\n${crash}` });
  await page.getByText('does not use OP2.nc').waitFor();
  await press('Make main: OP2.nc');
  expect(await standing()).toBe('Failed');
  expect(await savedJob()).toMatchObject({ guessed: ['offsets', 'tools', 'stock', 'fixtures'] });

  await press('Undo');
  await press('Program');
  await page.locator('.cm-line', { hasText: 'X46.' }).click();
  await page.keyboard.press('End');
  await retypeLine('G1 X49. F600.');
  expect(await standing()).toBe('Failed');
});

longTest('two tabs each keep their own job and files through a reload', async () => {
  const context = await browser.newContext();
  const [first, second] = [await context.newPage(), await context.newPage()];
  await first.goto(server.url);
  await dropOn(first, { 'part.nc': 'G0 X1.\nM30\n' });
  await standingOf(first);
  await second.goto(`${server.url}/#/verify`);
  await second.getByText('main program').waitFor();
  await dropOn(second, { 'part.nc': 'G0 X2.\nM30\n' });
  await second.getByText('replacing the earlier one').waitFor();
  await standingOf(second);
  await first.reload();
  await first.getByText('main program').waitFor();
  expect(Buffer.from((await savedJobOf(first))['part.nc']).toString()).toBe('G0 X1.\nM30\n');
  await context.close();
});

test('a mistake is worded for the form and shown at its field, and figures are read as people type them', async () => {
  await dropOn(page, FILES);
  const drawing = page.getByRole('img', { name: /^Drawing of tool 1/ });
  await field('Tool 1 diameter').fill('12,5');
  expect(await drawing.getAttribute('aria-label')).toContain('Ø12.5 mm flat');
  await field('Tool 1 flute').fill('90');
  expect(await standing()).toBe('Not checked');
  expect(await page.getByRole('alert').innerText()).toMatch(/^Tool 1 flute: .*longer than the stickout/);
  await press('Show the field');
  await until(() => field('Tool 1 flute').evaluate((input) => input.matches(':focus[aria-invalid]')));
  await field('Tool 1 flute').fill('3/4 in');

  await page.getByText("The control's switches").click();
  await press('Add to Control answers');
  await field('Control answers 1').fill('7');
  await field('Control keep offsets').selectOption('yes');
  expect(await standing()).toBe('Passed');
  const inMillimetres = verifiedFrom(await savedJobOf(page));
  await field('Units').selectOption('inches');
  expect(await field('Tool 1 flute').inputValue()).toBe('0.75');
  expect(await savedJob()).toMatchObject({
    control: { answers: [7], keepOffsets: true },
    tools: { 1: { diameter: '12.5 mm' } },
  });
  expect(verifiedFrom(await savedJobOf(page)).stock).toEqual(inMillimetres.stock);
});

test('picking sets the zero, lays the part in its stock, and places the work on the table', async () => {
  const stock =
    'stock: { box: { min: [0, 0, -20], max: [100, 60, 5] } }\npart: { box: { min: [10, 10, -40], max: [90, 50, -25] } }';
  await dropOn(page, { 'slot.nc': SLOT, 'job.yaml': JOB.replace(/^stock.*\nfixtures.*\n.*/m, stock) });
  const pickAtCentre = async (name, times = 1) => {
    await until(() => button(name).isEnabled());
    await press(name);
    await page.keyboard.press('2');
    await page.keyboard.press('f');
    for (let pick = 0; pick < times; pick++) await page.keyboard.press('Enter');
  };
  await pickAtCentre("Zero at a face's middle: G54");
  expect(await savedJob()).toMatchObject({
    offsets: { G54: [50, 30, 105] },
    stock: { at: [-50, -30, -5] },
    part: { at: [-50, -30, -5] },
  });
  await pickAtCentre('Move by picking: Part', 2);
  expect((await savedJob()).part.at).toEqual([-50, -30, 25]);

  await until(() => button('Place on the table: G54').isEnabled());
  await press('Place on the table: G54');
  for (const key of '2xx') await page.keyboard.press(key);
  const { width, height } = await page.locator('.canvas').boundingBox();
  await page.locator('.canvas').click({ position: { x: width * 0.2, y: height / 2 } });
  const [x, y, z] = (await savedJob()).offsets.G54;
  expect([x < 0, Math.abs(y - 30) < 5, z]).toEqual([true, true, 25]);
});

test('a program and a tool list are filled in, advised, confirmed and passed, all in inches', async () => {
  await dropOn(page, {
    'p.nc': 'G20 G90 G54\nT3 M6\nS8000 M3\nG0 X0 Y0\nG43 H3 Z0.5\nG1 Z-0.45 F10.\nX2.\nG0 Z0.5\nM30\n',
    'shop.csv': 'tool,shape,diameter,flute,stickout,holder\n3,flat,1/4,0.46,0.47,er20\n',
  });
  await press('Fill in from the program');
  await field('Fixture 1 vise grip').fill('2.5 mm');
  expect(await standing()).toBe('Incomplete');
  await finding('holder').click();
  await press('Apply the advised stickout');
  expect(Number(await field('Tool 3 stickout').inputValue())).toBeCloseTo(0.45 + 2 / 25.4, 1);
  for (const check of ['stock', 'fixtures', 'offsets']) await press(`Confirm the guesses for ${check}`);
  expect(await standing()).toBe('Passed');
  expect(String(await downloadBy(page, 'Save setup sheet'))).toContain('vise-fixed-jaw');
  // The list states no units, so its quarter inch becomes a quarter of a millimetre.
  await field('Units').selectOption('mm');
  await button('Confirm tools').waitFor();
  await press('Undo');
  await press('Verify');
  await page.locator('.program #line-7').click();
  await page.getByText('10.0 in/min').or(page.getByText('0.0 in/min')).first().waitFor();
  expect((await server.call('/api/runs/latest')).body).toMatchObject({ verdict: 'passed', findings: [] });
});

test('no dropped file is passed over in silence, and a reload or a slip loses nothing', async () => {
  await dropOn(page, {
    'notes.txt': 'Hold it in the small vise.',
    'main.nc': 'G21 G55\nT1 M6 (50MM FACE MILL)\nS900 M3\nG0 X-80. Y0.\nG43 H1 Z-1.\nM98 P2000\nM30\n',
    'design.stl': asciiStl(boxCorners([-50, -50, -30], [50, 50, 0])),
  });
  await page.locator('input[type=file]').dispatchEvent('cancel');
  await page.getByText('No file was chosen.').waitFor();
  await dropOn(page, { 'job.zip': 'PK\x03\x04' });
  await page.getByText('job.zip: the zip is damaged or cut short').waitFor();
  await dropOn(page, { 'O2000.nc': 'O2000\nG1 X80. F300.\nM99\n' });
  await page.getByText('subprogram', { exact: true }).waitFor();
  expect(await page.getByRole('status').innerText()).toContain('does not use notes.txt, so');
  expect(await field('Use of design.stl').inputValue()).toBe('part');
  for (const name of ['Describe tool 1', 'Add stock: Box']) await press(name);
  expect(await field('Tool 1 diameter').inputValue()).toBe('50');
  for (const solid of ['Stock', 'Part']) await field(`${solid} work offset`).selectOption('G55');
  for (const name of ['Start again', 'Undo', 'Redo', 'Undo']) await press(name);
  expect(await standing()).toBe('Failed');
  const digest = await digestOnPage();

  await page.reload();
  await button('Confirm tool 1').waitFor();
  expect([await standing(), await digestOnPage()]).toEqual(['Failed', digest]);
  expect(String(await downloadBy(page, 'Save report'))).toContain('gouge');
  expect((await server.call('/api/runs/latest')).body).toMatchObject({
    program: 'main.nc',
    digest,
    findings: [{ kind: 'gouge' }],
  });
});

test('a run reopens as it was typed in this browser, and as it was checked in any other', async () => {
  await dropOn(page, FILES);
  await press('Verify');
  await press('Edit the job');
  expect(Buffer.from((await savedJobOf(page))['job.yaml']).toString()).toContain('holder: er32');
  const { run, stock } = (await server.call('/api/runs/latest')).body;

  await page.close();
  page = await browser.newPage();
  await page.goto(`${server.url}/#/runs/${run}`);
  expect(verifiedFrom(await savedJobOf(page))).toMatchObject({ verdict: 'passed', stock });
  await press('Edit the job');
  await field('Use of clamp.obj').waitFor();
  expect(await standing()).toBe('Passed');
});

test("a program's mistake shows at its line, and a long job can be cancelled", async () => {
  await dropOn(page, { 'bad.nc': `${'G0 X1\n'.repeat(500)}G1 X\n` });
  expect(await standing()).toBe('Failed: bad program');
  await press('Show the line');
  expect(await page.locator('.cm-lintRange-error').innerText()).toBe('G1 X');
  await press('Setup');
  await dropOn(page, { 'long.nc': `G0 X90\nF900\n${'G3 I-90\n'.repeat(200_000)}` });
  await page.getByRole('heading', { name: 'long.nc' }).waitFor();
  await press('Verify');
  await until(async () => (await field('Verifying').evaluate((bar) => bar.value)) > 0);
  await press('Cancel');
  await until(async () => (await server.call('/api/runs/latest')).body.status === 'cancelled');
});

test('the first screen leads to a crash, and axe finds nothing serious on the way, in either theme or on a phone', async () => {
  const demo = await serve(folderWith(), '--demo');
  const found = [];
  const look = async () => {
    for (const [width, colorScheme] of [
      [390, 'dark'],
      [1200, 'light'],
    ].slice(0, IS_QUICK ? 1 : 2)) {
      await Promise.all([page.setViewportSize({ width, height: 800 }), page.emulateMedia({ colorScheme })]);
      await page.locator(`html[data-theme=${colorScheme}]`).waitFor();
      found.push(
        ...(await accessFaultsOf(page)).map((fault) => `${page.url().split('#')[1]} ${width} ${fault}`),
      );
    }
  };
  await page.goto(demo.url);
  await page.getByRole('link', { name: /^Open this simulated/ }).waitFor();
  // Drawing a moving machine with no graphics card would take most of the time.
  for (const twin of ['mikron-ucp710', 'fadal-vmc', 'zeeko-irp200'])
    await demo.post(`/api/twins/${twin}/commands`, { type: 'hold' });
  await look();
  await press('Explore a crash');
  await page.locator('.contact', { hasText: ' hits ' }).waitFor();
  await look();
  await press('Edit the job');
  await page.getByText('All other keys').click();
  expect(await standing()).toBe('Failed');
  await finding(' hits ').click();
  await look();
  await page.getByRole('button', { name: /^Edit line/ }).click();
  await page.locator('.cm-lint-marker-error').first().waitFor();
  await look();
  await demo.stop();
  expect(found).toEqual([]);
}, 180_000);
