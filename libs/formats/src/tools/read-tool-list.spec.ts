import { strToU8, unzipSync, zipSync } from 'fflate';
import { fuzz } from '../../../../test/support/fuzz.js';
import { filesOf, readyJobOf, simulateJob, TOOL } from '../../../../test/support/jobs.js';
import { readToolList } from './read-tool-list.js';

const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])));
const cell = (place, text) => `<c r="${place}" t="inlineStr"><is><t>${text}</t></is></c>`;
const padded = (...cells) => cells.map((text) => String(text).padEnd(16)).join('');

const FUSION = JSON.stringify({
  data: [
    {
      ...{ type: 'bull nose end mill', unit: 'inches', BMC: 'carbide', 'post-process': { number: 1 } },
      geometry: { DC: 0.5, RE: 0.0625, LCF: 1, LB: 2, NOF: 3, SFDM: 0.5 },
      holder: {
        ...{ unit: 'millimeters', gaugeLength: 50 },
        segments: [
          { height: 30, 'lower-diameter': 25, 'upper-diameter': 30 },
          { height: 60, 'lower-diameter': 63, 'upper-diameter': 63 },
        ],
      },
    },
    { type: 'turning general', unit: 'inches', geometry: { DC: 1 }, 'post-process': { number: 9 } },
  ],
});
const BIT = JSON.stringify({
  shape: 'bullnose.fcstd',
  parameter: { Diameter: '0,5000 "', FlatRadius: '4,7625 mm', CuttingEdgeHeight: '25,40 mm' },
});
const BULL = { shape: 'bull', diameter: 12.7, cornerRadius: 1.5875 };
const WHOLE = { ...BULL, flute: 25.4 };

/** One half-inch bull nose, as each program or control saves it. */
const LIBRARIES = {
  'a.json': [FUSION, { ...WHOLE, stickout: 50.8, teeth: 3, material: 'carbide' }],
  'a.tools': [
    zipOf({ 'tools.json': FUSION }),
    {
      ...WHOLE,
      holder: [
        { diameter: 25, topDiameter: 30, length: 30 },
        { diameter: 63, length: 20 },
      ],
    },
  ],
  'a.fctb': [BIT, WHOLE],
  'a.fctl': [JSON.stringify({ tools: [{ nr: 1, path: 'C:\\Bit\\a.fctb' }] }), WHOLE],
  'tool.tbl': [';saved\nT1 P4 Z+120.5 D+12.7 ;12.7mm bull nose R1.5875\n (carbide)\n', BULL],
  'TOOL.T': [
    `BEGIN TOOL.T INCH\n${padded('T', 'NAME', 'L', 'R', 'R2', 'LCUTS')}\n${padded(1, '', '+4,5', '+0,25', '+0,0625', '+1')}\n[END]\n`,
    WHOLE,
  ],
  'a.ofs': [
    '<TOOL_OFFSET><TOOL1><DESCRIPTION>BULL NOSE R1.5875</DESCRIPTION><DIAMETER_GEOMETRY>12.7</DIAMETER_GEOMETRY></TOOL1></TOOL_OFFSET>',
    { diameter: 12.7 },
  ],
  'g10.nc': ['%\nG20 G90\nG10 L10 P1 R4.5\nG10 L12 P1 R0.25\n%\n', { diameter: 12.7 }],
  'a.ini': [
    'METRIC\n$TC_DP1[1,1]=121\n$TC_DP3[1,1]=120\n$TC_DP6[1,1]=6.35\n$TC_DP7[1,1]=1.5875\n$TC_DP6[1,2]=9\n',
    BULL,
  ],
  'a.csv': ['Tool;Type;Diameter (in);Corner radius;LOC;Holder\nT01;End mill;1/2;1,5875;1";ER32\n', WHOLE],
  'a.xlsx': [
    zipOf({
      'xl/sharedStrings.xml': '<sst><si><t>Tool</t></si></sst>',
      'xl/worksheets/sheet1.xml': `<worksheet><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c>${cell('B1', 'Shape')}${cell('D1', 'Diameter')}${cell('E1', 'CR')}</row><row r="3"><c r="A3"><v>1</v></c>${cell('B3', 'bull')}${cell('D3', '1/2 in')}<c r="E3"><v>1.5875</v></c></row></sheetData></worksheet>`,
    }),
    BULL,
  ],
};
const workbookWith = (from, to) => {
  const parts = unzipSync(LIBRARIES['a.xlsx'][0]);
  const name = 'xl/worksheets/sheet1.xml';
  return zipSync({ ...parts, [name]: strToU8(Buffer.from(parts[name]).toString().replace(from, to)) });
};
const FILES = Object.fromEntries(Object.entries(LIBRARIES).map(([name, [content]]) => [name, content]));
const PROGRAM = 'G21 G90\nT1 M6\nS900 M3\nG0 X0. Y0.\nG43 H1 Z20.\nM30\n';
const jobWith = (library, job, program = PROGRAM) =>
  readyJobOf(program, { tools: {}, library, ...job, files: { ...FILES, ...job?.files } });
const read = (name, content) =>
  readToolList(name, filesOf({ ...FILES, [name]: content }), {
    listUnit: 1,
    controlUnit: 1,
    entryPerRadius: 1,
  });
const told = (job) => simulateJob(job).findings.map(({ severity, kind }) => `${severity} ${kind}`);

it.each(Object.keys(LIBRARIES))('takes a tool from %s', async (name) =>
  expect((await jobWith(name)).setup.tools[1]).toMatchObject(LIBRARIES[name][1]),
);

it('lets the job add to a listed tool', async () =>
  expect((await jobWith('a.tools', { tools: { 1: { stickout: 20 } } })).setup.tools[1]).toMatchObject({
    ...{ ...BULL, stickout: 20, flute: 20 },
  }));

it('refuses a tool that has no shape here only when the program calls for it', () =>
  expect(jobWith('a.tools', {}, 'T9 M6')).rejects.toThrow('"turning general"'));

it('refuses a number that two different tools have, at its line', () =>
  expect(jobWith('b.csv', { files: { 'b.csv': 'tool,diameter\n1,6\n1,8\n' } })).rejects.toMatchObject({
    ...{ file: 'b.csv', line: 3 },
  }));

it('only assumes a tool whose shape nothing tells', async () =>
  expect((await jobWith('g10.nc')).setup.caveats).toMatchObject([{ check: 'tools', state: 'assumed' }]));

it.each([
  ['p.h', '0 BEGIN PGM P MM\n', 'Heidenhain program'],
  ['old.tbl', 'POC FMS LEN DIAM\n1 1 0 6\n', 'before version 2.4'],
  ['old.xls', Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0), 'old Excel'],
  ['TOOL.T', FILES['TOOL.T'].replace('[END]', ''), 'cut short'],
  ['a.tools', FILES['a.tools'].subarray(0, 120), 'damaged'],
  ['g.nc', 'G10 L10 P1 R120.\nG10 L10 P2 R95\n', 'no decimal point'],
  ['g.nc', 'G91 G10 L10 P1 R0.1\n', 'G91'],
  ['g.nc', 'G10 L2 P7 X1.\n', 'g.nc:1: G10 L2 has no P7'],
  ['g.nc', `G10 L10 P1 R${'9'.repeat(400)}.\n`, 'too large'],
  ['a.ini', `$TC_DP3[1,1]=${'9'.repeat(400)}\n`, 'not given a plain number'],
  ['a.xlsx', workbookWith('r="3"', 'r="3.5"'), 'damaged'],
  ['a.xlsx', workbookWith('r="D3"', 'r="3"'), 'damaged'],
  ['a.xlsx', workbookWith('<v>0</v>', '<v>7</v>'), 'damaged'],
])('refuses %s by name (%#)', (name, content, reason) => expect(read(name, content)).rejects.toThrow(reason));

it("reads a cell's value that has attributes", async () =>
  expect(await read('a.xlsx', workbookWith('<v>1</v>', '<v xml:space="preserve">1</v>'))).toEqual(
    await read('a.xlsx', FILES['a.xlsx']),
  ));

describe("a control's file that is damaged", () => {
  const tool = (number) =>
    `<TOOL${number}>\n<DESCRIPTION>DRILL < ${number}</DESCRIPTION><ID/>\n<LENGTH_GEOMETRY>10${number}.5</LENGTH_GEOMETRY>\n</TOOL${number}>\n`;
  const HAAS = `<?xml version="1.0"?>\n<TOOL_OFFSET>\n${tool(1)}${tool(2)}<!-- <TOOL3> -->\n</TOOL_OFFSET>\n`;

  it('is read while it is whole', async () =>
    expect((await read('a.ofs', HAAS)).tools).toMatchObject([
      { number: '1', line: 3, length: 101.5, name: 'DRILL < 1' },
      { number: '2', line: 7, length: 102.5 },
    ]));

  it.each([
    ['<TOOL2>', '<TOL2>', 'a.ofs:9: <LENGTH_GEOMETRY> is in no tool, so a <TOOLn> tag above it is damaged'],
    ['<TOOL2>', '<TOOL2', 'a.ofs:7: the tag <TOOL2 is damaged'],
    ['<TOOL2>', '<TOOL7>', 'a.ofs:10: </TOOL2> does not match <TOOL7> of line 7'],
    [/TOOL2/g, 'TOOLZ', 'a.ofs:9: <LENGTH_GEOMETRY> is in no tool'],
    ['</TOOL1>', '', 'a.ofs:7: <TOOL1> of line 3 is not closed'],
    ['<LENGTH_G', '<LENGTH_', 'a.ofs:5: </LENGTH_GEOMETRY> does not match <LENGTH_EOMETRY> of line 5'],
    ['<TOOL_OFFSET>', '<TOOL_OFSET>', 'a.ofs:12: </TOOL_OFFSET> has no opening tag'],
    ['</TOOL_OFFSET>\n', '', 'a.ofs:12: the file is cut short'],
  ])('is refused where %s has become %j', (from, to, message) =>
    expect(read('a.ofs', HAAS.replace(from, to))).rejects.toThrow(message),
  );

  it('loses no Haas tool with any one character of a tag', async () => {
    const places = [...HAAS.matchAll(/<\/?(?:TOOL[12_]|LENGTH)\w*>/g)].flatMap(({ 0: tag, index }) =>
      Array.from(tag, (_, at) => index + at),
    );
    for (const at of places)
      await expect(read('a.ofs', HAAS.slice(0, at) + HAAS.slice(at + 1))).rejects.toMatchObject({
        file: 'a.ofs',
        line: expect.any(Number),
      });
  });

  it.each([
    ['g10.nc', 'G10 L12', 'G1 L12', 'g10.nc:4: this block holds an offset, but has no G10'],
    ['a.ini', 'DP3[1,1]', 'DP3[1,1', "a.ini:3: this line of a tool's data is damaged"],
  ])('is refused where %s has lost part of %s', (name, from, to, message) =>
    expect(read(name, FILES[name].replace(from, to))).rejects.toThrow(message),
  );
});

it.each([
  ['a.ini', `${'\n'.repeat(190_000)}$TC_DP6[1,1]=3`, { radius: 3 }],
  ['a.ofs', FILES['a.ofs'].replace('12.7', `${' '.repeat(300)}6`), { radius: 3 }],
  [
    'b.fctb',
    BIT.replace('"Diameter"', `"Flutes":"2${' '.repeat(1e6)}","Diameter"`),
    { fields: { teeth: 2 } },
  ],
])('reads %s through a long blank', async (name, content, tool) =>
  expect((await read(name, content)).tools).toMatchObject([tool]),
);

describe('a zip', () => {
  it('with one changed digit is refused', () => {
    const zip = Buffer.from(zipSync({ 'tools.json': strToU8(FUSION) }, { level: 0 }));
    zip.write('3', zip.indexOf('"DC":0.5') + 7);
    return expect(read('z.tools', zip)).rejects.toThrow('damaged');
  });

  it('cannot swell past the limit', () =>
    expect(read('z.tools', zipSync({ 'tools.json': new Uint8Array(40e6).fill(32) }))).rejects.toThrow(
      /30 MB/,
    ));

  it('is never asked for a name outside it', () =>
    expect(read('z.tools', zipOf({ '../tools.json': FUSION }))).rejects.toThrow('no tools.json'));
});

describe('a damaged library is read or refused', () => {
  const words = 'data tools tap drill chamfer vbit dovetail inches INCH G20 L T R row c t is si'.split(' ');
  const expectSound = async (sample, reader) => {
    const counts = await fuzz([sample], reader, { rounds: 25, words, isStrict: true });
    expect(counts.refused).toBeGreaterThan(0);
  };
  const toolsOf = async (name, content) => (await jobWith(name, { files: { [name]: content } })).setup.tools;

  it.each(Object.keys(LIBRARIES))('%s', (name) => expectSound(FILES[name], (bytes) => toolsOf(name, bytes)));

  it.each(Object.entries(unzipSync(FILES['a.xlsx'])))('%s in a sound zip', (part, sample) =>
    expectSound(sample, (bytes) =>
      toolsOf('a.xlsx', zipSync({ ...unzipSync(FILES['a.xlsx']), [part]: bytes })),
    ),
  );
});

describe("a control's lengths", () => {
  const measured = (length) =>
    jobWith('t.tbl', { tools: { 1: TOOL }, files: { 't.tbl': `T1 P1 Z${length} D10\n` } });

  it.each([
    [100.3, []],
    [104, ['warning setup']],
    [90, ['error setup']],
  ])('of %d mm, against an assembly of 100, give %j', async (length, findings) =>
    expect(told(await measured(length))).toEqual(findings),
  );

  it('give the stickout that a tool lacks', async () => {
    const { setup } = await jobWith('tool.tbl', { tools: { 1: { holder: TOOL.holder } } });
    expect(setup.tools[1].stickout).toBe(60.5);
  });
});

it("a tool's own H register is right, and its number is then wrong", async () => {
  const files = { 'r.csv': 'tool,shape,diameter,stickout,H,D\n1,flat,10,40,21,41\n' };
  const withH = async (number) =>
    told(await jobWith('r.csv', { files }, PROGRAM.replace('H1', `H${number}`)));
  expect([await withH(21), await withH(1)]).toEqual([[], ['error tool-misuse']]);
});
