import { distance } from '@aircut/geometry';
import { machineOver } from '@aircut/twin';
import { DrivenRun, stepOf } from '@aircut/verify';
import { fuzz } from '../../../../test/support/fuzz.js';
import { jobOf, machineOf } from '../../../../test/support/jobs.js';
import { seeded } from '../../../../test/support/random.js';
import { GrblController } from './controller.js';
import { Planner } from './planner.js';
import { powerOn } from './power-on.js';
import { Settings } from './settings.js';
import { TwinFeed } from './twin-feed.js';

// The answers are those of gnea/grbl 1.1h: gcode.c, system.c, protocol.c, motion_control.c and report.c.
const flat = (stickout) => ({ shape: 'flat', diameter: 6, flute: 15, stickout, holder: [] });
const JOB = {
  machine: 'generic-router',
  dialect: 'grbl',
  offsets: { G54: [0, 0, 20] },
  tools: { 1: flat(30), 2: flat(45) },
  fixtures: [{ name: 'plate', box: { min: [-20, -20, -20], max: [20, 20, 10] } }],
};

/** A controller in front of a twin, on a clock that the test steps. G54 is at -1300, -1300, -350. */
async function openGrbl() {
  const job = jobOf('M2', JOB);
  const run = new DrivenRun(job, job.setupHash, undefined);
  const twin = machineOver({
    async step(command) {
      run.begin(command);
      while (run.work());
      return stepOf(run.finish(), job.machine, undefined);
    },
  });
  const start = await powerOn(job, twin);
  const findings = [];
  const feed = new TwinFeed(twin, start.position, (finding) => findings.push(finding));
  let heard = '';
  const controller = new GrblController(start, feed, (text) => (heard += text));
  /** Sends text, lets time pass, and gives the lines that came back. */
  const send = async (text, seconds = 0) => {
    controller.receive(Buffer.from(text, 'latin1'));
    for (let step = 0; step < 10; step++) {
      controller.advance(seconds / 10);
      await feed.flush();
    }
    const lines = heard.split('\r\n').filter(Boolean);
    heard = '';
    return lines;
  };
  const status = async () => (await send('?'))[0];
  const place = async () =>
    /Pos:([^|]*)/
      .exec(await status())[1]
      .split(',')
      .map(Number);
  return { send, status, place, findings, twinPlace: () => [...'XYZ'].map((axis) => run.state.axes[axis]) };
}

test('a faulty line gets its error number, and changes nothing', async () => {
  const { send, findings } = await openGrbl();
  const cases = Object.entries({
    ...{ '%': 1, X: 2, $Q: 2, $99: 3, 'F-1': 4, '$0=1': 6, [`G0X1.${'0'.repeat(80)}`]: 11, '$J=G53X5F9': 15 },
    ...{ '$J=G1X1F9': 16, 'G20 M6': 20, G81: 20, 'G90 G91': 21, 'G1 X1': 22, 'G1.5': 23, 'G0 G28 X1': 24 },
    ...{ 'X1 X2': 25, G92: 26, G4: 28, 'G10 L2 P7 X0': 29, 'G53 G2 X1': 30, 'G80 X1': 31, 'G2 Z1 R1 F9': 32 },
    ...{
      'G91 G2 X-9 I-1 F9': 33,
      'G91 G2 X-9 R1 F9': 34,
      'G2 X1 F9': 35,
      'G0 X1 R1': 36,
      'G43.1 X1': 37,
      T256: 38,
    },
  });
  for (const [line, code] of cases)
    expect([line, await send(`${line}\n`)]).toEqual([line, [`error:${code}`]]);
  expect(await send('$G\n')).toEqual(['[GC:G0 G54 G17 G21 G90 G94 M5 M9 T0 F0 S0]', 'ok']);
  expect(findings).toContainEqual(
    expect.objectContaining({ message: expect.stringContaining('"G81" with error 20') }),
  );
});

test('status reports give the place, and now and then the work offset and the overrides', async () => {
  const { send, status } = await openGrbl();
  expect(await send('\x18')).toEqual(["Grbl 1.1h ['$' for help]"]);
  expect([await status(), await status(), await status()]).toEqual([
    '<Idle|MPos:0.000,0.000,0.000|FS:0,0|WCO:-1300.000,-1300.000,-350.000>',
    '<Idle|MPos:0.000,0.000,0.000|FS:0,0|Ov:100,100,100>',
    '<Idle|MPos:0.000,0.000,0.000|FS:0,0>',
  ]);
  await send('$10=2\n$13=1\nG92 X25.4\n');
  expect(await status()).toMatch(/^<Idle\|WPos:1.0000,51.1811,13.7795\|Bf:15,128\|FS:0.0,0\|WCO:-1.0000,/);
  expect(await send('$#\n')).toHaveLength(12);
});

test('answers wait for room in the planner, and what overruns the buffer is lost and reported', async () => {
  const { send, findings, place } = await openGrbl();
  await send('G91 G1 F600\n');
  expect(await send('X-10\n'.repeat(20))).toHaveLength(15);
  expect(await send('', 2.2)).toHaveLength(2);
  expect(findings).toEqual([]);
  await send('Y-1\n'.repeat(50), 100);
  expect(findings).toMatchObject([{ severity: 'error', message: expect.stringContaining('overran') }]);
  expect((await place())[1]).toBeGreaterThan(-40);
});

test('a hold brakes along the path, and the twin stands where the machine does', async () => {
  const { send, status, place, twinPlace } = await openGrbl();
  await send('G91 G1 X-500 F6000\n', 1);
  await send('!');
  expect(await status()).toMatch(/^<Hold:1/);
  await send('', 5);
  // 100 mm/s for a second, with 10 mm lost in speeding up at 500 mm/s2, and 10 mm taken to stop.
  expect([await status(), twinPlace()[0]]).toEqual([expect.stringMatching(/^<Hold:0\|MPos:-100.000,/), -100]);
  await send('~', 10);
  expect([await place(), twinPlace()]).toEqual([
    [-500, 0, 0],
    [-500, 0, 0],
  ]);
});

test('the overrides change the rates', async () => {
  const { send, status } = await openGrbl();
  await send('M3 S10000\nG91 G1 X-900 F1000\n\x91\x91\x94\x9b', 1);
  expect(await status()).toContain('|FS:1190,9000');
  expect(await status()).toContain('|Ov:119,100,90|A:S');
});

test('a reset in mid-move raises alarm 3, and the rest of the move is not checked', async () => {
  const { send, findings, twinPlace } = await openGrbl();
  await send('G0 X0 Y0\nG1 Z0 F600\n', 20);
  expect(await send('\x18')).toEqual(['ALARM:3', "Grbl 1.1h ['$' for help]", "[MSG:'$H'|'$X' to unlock]"]);
  expect(await send('G0 X1\n$X\n', 99)).toEqual(['error:9', '[MSG:Caution: Unlocked]', 'ok']);
  expect(findings.map(({ severity }) => severity)).toEqual(['warning', 'warning']);
  expect(twinPlace()[2]).toBeGreaterThan(-200);
  await send('G1 Z0 F600\n', 99);
  expect(findings[2]).toMatchObject({ kind: 'collision', block: expect.stringContaining('(G1Z0F600)') });
});

test('a jog locks blocks out, changes no mode, and can be cancelled', async () => {
  const { send, status, place, twinPlace } = await openGrbl();
  expect(await send('$J=G91 G20 X-20 F100\nG0 X0\n', 1)).toEqual(['ok', 'error:9']);
  expect(await status()).toMatch(/^<Jog/);
  await send('\x85', 60);
  const [x] = await place();
  expect([x, twinPlace()[0]]).toEqual([expect.closeTo(-2540 / 60, 2), expect.closeTo(x, 2)]);
  expect((await send('$G\n'))[0]).toContain('G21 G90');
});

test('a soft limit needs a reset, and homing then unlocks', async () => {
  const { send, findings, place, status } = await openGrbl();
  await send('G0 X0 Z100\n', 20);
  expect(await send('G53 X1\n$X\n', 1)).toEqual(['ALARM:2', '[MSG:Reset to continue]']);
  expect(findings).toMatchObject([{ kind: 'overtravel', severity: 'error' }]);
  await send('\x18$27=1\n$H\n', 1);
  expect(await status()).toMatch(/^<Home/);
  expect([await send('', 60), await place()]).toEqual([['ok'], [-1, -1, -1]]);
});

test('with soft limits off, the twin finds the overtravel, and a hard limit raises alarm 1', async () => {
  const { send, findings } = await openGrbl();
  expect(await send('$20=0\n$21=1\nG53 G1 X50 F60\n', 2)).toContain('ALARM:1');
  expect(findings.map(({ kind }) => kind)).toEqual(['overtravel', 'overtravel']);
});

test('probing reports the touch in machine coordinates, and alarms if it misses or starts in contact', async () => {
  const { send, status, findings } = await openGrbl();
  await send('G0 X0 Y0\nZ20\n', 30);
  expect(await send('G38.2 Z0 F100\n', 20)).toEqual(['[PRB:-1300.000,-1300.000,-340.000:1]', 'ok']);
  expect([await status(), findings]).toEqual([expect.stringContaining('|Pn:P'), []]);
  expect(await send('G38.2 Z0\n', 20)).toEqual(['ALARM:4', 'ok']);
  await send('$X\nG0 Z20\n', 9);
  expect(await send('G38.3 Z15\n', 20)).toEqual(['[PRB:-1300.000,-1300.000,-335.000:0]', 'ok']);
  expect(await send('G38.2 Z14\n', 20)).toEqual(['ALARM:5', '[PRB:-1300.000,-1300.000,-335.000:0]', 'ok']);
});

test('a T word puts that tool in, so a longer one touches sooner', async () => {
  const { send, findings } = await openGrbl();
  await send('G0 X0 Y0\nZ40\nT2\n', 30);
  expect([await send('G38.2 Z0 F600\n', 20), findings]).toEqual([
    ['[PRB:-1300.000,-1300.000,-325.000:1]', 'ok'],
    [],
  ]);
});

test('a dwell and M0 hold back their answers, and M2 ends the modes', async () => {
  const { send } = await openGrbl();
  expect([await send('G4 P2\n', 1.5), await send('', 1)]).toEqual([[], ['ok']]);
  expect([await send('G91 G55 M0\n', 9), await send('~')]).toEqual([[], ['ok']]);
  expect(await send('M2\n$G\n')).toEqual([
    '[MSG:Pgm End]',
    'ok',
    expect.stringContaining('G1 G54 G17 G21 G90'),
    'ok',
  ]);
});

test('check mode moves nothing, and startup lines run after the reset that ends it', async () => {
  const { send, place } = await openGrbl();
  await send('$N0=G20\n$C\nG0 X0 Y0\n', 60);
  expect(await send('$C\n')).toEqual(['[MSG:Disabled]', 'ok', expect.stringContaining('Grbl'), '>G20:ok']);
  expect(await place()).toEqual([0, 0, 0]);
});

test('whatever a sender sends, the twin ends where the machine does', async () => {
  const random = seeded(23);
  const { send, place, twinPlace } = await openGrbl();
  const words = [
    'G0 X9',
    'G1 Y-7 F900',
    'G3 X0 I-2 F500',
    'G38.3 Z-3 F200',
    '$J=G91 Z4 F800',
    'G4 P.2',
    'M3 S9',
    'M5',
    'T2',
    'T1',
    'G28',
    '$X',
    '$H',
  ];
  const pieces = [...words.map((word) => `G91\n${word}\n`), ...'!~~~\x18\x84\x85\x91\x97\x9e(;\r\xff'];
  await send('G0 X300 Y300\nZ100\n', 60);
  for (let turn = 0; turn < 400; turn++) await send(random.pick(pieces), random.pick([0, 0.05, 1]));
  await send('\x18');
  expect(distance(await place(), twinPlace())).toBeLessThan(0.02);
});

test('damaged lines are obeyed or answered, and the control goes on', async () => {
  const samples = [
    'G21 G91 G0 X5 Y5\nM3 S900\nG1 X2 F600 (cut)\nG2 X4 I2\nG3 X4 R3\nG4 P.1\nG38.3 Z-1\nG10 L20 P1 X0\nG92 Y1\nG43.1 Z1\nT2\nG28\n$#\n',
    '$11=0.02\n$12=0.01\n$110=900\n$120=50\n$30=9000\n$N0=G91\n$J=G91 X4 F800\n$G\n$$\nG91 G2 X4 I2 F500 M3 S90\n',
  ];
  const read = async (bytes) => {
    const { send, place } = await openGrbl();
    const answers = [];
    for (const line of bytes.toString('latin1').split('\n')) answers.push(await send(`${line}\n`, 0.5));
    await send('\x18');
    const position = await place();
    expect(position.every(Number.isFinite)).toBe(true);
    return answers;
  };
  const counts = await fuzz(samples, read, {
    rounds: 30,
    words: [...'GMXZIJRFSTPH', 'RST', 'SLP'],
    isStrict: true,
  });
  expect(counts.refused).toBe(0);
});

test("the planner keeps within the axes' limits, and stops at the end of its queue", () => {
  const random = seeded(24);
  const settings = new Settings(machineOf('generic-router'));
  for (let trial = 0; trial < 30; trial++) {
    const planner = new Planner(settings, [0, 0, 0]);
    let target = [0, 0, 0];
    for (let move = 0; move < 12; move++) {
      const step = random.vector(random.pick([0.05, 3, 40]));
      target = target.map((value, axis) => value + (axis === 0 ? Math.abs(step[0]) : step[axis] / 20));
      planner.add({
        kind: random.pick(['rapid', 'feed']),
        target,
        feed: random.between(200, 20_000),
        line: '',
      });
    }
    let [fastest, hardest] = [0, 0];
    while (planner.size > 0) {
      const { speed } = planner;
      const { taken } = planner.advance(0.004);
      fastest = Math.max(fastest, planner.speed);
      hardest = Math.max(hardest, Math.abs(planner.speed - speed) - taken * Math.hypot(500, 500, 400));
    }
    expect([planner.position, fastest < Math.hypot(166.7, 166.7, 83.3), hardest < 0.05]).toEqual([
      target,
      true,
      true,
    ]);
  }
});
