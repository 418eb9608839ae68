import { TOOL } from '../../../test/support/jobs.js';
import { mirrored, planned, reports } from '../../../test/support/mirrors.js';

const HOLE = 'G0 X0 Y0 | Z2 | G1 Z-12 | G0 Z2 | G4 P3000 | G0 Z40';
/** As from a source that sends only what has changed. */
const onlyChanges = (events) =>
  events.filter(({ axes }, at) => !axes || JSON.stringify(axes) !== JSON.stringify(events[at - 1].axes));
const doubtsOf = (blocks) =>
  mirrored(planned(HOLE), onlyChanges(reports(planned(blocks), { every: 0.05 })))
    .ofType('AssumptionMade')
    .filter(({ state, message }) => state === 'assumed' && message.includes('not seen'));

test('a hole that is left out while the machine stands silent keeps the cycle from passing', () => {
  expect(doubtsOf(HOLE.replace('G1 Z-12', 'M8'))).toHaveLength(1);
  expect(doubtsOf(HOLE)).toEqual([]);
});

test.each([
  ['next', 'T1 Z-12 | T2 Z-4'],
  ['last', 'T2 Z-4 | T1 Z-12'],
])('a short hole is told, though the axes go as low with the %s tool', (_, holes) => {
  const job = { tools: { 1: { ...TOOL, stickout: 45 }, 2: { ...TOOL, stickout: 30 } } };
  const blocksOf = (text) =>
    text.replace(/T(\d) (\S+)/g, 'G0 Z50 | T$1 M6 | G43 H$1 M3 | G0 X0 Y0 | Z1 | G1 $2 F900 | G0 Z50');
  const messagesFor = (actual) =>
    mirrored(planned(blocksOf(holes), job), reports(planned(blocksOf(actual), job))).findings.map(
      ({ message }) => message,
    );
  expect(messagesFor(holes)).toEqual([]);
  expect(messagesFor(holes.replace('Z-12', 'Z-5'))).toEqual([
    expect.stringContaining('left out part of this cut'),
  ]);
});
