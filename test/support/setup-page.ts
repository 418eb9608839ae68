import { readFileSync } from 'node:fs';
import axeCore from 'axe-core';
import { unzipSync } from 'fflate';
import { until } from './cli.js';

/** Gathers script errors, complaints of three.js, breaches of the page's policy, and requests to any other host. */
export function faultsOf(page) {
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'console',
    (message) => /THREE|[Ss]ecurity.[Pp]olicy/.test(message.text()) && faults.push(message.text()),
  );
  page.on(
    'request',
    (request) =>
      /^(http:\/\/127\.0\.0\.1:|file:|data:|blob:)/.test(request.url()) || faults.push(request.url()),
  );
  return faults;
}

/** Drops files, given by name as text, on whatever page is open. */
export async function dropOn(page, files) {
  await page.getByRole('navigation').waitFor();
  await until(() =>
    page.evaluate((entries) => {
      const { DataTransfer, DragEvent, document } = globalThis;
      const dataTransfer = new DataTransfer();
      for (const [name, text] of entries) dataTransfer.items.add(new File([text], name));
      return !document.body.dispatchEvent(
        new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }),
      );
    }, Object.entries(files)),
  );
  await page.getByRole('region', { name: 'Files' }).getByRole('listitem').first().waitFor();
}

/** The setup page's word for the job as it now stands. */
export async function standingOf(page, seconds = 60) {
  const isBusy = async () => (await page.locator('.heading progress').count()) > 0;
  await until(async () => !(await isBusy()), seconds);
  return page.locator('.standing').innerText();
}

export async function downloadBy(page, button) {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: button, exact: true }).click(),
  ]);
  return readFileSync(await download.path());
}

export const savedJobOf = async (page) => unzipSync(await downloadBy(page, 'Save job'));

/** What axe calls serious or critical, and any sideways scrolling of the whole page. */
export async function accessFaultsOf(page) {
  await page.evaluate(axeCore.source);
  return page.evaluate(async () => {
    const { axe, document, innerWidth } = globalThis;
    const { violations } = await axe.run({ resultTypes: ['violations'] });
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    const wide = [...document.querySelectorAll('html, main, .form')].filter(
      (each) => each.scrollWidth > Math.min(innerWidth, each.clientWidth) + 1,
    );
    return [
      ...serious.flatMap(({ id, nodes }) =>
        nodes.slice(0, 3).map(({ html }) => `${id}: ${html.slice(0, 160)}`),
      ),
      ...wide.map((each) => `too wide: ${each.tagName} ${each.className}`),
    ];
  });
}
