import { mirrored, planned, reports } from '../../../test/support/mirrors.js';

test('a machine whose lines have moved is not said to rapid while it feeds', () => {
  const blocks = 'G0 X-20 Y0 Z20 | Z1 | G1 X10 Z-2 F400 | G0 Z20';
  const kindsFor = (actual) => mirrored(planned(blocks), reports(planned(actual), { every: 0.02 })).kinds;
  expect(kindsFor(blocks.replace('Z1 | ', ''))).toEqual(['divergence']);
  expect(kindsFor(blocks.replace('Z1 | ', 'Z-9 | '))).toContain('rapid-into-stock');
});

test.each([
  ['never reports a tool', [], 0],
  ['reports each tool', ['1', '2'], 0],
  ['reports only the second', [null, '2'], 1],
  ['reports an empty spindle first', ['0', '2'], 1],
])('a control that %s', (_, tools, count) => {
  const good = planned(
    'G0 X-40 Y0 | Z-3 | G1 X0 | G0 Z50 | T2 M6 | G43 H2 M3 | G0 X-40 Y9 | Z-3 | G1 X0 | G0 Z50',
  );
  const events = reports(good).flatMap((event) => {
    const planned = good.plan.trace.frameAt(event.time).tool?.id;
    const tool = tools[planned - 1];
    return tool ? [{ type: 'ToolSelected', time: event.time, tool }, event] : [event];
  });
  const doubts = mirrored(good, events).ofType('AssumptionMade');
  expect(doubts.filter(({ message }) => message.includes('reported no tool'))).toHaveLength(count);
});
