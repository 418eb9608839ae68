// Takes the manual's pictures from the built product, on a server and a store of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { launchChromium } from '../test/support/browser.js';

/** The 3D view gives no sign that it has finished drawing, and the stock is cut in a worker. */
const SETTLING_MS = 4000;

const demo = (...paths) => paths.map((path) => [basename(path), readFileSync(`twin-models/${path}`, 'utf8')]);
const tutorial = readFileSync('docs/start/first-check.md', 'utf8');
const tutorialFiles = [...tutorial.matchAll(/^```(?:gcode|yaml) file=(\S+)\n([^]*?)^```$/gm)].map(
  ([, name, text]) => [name, text],
);

async function addressOf(server) {
  for await (const line of createInterface(server.stdout)) {
    const address = /http:\/\/127\.0\.0\.1:\d+/.exec(line);
    if (address !== null) return address[0];
  }
  throw new Error('The server ended before it gave its address.');
}

async function takePictures(browser, address) {
  const take = async (name, files, prepare) => {
    const page = await browser.newPage({ viewport: { width: 1200, height: 760 } });
    await page.goto(address);
    await page.getByRole('heading', { name: 'Twins' }).waitFor();
    await page.waitForFunction(
      (entries) => {
        const { DataTransfer, DragEvent, document, location } = globalThis;
        if (location.href.includes('verify')) return true;
        const dataTransfer = new DataTransfer();
        for (const [file, text] of entries) dataTransfer.items.add(new File([text], file));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
        return false;
      },
      files,
      { polling: 500 },
    );
    await prepare(page, async () => {
      await page.getByRole('button', { name: 'Verify', exact: true }).click();
      await page.getByRole('button', { name: 'Edit the job' }).waitFor();
    });
    await page.waitForTimeout(SETTLING_MS);
    await page.screenshot({ path: `docs/images/${name}.png` });
    await page.close();
  };

  await take(
    'crash',
    demo('mikron-ucp710/demo-crash.yaml', 'mikron-ucp710/demo-crash.mpf'),
    async (page, verify) => {
      await verify();
      await page
        .getByRole('button', { name: / hits / })
        .first()
        .click();
    },
  );
  await take('incomplete', tutorialFiles.slice(0, 1), async (page, verify) => {
    await verify();
    await page.locator('summary', { hasText: 'What was checked' }).waitFor();
  });
  await take('setup', tutorialFiles, (page) => page.locator('.standing[data-digest]').waitFor());
  await take(
    'cut-part',
    demo('fadal-vmc/demo-clean.yaml', 'fadal-vmc/demo-clean.nc'),
    async (page, verify) => {
      await verify();
      await page.getByLabel('Time', { exact: true }).press('End');
      await page.getByRole('button', { name: 'Fit work' }).click();
    },
  );
}

mkdirSync('docs/images', { recursive: true });
const data = mkdtempSync(join(tmpdir(), 'aircut-pictures-'));
const browser = await launchChromium();
// With AIRCUT_STORE set, the pictures' runs would land in that database.
const server = spawn(
  process.execPath,
  ['dist/apps/cli/src/main.js', 'serve', '--port', '0', '--data', data],
  {
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { PATH: process.env.PATH },
  },
);
const ended = once(server, 'exit');
try {
  await takePictures(browser, await addressOf(server));
} finally {
  server.kill();
  await Promise.all([ended, browser.close()]);
  rmSync(data, { recursive: true });
}
