import { TOOL } from '../../../../test/support/jobs.js';
import { judged, PROGRAM } from '../../../../test/support/verdicts.js';

const tools = { 1: TOOL, 2: TOOL };
const TWO_TOOLS = PROGRAM.replace(
  'M30',
  'T2 M6\nS9000 M3\nG0 X-40. Y12.\nG43 H2 Z20.\nG0 Z-2.\nG1 X36.\nG0 Z20.\nM30',
);

test('a program that changes tools does not pass if nothing loads its first', () => {
  expect(judged(TWO_TOOLS, { tools }).verdict).toBe('passed');
  expect(judged(TWO_TOOLS.replace('T1 M6\n', ''), { tools })).toMatchObject({
    verdict: 'incomplete',
    states: { tools: 'assumed' },
  });
});

test("LinuxCNC's D is a tool, so one that the job lacks is a guess", () => {
  const withD = (id) =>
    judged(PROGRAM.replace('G1 X36.', `G41 D${id} G1 X-20.\nX30.\nG40 X36.`), { dialect: 'linuxcnc' });
  expect([withD(1).verdict, withD(7).verdict]).toEqual(['passed', 'incomplete']);
});

test('nor does a program that empties the spindle, and then uses a tool', () =>
  expect(judged(PROGRAM.replace('T1 M6', 'T0 M6')).verdict).toBe('incomplete'));
