import { add } from '@aircut/geometry';
import { originOfSolids } from '@aircut/scene';
import { FIRST_LINE } from '../../../test/support/cutting.js';
import { planned } from '../../../test/support/mirrors.js';
import { seeded } from '../../../test/support/random.js';
import { timeNearest } from './cut-at.js';
import { cutListOf } from './cut-list.js';
import { StockPlayback } from './stock-playback.js';

// A Ø10 tool cuts a slot, deepens its right half, plunges a hole, and then runs the slot again without cutting.
const BLOCKS =
  'G0 X-40 Y-10 | Z-3 | G1 X40 | Z-6 | X5 | G0 Z5 | X-15 Y10 | G1 Z-8 | G0 Z5 | X-40 Y-10 | Z-3 | G1 X40';
const [SLOT, DEEPER, HOLE] = [2, 4, 7].map((block) => FIRST_LINE + block);

const { job, plan } = planned(BLOCKS, { fixtures: [], resolution: 0.5 });
const cuts = cutListOf(job, plan.trace);
const playback = new StockPlayback(cuts, () => 0);
const onTable = (point) => add(point, originOfSolids(job, 'G54'));
const sampleAt = (point) => cuts.samples[playback.cutAt(onTable(point))];
const lineAt = (point) => plan.trace.samples.line[sampleAt(point)];

test('each floor and wall names the line that left it, and the skin names none', () => {
  playback.seek(Infinity, Infinity);
  const { between } = seeded(4);
  for (let trial = 0; trial < 30; trial++) {
    const angle = between(0, 7);
    expect([
      lineAt([between(-29, -1), between(-14, -6), -3]),
      lineAt([between(-29, 29), -5, between(-2, -1)]),
      lineAt([between(6, 29), between(-14, -6), -6]),
      lineAt([between(6, 29), -15, between(-5, -4)]),
      lineAt([-15 + 5 * Math.cos(angle), 10 + 5 * Math.sin(angle), between(-7, -1)]),
      lineAt([between(0, 29), between(0, 19), 0]),
      lineAt([500, 0, 0]),
    ]).toEqual([SLOT, SLOT, DEEPER, DEEPER, HOLE, undefined, undefined]);
  }
});

test('it gives the instant at which the tool passes, and knows nothing of later cuts', () => {
  playback.seek(Infinity, Infinity);
  const point = [-12, -7, -3];
  const time = timeNearest(plan.trace, sampleAt(point), onTable(point));
  const { line, tip } = plan.trace.frameAt(time);
  expect([line, tip[0]]).toEqual([SLOT, expect.closeTo(onTable(point)[0], 0)]);
  playback.seek(time, Infinity);
  expect([lineAt([-20, -10, -3]), lineAt([20, -10, 0])]).toEqual([SLOT, undefined]);
});
