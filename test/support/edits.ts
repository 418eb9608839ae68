// Seeded jobs, and edits of their programs such as a person makes, for tests of resuming a verification.
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { generatedProgram, SECTIONS } from './generated-programs.js';
import { binaryStl, sphereCorners } from './meshes.js';
import { box, JOB, load, TOOLS } from './mistakes.js';

const BALL = { shape: 'ball', diameter: 6, flute: 12, stickout: 22, holder: [{ diameter: 25, length: 60 }] };
const KNOB = binaryStl(sphereCorners([32, 0, 2], 6, 8));
const MILL_WITH_SIGNALS = {
  ...JOB.machine,
  signals: { valve: {}, vise: { follows: 'valve', after: 0.2 }, robot: {} },
  control: {
    ...JOB.machine.control,
    codes: {
      M10: { sets: { valve: true } },
      M11: { sets: { valve: false }, waits: { vise: false } },
      M50: { waits: { robot: true }, timeout: 3 },
    },
  },
  interlocks: [{ for: ['feed'], needs: { vise: false } }],
};
const fixed = (value) => value.toFixed(3);

/** Each is some blocks, parted by |. `place` is its place in the program. */
const OPERATIONS = [
  (random) =>
    `${load(1, 6000, 'X-70. Y-20.')}|G1 Z-${fixed(random.between(1, 4))} F900.|G41 D1 X-40. Y-22.|Y22.|X30.|G2 X40. Y12. R10.|G1 Y-22.|X-40.|G40 X-70.|G0 Z25.`,
  () =>
    `${load(2, 1500)}|G98 G83 Z-15. R2. Q5. F150.|X0.|X20.|G80|${load(3, 400)}|G84 Z-10. R3. F600.|X0.|G80`,
  (random) =>
    `${load(5, 9000, 'X-30. Y10.')}|G1 Z0. F700.|M98 P${random.pick([2000, 3000])} L3|G90 G0 Z25.|G4 P200`,
  (random, place) =>
    `${load(5, 8000, 'X-60. Y-10.')}|#1=0|WHILE [#1 LT 3] DO1|G1 Z[-1-#1] F1200.|X60.|Y[-8+#1]|X-60.|#1=#1+1|END1|GOTO${place + 10}|G0 Z-20.|N${place + 10} G0 Z25.`,
  (random) =>
    `T20 M6|G0 G90 G54 X45. Y${fixed(random.between(-25, 25))}|G43 H20 Z10.|G31 Z-12. F100.|#2=#5063|G0 Z25.|${load(5, 7000, 'X44. Y0.')}|G1 Z[#2-1] F300.|G0 Z25.`,
  // The offset leads out of travel, so the finding names the line that set it.
  () => `G0 Z50.|G10 L2 P2 X-20. Y-200. Z-300.|G55 G0 X${40}. Y0.|X0.|G54 X0. Y0.`,
  // One signal comes by itself during the dwell, and the other never does.
  () => 'G0 Z40.|M10|G4 P300|G1 X5. F2000.|M11|G1 X9.|M50|G0 X0.',
  // A corner is cut free, and falls.
  () =>
    `${load(1, 6000, 'X38. Y0.')}|G1 Z-16. F200.|X60.|G0 Z25.|${load(7, 900, 'X70. Y0.')}|Z-12.|G1 X42.|X70.|G0 Z25.`,
];

function milling(random) {
  const blocks = Array.from({ length: 5 }, (_, place) => random.pick(OPERATIONS)(random, place));
  const step = 'G91 G1 Z-0.5|X40.|Y-3.|X-40.|M99';
  const program = `O1000|G21 G17 G40 G49 G80 G90|${blocks.join('|')}|G91 G28 Z0. M5|G90|M30|O2000|${step}|`;
  return {
    job: {
      ...JOB,
      machine: 'mill.json',
      tools: { ...TOOLS, 20: { shape: 'probe', diameter: 6, stickout: 50 } },
      part: box([-45, -25, -30], [45, 25, -2]),
      material: 'aluminium-6061',
    },
    files: { 'mill.json': MILL_WITH_SIGNALS },
    programs: { 'p.nc': program.replaceAll('|', '\n'), 'O3000.nc': `O3000|${step}|`.replaceAll('|', '\n') },
  };
}

/** The holder passes close to the stock and to a mesh, so the collision checks have state to keep. */
function fiveAxis(random) {
  const lean = random.between(25, 50);
  const pass = (row) => [
    `S${9000 + 100 * row}`,
    ...Array.from({ length: 14 }, (_, at) => {
      const x = (row % 2 === 0 ? 1 : -1) * (at * 3 - 20);
      return `G1 X${fixed(x)} Y${fixed(row * 3 - 9)} Z${fixed(-3 + Math.sin(x / 7))} A${fixed(-lean + x / 4)} C${fixed(3 * x)} F1500.`;
    }),
  ];
  const passes = Array.from({ length: 6 }, (_, row) => pass(row)).flat();
  const head = ['G21 G90 G17 G54', 'T1 M6', 'S9000 M3', 'G0 A-20. C0.', 'G43.4 H1', 'G0 X-26. Y-9. Z20.'];
  return {
    job: {
      machine: 'generic-xyzac',
      offsets: { G54: [0, 0, 120] },
      tools: { 1: BALL, 2: { ...BALL, stickout: 14 } },
      resolution: 1,
      stock: box([-20, -12, -20], [20, 12, 0]),
      part: { ...box([-20, -12, -20], [20, 12, -3]), tolerance: 0.5 },
      material: 'steel-1018',
      fixtures: [{ name: 'knob', mesh: 'knob.stl', units: 'mm' }],
    },
    files: { 'knob.stl': KNOB },
    programs: { 'p.nc': [...head, ...passes, 'G0 Z30.', 'G49', 'M30', ''].join('\n') },
  };
}

/** Its dialect, origin and tools are all guessed from the whole text. */
function guessed(random) {
  const kinds = Array.from({ length: 5 }, () => random.pick(Object.keys(SECTIONS)));
  return { job: { machine: 'generic-3axis' }, programs: { 'p.nc': generatedProgram(random, kinds) } };
}

/** Two lasers in turn, with noise. The second is polled, along with its gyroscope. */
function scanning(random) {
  const passes = (tool, x, y) => [
    `T="${tool}"|M6|D1|G54|SPOS=90|G0 X${x} Y${y}|Z0`,
    ...Array.from({ length: 8 }, (_, at) => `G1 X${fixed(x + at + random.between(0, 1))} F3000|G4 F0.01`),
    'G0 Z100',
  ];
  const program = [...passes('EYE', -60, -4), ...passes('LINE', 0, -73), 'M30|'].join('|');
  return {
    job: {
      machine: 'mikron-ucp710',
      dialect: 'sinumerik',
      offsets: { G54: [0, 0, 100] },
      tools: {
        EYE: { shape: 'laser', sensor: 'kreon-zephyr-2' },
        LINE: { shape: 'laser', sensor: 'keyence-lj-g015' },
      },
      part: box([-12, -12, -100], [12, 12, 0]),
    },
    programs: { 'p.mpf': program.replaceAll('|', '\n') },
  };
}

function demo(random) {
  const name = random.pick([
    'fadal-vmc/demo-crash',
    'mikron-ucp710/demo-crash',
    'mikron-ucp710/demo-klartext-clean',
  ]);
  const read = (path) => readFileSync(new URL(`../../twin-models/${path}`, import.meta.url), 'utf8');
  const job = parse(read(`${name}.yaml`));
  return {
    job: { ...job, resolution: 3 },
    programs: { [job.program]: read(`${name.split('/')[0]}/${job.program}`) },
  };
}

export const JOB_KINDS = { milling, fiveAxis, guessed, scanning, demo };

/** All the files of a job, with these programs. */
export function sentWith({ job, files }, programs) {
  return { ...files, ...programs, 'job.json': { ...job, program: Object.keys(programs)[0] } };
}

const INSERTED = [
  'G0 Z-8.',
  'T2 M6',
  'T7 M6',
  'G55',
  'G20',
  'G91',
  'F40.',
  'M5',
  '(T1 D=20. - FLAT END MILL)',
  'G1 X1. X2.',
  '',
  'M30',
  'N11',
  'G0 X900.',
];

const changeDigit = (lines, at, random) => {
  const digits = [...lines[at].matchAll(/(?<![GMN#]\d*)\d/g)];
  if (digits.length === 0) return lines.with(at, `${lines[at]} `);
  const { index } = random.pick(digits);
  return lines.with(at, lines[at].slice(0, index) + random.integer(0, 9) + lines[at].slice(index + 1));
};
const EDITS = [
  changeDigit,
  changeDigit,
  changeDigit,
  (lines, at) => lines.toSpliced(at, 1),
  (lines, at) => lines.toSpliced(at, 0, lines[at]),
  (lines, at) => lines.toSpliced(at - 1, 2, lines[at], lines[at - 1]),
  (lines, at, random) => lines.toSpliced(at, 0, random.pick(INSERTED)),
  (lines, at, random) => {
    const change = lines.findLastIndex((line, place) => place <= at && /^T\d/.test(line));
    return change < 0 ? lines : lines.with(change, `T${random.pick([1, 2, 5, 99])} M6`);
  },
];

/** One edit of one of the programs, more often of the main one and towards its end. */
export function withEdit(programs, random) {
  const names = Object.keys(programs);
  const name = random.chance(0.8) ? names[0] : random.pick(names);
  const lines = programs[name].split('\n');
  const at = 1 + Math.floor(Math.sqrt(random.between(0, 1)) * (lines.length - 2));
  return { ...programs, [name]: random.pick(EDITS)(lines, at, random).join('\n') };
}
