import { readFileSync } from 'node:fs';
import { Trace } from '@aircut/playback';
import { evolve, INITIAL_STATE } from '@aircut/twin';
import { expectClose, simulate } from '../../../../test/support/jobs.js';
import { seeded } from '../../../../test/support/random.js';
import { TurnedFrames } from './turned-frames.js';

/** The readout each time that a line ends. */
function readouts(program, options) {
  const { job, events, failure } = simulate(program, options);
  expect(failure).toBeUndefined();
  const trace = new Trace(job.machine, evolve(INITIAL_STATE, events[0]));
  for (const event of events.slice(1)) trace.append(event);
  const frames = new TurnedFrames(job, trace);
  while (frames.read(10));
  const { line, time } = trace.samples;
  const all = Array.from({ length: trace.count }, (_, sample) => sample);
  return (wanted) =>
    all
      .filter((sample) => line[sample] === wanted && line[sample + 1] !== wanted)
      .map((sample) => frames.tipAt(trace.frameAt(time[sample])));
}

test('each pass of a loop under CYCLE800 reads as its blocks are written', () => {
  const program = readFileSync('twin-models/mikron-ucp710/demo-clean.mpf', 'utf8').replaceAll(
    /T="\w+"/g,
    'T1',
  );
  const at = readouts(program.replace('G642', 'G60'), {
    machine: 'mikron-ucp710',
    offsets: { G54: [0, 0, 200] },
  });
  expect(at(31)).toHaveLength(6);
  for (const { tip, isTilted } of at(31)) {
    expectClose(tip, [45, -9, 0], 1e-3);
    expect(isTilted).toBe(true);
  }
  expect([...at(13), ...at(43)]).toEqual([undefined, undefined]);
});

test.each([
  ['fanuc', 'G21 G90 G61\nT1 M6\nG68 X5. Y0. R30.\nG43 H1 G0 X10. Y20. Z30.\nM30\n', false],
  [
    'heidenhain',
    'BEGIN PGM P MM\nTOOL CALL 1 Z\nPLANE SPATIAL SPA+30 SPB+0 SPC+45 TURN MB MAX FMAX\nL X+10 Y+20 Z+30 R0 FMAX\nEND PGM P MM\n',
    true,
  ],
])('a turned frame is found in %s', (dialect, program, isTilted) => {
  const [readout] = readouts(program, { machine: 'generic-xyzac', dialect })(4);
  expect(readout).toEqual({ tip: [10, 20, 30].map((value) => expect.closeTo(value, 3)), isTilted });
});

test('seeded planes under G68.2 read as written, with holes drilled in them', () => {
  const random = seeded(3);
  const planes = Array.from({ length: 6 }, () => ({
    origin: random.vector(20).map((value) => value.toFixed(3)),
    angles: [random.integer(-170, 170), random.integer(5, 80), random.integer(-170, 170)],
    tip: random.vector(20).map((value) => Number(value.toFixed(3))),
  }));
  const blocks = planes.flatMap(({ origin: [x, y, z], angles: [i, j, k], tip }) => [
    `G68.2 X${x} Y${y} Z${z} I${i}. J${j}. K${k}.`,
    'G53.1',
    'G0 X0. Y0. Z30.',
    'G83 X5. Y5. Z-5. R2. Q2. F900.',
    'G80 G0 Z30.',
    `G1 X${tip[0].toFixed(3)} Y${tip[1].toFixed(3)} Z${tip[2].toFixed(3)}`,
    'G69',
    'G0 Z90.',
  ]);
  const at = readouts(`G21 G90 G54 G61\nT1 M6\nG43 H1\n${blocks.join('\n')}\nM30\n`, {
    machine: 'generic-xyzac',
    dialect: 'fanuc',
  });
  planes.forEach(({ tip }, plane) => {
    expectClose(at(9 + 8 * plane)[0].tip, tip, 1e-3);
    expect(at(11 + 8 * plane)).toEqual([undefined]);
  });
});
