// Offsets that a control has saved as a program: G10 blocks, or a Sinumerik's assignments.
import { InputError } from '@aircut/basics';
import type { Vec3 } from '@aircut/geometry';
import { MILLIMETRES, type ToolShape } from '@aircut/machine';
import { toMillimetres } from '../source/lengths.js';
import { positive, type TableConventions, type ToolList } from './tool-list.js';

const WORD = /([A-Z]) *([-+]?(?:\d+\.?\d*|\.\d+))/gi;
/** No control's word has more than nine digits. */
const LARGEST = 1e9;
const codeOf = (row: string): string => row.replace(/\([^)]{0,200}\)|;.*|^\s*%.*/g, '');

interface Register {
  readonly line: number;
  geometry?: number;
  wear?: number;
  radius?: number;
}

export function readG10Dump(
  text: string,
  file: string,
  { controlUnit, entryPerRadius }: TableConventions,
): ToolList {
  const rows = text.split('\n').map(codeOf);
  const states = (code: RegExp): boolean => rows.some((row) => code.test(row));
  const unit = states(/G20(?![\d.])/i) ? MILLIMETRES.inch : states(/G21(?![\d.])/i) ? 1 : controlUnit;
  const hasPoints = states(/[RXYZ] *[-+]?\d*\./i);
  const registers = new Map<string, Register>();
  const offsets: Record<string, Vec3> = {};
  rows.forEach((row, at) => {
    const refuse = (reason: string): InputError =>
      new InputError(reason, { file, line: at + 1, remedy: 'Save the offsets from the control again.' });
    if (/G91(?![\d.])/i.test(row)) throw refuse('in G91, these are changes to offsets that are not known');
    if (row.replace(WORD, '').trim() !== '') throw refuse('this block is not plain words and numbers');
    const isG10 = /G10(?![\d.])/i.test(row);
    if (!isG10 && /[LP] *\d/i.test(row) && /[RXYZ]/i.test(row))
      throw refuse('this block holds an offset, but has no G10');
    if (!isG10) return;
    const words = new Map(
      Array.from(row.matchAll(WORD), ([, letter, value]) => [letter.toUpperCase(), value]),
    );
    if ([...words.values()].some((word) => Math.abs(Number(word)) > LARGEST))
      throw refuse('a number here is too large');
    const size = (letter: string): number | undefined => {
      const word = words.get(letter);
      if (word === undefined || word.includes('.') || Number(word) === 0)
        return word === undefined ? undefined : toMillimetres(Number(word), unit);
      if (hasPoints) throw refuse(`${letter}${word} has no decimal point, unlike other numbers here`);
      // A control that saves no points counts in its least increments.
      return toMillimetres(Number(word) / (unit === 1 ? 1000 : 10_000), unit);
    };
    const [table, number] = [Number(words.get('L') ?? 11), Number(words.get('P'))];
    if (!Number.isInteger(number)) throw refuse('this G10 has no P');
    if (number < 0 || (table === 2 && number > 6)) throw refuse(`G10 L${table} has no P${number}`);
    if (table === 2 || table === 20) {
      const origin = [...'XYZ'].map((letter) => size(letter) ?? 0) as Vec3;
      if (number === 0 && origin.some(Boolean))
        throw refuse('this shifts every work offset, which a job cannot do');
      if (origin.some(Boolean)) offsets[table === 2 ? `G${53 + number}` : `G54.1P${number}`] = origin;
      return;
    }
    const register = registers.get(String(number)) ?? { line: at + 1 };
    registers.set(String(number), register);
    const value = size('R');
    if (table === 1 && words.has('Z')) Object.assign(register, { geometry: size('Z'), radius: value });
    else if (table === 10) register.geometry = value;
    else if (table === 11 || table === 1) register.wear = value;
    else if (table === 12) register.radius = value && value / entryPerRadius;
    else if (table !== 13) throw refuse(`G10 L${table} sets no tool or work offset`);
  });
  const tools = [...registers].map(([number, { line, geometry = 0, wear = 0, radius }]) => ({
    ...{ number, line, fields: {} },
    ...{ length: geometry + wear, radius },
  }));
  return { tools, offsets, isByRegister: true };
}

const SINUMERIK_TYPES: Partial<Record<number, ToolShape>> = {
  110: 'ball',
  120: 'flat',
  121: 'bull',
  140: 'face-mill',
  200: 'drill',
  220: 'cone',
  240: 'tap',
  250: 'reamer',
  710: 'probe',
};
const ASSIGNMENT = /\$TC_(DP\d+|TP2) *\[ *(\d+) *(?:, *(\d+) *)?\] *= *("[^"]*"|\S*)/gi;

/** Only each tool's first cutting edge is read. */
export function readSinumerikDump(text: string, file: string, controlUnit: number): ToolList {
  const unit = /^[ \t]*INCH\b/im.test(text)
    ? MILLIMETRES.inch
    : /^[ \t]*METRIC\b/im.test(text)
      ? 1
      : controlUnit;
  const found = new Map<string, { line: number; name?: string; figures: Map<string, number> }>();
  text.split('\n').forEach((row, at) => {
    const refuse = (reason: string): InputError =>
      new InputError(reason, { file, line: at + 1, remedy: 'Save the tool data from the control again.' });
    const code = row.replace(/;.*/, '');
    if (/_DP\d|_TP2\b/i.test(code.replace(ASSIGNMENT, '')))
      throw refuse("this line of a tool's data is damaged");
    for (const [, key, number, edge = '1', value] of code.matchAll(ASSIGNMENT)) {
      const tool = found.get(number) ?? { line: at + 1, figures: new Map<string, number>() };
      found.set(number, tool);
      if (key.toUpperCase() === 'TP2') tool.name = value.replaceAll('"', '');
      else if (!/^[-+]?(?:\d{1,20}(?:\.\d*)?|\.\d+)$/.test(value))
        throw refuse(`$TC_${key} is not given a plain number`);
      else if (edge === '1') tool.figures.set(key.toUpperCase(), Number(value));
    }
  });
  const tools = [...found].map(([number, { line, name, figures }]) => {
    const size = (key: string): number => toMillimetres(figures.get(key) ?? 0, unit);
    const shape = SINUMERIK_TYPES[figures.get('DP1') ?? 0];
    return {
      ...{ number, line, name, length: size('DP3') + size('DP12') + size('DP21'), radius: size('DP6') },
      fields: { shape, cornerRadius: shape === 'bull' ? positive(size('DP7')) : undefined },
    };
  });
  return { tools };
}
