import { addScaled, dot, placement, subtract, transformPoint, unit } from '@aircut/geometry';
import { expectClose } from '../../../../test/support/jobs.js';
import { seeded } from '../../../../test/support/random.js';
import { jobCorrections, steerPoints } from './index.js';

const ALL = ['L', 'R', 'Tx', 'Ty', 'Tz', 'Rx', 'Ry', 'Rz'];
const point = (surface, position, normal, deviation, more = {}) => ({
  surface,
  tool: 'T1',
  position,
  normal,
  deviation,
  ...more,
});
const floor = (surface, count, deviation, more) =>
  Array.from({ length: count }, (_, at) => point(surface, [at, 0, 0], [0, 0, 1], deviation, more));

test.each(['weighted', 'pseudo-inverse'])(
  '%s undoes an exact rigid motion and the wear of two tools',
  (method) => {
    const random = seeded(3);
    for (let round = 0; round < 20; round++) {
      const [shift, rotate, wear] = [random.vector(0.2), random.vector(0.02), random.vector(0.1)];
      const points = Array.from({ length: 40 }, (_, at) => {
        const [position, normal, isFirst] = [random.vector(50), random.direction(), at % 2 === 0];
        let cut = transformPoint(placement(shift, rotate), position);
        cut = addScaled(cut, unit([normal[0], normal[1], 0]), wear[isFirst ? 0 : 1]);
        if (!isFirst) cut[2] += wear[2];
        return point(`S${at % 3}`, position, normal, dot(subtract(cut, position), normal), {
          tool: isFirst ? 'T01' : 'ball',
        });
      });
      const { corrections } = steerPoints(points, { correctors: ['l:ball', ...ALL.slice(1)], method });
      expect(Object.keys(corrections)).toEqual(['L:ball', 'R:T1', 'R:ball', ...ALL.slice(2)]);
      expectClose(
        Object.values(corrections),
        [wear[2], wear[0], wear[1], ...shift, ...rotate].map((value) => -value),
        1e-4,
      );
    }
  },
);

test('weights each surface alike, and by the square of its tolerance', () => {
  const tz = (points, method) => steerPoints(points, { correctors: ['Tz'], method }).corrections.Tz;
  const points = [...floor('a', 9, 0), ...floor('b', 1, 1)];
  expect(tz(points, 'pseudo-inverse')).toBeCloseTo(-0.1, 12);
  expect(tz(points)).toBeCloseTo(-0.5, 12);
  expect(tz([...floor('a', 9, 0, { tolerance: 0.2 }), ...floor('b', 1, 1, { tolerance: 0.1 })])).toBeCloseTo(
    -0.8,
    12,
  );
  expect(tz([...floor('a', 9, 0), ...floor('b', 1, 1, { tolerance: 0.1 })])).toBeCloseTo(-0.5, 12);
});

test('a surface conforms within half its tolerance', () => {
  const points = [...floor('a', 1, 0.15, { tolerance: 0.2 }), ...floor('a', 1, 0.05)];
  expect(steerPoints(points, { correctors: ['Tz'] }).surfaces.a.conforms).toEqual({
    before: false,
    after: true,
  });
});

test('does not pass a surface on the strength of a turn too large for the model', () => {
  const points = [100, -100].map((x) => point('a', [x, 0, 0], [0, 1, 0], x / 10, { tolerance: 0.1 }));
  const { surfaces, warnings } = steerPoints(points, { correctors: ['Rz'] });
  expect(surfaces.a.conforms.after).toBe(false);
  expect(warnings).toEqual([expect.stringContaining('roughly')]);
});

test.each(['weighted', 'pseudo-inverse', 'double'])(
  '%s names what the points cannot tell apart',
  (method) => {
    const result = steerPoints(floor('a', 1, 0.2), { correctors: ['L', 'R', 'Tz', 'Tx'], method });
    expect(result.indistinguishable.toSorted()).toEqual([['L:T1', 'Tz'], ['R:T1'], ['Tx']]);
    expect(Object.values(result.corrections).every((value) => Math.abs(value) <= 0.1 + 1e-12)).toBe(true);
    expect(steerPoints(floor('a', 2, 0.2), { correctors: ['Tx'], method }).corrections).toEqual({ Tx: 0 });
  },
);

test('does not turn a round bore to chase the rounding of its normals', () => {
  const points = [0.3, 1.1, 2.4, 3.3, 4.4, 5.6].map((angle, at) => {
    const [x, y] = [Math.cos(angle), Math.sin(angle)];
    return point(
      'bore',
      [100 + 10 * x, 10 * y, 0],
      [-x, -y, 0].map((part) => Number(part.toFixed(3))),
      at % 2 ? 0.002 : -0.002,
    );
  });
  const { corrections, indistinguishable } = steerPoints(points, { correctors: ['R', 'Tx', 'Ty', 'Rz'] });
  expect(indistinguishable).toEqual([['Ty', 'Rz']]);
  expect(Math.abs(corrections.Rz)).toBeLessThan(0.002);
});

test("Grubbs' rule leaves the setting off by just the mean of the noise so far", () => {
  const noise = [0.03, -0.01, 0.02, -0.05, 0.04];
  let setting = 0.5;
  noise.forEach((each, at) => {
    setting += steerPoints(floor('a', 1, setting + each), { correctors: ['Tz'], part: at + 1 }).corrections
      .Tz;
    expect(setting).toBeCloseTo(-noise.slice(0, at + 1).reduce((a, b) => a + b) / (at + 1), 12);
  });
});

test("adds to a job's corrections, and leaves the rest", () => {
  const before = {
    tools: { 1: { radius: 0.1, length: 1 } },
    offsets: { G55: { shift: [1, 2, 3], rotate: [0, 0, 1] } },
  };
  expect(jobCorrections({ 'R:T1': 0.2, 'L:ball': 2, Ty: -1, Rz: 0.5 }, 'G55', before)).toEqual({
    tools: { 1: { radius: 0.3, length: 1 }, ball: { radius: 0, length: 2 } },
    offsets: { G55: { shift: [1, 1, 3], rotate: [0, 0, 1.5] } },
  });
});

test("a correction too large for wear is doubted, even when Grubbs' rule shrinks it", () => {
  const warnings = (deviation) =>
    steerPoints(floor('top', 3, deviation), { correctors: ['L'], part: 20 }).warnings;
  expect([warnings(0.9), warnings(11.9)]).toEqual([[], [expect.stringContaining('over 1 mm of L:T1')]]);
});
