import { mirrored, planned, reports, ROUND_THE_CLAMP } from '../../../test/support/mirrors.js';

const SLOTS = 'G0 X-40 Y0 | Z-3 | G1 X36 | Y12 | X-40 | G0 Z10';
const rushesIn = ({ findings }) => findings.filter(({ message }) => message.includes('fastest feed'));

test.each([true, false])(
  'a rapid in place of a feed is a divergence, though the path is the same; lines: %s',
  (hasLine) => {
    const slipped = planned(SLOTS.replace('X-40 | G0 Z10', 'G0 X-40 | Z10'));
    const told = mirrored(planned(SLOTS), reports(slipped, { every: 0.05, hasLine }));
    expect(rushesIn(told)).toMatchObject([
      { kind: 'divergence', severity: 'error', line: slipped.findings[0].line },
    ]);
  },
);

test('a rush that only one sample shows is no error, and no all-clear', () => {
  const slipped = planned(SLOTS.replace('X-40 | G0 Z10', 'G0 X-40 | G1 Z-2'));
  const told = mirrored(planned(SLOTS.replace('G0 Z10', 'Z-2')), reports(slipped, { every: 0.4 }));
  expect(rushesIn(told)).toEqual([]);
  expect(told.ofType('AssumptionMade')).toContainEqual(
    expect.objectContaining({ state: 'assumed', message: expect.stringContaining('For a moment') }),
  );
});

test('a rapid in place of a slow plunge is no all-clear, though the tool has faster feeds', () => {
  const blocks = 'G0 X-40 Y0 | Z-3 | G1 X0 F9000 | Z-6 F200 | G1 X30 F9000 | G0 Z10';
  const doubtsIn = (actual) =>
    mirrored(planned(blocks), reports(planned(actual), { every: 0.02 })).told.filter((each) =>
      (each.finding ?? each).message?.includes('fastest feed'),
    );
  expect(doubtsIn(blocks)).toEqual([]);
  expect(doubtsIn(blocks.replace('Z-6', 'G0 Z-6'))).toHaveLength(1);
});

test('a good machine raises none at any pace or rate, with a sudden override, or when its samples arrive in bursts', () => {
  const good = planned(ROUND_THE_CLAMP);
  const hurried = ({ time, ...event }) => ({ ...event, time: time < 4 ? time : 4 + (time - 4) / 2 });
  const bunched = ({ time, ...event }, at) => ({
    ...event,
    time: at % 40 < 10 ? time + 0.049 * (10 - (at % 40)) : time,
  });
  const forms = [0.5, 1, 5, 20].flatMap((pace) =>
    [0.01, 0.1].map((every) => reports(good, { pace, every, noise: 0.05, hasLine: pace > 1 })),
  );
  const even = reports(good, { every: 0.05 });
  const doubtsIn = (events) =>
    mirrored(good, events)
      .told.map((each) => (each.finding ?? each).message ?? '')
      .filter((words) => words.includes('fastest feed'));
  const all = [...forms, even.map(hurried), even.map(bunched)];
  expect(all.map(doubtsIn)).toEqual(all.map(() => []));
});
