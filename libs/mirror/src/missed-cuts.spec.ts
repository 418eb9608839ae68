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
