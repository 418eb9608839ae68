import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../support/folders.js';
import { generatedProgram, SECTIONS } from '../support/generated-programs.js';
import { interpret } from '../support/jobs.js';
import { seeded } from '../support/random.js';
import { compareMoves, DIAMETERS, rs274 } from '../support/rs274.js';

const SAMPLES = '/usr/share/linuxcnc/ncfiles';
const FIVE_AXIS =
  '/usr/share/doc/linuxcnc/examples/sample-configs/sim/axis/vismach/5axis/table-rotary-tilting/demos';
const job = {
  tools: Object.fromEntries(
    Object.entries(DIAMETERS).map(([tool, diameter]) => [tool, { shape: 'flat', diameter }]),
  ),
};
const scratch = join(folderWith(), 'program.ngc');

function theirs(text) {
  writeFileSync(scratch, text);
  return rs274(scratch);
}
function ours(text) {
  const { moves, findings } = interpret(text, { name: 'p.ngc', job });
  // The generated programs use another tool's D on purpose. Aircut objects to that, and must still obey it.
  expect(findings.filter(({ severity, kind }) => severity === 'error' && kind !== 'tool-misuse')).toEqual([]);
  return moves;
}

// Every sample that mills and that rs274 runs by itself, but for those that probe (G38) or use W.
const MILLING =
  '3D_Chips 3dtest arcspiral b-index cds comp comp-g1 comp311 comp311_2 daisy flowsnake gmoccapy_2_tools_with_cutter_radius_compensation ' +
  'hole-circle plasmatest polar skeleton spiral toplevel tort useful-subroutines';

test.each(MILLING.split(' '))('the sample %s', (name) => {
  const sample = readFileSync(join(SAMPLES, `${name}.ngc`), 'latin1');
  // Where a sample states no units, Aircut infers them and rs274 does not, so both are told.
  const text = /G2[01]/i.test(sample) ? sample : sample.replace(/^(%\s*\n)?/, '$&G21\n');
  const { moves, isAccepted } = theirs(text);
  expect([isAccepted, compareMoves(ours(text), moves)]).toEqual([true, expect.any(Number)]);
});

test('the sample systems, apart from its splines, for which rs274 prints no moves', () => {
  const text = readFileSync(join(SAMPLES, 'systems.ngc'), 'latin1');
  const lines = text.split('\n');
  expect(
    compareMoves(
      ours(text).filter(({ line }) => !lines[line - 1].startsWith('G5.1')),
      theirs(text).moves,
    ),
  ).toBeGreaterThan(200);
});

test.each(['impeller-7bl-xyzac', 'boat-xyzac', 'boat-xyzbc'])('the five-axis sample %s', (name) => {
  const text = readFileSync(join(FIVE_AXIS, `${name}.ngc`), 'latin1');
  // Those two codes come from a machine's configuration, which rs274 by itself lacks.
  expect(compareMoves(ours(text), theirs(text.replace(/M42[89]/g, '')).moves)).toBeGreaterThan(1000);
});

test.each([...Object.keys(SECTIONS), 'all'])('generated programs of %s', (kind) => {
  const random = seeded(40);
  let compared = 0;
  for (let trial = 0; trial < 60; trial++) {
    const text = generatedProgram(
      random,
      Array.from({ length: 4 }, () => (kind === 'all' ? random.pick(Object.keys(SECTIONS)) : kind)),
    );
    const { moves, isAccepted } = theirs(text);
    // Some contours have no room for the tool. Then both must object.
    if (!isAccepted) expect(() => ours(text)).toThrow();
    else {
      const outcome = compareMoves(ours(text), moves);
      expect(
        typeof outcome === 'number'
          ? 'same'
          : `${outcome}\n${text
              .split('\n')
              .slice(JSON.parse(outcome).line - 5, JSON.parse(outcome).line + 2)
              .join('\n')}`,
      ).toBe('same');
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(40);
});

test('the same place after a NURBS, for which rs274 prints no moves', () => {
  const text =
    'G21 F100\nG0 X1\nG5.2 P2 L4\nX0 Y1 P1\nX2 Y2 P3\nG91 X5 Y1 P1\nX7 Y-4 P2\nG5.3\nG0 X1 Z1\nM2\n';
  const isRapid = ({ kind }) => kind === 'rapid';
  expect(compareMoves(ours(text).filter(isRapid), theirs(text).moves.filter(isRapid))).toBe(2);
});

test("stored parameters stay in the machine's units, which for rs274 are inches", () => {
  const text =
    'G20\nT2 M6\nG10 L2 P2 X1 A5\nG10 L1 P2 Z2\nG0 X3\nG28.1\nG92 X1\nG21\nG0 X#5241 Y#5410 Z#5403 A#5244\nX#5161 Y#5211\nG43\nM2\n';
  expect(compareMoves(ours(text), theirs(text).moves)).toBe(3);
});

test('H0 and D0 mean the tool in the spindle', () => {
  const text = 'G21 F100\nT2 M6\nG43 H0\nG0 X0 Y0 Z5\nG43.2 H0\nZ5\nG41 D0 G1 X50\nY50\nG40 X0\nM2\n';
  expect(compareMoves(ours(text), theirs(text).moves)).toBeGreaterThan(3);
});

test.each([
  ['G90 G90', true],
  ['G17 G40 G40', true],
  ['G82', true],
  ['G52', true],
  ['G80 G53', true],
  ['G4', true],
  ['G5 X5 Y5 Z1 I1 J1 P1 Q1', true],
  ['G5 X5 Y5 I1 J1', true],
  ['G74', true],
  ['X#0', true],
  ['G1 X2 D1', true],
  ['X2 H1', true],
  ['G0 G28 Z0', true],
  ['G50 G0 Z0', true],
  ['G82 X1 Z-3 R1', true],
  ['G93 G81 X1 Z-3 R1 F9', true],
  ['o1 if [1]\no1 endif\no1 repeat [1]\no1 endrepeat', true],
  ['o1 do\no1 while [0]', false],
  ['o2 sub\no1 if [1]\no1 endif\no2 endsub\no2 call\no1 if [1]\no1 endif', false],
  ['G82 X1 Z-3 R1 P1\nG82 X2 Z-3 R1', false],
  ['G0 G17 G40 G49 G80 G90 G54', false],
  ['G53 G0 Z0', false],
  ['G4 P1', false],
])('%s is a guess only if rs274 refuses it', (block, isRefused) => {
  const program = `G21 F100\nG0 X1 Y1 Z-1\n${block}\nM2\n`;
  const file = join(folderWith({ 'p.ngc': program }), 'p.ngc');
  const { findings } = interpret(program, { dialect: 'linuxcnc' });
  const isDoubted = findings.some(({ message }) => message.startsWith('LinuxCNC refuses'));
  expect([!rs274(file).isAccepted, isDoubted]).toEqual([isRefused, isRefused]);
});
