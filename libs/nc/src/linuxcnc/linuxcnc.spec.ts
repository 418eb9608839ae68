import { interpret, simulate, TOOL } from '../../../../test/support/jobs.js';

// test/system/rs274.spec.ts compares this dialect with LinuxCNC's own interpreter.
const run = (program, options) => interpret(program, { name: 'p.ngc', ...options });

test('a subroutine beside the program has its own locals, and returns a value', () => {
  const files = { 'twice.ngc': 'o<twice> sub\n#<a> = [#1 * 2]\no<twice> endsub [#<a>]\nM2' };
  expect(run('#<a> = 1\no<Twice> call [4]\nG0 X#<_value> Y#<A> Z EXISTS[#<b>]', { files }).ends).toEqual([
    [8, 1, 0],
  ]);
});

test('assignments wait for the end of their line', () =>
  expect(run('#1=1\n#1=2 G0 X#1\nY#1').ends[1]).toEqual([1, 2, 0]));

test('a name that was never set is a mistake', () =>
  expect(() => run('G0 X#<none>')).toThrow('read before it is set'));

test('G64 P sets the tolerance, and G90.1 absolute centres', () => {
  expect(run('G0 X5\nG64 P0.05 G90.1 G3 X15 I10 J0').moves[1]).toMatchObject({
    tolerance: 0.05,
    arc: { centre: [10, 0, 0] },
  });
});

test('a spline stays on its curve', () => {
  for (const { end } of run('G5.1 X20 Y0 I10 J20').moves)
    expect(end[1]).toBeCloseTo(2 * end[0] - end[0] ** 2 / 10, 9);
});

test('M428 holds the tip on the part, and M429 lets go', () => {
  const axes = (code) =>
    simulate(`M428\nG0 X50 Y0 Z20\n${code}\nC90`, { machine: 'generic-xyzac', dialect: 'linuxcnc' }).state
      .axes;
  expect([axes(''), axes('M429')]).toMatchObject([
    { X: 0, Y: -50 },
    { X: 50, Y: 0 },
  ]);
});

test('break and continue', () => {
  const program =
    'o1 while [1]\n#1=[#1+1]\no2 if [#1 EQ 2]\no1 continue\no2 elseif [#1 EQ 4]\no1 break\no2 endif\nG0 X#1\no1 endwhile\nX9';
  expect(run(program).ends.map(([x]) => x)).toEqual([1, 3, 9]);
});

test('spaces inside a number change nothing', () =>
  expect(run('#1 2 = 3\nG 0 0 X 1 0 . 5 Y - . 2 5 Z#12').ends).toEqual([[10.5, -0.25, 3]]));

test('G80 leaves no motion mode', () => {
  for (const program of ['G80 X5', 'G0 X1\nG80\nX5', 'G0 X1\nG80 G53 X5'])
    expect(() => run(program)).toThrow('need a motion code');
  expect(run('G0 G80 X5\nG80 G0 X6').ends).toHaveLength(2);
});

// The sources are files of LinuxCNC 2.9.4.
describe('where LinuxCNC differs from other controls', () => {
  const tools = { 1: TOOL, 2: { ...TOOL, stickout: 50 } };
  const on = (blocks, control = {}, machine = 'generic-3axis') =>
    run(`${blocks}\nM2`, {
      job: { machine: 'm.yaml', offsets: { G54: [0, 0, 100] }, tools },
      files: { 'm.yaml': { extends: machine, control } },
    });
  const guesses = ({ actions }) =>
    actions
      .filter(({ type, state }) => type === 'assumption' && state)
      .map(({ message }) => message)
      .join('\n');
  const CHANGE = 'G21 T1 M6\nG43\nG0 X0 Y0 Z12\nT2 M6\n';

  test('interp_convert.cc, convert_tool_change: M6 moves only if the INI file says so', () => {
    expect(on(`${CHANGE}G43\nG0 X100`, { toolChangeMoves: false })).toMatchObject({
      ends: { 1: [100, 0, 2] },
      findings: [],
    });
    expect(on(`${CHANGE}G43\nG0 X100`).findings).toMatchObject([{ severity: 'warning', line: 6 }]);
    for (const control of [{ toolChangeMoves: true }, { dialect: 'linuxcnc' }])
      expect(on(`${CHANGE}G43\nG0 X100`, control).findings).toEqual([]);
    for (const retract of ['G0 Z20', 'G53 G0 Z0', 'G28'])
      expect(on(`${CHANGE}G43\n${retract}\nG0 X100`).findings).toEqual([]);
  });

  test('m-code.adoc, M6: the length offset stays on', () =>
    expect(on(`${CHANGE}G0 Z20`).moves.at(-1).placement.length).toBe(100));

  test('g-code.adoc, G64: with no P, corners are rounded without limit', () =>
    expect(['G64', 'G64 P0.02', 'G64\nG61', ''].map((mode) => guesses(on(`G21 ${mode}\nG43 G0 X5`)))).toEqual(
      [expect.stringContaining('G64 with no P'), '', '', ''],
    ));

  test('interp_find.cc, unwrap_rotary: on a wrapped axis the sign is the way to turn', () => {
    const angles = (control, blocks = 'G0 C90\nC10\nC-90') =>
      on(`G21\n${blocks}`, control, 'generic-xyzac').angles.map(([, , c]) => c);
    expect([angles({ wrappedAxes: ['C'] }), angles({})]).toEqual([
      [90, 370, 90],
      [90, 10, -90],
    ]);
    expect(() => angles({ wrappedAxes: ['C'] }, 'G0 C360')).toThrow('under 360');
  });

  test("interp_convert.cc, convert_setup_tool: stored parameters are in the machine's units", () => {
    const read = (control) => on('G20 T1 M6\nG43\nG0 X#5410', control);
    expect([{ units: 'mm' }, { units: 'inch' }, {}].map((control) => read(control).ends[0][0])).toEqual([
      254, 10, 10,
    ]);
    expect([read({ units: 'mm' }), read({})].map(guesses)).toEqual(['', expect.stringContaining('#5410')]);
  });

  test('M66 finds what it waits for, and what it only reads is a guess unless the job gives it', () => {
    expect(run('M66 P0 L3 Q5\nG0 X#5399\nM66 P0 L4 Q5\nX#5399').ends.map(([x]) => x)).toEqual([1, 0]);
    expect(
      [run('M66 E0 L0\nG0 X1'), run('M66 E0 L0\nG0 X#5399')].map(({ findings }) => findings.length),
    ).toEqual([0, 1]);
    expect(run('M66 E0 L0\nG0 X#5399', { job: { control: { variables: { 5399: 2.5 } } } }).ends).toEqual([
      [2.5, 0, 0],
    ]);
  });
});

test('G5.2 follows a NURBS: with these weights, a quarter of a circle', () => {
  const quarter = (weight) => `G21 F100\nG0 X10\nG5.2 P1 L3\nX10 Y10 P${weight}\nX0 Y10 P1\nG5.3\nG0 Z1`;
  const { moves } = run(quarter(Math.SQRT1_2));
  const middles = moves
    .slice(1, -1)
    .map(({ start, end }) => Math.hypot(start[0] + end[0], start[1] + end[1]) / 2);
  expect([Math.min(...middles) > 9.999, Math.max(...middles) <= 10, moves.at(-1).end]).toEqual([
    true,
    true,
    [0, 10, 1, 0, 0, 0],
  ]);
  expect(() => run(quarter(0))).toThrow('weight above zero');
  expect(() => run('G5.2 X1 Y1 P1\nG5.3')).toThrow('as many control points');
});

test('G43.2 adds a Z to the length offset, as in convert_tool_length_offset of LinuxCNC 2.9.4', () =>
  expect(run('G21 G43.1 Z5\nG43.2 Z2\nG0 X1').moves[0].placement.length).toBe(7));

test('compensation cannot be turned on twice, as in rs274', () => {
  const blocks = (between) => `T1 M6\nF100\nG41 G1 X20\nY20\n${between}G42 G1 X60\nY60\nG40 X90`;
  expect(() => run(blocks(''))).toThrow('while it is on');
  expect(run(blocks('G40 X30\n')).ends.at(-1)).toEqual([90, 60, 0]);
});
