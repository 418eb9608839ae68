import { axesOf, chopped, millProbe, millStreams, part } from '../../../../test/support/feeds.js';
import { seeded } from '../../../../test/support/random.js';
import { mtconnectConfig } from './config.js';
import { chooseDevice, parseDevices } from './device-model.js';
import { parseStreams } from './documents.js';
import { mapItems } from './mapping.js';
import { PartSplitter } from './multipart.js';
import { StreamsReader } from './readings.js';
import { parseXml } from './xml.js';

const mill = chooseDevice(parseDevices(millProbe()));
const readerOf = (axes) => new StreamsReader(mapItems(mill, axesOf(axes)), {}, () => {});

test('it maps actual machine positions, and neither work coordinates nor the spindle', () => {
  const { targets, missing, warnings } = mapItems(mill, axesOf('XYZAC'));
  expect([...targets.keys()]).toEqual(['x', 'y', 'a', 'exec', 'label', 'rpm', 'feed', 'travel']);
  expect(targets.get('travel')).toMatchObject([{ key: 'alarms' }]);
  expect(missing.map(({ axis }) => axis)).toEqual(['Z', 'C']);
  expect(warnings).toEqual([expect.stringMatching(/^axis Z/), expect.stringMatching(/^axis C/)]);
});

test('it does not guess between two positions', () => {
  const vague = chooseDevice(parseDevices(millProbe().replace('coordinateSystem="WORK"', '')));
  const { missing, warnings } = mapItems(vague, axesOf('X'));
  expect([missing.length, warnings]).toEqual([1, [expect.stringContaining('any of xw, x')]]);
});

test('overrides replace the mapping, and wrong ones are refused', () => {
  const map = (axes) => mapItems(mill, axesOf('XZ'), { items: { axes, spindleSpeed: false } });
  const { targets, warnings } = map({ Z: { item: 'zw', units: 'in', scale: -1 } });
  expect([targets.get('zw')[0].factor, targets.has('rpm')]).toEqual([-25.4, false]);
  expect(warnings).toEqual([expect.stringContaining('not in machine coordinates')]);
  expect(() => map({ X: 'Xab' })).toThrow(/no data item "Xab"/);
  expect(() => map({ X: 'travel' })).toThrow(/not a single value/);
  expect(() => map({ Q: 'x' })).toThrow(/no axis "Q"/);
  expect(() => map({ X: { item: 'x', units: 'deg' } })).toThrow(/cannot be in deg/);
  expect(map({ X: 'a' }).missing).toMatchObject([{ axis: 'X' }, { axis: 'Z' }]);
});

test('observations are sorted, grouped by timestamp, and not repeated', () => {
  const document = millStreams(
    { next: 20 },
    [14, 2, 'x', 'UNAVAILABLE'],
    [11, 1, 'x', 5],
    [9, 0, 'x', 4],
    [15, 2, 'x', 7],
    [13, 1, 'feed', 50],
    [12, 1, 'y', 6],
  );
  expect(readerOf('XY').sample(parseStreams(document), 10n)).toEqual([
    { time: 1, axes: { X: 5, Y: 6 }, override: 0.5, cursor: '1:14' },
    { time: 2, axes: { X: null }, cursor: '1:15' },
    { time: 2, axes: { X: 7 }, cursor: '1:20' },
  ]);
});

test('sequences keep all 64 bits', () => {
  const document = millStreams(
    { next: 2n ** 63n + 3n },
    [2n ** 63n + 2n, 2, 'x', 2],
    [2n ** 63n + 1n, 1, 'x', 1],
  );
  expect(
    readerOf('X')
      .sample(parseStreams(document), 1n)
      .map(({ cursor }) => cursor),
  ).toEqual(['1:9223372036854775810', '1:9223372036854775811']);
});

test('any split of the stream gives the same readings', () => {
  const documents = [1, 2, 3, 4].map((n) =>
    millStreams(
      { next: 2 * n + 2 },
      [2 * n, n, 'note', 'µ€\r\n\r\n--cut\r\n'],
      [2 * n + 1, n, 'x', n + 0.125],
    ),
  );
  const bytes = Buffer.from(documents.map(part).join(''));
  const random = seeded(1);
  for (let round = 0; round < 40; round++) {
    const [parts, reader] = [new PartSplitter('cut'), readerOf('X')];
    const readings = chopped(bytes, random)
      .flatMap((piece) => [...parts.push(piece)])
      .flatMap((text) => reader.sample(parseStreams(text), 1n));
    expect(readings).toEqual(
      [1, 2, 3, 4].map((n) => ({ time: n, axes: { X: n + 0.125 }, cursor: `1:${2 * n + 2}` })),
    );
  }
});

test.each([
  ['--cut\r\nContent-length: 99999999999\r\n\r\n', /is over/],
  ['--cut\r\nContent-type: text/xml\r\n\r\n', /no length/],
  ['x'.repeat(9000), /no part/],
])('a bad part ends the stream (%#)', (text, message) => {
  expect(() => [...new PartSplitter('cut').push(Buffer.from(text))]).toThrow(message);
});

test('XML must be whole and declare no entities', () => {
  expect(parseXml('<m:a b="&lt;&#65;&#x42;">&amp;lt;</m:a>')).toMatchObject({
    tag: 'a',
    attributes: { b: '<AB' },
    text: '&lt;',
  });
  expect(() => parseXml('<!DOCTYPE a [<!ENTITY e "ee">]><a>&e;</a>')).toThrow(/entities/);
  const document = millStreams({ next: 2 }, [1, 1, 'x', 12345]);
  expect(() => parseStreams(document.slice(0, document.indexOf('345')))).toThrow(/well-formed/);
  expect(() => parseStreams('<MTConnectError><Errors><OutOfRange/></Errors></MTConnectError>')).toThrow(
    /OUT_OF_RANGE/,
  );
});

test.each([
  ['http://127.0.0.1:5000', true],
  ['http://u:p@127.0.0.1', false],
  ['ftp://127.0.0.1', false],
  ['mill', false],
])('the URL %s is accepted: %s', (url, isAccepted) => {
  expect(mtconnectConfig.safeParse({ type: 'mtconnect', url }).success).toBe(isAccepted);
});

describe("an agent's device that says whether it is available", () => {
  const own = (id) => `<DataItems><DataItem id="${id}" type="AVAILABILITY" category="EVENT"/></DataItems>`;
  const probe = millProbe().replace(
    '<Components>',
    `${own('up')}<Components><BarFeeder>${own('bar')}</BarFeeder>`,
  );
  const reader = () =>
    new StreamsReader(mapItems(chooseDevice(parseDevices(probe)), axesOf('XY')), {}, () => {});
  const streams = (...observations) => parseStreams(millStreams({ next: 20 }, ...observations));
  const positions = [
    [1, 1, 'x', 5],
    [2, 1, 'y', 6],
  ];

  test.each([
    ['up', { X: null, Y: null }],
    ['bar', { X: 5, Y: 6 }],
  ])('with its item %s UNAVAILABLE has the position %j', (item, axes) =>
    expect(reader().current(streams(...positions, [3, 2, item, 'UNAVAILABLE']), 0).axes).toEqual(axes),
  );

  test.each([
    ['AVAILABLE', { X: 5, Y: 6 }],
    ['UNAVAILABLE', { X: null, Y: null }],
  ])('and became %s while the link was down has the position %j', (word, axes) => {
    const [resumed, current] = [reader(), streams(...positions, [9, 3, 'up', word])];
    resumed.recall(current, 5n);
    expect(resumed.sample(current, 5n)).toMatchObject([{ time: 3, axes }]);
  });
});

test("an old model's override of rapids is not taken for that of feeds", () => {
  const old = millProbe().replace(
    /type="PATH_FEEDRATE_OVERRIDE" (category="EVENT") subType="\w+"/g,
    'type="PATH_FEEDRATE" $1 subType="OVERRIDE"',
  );
  const { targets, warnings } = mapItems(chooseDevice(parseDevices(old)), [], { isLog: true });
  expect([targets.get('rapid'), targets.get('feed'), warnings]).toMatchObject([
    [{ key: 'rapidOverride' }],
    [{ key: 'override' }],
    [],
  ]);
});
