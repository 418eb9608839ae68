import { meshVolume } from '@aircut/geometry';
import { fuzz } from '../../../../test/support/fuzz.js';
import { filesOf } from '../../../../test/support/jobs.js';
import { StepWriter } from '../../../../test/support/step.js';
import { whenReady } from '../source/waiting.js';
import { readMesh } from './mesh-file.js';
import { bodiesIn } from './step-bodies.js';
import { meshStep } from './step-thread.js';
import { readStepFaces } from './step.js';

const JAW = [
  [0, 0, 0],
  [10, 10, 20],
];
const ELSEWHERE = [
  [20, 0, 0],
  [30, 10, 20],
];

/** A base of 1000 mm3, and whatever `jaws` makes. */
function vise(jaws) {
  const step = new StepWriter();
  step.assembly('vise', [step.part('base', [step.box([0, 0, 0], [10, 10, 10])]), jaws(step)].flat());
  return whenReady((waiting) => readMesh(Buffer.from(step.text), 'vise.step', waiting));
}

const jaw = (step) => step.part('jaw', [step.box(...JAW)]);
const surfaces = (step, faces) =>
  step.add(`SHELL_BASED_SURFACE_MODEL('',(${step.add(`OPEN_SHELL('',(${faces}))`)}))`);
const tessellated = (step, part, item) => step.extend(part, [item], 'TESSELLATED_SHAPE_REPRESENTATION');
const sketch = (step) =>
  step.add(`GEOMETRIC_CURVE_SET('',(${step.add(`POLYLINE('',(${JAW.map((end) => step.point(end))}))`)}))`);

test.each([
  ['is tessellated', (step) => step.part('jaw', [step.tessellatedBox(...JAW)]), '"jaw" is tessellated'],
  [
    'has a tessellated body beside an exact one',
    (step) => tessellated(step, jaw(step), step.tessellatedBox(...ELSEWHERE)),
    '"jaw" is tessellated',
  ],
  [
    'is in another file',
    (step) => step.attach(step.part('jaw'), 'jaw.step'),
    '"jaw" is in another file, jaw.step',
  ],
  ['is empty', (step) => step.part('Backe f\\X2\\00FC\\X0\\r; it'), '"Backe für; it" has no shape'],
  ['has lost its solid', (step) => step.part('jaw', ['#99999']), '"jaw" has a shape that is missing'],
  [
    'is constructive solid geometry',
    (step) => step.part('jaw', [step.add(`CSG_SOLID('',${step.add(`BLOCK('',${step.frame()},9.,9.,9.)`)})`)]),
    '"jaw" is a CSG_SOLID',
  ],
  ['has a face that fails', (step) => step.part('jaw', [step.box(...JAW, 1)]), '"jaw" could not be meshed'],
  [
    'has only faces that fail',
    (step) => step.part('jaw', [step.box(...JAW, 6)]),
    '"jaw" could not be meshed',
  ],
  [
    'has a second body that fails',
    (step) => step.part('jaw', [step.box(...JAW), step.box(...ELSEWHERE, 6)]),
    '"jaw" could not be meshed',
  ],
  [
    'has a surface that fails',
    (step) => step.part('jaw', [surfaces(step, step.faces(...JAW, 1).slice(0, 3))]),
    '"jaw" could not be meshed',
  ],
  ['no product leads to', (step) => (step.box(...ELSEWHERE), jaw(step)), /"#\d+" could not be meshed/],
])('a STEP file is refused, by name, for a part that %s', async (_, jaws, message) => {
  const refusal = await vise(jaws).catch((error) => error);
  expect(refusal).toMatchObject({ name: 'InputError', file: 'vise.step', remedy: expect.any(String) });
  expect(refusal.message).toMatch(message);
});

test.each([
  ['is exact', jaw, 3000],
  [
    'is placed twice in each of two places',
    (step) => Array(2).fill(step.assembly('pair', Array(2).fill(jaw(step)), 30)),
    9000,
  ],
  ['has a tessellated copy', (step) => tessellated(step, jaw(step), step.tessellatedBox(...JAW)), 3000],
  [
    'has tessellated annotations',
    (step) =>
      tessellated(
        step,
        jaw(step),
        step.add(`TESSELLATED_GEOMETRIC_SET('',(${step.triangles(...ELSEWHERE)}))`),
      ),
    3000,
  ],
  ['has a drawing attached', (step) => step.attach(jaw(step), 'jaw.pdf'), 3000],
  ['is only a sketch', (step) => step.part('layout', [sketch(step)]), 1000],
  [
    'has a datum plane',
    (step) =>
      step.part('jaw', [
        step.box(...JAW),
        step.add(`GEOMETRIC_SET('',(${step.add(`PLANE('',${step.frame()})`)}))`),
      ]),
    3000,
  ],
  ['is made of surfaces', (step) => step.part('jaw', [surfaces(step, step.faces(...JAW))]), 3000],
])('a STEP file is read whole with a part that %s', async (_, jaws, volume) =>
  expect(meshVolume(await vise(jaws))).toBeCloseTo(volume, 6),
);

test('an assembly that holds itself is refused', async () => {
  const looped = (step) => {
    const { definition } = jaw(step);
    step.add(`NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',${definition},${definition},$)`);
    return [];
  };
  await expect(vise(looped)).rejects.toThrow('hold themselves');
});

test.each([
  ['list of parts', 100, (bytes) => bodiesIn(bytes.toString(), 'vise.step')],
  ['faces', 3, (bytes) => readStepFaces(filesOf({ 'vise.step': bytes }), 'vise.step')],
])('a damaged file gives its %s, or a plain refusal', async (_, rounds, read) => {
  const step = new StepWriter();
  step.assembly('vise', [tessellated(step, jaw(step), step.tessellatedBox(...JAW))]);
  const words = [
    'MAPPED_ITEM',
    'CLOSED_SHELL',
    'MANIFOLD_SOLID_BREP',
    'NEXT_ASSEMBLY_USAGE_OCCURRENCE',
    '/*',
  ];
  expect((await fuzz([step.text], read, { rounds, words, isStrict: true })).read).toBeGreaterThan(0);
});

test('a solid that lists itself many times is counted once', () =>
  expect(bodiesIn(`#1=MANIFOLD_SOLID_BREP('',${'#1,'.repeat(2000)});`, 'a.step')).toMatchObject([
    { faces: 1 },
  ]));

test('meshing that would take minutes is stopped', async () => {
  const step = new StepWriter();
  const radius = 2000;
  const pole = step.add(`VERTEX_LOOP('',${step.add(`VERTEX_POINT('',${step.point([0, 0, radius])})`)})`);
  const sphere = step.add(`SPHERICAL_SURFACE('',${step.frame()},${radius}.)`);
  const face = step.add(`ADVANCED_FACE('',(${step.add(`FACE_BOUND('',${pole},.T.)`)}),${sphere},.T.)`);
  step.part('ball', [surfaces(step, [face])]);
  await expect(meshStep(step.text, 'ball.step', 1)).rejects.toThrow(
    'ball.step: meshing this STEP file was stopped after 1 s',
  );
});
