import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { diskFiles, readPlan, readQifResults } from '@aircut/formats';
import { faultOf } from '@aircut/metrology';
import { folderWith } from '../../../../../test/support/folders.js';
import { fuzz } from '../../../../../test/support/fuzz.js';
import { inspectPart, inspectProbe } from '../../public.js';

const PLAN = `part: <b>block</b>
units: inch
datums: { A: top }
characteristics:
  - { id: 1, type: flatness, feature: top, tolerance: 0.001, zone: =B2 }
  - { id: 2, type: distance, feature: right, from: left, upper: 0.002, lower: -0.001 }
  - { id: 3, type: parallelism, feature: bottom, tolerance: 0.001, datums: [A] }
features:
  - { id: top, type: plane, centre: [0, 0, 0], normal: [0, 0, 1], along: [1, 0, 0], length: 2, width: 1 }
  - { id: bottom, type: plane, centre: [0, 0, -0.5], normal: [0, 0, -1], along: [1, 0, 0], length: 2, width: 1 }
  - { id: left, type: plane, centre: [-1, 0, -0.25], normal: [-1, 0, 0], along: [0, 1, 0], length: 1, width: 0.5 }
  - { id: right, type: plane, centre: [1, 0, -0.25], normal: [1, 0, 0], along: [0, 1, 0], length: 1, width: 0.5 }
`;
const result = (value, status) => `<MeasurementResults><DiameterCharacteristicMeasurement id="9">
<Status><CharacteristicStatusEnum>${status}</CharacteristicStatusEnum></Status>
<CharacteristicItemId>3</CharacteristicItemId><Value>${value}</Value></DiameterCharacteristicMeasurement></MeasurementResults>`;
const QIF = `<QIFDocument><FileUnits><PrimaryUnits><LinearUnit><UnitName>inch</UnitName>
<UnitConversion><Factor>0.0254</Factor></UnitConversion></LinearUnit></PrimaryUnits></FileUnits>
<DiameterCharacteristicDefinition id="1"><Tolerance><MaxValue>0.01</MaxValue><MinValue>0</MinValue>
<DefinedAsLimit>false</DefinedAsLimit></Tolerance></DiameterCharacteristicDefinition>
<DiameterCharacteristicNominal id="2"><CharacteristicDefinitionId>1</CharacteristicDefinitionId><TargetValue>1</TargetValue></DiameterCharacteristicNominal>
<DiameterCharacteristicItem id="3"><Name>D &amp; d</Name><CharacteristicNominalId>2</CharacteristicNominalId></DiameterCharacteristicItem>
${result(1.005, 'PASS')}${result(1.02, 'PASS')}${result(1.005, 'FAIL')}${result(1.005, 'SYSERROR')}<MeasurementResults/></QIFDocument>`;

const folder = folderWith({
  'plan.yaml': PLAN,
  'results.qif': QIF,
  'gauged.csv': 'id,actual,gauge\n3,0.0004,indicator\n',
  'job.json': {
    ...{
      machine: 'generic-3axis',
      offsets: { G54: [0, 0, 100] },
      errors: { offsets: { G54: { shift: [0.2, 0.1, -0.3] } } },
    },
    tools: { 1: { shape: 'probe', diameter: 4, shank: 2, stickout: 40, pretravel: 0.01 } },
    part: { box: { min: [-25.4, -12.7, -12.7], max: [25.4, 12.7, 0] }, at: [5, 0, 0], rotate: [0, 0, 30] },
  },
});
const at = (name) => join(folder, name);
const judge = (text, more = {}) => {
  writeFileSync(at('given.txt'), text);
  return inspectPart({ measured: at('given.txt'), plan: at('plan.yaml'), ...more });
};
let printout;

beforeAll(async () => {
  await inspectProbe({
    plan: at('plan.yaml'),
    setup: at('job.json'),
    printout: at('readings.txt'),
    data: at('data'),
  });
  printout = readFileSync(at('readings.txt'), 'utf8');
}, 60_000);

test('the face that the part lies on leaves it incomplete, until it is gauged', async () => {
  expect(await judge(printout)).toMatchObject({
    ...{ ok: true, verdict: 'incomplete' },
    characteristics: [
      { actual: expect.closeTo(0, 3), conforms: true },
      { nominal: 50.8, lower: 50.7746, upper: 50.8508, actual: expect.closeTo(50.8, 3), conforms: true },
      { actual: null, conforms: null, reason: expect.stringContaining('bottom cannot be probed') },
    ],
  });
  const whole = await judge(printout, {
    gauged: at('gauged.csv'),
    report: at('report.html'),
    csv: at('report.csv'),
  });
  expect([whole.verdict, whole.characteristics[2].actual]).toEqual(['passed', 0.01016]);
  expect(readFileSync(at('report.csv'), 'utf8')).toMatch(
    /,'=B2,flatness,[^]*,2 \+0\.002\/-0\.001,[^]*,indicator,/,
  );
  expect(readFileSync(at('report.html'), 'utf8')).toMatch(/of &lt;b&gt;block[^]*readings are simulated/);
});

test('the probe moves in the faulty offset, so it prints the top as high as the offset is low', () => {
  expect(printout.split('\n')[1]).toMatch(/^TOUCH 1 .* Z0\.2900$/);
});

test("a touch that is lost, or that found nothing, leaves its feature unmeasured; another program's is refused", async () => {
  const flatness = async (text) => (await judge(text)).characteristics[0];
  expect(await flatness(printout.replace(/TOUCH 2 .*/, ''))).toMatchObject({
    conforms: null,
    reason: expect.stringContaining('touch 2 is not'),
  });
  expect((await flatness(printout.replace('Z0.2900', 'Z-2.0000'))).reason).toContain('found no surface');
  expect(await flatness(printout.replace('Z0.2900', 'Z0.3900'))).toMatchObject({ conforms: false });
  await expect(judge(printout.replace(/X\S+/, 'X99.'))).rejects.toMatchObject({
    line: 2,
    reason: expect.stringContaining('not on the way'),
  });
});

test('a printout is refused if the plan has changed under its touches', async () => {
  writeFileSync(at('moved.yaml'), PLAN.replace('[1, 0, -0.25]', '[1.1, 0, -0.25]'));
  await expect(judge(printout, { plan: at('moved.yaml'), touches: at('plan.touches.json') })).rejects.toThrow(
    "not on the plan's right",
  );
});

test.each([
  ['feature: top,', 'feature: tpo,', 5, 'no feature "tpo"'],
  ['type: flatness', 'type: roundness', 5, 'has no roundness'],
  ['zone: =B2', 'datums: [A]', 5, 'takes no "datums"'],
  ['lower: -0.001', 'lower: 0.003', 6, 'not above'],
  ['upper: 0.002, lower: -0.001', 'upper: 2.002, lower: 1.999', 6, 'look like sizes'],
  [', lower: -0.001', '', 6, 'either "tolerance"'],
  ['from: left', 'from: top', 6, 'not parallel'],
  ['type: parallelism', 'type: perpendicularity', 7, 'not drawn perpendicular'],
  ['datums: [A]', 'datums: [A], modifier: mmc', 7, 'needs a diameter'],
  ['id: 3', 'id: 1', 7, 'given twice'],
])('a plan with "%s" as "%s" is refused at its line', async (from, to, line, reason) => {
  writeFileSync(at('bad.yaml'), PLAN.replace(from, to));
  await expect(judge(printout, { plan: at('bad.yaml') })).rejects.toMatchObject({
    line,
    reason: expect.stringContaining(reason),
  });
});

test('a cloud in the wrong unit is given with its size, beside that of the model', async () => {
  writeFileSync(at('inches.xyz'), '99 -0.5 -0.5\n101 0.5 0\n100 0 0\n');
  const { verdict, notes } = await inspectPart({ measured: at('inches.xyz'), plan: at('plan.yaml') });
  expect([verdict, notes[0]]).toEqual([
    'incomplete',
    expect.stringContaining('2.29 mm across and the model 58.2 mm'),
  ]);
});

test('a QIF result passes only if both its limits and the file say so', async () => {
  const { parts, verdict } = await inspectPart({ measured: at('results.qif') });
  expect([verdict, ...parts.map((part) => part.verdict)]).toEqual([
    'failed',
    'passed',
    'failed',
    'failed',
    'incomplete',
    'incomplete',
  ]);
  expect(parts[0].characteristics).toMatchObject([
    { id: 'D & d', type: 'diameter', lower: 25.4, upper: 25.654, actual: 25.527 },
  ]);
});

test.each([
  ['spoilt.yaml', PLAN, (file) => readPlan(file, diskFiles, faultOf)],
  ['spoilt.qif', QIF, (file) => readQifResults(file, diskFiles)],
])('%s is read or refused, whatever the damage', async (name, text, read) => {
  const counts = await fuzz(
    [text],
    (bytes) => {
      writeFileSync(at(name), bytes);
      return read(at(name));
    },
    { isStrict: true },
  );
  expect([counts.read > 0, counts.refused > 0]).toEqual([true, true]);
});

test.each([
  ['an absurd unit', QIF.replace('0.0254', '1e999'), 'too large in its unit'],
  [
    'too many rows',
    QIF.replace('<MeasurementResults/>', '<MeasurementResults/><FlatnessCharacteristicItem/>'.repeat(800)),
    'over the limit of 500,000',
  ],
])('a QIF file with %s is refused', (_, text, reason) => {
  writeFileSync(at('absurd.qif'), text);
  return expect(readQifResults(at('absurd.qif'), diskFiles)).rejects.toThrow(reason);
});
