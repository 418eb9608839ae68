import { GUARDED_MACHINE } from '../../../test/support/driving.js';
import { samplesOf, simulate } from '../../../test/support/jobs.js';

const { M10 } = GUARDED_MACHINE.control.codes;
const codes = { M10, M11: { sets: { valve: false } }, M12: { ...M10, timeout: 1 } };
const machine = { ...GUARDED_MACHINE, control: { codes } };
const run = (blocks, job) => simulate(`G21 T1 M6\nG0 G43 H1 X0 Y0 Z50.\n${blocks}\nM30`, { machine, ...job });
const broken = ({ findings }) => findings.filter(({ kind }) => kind === 'interlock');
const changeOf = ({ events }, name) =>
  events.findLast((event) => event.type === 'SignalChanged' && event.name === name);

test('a vise that opens in the middle of the last feed breaks its interlock there', () => {
  const result = run('M10\nM11\nG1 X100. F600.');
  const { time } = changeOf(result, 'vise');
  expect(time - changeOf(result, 'valve').time).toBeCloseTo(1.5, 9);
  // 1.5 s at 10 mm/s, less the little that is lost in getting up to speed.
  expect(samplesOf(result).find((sample) => sample.time === time).X).toBeCloseTo(14.75, 0);
  expect(broken(result)).toMatchObject([{ line: 5, message: expect.stringContaining('vise is false') }]);
});

test('a feed that ends before the vise opens breaks nothing', () => {
  expect(broken(run('M10\nM11\nG1 X10. F600.\nG0 X900.\nG4 P2000'))).toEqual([]);
});

test('blocks blend as usual while a signal is on its way', () => {
  const contour = 'G1 X2. F600.\nX4.\nX6.\nX8.';
  expect(run(`M10\nM11\n${contour}`).state.time).toBeCloseTo(run(`M10\n${contour}`).state.time, 9);
});

test('the rest of a block comes after its wait for a switch', () => {
  expect(broken(run('G1 X10. F600. M10'))).toEqual([]);
});

test('a switch that comes after its timeout, during the rest of the block, is still late', () => {
  expect(broken(run('G0 X900. M12'))).toMatchObject([
    { message: 'M12 waits for vise to be true, which does not come within 1 s' },
  ]);
});

test('a switch starts as its valve does, unless the job says that it is stuck', () => {
  const feed = 'M10\nG1 X10. F600.';
  expect(broken(run(feed, { control: { signals: { valve: true } } }))).toEqual([]);
  expect(broken(run(feed, { control: { signals: { valve: true, vise: false } } }))).toHaveLength(2);
});
