import { Worker } from 'node:worker_threads';
import { InputError } from '@aircut/basics';
import { seeded } from './random.js';

const NUMBERS = ['0', '-0', '-1', '1e308', '1e999', '1e-320', '4294967296', '9'.repeat(30), 'NaN', '.', ''];
const EXTREMES = [
  '0',
  '0.0000001',
  '0.001',
  '1.5',
  '-1',
  '99999',
  '999999999',
  '9'.repeat(30),
  '9'.repeat(400),
];
const MARKS = [...'()[]{}<>"\'`,;:|=#%&*-+/\\. \t\n\0é'];
const WORDS = ['__proto__', 'constructor', 'null', 'Infinity'];
const BYTES = [0, 1, 0x7f, 0x80, 0xff];

/** The bytes with a few seeded faults: pieces lost, repeated, moved or cut off, and numbers and marks replaced. */
function damaged(sample, random, words) {
  let text = Buffer.from(sample).toString('latin1');
  const splice = (at, length, piece) => text.slice(0, at) + piece + text.slice(at + length);
  const replaceOne = (pattern, piece) => {
    const match = random.pick([...text.matchAll(pattern)]);
    return match === undefined ? text : splice(match.index, match[0].length, piece);
  };
  for (let faults = random.integer(1, 4); faults > 0; faults -= 1) {
    const [at, from, length] = [text.length, text.length, 24].map((most) => random.integer(0, most));
    text = random.pick([
      () => splice(at, length, ''),
      () => splice(at, 0, text.slice(from, from + length).repeat(random.pick([1, 1, 2, 200]))),
      () => splice(at, random.integer(0, 1), random.pick(MARKS)),
      () => splice(at, 1, String.fromCharCode(random.pick([...BYTES, random.integer(0, 255)]))),
      () => splice(at, 4, String.fromCharCode(random.pick(BYTES)).repeat(4)),
      () => replaceOne(/-?\d+\.?\d*/g, random.pick(NUMBERS)),
      () => replaceOne(/-?\d+\.?\d*/g, random.between(-200, 200).toFixed(random.integer(0, 3))),
      () => replaceOne(/[A-Za-z_]+/g, random.pick([...WORDS, ...words])),
      () => replaceOne(/.*\n/g, random.pick(['', ...(text.match(/.*\n/g) ?? [])])),
      () => (random.chance(0.3) ? text.slice(0, at) : text),
    ])();
  }
  return Buffer.from(text, 'latin1');
}

/** Where the first NaN in a value lies, be it a number or the word in a message that the input did not hold. */
function firstNaN(value, inText, seen = new Set()) {
  if (typeof value === 'number') return Number.isNaN(value) ? '' : undefined;
  if (typeof value === 'string') return inText && /\bNaN\b/.test(value) ? '' : undefined;
  if (typeof value !== 'object' || value === null || seen.has(value)) return undefined;
  seen.add(value);
  for (const [key, part] of 'entries' in value && value.entries?.call
    ? value.entries()
    : Object.entries(value)) {
    const place = firstNaN(part, inText, seen);
    if (place !== undefined) return `.${String(key)}${place}`;
  }
  return undefined;
}

/** The sample with a few bytes repeated at great length, which a pattern that backtracks takes minutes over. */
function stretched(sample, random) {
  const bytes = Buffer.from(sample);
  const at = random.integer(0, bytes.length);
  const piece = random.pick([
    bytes.subarray(at, at + random.integer(1, 6)),
    random.pick([...MARKS, ...' 1A']),
  ]);
  const run = Buffer.alloc(random.pick([3000, 3000, 15_000, 90_000]), piece.length > 0 ? piece : ' ');
  return Buffer.concat([bytes.subarray(0, at), run, bytes.subarray(at)]);
}

/** The sample with one extreme number and no other fault, so that the number reaches whatever loop it drives. */
function withExtreme(sample, random) {
  const text = Buffer.from(sample).toString('latin1');
  const { 0: number = '', index = 0 } = random.pick([...text.matchAll(/(?<![GM\d.])\d+\.?\d*/g)]) ?? {};
  return Buffer.from(
    text.slice(0, index) + random.pick(EXTREMES) + text.slice(index + number.length),
    'latin1',
  );
}

/** With each long run of one piece given as a count. */
const shortened = (bytes) =>
  JSON.stringify(
    bytes
      .toString('latin1')
      .replace(/([^]{1,6}?)\1{50,}/g, (run, piece) => `«${run.length / piece.length} of ${piece}»`)
      .slice(0, 2000),
  );

/**
 * Feeds `read` damaged copies of the samples. Each must give an InputError, or a result with no NaN in it, within the
 * time and memory that fuzz-watchdog.js allows. `words` are the format's own keywords. With `isStrict`, a refusal must name
 * a file, and some copies have a long run or one extreme number. AIRCUT_FUZZ multiplies the rounds, for a longer search.
 */
export async function fuzz(samples, read, { rounds = 300, words = [], isStrict = false } = {}) {
  const counts = { read: 0, refused: 0 };
  /** The first input that gave each fault, so that one search shows them all. */
  const faults = new Map();
  for (const sample of samples) await read(Buffer.from(sample));
  const watchdog = new Worker(new URL('fuzz-watchdog.js', import.meta.url));
  watchdog.unref();
  for (let round = 0; round < rounds * Number(process.env.AIRCUT_FUZZ ?? 1); round += 1) {
    const random = seeded(round * 7919);
    const damage = isStrict ? random.pick([damaged, damaged, withExtreme, withExtreme, stretched]) : damaged;
    const bytes = damage(random.pick(samples), random, words);
    const input = `round ${round}: ${shortened(bytes)}`;
    const note = (fault) => faults.set(fault, faults.get(fault) ?? input);
    watchdog.postMessage(input);
    let result;
    try {
      result = await read(bytes);
      counts.read += 1;
    } catch (error) {
      if (!(error instanceof InputError)) note(error.stack);
      else if (isStrict && error.file === undefined) note(`No file is named by ${error.stack}`);
      result = error.message;
      counts.refused += 1;
    }
    const place = firstNaN(result, !/nan/i.test(bytes.toString('latin1')));
    if (place !== undefined) note(`NaN at result${place}`);
  }
  await watchdog.terminate();
  if (faults.size > 0) throw new Error([...faults].map((fault) => fault.join('\n')).join('\n\n'));
  return counts;
}
