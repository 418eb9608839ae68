import { InputError, own } from '@aircut/basics';
import { bytesInMemory } from '../source/byte-source.js';
import { NO_NUMBER } from '../source/numbers.js';
import { textLines } from '../source/text-pieces.js';
import { spacedNumber } from './points.js';

const MODERN_NAMES = {
  char: 'Int8',
  uchar: 'Uint8',
  short: 'Int16',
  ushort: 'Uint16',
  int: 'Int32',
  uint: 'Uint32',
  float: 'Float32',
  double: 'Float64',
} as const;
const TYPES = Object.fromEntries(
  Object.entries(MODERN_NAMES).flatMap(([old, modern]) =>
    [old, modern.toLowerCase()].map((name) => [
      name,
      { getter: `get${modern}` as const, size: Number(/\d+/.exec(modern)?.[0]) / 8 },
    ]),
  ),
);
const LONGEST_HEADER = 65_536;
const REMEDY = 'Export it again.';

type ValueType = (typeof TYPES)[string];

interface Element {
  readonly name: string;
  readonly count: number;
  readonly properties: { name: string; type: ValueType; countType?: ValueType }[];
}

/** A PLY file's header, and then its values one by one. */
export interface PlyValues {
  readonly elements: readonly Element[];
  next(type: ValueType): number;
  /** Refuses values that the header did not promise, as they would be faces or points passed over. */
  expectEnd(): void;
}

const fault = (cause: string, file: string, line?: number): InputError =>
  new InputError(cause, { file, line, remedy: REMEDY });
const [SHORT, LONG] = ['the file is cut short', 'the file holds more than its header says'];

/** Takes lines up to `end_header`, and gives how many. */
function readHeader(lines: Iterator<string>, file: string): [Element[], number] {
  const elements: Element[] = [];
  let isBegun = false;
  for (let line = 1, size = 0, next = lines.next(); !next.done; line++, next = lines.next()) {
    const [keyword, ...words] = next.value.trim().toLowerCase().split(/\s+/);
    if ((size += next.value.length + 1) > LONGEST_HEADER || !(isBegun || ['', 'ply'].includes(keyword)))
      break;
    isBegun ||= keyword === 'ply';
    if (keyword === 'end_header') return [elements, line];
    if (keyword === 'element') {
      if (!/^\d+$/.test(words[1] ?? '')) throw fault('this element has no count', file, line);
      elements.push({ name: words[0], count: Number(words[1]), properties: [] });
    }
    if (keyword !== 'property') continue;
    const types = words.slice(words[0] === 'list' ? 1 : 0, -1).map((name) => own(TYPES, name));
    const [type, element] = [types.at(-1), elements.at(-1)];
    if (type === undefined || element === undefined || types.includes(undefined))
      throw fault('this property cannot be read', file, line);
    element.properties.push({
      name: words[words.length - 1],
      type,
      countType: types.length > 1 ? types[0] : undefined,
    });
  }
  throw fault('this is not a PLY file', file);
}

function textValues(bytes: Uint8Array, file: string): PlyValues {
  const lines = textLines(bytesInMemory(bytes, file));
  const [elements, headerLines] = readHeader(lines, file);
  let [line, at, words] = [headerLines, 0, [] as string[]];
  const nextWord = (): string | undefined => {
    while (at === words.length) {
      const next = lines.next();
      if (next.done === true) return undefined;
      [line, at, words] = [line + 1, 0, next.value.match(/\S+/g) ?? []];
    }
    return words[at++];
  };
  return {
    elements,
    next() {
      const word = nextWord();
      if (word === undefined) throw fault(SHORT, file);
      const value = spacedNumber(word);
      if (Number.isNaN(value) && !NO_NUMBER.test(word))
        throw fault(`"${word.slice(0, 40)}" is not a number`, file, line);
      return value;
    },
    expectEnd() {
      if (nextWord() !== undefined) throw fault(LONG, file, line);
    },
  };
}

function binaryValues(bytes: Uint8Array, opening: string, isLittle: boolean, file: string): PlyValues {
  const header = /^[^]*?end_header[ \t]*(?:\r?\n|\r)/i.exec(opening)?.[0] ?? '';
  const [elements] = readHeader(header.split(/\r?\n|\r/).values(), file);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let at = header.length;
  return {
    elements,
    next({ getter, size }) {
      if ((at += size) > bytes.length) throw fault(SHORT, file);
      return view[getter](at - size, isLittle);
    },
    expectEnd() {
      // Some writers end with a line end, or pad with zeros.
      if (bytes.subarray(at).some((byte) => byte > 32)) throw fault(LONG, file);
    },
  };
}

/** From the text form or either binary one. */
export function plyValues(bytes: Uint8Array, file: string): PlyValues {
  const opening = Buffer.from(bytes.subarray(0, LONGEST_HEADER)).toString('latin1');
  const order = /^[ \t]*format[ \t]+binary_(little|big)_endian/im.exec(opening)?.[1].toLowerCase();
  return order === undefined
    ? textValues(bytes, file)
    : binaryValues(bytes, opening, order === 'little', file);
}
