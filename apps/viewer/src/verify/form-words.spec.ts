import { simulate, TOOL } from '../../../../test/support/jobs.js';
import { inFormWords } from './form-words.js';

const PROGRAM = 'G21 G90\nT1 M6\nS900 M3\nG0 X0. Y0.\nG43 H1 Z20.\nG1 Z-1. F100.\nX20.\nM30\n';
const STOCK = { size: [60, 60, 20], zero: 'top' };

const remediesOf = (job) =>
  simulate(PROGRAM, job).events.flatMap(({ type, remedy }) =>
    type === 'AssumptionMade' && remedy !== undefined ? inFormWords(remedy) : [],
  );

test.each([
  ['nothing', { offsets: undefined, tools: undefined }, 'Place G54 under Work origins.'],
  [
    'a tool with no lengths or holder',
    { tools: { 1: { shape: 'flat', diameter: 10 } } },
    'Choose a holder under Tools, or None if the spindle grips the tool itself.',
  ],
  [
    'too coarse a grid',
    { stock: STOCK, resolution: 5, tools: { 1: { ...TOOL, diameter: 2 } } },
    'Under All other keys, set the stock grid to 1 or less.',
  ],
])('a job that gives %s is told of fields, and not of keys', (_, job, words) => {
  const remedies = remediesOf(job);
  expect(remedies).toContain(words);
  expect(remedies.filter((remedy) => remedy.includes('"') && !remedy.includes('machine'))).toEqual([]);
});

test('only a guessed tool loses the dot of its name', () =>
  expect(inFormWords('tools.csv has it. The job lists tools.3 and tools.4 as guessed.')).toBe(
    'tools.csv has it. Not yet confirmed: tool 3 and tool 4.',
  ));
