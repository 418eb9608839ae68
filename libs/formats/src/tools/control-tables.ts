// The tool tables that controls keep as text: LinuxCNC's and Heidenhain's.
import { InputError } from '@aircut/basics';
import { MILLIMETRES, type ToolShape } from '@aircut/machine';
import { lengthIn } from '../source/lengths.js';
import { orRefused, positive, type ListedTool, type ToolList } from './tool-list.js';

export function lengthOf(name: string, text: string | undefined, unit: number): number | undefined {
  if (text === undefined || text === '') return undefined;
  const value = /^[-+]?[\d.,]+$/.test(text)
    ? lengthIn(text, unit, text.includes(',') ? ',' : '.')
    : undefined;
  if (value === undefined) throw new InputError(`its ${name} cannot be "${text.slice(0, 40)}"`);
  return value;
}

const TABLE_WORD = /([A-Z]) *([-+]?[\d.]+)/gi;

/** `tool.tbl`: a line for each tool, with its words and then a remark. */
export function readLinuxCncTable(text: string, file: string, unit: number): ToolList {
  const tools = text.split('\n').flatMap((row, at): ListedTool[] => {
    const [code, ...remark] = row.split(';');
    // A remark may run on to a line of its own, in brackets.
    if (/^(?:\(.*\))?$/.test(code.trim())) return [];
    const words = new Map(
      Array.from(code.matchAll(TABLE_WORD), ([, letter, value]) => [letter.toUpperCase(), value]),
    );
    const [line, number] = [at + 1, Number(words.get('T'))];
    if (!Number.isInteger(number) || code.replace(TABLE_WORD, '').trim() !== '')
      throw new InputError('this is not a line of a LinuxCNC tool table', {
        file,
        line,
        remedy: 'Write it as: T1 P1 Z120.5 D6 ;remark',
      });
    return [
      orRefused({ number: String(number), name: remark.join(';').trim() || undefined, line }, () => {
        if ([...'XYIJ'].some((letter) => Number(words.get(letter) ?? 0) !== 0))
          throw new InputError("it has a lathe tool's offsets or angles");
        return {
          fields: {},
          length: lengthOf('Z', words.get('Z'), unit) ?? 0,
          radius: (lengthOf('D', words.get('D'), unit) ?? 0) / 2,
        };
      }),
    ];
  });
  return { tools };
}

/** The numbers of the TYP column. 0, a milling cutter, is also what a tool with no type has. */
const HEIDENHAIN_TYPES: Partial<Record<string, ToolShape>> = {
  1: 'drill',
  2: 'tap',
  3: 'reamer',
  4: 'cone',
  21: 'probe',
};

/** `TOOL.T`: a heading, and rows whose cells begin where their headings do. */
export function readHeidenhainTable(text: string, file: string): ToolList {
  const rows = text.split('\n');
  const unit = /^BEGIN\b.*\bINCH\b/im.test(text) ? MILLIMETRES.inch : 1;
  const head = rows.findIndex((row) => /^T +(?:NAME|L) /.test(row));
  const end = rows.findIndex((row) => row.startsWith('[END]'));
  if (head < 0)
    throw new InputError('this Heidenhain table is not a tool table', { file, remedy: 'Give TOOL.T.' });
  if (end < 0)
    throw new InputError('the table has no [END], so it may be cut short', {
      file,
      line: rows.length,
      remedy: 'Copy it again.',
    });
  const headings = [...rows[head].matchAll(/\S+/g)];
  const columns = new Map(headings.map(([name], column) => [name, column] as const).reverse());
  const tools = rows.slice(head + 1, end).flatMap((row, at): ListedTool[] => {
    const cell = (name: string): string | undefined => {
      const column = columns.get(name);
      return column === undefined
        ? undefined
        : row.slice(headings[column].index, headings[column + 1]?.index).trim();
    };
    const size = (name: string): number => lengthOf(name, cell(name), unit) ?? 0;
    const [line, number = ''] = [head + at + 2, cell('T')];
    if (/^\s*(?:;|$)/.test(row)) return [];
    if (!/^\d+(?:\.\d+)?$/.test(number))
      throw new InputError('this row does not fit the headings of the table', {
        file,
        line,
        remedy: 'Copy the table from the control again.',
      });
    return [
      orRefused({ number, name: cell('NAME') || undefined, line }, () => {
        const [radius, corner] = [size('R'), size('R2')];
        const rounded = radius > 0 && corner > 0 ? (corner >= radius ? 'ball' : 'bull') : undefined;
        const shape = HEIDENHAIN_TYPES[cell('TYP') ?? ''] ?? rounded;
        const fields = {
          shape,
          cornerRadius: shape === 'bull' ? corner : undefined,
          angle: shape === 'drill' || shape === 'cone' ? positive(Number(cell('T-ANGLE'))) : undefined,
          pitch: shape === 'tap' ? positive(Math.abs(size('PITCH'))) : undefined,
          flute: positive(size('LCUTS')),
          teeth: positive(Number(cell('CUT'))),
        };
        return { fields, length: size('L') + size('DL'), radius };
      }),
    ];
  });
  return { tools };
}
