import { axesOf, chopped, millProbe } from '../../../../test/support/feeds.js';
import { seeded } from '../../../../test/support/random.js';
import { LineSplitter } from '../fields/lines.js';
import { chooseDevice, parseDevices } from '../mtconnect/device-model.js';
import { ShdrDecoder } from './decoder.js';
import { splitFields } from './line.js';

const mill = chooseDevice(parseDevices(millProbe()));
const T = (second) => `1970-01-01T00:00:0${second}`;

function decode(input, { device, axes = 'XY', ...options } = {}) {
  const [readings, warnings, lines] = [[], [], new LineSplitter(1000)];
  const output = { read: (reading) => readings.push(reading), warn: (text) => warnings.push(text) };
  const decoder = new ShdrDecoder(device, axesOf(axes), options, output);
  for (const piece of typeof input === 'string' ? [Buffer.from(input)] : input) {
    for (const line of lines.push(piece)) decoder.push(line, 100);
  }
  decoder.end(lines.isMidLine);
  return { readings, warnings };
}

test('the default keys need no device model, and lines of one instant make one reading', () => {
  const text =
    `${T(1)}|Xpos|1.5|execution|ACTIVE|line|7|tool|3\r\n${T(1)}Z|Ypos|-2|spindle_speed|-900|feed_override|50\n` +
    ['FEED_HOLD', 'READY', 'PROGRAM_COMPLETED'].map((state) => `${T(2)}|execution|${state}\n`).join('');
  expect(decode(text)).toEqual({
    readings: [
      {
        time: 1,
        axes: { X: 1.5, Y: -2 },
        execution: 'running',
        line: 7,
        tool: '3',
        spindleSpeed: -900,
        override: 0.5,
      },
      ...['held', 'idle', 'completed'].map((execution) => ({ time: 2, execution })),
    ],
    warnings: [],
  });
});

test('a partial mapping takes no defaults', () => {
  const { readings, warnings } = decode('|Xabs|1|Ypos|2\n', {
    items: { axes: { X: { item: 'Xabs', units: 'in' } } },
  });
  expect(readings).toEqual([{ time: 100, axes: { X: 25.4, Y: null } }]);
  expect(warnings).toEqual([expect.stringMatching(/^axis Y/)]);
});

test('relative times start at arrival, and an empty one is arrival', () => {
  const { readings } = decode('5000|Xpos|1\n5500@20|Xpos|2\n|Xpos|3\n');
  expect(readings.map(({ time }) => time)).toEqual([100, 100.5, 100]);
});

test('native units are converted, unless the adapter says that it has done so', () => {
  const { readings } = decode(`|Xabs|2|y|50|a|${Math.PI}\n* conversionRequired: no\n|mill:x|2|other:y|9\n`, {
    device: mill,
    axes: 'XYA',
  });
  expect(readings.map(({ axes }) => axes)).toEqual([{ X: 50.8, Y: 5, A: 180 }, { X: 2 }]);
});

test("an axis's native scale is warned of, unless its units are given", () => {
  expect(decode('|y|50\n', { device: mill }).warnings).toEqual([
    expect.stringMatching(/^axis Y is divided by the nativeScale of y, 10, .* multiply/),
  ]);
  const items = { axes: { Y: { item: 'y', units: 'mm', scale: 10 } } };
  expect(decode('|y|50\n', { device: mill, items })).toEqual({
    readings: [{ time: 100, axes: { Y: 500 } }],
    warnings: [],
  });
});

test('dates are moved to the time of arrival once the adapter says that they are relative', () => {
  const text = `* relativeTime: yes\n${T(1)}|Xpos|1\n${T(3)}.5|Xpos|2\n* RelativeTime: no\n${T(4)}|Xpos|3\n`;
  expect(decode(text).readings.map(({ time }) => time)).toEqual([100, 102.5, 4]);
  const logged = decode(text, { isLog: true });
  expect([logged.readings.map(({ time }) => time), logged.warnings.length]).toEqual([[1, 3.5, 4], 1]);
});

test('a line splits at the same places with a quoted field as without', () => {
  const random = seeded(3);
  for (let round = 0; round < 500; round++) {
    const line = Array.from({ length: random.integer(0, 8) }, () => random.pick([...'|| a1\t\\'])).join('');
    expect([line, [...splitFields(line), 'q']]).toEqual([line, splitFields(`${line}|"q"`)]);
  }
});

test('the fields of conditions, messages, series and assets are never positions', () => {
  const asset = '|@ASSET@|t1|CuttingTool|--multiline--AB\n|x|7\n|Xpos|7\n--multiline--AB\n';
  const modelled = decode(`|travel|FAULT|x|7||over|note|x|7|wave|2|x|7 7|y|10\n${asset}`, { device: mill });
  const only = (source, code) => ({
    readings: [
      { time: 100, axes: { Y: 1 }, alarms: { [source]: [{ severity: 'fault', code, message: 'over' }] } },
    ],
    warnings: [],
  });
  expect(modelled).toEqual({ ...only('travel', 'x'), warnings: [expect.stringContaining('nativeScale')] });
  const bare = decode(`|sys|FAULT|Xpos|7||over|note|4|"a\\|Xpos\\|7"|wave|2|100|7 7|Ypos|1\n${asset}`);
  expect(bare).toEqual(only('sys', 'Xpos'));
  expect(splitFields('a|"b\\|c"|"d|')).toEqual(['a', 'b|c', '"d', '']);
});

test('an asset with no end does not swallow the data after it', () => {
  expect(() => decode(`|@ASSET@|t|T|--multiline--AB\n${T(1)}|Xpos|1\n`)).toThrow(/no end/);
});

const LINE = `${T(2)}|Xpos|123.456|Ypos|-78.9`;
const WHOLE = [1, null, undefined, 123.456, -78.9];

test('a line that a dropped link cuts anywhere is not read', () => {
  for (let cut = 1; cut <= LINE.length; cut++) {
    expect(decode(`${T(1)}|Xpos|1\n${LINE.slice(0, cut)}`)).toEqual({
      readings: [{ time: 1, axes: { X: 1 } }],
      warnings: [expect.stringContaining('torn')],
    });
  }
});

test('a line break anywhere in a line leaves no wrong or stale position', () => {
  for (let cut = 1; cut < LINE.length; cut++) {
    const { readings } = decode(
      `${T(1)}|Xpos|1|Ypos|1\n${T(1)}|load|5\n${LINE.slice(0, cut)}\n${LINE.slice(cut)}\n`,
    );
    const values = readings.flatMap(({ axes }) => [axes.X, axes.Y]);
    expect([cut, values.filter((value) => !WHOLE.includes(value))]).toEqual([cut, []]);
    expect(Object.values(Object.assign({}, ...readings.map(({ axes }) => axes)))).not.toContain(1);
  }
});

test('two lines that ran together give no wrong position', () => {
  const { readings, warnings } = decode(`${T(1)}|Xpos|12${T(2)}|Ypos|3\n`);
  expect([readings[0].axes.X, warnings.length]).toEqual([null, 1]);
});

test('any split of the stream gives the same readings', () => {
  const text = `* PONG 100\r\n${LINE}\r\n${T(3)}|tool|Fräser€|Xpos|4\n5\n|@ASSET@|t|T|--multiline--A\n<a/>\n--multiline--A\n|Ypos|UNAVAILABLE\n|Xpos|9`;
  const [whole, random] = [decode(text), seeded(2)];
  expect(whole.readings.slice(1)).toEqual([
    { time: 3, tool: 'Fräser€', axes: { X: null } },
    { time: 100, axes: { Y: null } },
  ]);
  for (let round = 0; round < 100; round++) expect(decode(chopped(Buffer.from(text), random))).toEqual(whole);
});

describe('a device that is UNAVAILABLE', () => {
  const axesIn = (lines, options) =>
    decode(lines.map((line, at) => `${T(at)}|${line}\n`).join(''), options).readings.map(({ axes }) => axes);
  const [known, unknown] = [
    { X: 1, Y: 2 },
    { X: null, Y: null },
  ];

  test('has no position, whatever its adapter goes on sending, until it is available', () => {
    const lines = ['avail|AVAILABLE|Xpos|1|Ypos|2', 'avail|UNAVAILABLE', 'Xpos|0', 'avail|AVAILABLE'];
    expect(axesIn(lines)).toEqual([known, unknown, { X: 0, Y: 2 }]);
  });

  test('is believed once it moves, if its adapter has never said that it is available', () => {
    const lines = ['Xpos|1|Ypos|2|avail|UNAVAILABLE', 'Xpos|1', 'Xpos|3', 'avail|UNAVAILABLE|Xpos|3'];
    expect(axesIn(lines)).toEqual([unknown, { X: 3, Y: 2 }, { X: 3 }]);
  });

  test('is believed if the settings say so', () =>
    expect(axesIn(['avail|UNAVAILABLE|Xpos|1|Ypos|2'], { items: { availability: false } })).toEqual([known]));
});
