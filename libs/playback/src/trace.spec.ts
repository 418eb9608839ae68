import { evolve, INITIAL_STATE } from '@aircut/twin';
import { expectClose, simulate } from '../../../test/support/jobs.js';
import { nextBlockEnd, previousBlockEnd, timeOfLine } from './blocks.js';
import { ClearanceGauge } from './clearance-gauge.js';
import { seriesOf } from './series.js';
import { tipLines } from './tip-lines.js';
import { Trace } from './trace.js';

function traceOf(program, options) {
  const run = simulate(program, options);
  const trace = new Trace(run.job.machine, evolve(INITIAL_STATE, run.events[0]));
  for (const event of run.events.slice(1)) trace.append(event);
  return { trace, ...run };
}
const wall = { name: 'wall', box: { min: [100, -50, -50], max: [110, 50, 10] } };
const { trace, job } = traceOf('T1 M6\nG0 Z0\n(A NOTE)\nG1 X60 F600\nY30\nG0 Z20', { fixtures: [wall] });
const place = (time) => [trace.frameAt(time).line, ...trace.frameAt(time).tip];

test('stepping visits the end of each block, forwards and back', () => {
  const times = [0];
  while (times.at(-1) < trace.end) times.push(nextBlockEnd(trace, times.at(-1)));
  expect(times.slice(2).map(place)).toEqual([
    [2, 0, 0, 100],
    [4, 60, 0, 100],
    [5, 60, 30, 100],
    [6, 60, 30, 120],
  ]);
  expect(times.slice(1).map((time) => previousBlockEnd(trace, time))).toEqual(times.slice(0, -1));
});

test('a line is found by its number, and a comment by what follows it', () => {
  expect([5, 3].map((line) => place(timeOfLine(trace, 0, line, trace.end)))).toEqual([
    [5, 60, 30, 100],
    [2, 0, 0, 100],
  ]);
});

test('a frame in mid-cut has the feed, the tool and the gap', () => {
  const frame = trace.frameAt(timeOfLine(trace, 0, 4, 0) - 3);
  expect([frame.tool.id, Math.abs(frame.feed - 600) < 5]).toEqual(['1', true]);
  expect(new ClearanceGauge(job).least(frame, 100)).toBeCloseTo(
    Math.min(95 - frame.tip[0], Math.hypot(80 - frame.tip[0], 30)),
    3,
  );
});

test('thinning keeps corners and reversals, and draws a turning table as a curve', () => {
  const steps = Array.from({ length: 200 }, (_, step) => `X${step + 1}`).join('\n');
  expect(
    tipLines(traceOf(`G0 Z0\nG1 F900\n${steps}\nX150\nY9`).trace, 0.01).feeds.ends.filter(
      (_, at) => at % 6 === 3,
    ),
  ).toEqual([200, 150, 150]);
  const { ends } = tipLines(
    traceOf('G0 X50 Z0\nG1 C360 F9000', { machine: 'generic-xyzac' }).trace,
    0.01,
  ).feeds;
  for (let at = 0; at < ends.length; at += 6)
    expect(Math.hypot(ends[at] + ends[at + 3], ends[at + 1] + ends[at + 4]) / 2).toBeCloseTo(50, 1);
});

test('a plot keeps a spike that is shorter than its bins', () => {
  const spiky = traceOf('G4 P100.\nG0 X7\nX0\nG4 P130.').trace;
  expect(Math.max(...seriesOf(spiky, 0, spiky.end, 5).axes[0])).toBe(7);
});

test('forgetting old samples changes no later frame', () => {
  const live = traceOf('T1 M6\nG0 Z0\nS500 M3\nG1 X60 F600\nM5\nY30').trace;
  const before = live.frameAt(live.end - 4);
  live.dropBefore(before.sample - 1);
  const after = live.frameAt(live.end - 4);
  expectClose([...after.tip, after.spindleSpeed, after.feed], [...before.tip, 500, before.feed], 0);
});

test('the feed over a turning table is along the curve', () => {
  const turning = traceOf('G0 X50 Z0\nG1 C720 F3600', { machine: 'generic-xyzac' }).trace;
  expect(turning.frameAt(turning.end - 6).feed / (10 * 2 * Math.PI * 50)).toBeCloseTo(1, 2);
});

test("a laser's feed is that of its line, which sweeps the work while the tip stands on a rotary axis", () => {
  const tools = { 1: { shape: 'laser', sensor: 'keyence-lj-g015', rate: 1 } };
  const sweep = traceOf('T1 M6\nG43 H1\nG0 X0 Y0 Z20 B25\nG93 G1 B-25 F8', {
    machine: 'zeeko-irp200',
    tools,
  }).trace;
  // 50 degrees, 8 times a minute, with the line 73.475 mm from the B axis.
  expect(sweep.frameAt(sweep.end - 4).feed / ((400 * Math.PI * 73.475) / 180)).toBeCloseTo(1, 2);
});
