import { join } from 'node:path';
import { findBore } from '../../../../examples/find-bore/find-bore.js';
import { BORE_JOB, CELL, errorsOf, GUARDED_MACHINE } from '../../../../test/support/driving.js';
import { folderWith } from '../../../../test/support/folders.js';
import { expectClose } from '../../../../test/support/jobs.js';
import { openRecording, openTwin, record, replay, verify } from '../public.js';

function place(job = {}, files = {}) {
  const folder = folderWith({ 'job.json': { ...CELL, ...job }, 'guarded.json': GUARDED_MACHINE, ...files });
  return { job: join(folder, 'job.json'), data: join(folder, 'data') };
}
const open = (job, options) => openTwin({ ...place(job), ...options });
const PROBE = 'T20 M6\nG0 X0 Y0\nG43 H20 Z10.';
const CUTTER = 'T1 M6\nS3000 M3\nG0 X-70. Y0\nG43 H1 Z-5.';
const LASER = 'T30 M6\nG0 X0 Y0\nG43 H30 Z0';

describe('blocks', () => {
  test('a misuse comes with the command that makes it', async () => {
    const machine = await open();
    expect((await machine.execute(`${CUTTER}\nG1 X-45. F600.\nM4`)).findings).toEqual([]);
    expect((await machine.execute('X-30.')).findings).toMatchObject([
      { kind: 'tool-misuse', severity: 'error' },
    ]);
    expect((await machine.close()).verdict).toBe('failed');
  });

  test('modes, variables, position and stock carry over', async () => {
    const machine = await open();
    await machine.execute(`${CUTTER}\n#100=35.\nG91 G1 F600.`);
    expect((await machine.execute('X#100')).tip).toEqual([-35, 0, -5]);
    expect((await machine.execute('X35.\nG90 G0 Z10.\nM5')).findings).toEqual([]);
    await machine.execute(PROBE);
    const { touches } = await machine.execute('G31 Z-10. F100.');
    expectClose(touches[0].tip, [0, 0, -5], 0.02);
    const verdict = await machine.close();
    expect(verdict).toMatchObject({ verdict: 'passed', errors: 0, driven: 'simulated' });
    expect(verdict.stock.removedVolume).toBeCloseTo((50 * 10 + (Math.PI * 25) / 2) * 5, -2);
  });

  test.each([
    ['fanuc', PROBE, '#1=4.', 'G31 Z[-#1] F100.'],
    ['linuxcnc', PROBE, '#<deep>=4', 'G38.2 Z[-#<deep>] F100'],
    ['sinumerik', 'T20\nM6\nG54 D1\nG0 X0 Y0\nZ10', 'R1=4', 'MEAS=1 G1 Z=-R1 F100'],
    ['fadal', 'T20 M6\nG0 X0 Y0 E1\nH20 Z10.', 'G90', 'G1 G31 Z-4. F100.'],
  ])('a probe finds the top in %s', async (dialect, approach, set, touch) => {
    const machine = await open({ dialect });
    await machine.execute(approach);
    await machine.execute(set);
    const step = await machine.execute(touch);
    expectClose(step.touches[0].tip, [0, 0, 0], 0.02);
    expect(errorsOf(await machine.close())).toEqual([]);
  });

  test('a whole program finds what verify finds, and takes as long', async () => {
    const program = `${CUTTER}\nG1 X65. F900.\nG0 Z50.\nM5\nM30`;
    const where = place({ program: 'p.nc' }, { 'p.nc': program });
    const machine = await openTwin(where);
    await machine.execute(program);
    const [driven, verified] = [await machine.close(), await verify(where)];
    const gist = ({ findings }) => findings.map(({ kind, line, bodies, time }) => [kind, line, bodies, time]);
    expect(gist(driven)).toEqual(gist(verified));
    expect(driven.cycleTime).toBeCloseTo(verified.cycleTime, 6);
    expect(driven.verdict).toBe('failed');
  });

  test.each([
    ['M30', ['spindle-off-cut']],
    ['M8', []],
  ])('a cut after %s finds %j', async (code, kinds) => {
    const machine = await open();
    await machine.execute(`${CUTTER}\n${code}`);
    expect(errorsOf(await machine.execute('G1 X-45. F600.')).map(({ kind }) => kind)).toEqual(kinds);
    await machine.close();
  });

  test('a crash is a finding of its step, with its block', async () => {
    const machine = await open();
    await machine.execute(PROBE);
    const step = await machine.execute('X1.\nZ-20.');
    expect(errorsOf(step)[0]).toMatchObject({ kind: 'collision', line: 5, block: 'Z-20.' });
    expect((await machine.close()).verdict).toBe('failed');
  });

  test('a mistake rejects and fails the run, and the machine takes the next command', async () => {
    const machine = await open();
    await expect(machine.execute(`${PROBE}\nG1 X$`)).rejects.toMatchObject({ name: 'InputError', line: 4 });
    expect((await machine.execute('G0 X5.')).tip).toEqual([5, 0, 10]);
    expect((await machine.close()).verdict).toBe('failed');
  });

  test('a command that is refused leaves no trace', async () => {
    const digestAfter = async (mistakes) => {
      const machine = await open();
      for (const mistake of mistakes) await expect(mistake(machine)).rejects.toThrow();
      await machine.execute(PROBE);
      return (await machine.close()).digest;
    };
    const refused = [
      (machine) => machine.execute(7),
      (machine) => machine.advance(-1),
      (machine) => machine.move({ Q: 1 }),
      (machine) => machine.read(),
      (machine) => machine.signal('dor', true),
      (machine) => machine.inject({}),
      (machine) => machine.inject({ errors: { tools: { 9: { length: 1 } } } }),
    ];
    expect(await digestAfter(refused)).toBe(await digestAfter([]));
  });

  test('calls that are not awaited run in order, and none runs after the close', async () => {
    const machine = await open();
    const steps = [machine.execute(PROBE), machine.execute('X7.'), machine.advance(2), machine.close()];
    const [, moved, waited, verdict] = await Promise.all(steps);
    expect(moved.tip).toEqual([7, 0, 10]);
    expect(waited.time - moved.time).toBeCloseTo(2, 9);
    expect(await machine.close()).toBe(verdict);
    await expect(machine.execute('X0')).rejects.toThrow('closed');
  });

  test.each([
    ['M5', 'incomplete'],
    ['M3', 'failed'],
  ])('a cutter that feeds only in air after %s is %s', async (code, verdict) => {
    const machine = await open();
    await machine.execute(`T1 M6\nS900 ${code}\nG43 H1 G1 Z200. F900.`);
    expect((await machine.close()).verdict).toBe(verdict);
  });

  test('a time that is given as a bare number is refused, and not made a rapid', async () => {
    const machine = await open();
    await expect(machine.move({ X: 1 }, 2)).rejects.toThrow('not an object');
    await machine.close();
  });

  test('a run in which nothing moved does not pass', async () => {
    expect((await (await open()).close()).verdict).not.toBe('passed');
  });
});

describe('sensors and faults', () => {
  test('a read gives points on the part, and a look gives the same with no move', async () => {
    const machine = await open();
    const { axes, time } = await machine.execute(LASER);
    const { points } = await machine.read();
    expect(points.length).toBeGreaterThan(100);
    // The line is longer than the block, so its ends fall on the table.
    for (const [, , z] of points) expect(Math.min(Math.abs(z), Math.abs(z + 30))).toBeLessThan(0.1);
    const view = await machine.look(axes);
    expect(view.points.length).toBeGreaterThanOrEqual(points.length);
    expect(view.clearance).toBeGreaterThan(5);
    const high = await machine.look({ Z: axes.Z + 300 });
    expect([high.points, new Set(high.rays)]).toEqual([[], new Set(['out of range'])]);
    expect((await machine.look({ Z: axes.Z - 150 })).clearance).toBe(0);
    expect((await machine.advance(0)).time).toBeLessThan(time + 0.1);
    expect((await machine.close()).errors).toBe(0);
  });

  test('the seed decides the noise, and a look does not disturb it', async () => {
    const read = async (seed, looks) => {
      const machine = await open({}, { seed });
      await machine.execute(LASER);
      if (looks) await machine.look({ X: 3 });
      return [(await machine.read()).points, (await machine.close()).digest];
    };
    expect(await read(1, true)).toEqual(await read(1));
    expect((await read(2))[0]).not.toEqual((await read(1))[0]);
  });

  test('a dropout blinds the laser for as long as it lasts', async () => {
    const machine = await open();
    await machine.execute(LASER);
    await machine.inject({ dropout: 2 });
    expect((await machine.read()).points).toEqual([]);
    await machine.advance(2);
    expect((await machine.read()).points).not.toEqual([]);
    await machine.close();
  });

  test('a probe with a dropout does not trip, and crashes', async () => {
    const machine = await open();
    await machine.execute(PROBE);
    await machine.inject({ dropout: 60 });
    const step = await machine.execute('G31 Z-10. F100.');
    expect([step.touches, errorsOf(step)[0].kind]).toEqual([[], 'collision']);
    await machine.close();
  });

  test.each([
    [{ offsets: { G54: { shift: [0, 0, 0.4] } } }, -0.4],
    [{ tools: { 20: { length: 0.3 } } }, 0.3],
  ])('the planted error %j moves a touch by %d', async (errors, shift) => {
    const machine = await open();
    await machine.execute(PROBE);
    const touch = async () => (await machine.execute('G0 Z5.\nG31 Z-5. F100.\nG0 Z5.')).touches[0].tip[2];
    const before = await touch();
    await machine.inject({ errors });
    expect((await touch()) - before).toBeCloseTo(shift, 3);
    await machine.close();
  });

  test('nothing moves under an emergency stop', async () => {
    const machine = await open();
    const { axes } = await machine.execute(CUTTER);
    await machine.inject({ estop: true });
    expect(await machine.execute('Z20.')).toMatchObject({ axes, findings: [{ kind: 'interlock' }] });
    await machine.inject({ estop: false });
    expect((await machine.execute('Z20.')).tip[2]).toBe(20);
    await machine.close();
  });
});

describe('signals', () => {
  const guarded = () => open({ machine: 'guarded.json' });
  const messages = ({ findings }) =>
    findings.filter(({ kind }) => kind === 'interlock').map(({ message }) => message);

  test('an M code waits for the switch that follows its valve, and then cutting is allowed', async () => {
    const machine = await guarded();
    const { time } = await machine.execute(CUTTER);
    expect((await machine.execute('M10')).time - time).toBeCloseTo(1.5, 6);
    await machine.execute('G1 X-40. F500.\nG0 Z50.');
    expect((await machine.close()).verdict).toBe('passed');
  });

  test('a feed with the vise open, and a spindle with the door open, break interlocks', async () => {
    const machine = await guarded();
    await machine.execute(CUTTER);
    expect(messages(await machine.execute('G1 X-60. F500.'))).toEqual([
      expect.stringContaining('vise is false'),
    ]);
    expect(messages(await machine.signal('door', false))).toEqual([
      expect.stringContaining('the spindle turns'),
    ]);
    expect((await machine.close()).verdict).toBe('failed');
  });

  test('the blocks after a wait run when its input is set', async () => {
    const machine = await guarded();
    await machine.execute(CUTTER);
    expect(await machine.execute('M50\nZ20.')).toMatchObject({ waiting: { robot: true }, tip: [-70, 0, -5] });
    await machine.advance(100);
    const step = await machine.signal('robot', true);
    expect([step.tip, step.waiting, step.findings]).toEqual([[-70, 0, 20], undefined, []]);
    await machine.close();
  });

  test('a wait that times out, or never ends, is a finding', async () => {
    const machine = await guarded();
    await machine.execute('M51');
    expect(messages(await machine.advance(4))).toEqual([]);
    expect(messages(await machine.advance(2))).toHaveLength(1);
    await machine.execute('M50');
    expect(messages(await machine.close())).toHaveLength(2);
  });

  test.each([
    ['M10', {}, 'passed'],
    ['', {}, 'failed'],
    ['M10\nM50', {}, 'failed'],
    ['M10\nM50', { robot: true }, 'passed'],
  ])('verify holds a program with %j and signals %j to the same rules', async (codes, signals, verdict) => {
    const job = { machine: 'guarded.json', program: 'p.nc', control: { signals } };
    const program = `G21\n${codes}\n${CUTTER}\nG1 X-40. F500.\nG0 Z50.\nM30`;
    expect((await verify(place(job, { 'p.nc': program }))).verdict).toBe(verdict);
  });
});

describe('recordings', () => {
  const data = folderWith();
  const drive = async (machine) => ({ ...(await findBore(machine)), verdict: await machine.close() });
  let first;
  beforeAll(async () => (first = await drive(await openTwin({ job: BORE_JOB, data }))));

  test('the example finds the misplaced bore, with one digest on every run', async () => {
    expectClose([...first.centre, first.diameter], [1.2, -0.7, 40], 0.03);
    expect(first.verdict.verdict).toBe('passed');
    expect((await drive(await openTwin({ job: BORE_JOB, data }))).verdict.digest).toBe(first.verdict.digest);
    expect((await replay(first.verdict.run, { data })).digest).toBe(first.verdict.digest);
  });

  test('its recording gives the same answers', async () => {
    expect(await drive(await openRecording(first.verdict.run, { data }))).toEqual(first);
  });

  test('a changed move fails at that command, and shows both', async () => {
    const machine = await openRecording(first.verdict.run, { data });
    const changed = { execute: (blocks) => machine.execute(blocks.replace('Y-25', 'Y-26')) };
    await expect(findBore(changed)).rejects.toThrow(/command 8 differs.*\n.*Y-25\.0000.*\n.*Y-26\.0000/);
    await expect(machine.close()).rejects.toThrow('command 8');
  });

  test('a program that stops early does not match its recording', async () => {
    await expect((await openRecording(first.verdict.run, { data })).close()).rejects.toThrow(
      'command 1 differs',
    );
  });

  test("a real control's answers are the ones that are recorded", async () => {
    // The control's work offset is wrong, which the twin that checks it is not told.
    const real = await openTwin({ job: BORE_JOB, data });
    await real.inject({ errors: { offsets: { G54: { shift: [0.5, 0, 0] } } } });
    const recorded = await drive(await record(real, { job: BORE_JOB, data }));
    expectClose(recorded.centre, [0.7, -0.7], 0.01);
    expect(recorded.verdict).toMatchObject({ driven: 'real', errors: 0 });
    expect(await drive(await openRecording(recorded.verdict.run, { data }))).toEqual(recorded);
  });

  test('a control that goes elsewhere diverges', async () => {
    const machine = await record({ execute: () => ({ tip: [0, 0, 14] }) }, place());
    expect(errorsOf(await machine.execute(PROBE))).toMatchObject([{ kind: 'divergence' }]);
    await machine.close();
  });

  test('an answer must give the axes that its command moves, by their names', async () => {
    const move = async (axes) => {
      const machine = await record({ execute: () => ({ axes }) }, place());
      const step = await machine.execute('G53 G0 X5.').catch((error) => error);
      return [step.reason ?? step.axes, (await machine.close()).errors];
    };
    expect(await move({ x: 500 })).toEqual([expect.stringContaining('leaves out X'), 1]);
    expect(await move({ X: 5, U: 0 })).toEqual([{ X: 5, U: 0 }, 0]);
  });

  test.each([
    ['M50', 1],
    ['M50\nG0 Z-20.', 0],
  ])('a guard sends %j %d times, since blocks after a wait are not checked yet', async (blocks, count) => {
    const sent = [];
    const options = { ...place({ machine: 'guarded.json' }), guard: true };
    const machine = await record({ execute: (given) => void sent.push(given) }, options);
    await machine.execute(blocks).catch(() => {});
    expect(sent).toHaveLength(count);
    await machine.close();
  });

  test('a guard keeps a crash from the control', async () => {
    const sent = [];
    const machine = await record(
      { execute: (blocks) => void sent.push(blocks) },
      { ...place(), guard: true },
    );
    await machine.execute(PROBE);
    await expect(machine.execute('Z-20.')).rejects.toThrow('not sent');
    await expect(machine.execute('Z20.')).rejects.toThrow('no more commands');
    expect([sent, (await machine.close()).verdict]).toEqual([[PROBE], 'failed']);
  });
});
