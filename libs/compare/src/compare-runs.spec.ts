import { evolve, INITIAL_STATE } from '@aircut/twin';
import { simulate, TOOL } from '../../../test/support/jobs.js';
import { comparisonOf } from './compare-runs.js';
import { ComparedRun } from './compared-run.js';
import { headlineOf } from './wording.js';

const HEAD = 'G21 G90\nT1 M6\nS3000 M3\nG0 X0 Y0\nG43 H1 Z5\nG1 Z-2 F600\n';
const SQUARE = 'G1 X40\nY40\nX0\nY0\n';

function comparedRunOf(job, events, texts) {
  const compared = new ComparedRun(job, evolve(INITIAL_STATE, events[0]), texts);
  events.slice(1).forEach((event) => compared.append(event));
  return compared;
}

function run(body, options = {}, head = HEAD) {
  const text = `${head}${body}G0 Z5\nM30\n`;
  const { job, events } = simulate(text, options);
  return comparedRunOf(job, events, [text]);
}

/** A simulated run as a control would log it. `edit` may change a sample, or give other events for it. */
function logged({ trace, scene }, { phase = 0, edit = (event) => event, times } = {}) {
  const axes = scene.machine.named(scene.machine.home);
  const events = [{ type: 'RunStarted', machine: 'm', description: '', setup: null, axes }];
  const even = Array.from({ length: Math.ceil((trace.end - phase) / 0.1) }, (_, at) => phase + at * 0.1);
  for (const time of times ?? even) {
    const { pose, line } = trace.frameAt(time);
    events.push(...[edit({ type: 'AxesSampled', time, line, axes: scene.machine.named(pose) })].flat());
  }
  events.push({ type: 'RunEnded', time: trace.end, outcome: 'completed', errors: 0, warnings: 0 });
  return comparedRunOf({ ...scene, setup: undefined }, events, []);
}

const ofKind = ({ differences }, kind) => differences.filter((each) => each.kind === kind);
const square = run(SQUARE);

describe('simulated runs', () => {
  test('idle time that only moves to the next block is no difference, but cutting time is', () => {
    const dwells = (first, second) => run(`G0 Z5\nG4 X${first}.\nG4 X${second}.\nG0 X9\n`);
    expect(comparisonOf(dwells(1, 3), dwells(3, 1)).differences).toEqual([]);
    expect(ofKind(comparisonOf(dwells(1, 3), dwells(3, 2)), 'time').length).toBeGreaterThan(1);
    const cuts = (first, second) => run(`G93 G1 X9 F${first}.\nX18 F${second}.\nG94\n`);
    expect(ofKind(comparisonOf(cuts(20, 60), cuts(60, 20)), 'time')).toHaveLength(2);
  });

  test('comments, numbering and a line cut in two are no difference', () => {
    const result = comparisonOf(square, run('(side)\nN10 G1 X13\nN20 X40\n\nN30 Y40 (up)\nX0\nY0\n'));
    expect(result).toMatchObject({ same: true, differences: [], pathDeviation: 0 });
  });

  test('an arc is the same as fine chords, and as far from coarse ones as their sagitta', () => {
    const chords = (count) =>
      Array.from({ length: count }, (_, at) => (Math.PI * (at + 1)) / count)
        .map(
          (angle) => `G1 X${(20 - 20 * Math.cos(angle)).toFixed(4)} Y${(20 * Math.sin(angle)).toFixed(4)}\n`,
        )
        .join('');
    const arc = run('G2 X40 Y0 I20 J0\n');
    expect(comparisonOf(arc, run(chords(120))).pathDeviation).toBe(0);
    expect(comparisonOf(arc, run(chords(4))).pathDeviation).toBeCloseTo(20 * (1 - Math.cos(Math.PI / 8)), 1);
  });

  test('it leads with the changed line, as numbered in each, and heeds the tolerance', () => {
    const moved = run('(new)\nG1 X40\nY40.3\nX0\nY0\n');
    const result = comparisonOf(square, moved);
    expect(result.differences[0]).toMatchObject({ kind: 'path', a: { line: 8 }, b: { line: 9 } });
    expect(result.pathDeviation).toBeCloseTo(0.3, 2);
    expect(headlineOf(result)).toBe('The runs part at line 8 of A, line 9 of B.');
    expect(comparisonOf(square, moved, { path: 0.5, time: 1 }).same).toBe(true);
  });

  test.each([34, 35, 35.9, 36.5, 38])(
    'a cut that turns back at Y%d is as far from one to Y36 as their ends are',
    (y) => {
      const [a, b] = [36, y].map((end) =>
        run(`G0 Y55.\nG1 Y${end.toFixed(1)} F800\nG0 Y55.\n`, {}, HEAD.replace('X0 Y0', 'X0 Y60')),
      );
      for (const result of [comparisonOf(a, b), comparisonOf(b, a)]) {
        expect(result.pathDeviation).toBeCloseTo(Math.abs(36 - y), 3);
        const { farthest } = ofKind(result, 'path')[0];
        expect(Math.abs(farthest.a[1] - farthest.b[1])).toBeCloseTo(Math.abs(36 - y), 3);
      }
    },
  );

  test.each([
    ['', 'G52 X5.', ['only B leaves G52 active']],
    ['G92 X1.', '', ['only A leaves G92 active']],
    ['', 'G68 X0 Y0 R30.', ['only B leaves G68 active']],
    ['G52 X5.', 'G52 X7.', ['B leaves X of G52 2 higher than A does']],
    ['G68 X0 Y0 R30.', 'G68 X0 Y0 R31.', ['A and B leave G68 active with another angle or scale']],
    ['', 'G52 X5.\nG52 X0\nG68 X0 Y0 R30.\nG69', []],
  ])('ending with "%s" against "%s"', (...[first, second, expected]) => {
    const [a, b] = [first, second].map((end) => run(`${SQUARE}G0 Z5\n${end}\nM30\n`));
    a.trace.state = { ...a.trace.state, setup: 'another' };
    expect(ofKind(comparisonOf(a, b), 'offset').map(({ message }) => message)).toEqual(expected);
  });

  test('a warning that an earlier release could not raise is a note, and otherwise a difference', () => {
    const [old, now] = [0, 1].map(() => run(`${SQUARE}G4 P99.\n`));
    old.findings.length = 0;
    expect(ofKind(comparisonOf(old, now), 'finding')).toHaveLength(1);
    old.coverage = old.coverage.map((row) =>
      row.check === 'tool-use' ? { ...row, reason: 'Aircut does not yet judge how a tool is used.' } : row,
    );
    expect(comparisonOf(old, now)).toMatchObject({
      same: true,
      notes: expect.arrayContaining([expect.stringMatching(/^new warning: this dwell lasts 99 s/)]),
    });
  });

  test('a frame that an earlier release did not record is a note', () => {
    const [old, now] = [0, 1].map(() => run(`${SQUARE}G0 Z5\nG52 X5.\nM30\n`));
    old.offsetsLeft = old.coverage = undefined;
    old.trace.state = { ...old.trace.state, setup: 'another' };
    expect(comparisonOf(old, now)).toMatchObject({
      same: true,
      notes: expect.arrayContaining([expect.stringMatching(/^B leaves G52/)]),
    });
  });

  test.each([
    ['the other way round', 'G1 Y40\nX40\nY0\nX0\n'],
    ['twice', SQUARE + SQUARE],
  ])('the same square %s is another path', (_, body) => {
    expect(ofKind(comparisonOf(square, run(body)), 'path')).not.toEqual([]);
    expect(ofKind(comparisonOf(run(body), square), 'path')).not.toEqual([]);
  });

  test('a loop is the same as its passes written out, but not with one more', () => {
    const loop = (count) => run(`#1=0\nWHILE [#1 LT ${count}] DO1\n${SQUARE}#1=#1+1\nEND1\n`);
    expect(comparisonOf(loop(3), run(SQUARE.repeat(3))).differences).toEqual([]);
    expect(comparisonOf(loop(3), loop(4)).same).toBe(false);
  });

  test('the paths rejoin after an added pass', () => {
    const passes = (depths) => run(depths.map((z) => `G1 Z-${z}\n${SQUARE}G0 Z5\n`).join(''));
    const found = ofKind(comparisonOf(passes([3, 5, 7, 9, 11]), passes([3, 4, 5, 7, 9, 11])), 'path');
    expect(found).toHaveLength(1);
    expect(found[0].b.line).toBeGreaterThanOrEqual(13);
    expect(found[0].b.line).toBeLessThanOrEqual(14);
  });

  test('a slower feed is found though each block changes by less than the tolerance', () => {
    const steps = Array.from({ length: 200 }, (_, at) => `X${(at + 1) / 5}\n`).join('');
    const result = comparisonOf(run(`G1 Y9\nF600\n${steps}`), run(`G1 Y9\nF500\n${steps}`));
    const [slower] = ofKind(result, 'time');
    expect(slower.amount).toBeCloseTo(0.8, 1);
    expect(slower.b.line).toBeLessThan(14);
    expect(result.pathDeviation).toBe(0);
  });

  test('a changed feed is found at its line, on a move too short to show it in time', () => {
    const plunging = (word) => run(`G1 X40 F3000\nZ-2.5 ${word}\nX0 F3000\n`);
    const good = plunging('F600');
    expect(comparisonOf(good, plunging('F6000')).differences).toMatchObject([
      {
        kind: 'motion',
        message: 'the feed goes to 600 mm/min in A, and goes to 6000 mm/min in B',
        b: { line: 8 },
      },
    ]);
    expect(comparisonOf(good, plunging('')).differences).toMatchObject([{ kind: 'motion', a: { line: 8 } }]);
    expect(comparisonOf(good, plunging('F603')).same).toBe(true);
    expect(comparisonOf(plunging(''), plunging('F3010')).same).toBe(true);
    expect(comparisonOf(good, plunging('F650'), { timePercent: 10 }).same).toBe(true);
  });

  test('a changed feed is found among more changes than one event holds', () => {
    const steps = (odd) =>
      run(
        Array.from(
          { length: 4200 },
          (_, at) => `X${at / 100} F${at === odd ? 900 : 700 + (at % 2) * 50}\n`,
        ).join(''),
      );
    expect(ofKind(comparisonOf(steps(), steps(4150)), 'motion')).toMatchObject([{ b: { line: 4157 } }]);
  });

  test.each([
    ['spindle', () => run(SQUARE, {}, HEAD.replace('M3', 'M4'))],
    ['tool', () => run(SQUARE, { tools: { 1: { ...TOOL, diameter: 12 } } })],
    ['tool', () => run(SQUARE, { tools: { 2: TOOL } }, HEAD.replace('T1', 'T2').replace('H1', 'H2'))],
    ['motion', () => run(SQUARE.replace('G1 X40\n', 'G0 X40\nG1 '))],
  ])('a change of %s is found', (kind, other) => {
    expect(ofKind(comparisonOf(square, other()), kind)).toHaveLength(1);
  });

  test('a turn of the table about the tip is found', () => {
    const turned = (angle) => run(`G1 C${angle} F3000\n`, { machine: 'generic-xyzac' });
    expect(comparisonOf(turned(90), turned(91)).differences[0].message).toMatch(/ 1 degrees/);
  });

  test('findings come and go, and keep their identity when lines shift', () => {
    const clamp = { fixtures: [{ name: 'clamp', box: { min: [43, 10, -100], max: [60, 20, 5] } }] };
    const struck = run(SQUARE, clamp);
    expect(ofKind(comparisonOf(square, struck), 'finding')[0].message).toMatch(/^new error/);
    expect(ofKind(comparisonOf(struck, square), 'finding')[0].message).toMatch(/^error gone/);
    expect(comparisonOf(struck, run(`(a)\n(b)\n${SQUARE}`, clamp)).differences).toEqual([]);
  });

  test('a longer slot removes its own volume more', () => {
    const stock = { stock: { box: { min: [-10, -10, -10], max: [50, 10, 0] } }, resolution: 0.5 };
    const [found] = ofKind(comparisonOf(run('G1 X20\n', stock), run('G1 X30\n', stock)), 'stock');
    expect(Math.abs(found.amount - 10 * 10 * 2)).toBeLessThan(10);
  });
});

describe('logs', () => {
  const shifted = (event) =>
    event.line === 8 ? { ...event, axes: { ...event.axes, X: event.axes.X + 1.5 } } : event;

  test('one path sampled at other instants is the same, as is its simulation', () => {
    const [first, second] = [logged(square), logged(square, { phase: 0.047 })];
    for (const pair of [
      [first, second],
      [square, second],
      [first, square],
    ]) {
      const result = comparisonOf(...pair);
      expect(result).toMatchObject({ differences: [], pathDeviation: 0 });
      expect(headlineOf(result)).toMatch(/in what could be compared/);
    }
  });

  test('a side that is cut out of place is found', () => {
    for (const good of [square, logged(square, { phase: 0.03 })]) {
      const [found] = comparisonOf(good, logged(square, { edit: shifted })).differences;
      expect(found).toMatchObject({ kind: 'path', b: { line: 8 }, amount: expect.closeTo(1.5, 1) });
    }
  });

  test('a side that is left out is found', () => {
    expect(ofKind(comparisonOf(square, logged(run('G1 X40\nY40\nY0\nX0\n'))), 'path')).not.toEqual([]);
  });

  test.each(['', 'T1 M6\nM3\nG43 H1 G0 X0 Y0 Z5\nG1 Z-1\n'])(
    'a hole out of place after a tool change is found in an uneven log, before %j',
    (rest) => {
      const drilled = (x) =>
        run(`G0 Z5\nT2 M6\nM3\nG43 H2 G0 X${x} Y10 Z10\nG81 Z-15 R2 F100\nG80\n${rest}`, {
          tools: { 1: TOOL, 2: TOOL },
        });
      const atItsOwnSamples = ({ trace, scene }) =>
        logged({ trace, scene }, { times: trace.samples.time.subarray(0, trace.count) });
      const good = drilled(10);
      expect(ofKind(comparisonOf(good, atItsOwnSamples(good)), 'path')).toEqual([]);
      for (const x of [11, 30])
        expect(ofKind(comparisonOf(good, atItsOwnSamples(drilled(x))), 'path')).not.toEqual([]);
    },
  );

  test('a log that is out of place from its first sample to its last is not taken for a last rapid', () => {
    const edit = (event) => ({ ...event, axes: { ...event.axes, X: event.axes.X + 1, Y: event.axes.Y + 1 } });
    const times = square.trace.samples.time.subarray(0, square.trace.count);
    expect(ofKind(comparisonOf(square, logged(square, { edit, times })), 'path')).not.toEqual([]);
  });

  test('a gap is told, and is no difference', () => {
    const gap = { type: 'GapNoted', adapter: 'a', reason: 'lost', axes: ['X', 'Y', 'Z'] };
    const edit = (event) => ([8, 9].includes(event.line) ? gap : event);
    const result = comparisonOf(square, logged(square, { edit }));
    expect(ofKind(result, 'path')).toEqual([]);
    expect(result.notCompared.join()).toMatch(/B has gaps/);
  });

  test('with lines alone the path is not compared, and with nothing the runs are not the same', () => {
    const lines = logged(square, { edit: (event) => ({ ...event, axes: {} }) });
    expect(comparisonOf(square, lines)).toMatchObject({ same: true, pathDeviation: null });
    const blank = logged(square, { edit: () => [] });
    expect(comparisonOf(blank, blank)).toMatchObject({
      same: false,
      differences: [{ kind: 'incomparable' }],
    });
  });
});
