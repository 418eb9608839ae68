import { strToU8, Zip, ZipPassThrough, zipSync } from 'fflate';
import { fuzz } from '../../../../test/support/fuzz.js';
import { Limit, unzip } from './unzip.js';

const TEXTS = { 'job.yaml': 'program: für.nc\n', 'nc/für.nc': 'G1 X10. F200.\n'.repeat(9), 'empty.nc': '' };
const FILES = Object.fromEntries(Object.entries(TEXTS).map(([name, text]) => [name, strToU8(text)]));
const ZIPS = [0, 6].map((level) => Buffer.from(zipSync(FILES, { level })));
const MOST = Limit.megabytes(1, 'this zip', 'Pack less.');

const read = (zip) => unzip(zip, 'job.zip', () => true, MOST);
const textsIn = (zip) =>
  Object.fromEntries([...read(zip)].map(([name, bytes]) => [name, Buffer.from(bytes).toString()]));
/** A copy with one field of the first entry of its index changed. */
function withField(zip, field, value, bytes = 4) {
  const copy = Buffer.from(zip);
  copy.writeUIntLE(value, copy.indexOf('PK\x01\x02') + field, bytes);
  return copy;
}

test('a zip gives its files, stored or deflated', () => expect(ZIPS.map(textsIn)).toEqual([TEXTS, TEXTS]));

test("Info-ZIP's Zip64 is read", () =>
  expect(
    textsIn(
      Buffer.from(
        'UEsDBC0AAAAAALdzIl7Y24RR//////////8EABQAYS5uYwEAEAAEAAAAAAAAAAQAAAAAAAAATTMwClBLAQIeAy0AAAAAALdzIl7Y24RRBAAAAP////8EAAwAAAAAAAEAAACkgQAAAABhLm5jAQAIAAQAAAAAAAAAUEsGBiwAAAAAAAAAHgMtAAAAAAAAAAAAAQAAAAAAAAABAAAAAAAAAD4AAAAAAAAAOgAAAAAAAABQSwYHAAAAAHgAAAAAAAAAAQAAAFBLBQYAAAAAAQABAD4AAAD/////AAA=',
        'base64',
      ),
    ),
  ).toEqual({ 'a.nc': 'M30\n' }));

test('a zip that was written as a stream may hold another', () => {
  const pieces = [];
  const file = new ZipPassThrough('tools.xlsx');
  const zip = new Zip((_, piece) => pieces.push(piece));
  zip.add(file);
  file.push(ZIPS[1], true);
  zip.end();
  expect(textsIn(read(Buffer.concat(pieces)).get('tools.xlsx'))).toEqual(TEXTS);
});

test.each([
  [
    'one changed digit',
    Buffer.from(ZIPS[0]).fill('9', ...[1, 2].map((at) => ZIPS[0].indexOf('X10') + at)),
    'nc/für.nc in the zip is damaged',
  ],
  ['no end', ZIPS[1].subarray(0, -30), 'the zip is damaged or cut short'],
  ['a password', withField(ZIPS[1], 8, 1, 2), 'job.yaml in the zip needs a password'],
  ['LZMA', withField(ZIPS[1], 10, 14, 2), 'job.yaml in the zip is packed by a method that is not read'],
  ['too much in it', withField(ZIPS[1], 24, 2e9), 'this is over the limit of 1 MB for this zip'],
  [
    'more in it than it states',
    withField(zipSync({ a: new Uint8Array(2e6) }), 24, 10),
    'a in the zip is damaged',
  ],
])('a zip with %s is refused', (_, zip, reason) => expect(() => read(zip)).toThrow(`job.zip: ${reason}`));

test('whichever bit of a zip is flipped, it is refused or gives every file unchanged', () => {
  const outcomes = new Set();
  for (const zip of ZIPS)
    for (let at = 0; at < zip.length; at++) {
      try {
        outcomes.add(JSON.stringify(textsIn(zip.with(at, zip[at] ^ (1 << (at % 8))))));
      } catch (error) {
        outcomes.add(error.name);
      }
    }
  expect(outcomes).toEqual(new Set([JSON.stringify(TEXTS), 'InputError']));
});

test('a zip with worse damage is refused, or gives every file unchanged', async () => {
  const counts = await fuzz(ZIPS, (zip) => expect(textsIn(zip)).toEqual(TEXTS), { isStrict: true });
  expect(counts.refused).toBeGreaterThan(100);
});
