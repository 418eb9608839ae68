import { shippedMachineIds } from '@aircut/formats';
import { jobOf } from '../../../../test/support/jobs.js';
import { machineCaveats } from './machine-caveats.js';

const doubtsOf = (machine) =>
  machineCaveats(jobOf('M30', { machine })).flatMap(({ state, message }) => (state ? message : []));
const changed = (keys) => ({ extends: 'generic-3axis', id: 'changed', ...keys });

test('no shipped machine is doubted', () => {
  expect(shippedMachineIds().flatMap(doubtsOf)).toEqual([]);
});

test("an axis that is given the table's direction is doubted", () => {
  expect(doubtsOf(changed({ joints: { X: { direction: [-1, 0, 0] } } }))).toEqual([
    expect.stringContaining("X runs against the program's X"),
  ]);
});

test('a gauge that is moved without its spindle is doubted', () => {
  expect(doubtsOf(changed({ spindle: { gauge: [0, 0, 900] } }))).toEqual([
    expect.stringContaining('gauge is 100 mm from'),
  ]);
});
