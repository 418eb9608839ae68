import { adaptiveTrials, PARTS, wentWrong } from '../support/adaptive.js';
import { IS_QUICK, longTest } from '../support/quick.js';
import { ADAPTIVE_FILES } from '../support/adaptive-jobs.js';
import { aircut } from '../support/cli.js';
import { folderWith } from '../support/folders.js';

const STARTS = IS_QUICK ? 2 : 20;
const folder = folderWith(ADAPTIVE_FILES);
const scan = (...args) => aircut(folder, 'scan', 'adaptive', ...args, '--json');

test(`five parts from ${STARTS} seeded starts: all end, none collides, and 95% cover 95% of the reachable side`, async () => {
  const halves = [1, 11].map((first) => Array.from({ length: STARTS / 2 }, (_, at) => first + at));
  const trials = (await Promise.all(halves.map(adaptiveTrials))).flat();
  expect(trials).toHaveLength(5 * STARTS);
  expect(trials.filter(wentWrong)).toEqual([]);
  for (const part of PARTS) {
    const covered = trials.filter((trial) => trial.part === part && trial.coverage >= 0.95);
    expect([part, covered.length >= 0.95 * STARTS]).toEqual([part, true]);
  }
}, 900_000);

longTest('each built-in part is scanned clear of everything, over 95% of its reachable side', async () => {
  const trials = await adaptiveTrials([1]);
  expect(trials.filter((trial) => wentWrong(trial) || !(trial.coverage >= 0.95))).toEqual([]);
  expect(trials.map(({ top }) => top)).toEqual(['pointed', 'rounded', 'pointed', 'flat', 'flat']);
});

test.each([
  ['clamped.json', 'holder would strike clamp'],
  ['angle.stl', 'would strike what has been scanned'],
  ['flanged.stl', 'no room'],
])('%s leaves the bracket no room, so the scan holds back and says where', (part, cause) => {
  const { json } = scan(part, '--seed', '1');
  expect(json.status).toBe('completed');
  expect(new Set(json.findings.map(({ kind }) => kind))).toEqual(new Set(['unreachable']));
  expect(json.findings.map(({ message }) => message).join()).toContain(cause);
  expect(json.rings.length).toBeGreaterThan(0);
  expect(json.unscanned.length).toBeGreaterThan(0);
});
