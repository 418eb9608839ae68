import { decodeText, InputError } from '@aircut/basics';
import { XMLParser } from 'fast-xml-parser';
import { Limit } from '../source/limit.js';

export const WORKBOOK_PARTS = /^xl\/(?:sharedStrings|worksheets\/sheet1)\.xml$/;
const ROWS = Limit.of(60_000, 'rows in a sheet of tools', 'Remove the rows below the list.');
const XML_SIZE = Limit.megabytes(5, 'a sheet of tools', 'Save it as CSV.');
const MOST_COLUMNS = 300;
const CELL_REFERENCE = /^[A-Z]{1,3}\d{0,7}$/;

/** An element with attributes is parsed as an object. */
type Content = string | { '#text'?: string };
interface Text {
  t?: Content[];
  r?: Text[];
}
interface Cell {
  '@_r'?: string;
  '@_t'?: string;
  v?: Content;
  is?: Text;
}
interface Parts {
  sst?: { si?: Text[] };
  worksheet?: { sheetData?: { row?: { '@_r'?: string; c?: Cell[] }[] } };
}

const contentOf = (part: Content): string => (typeof part === 'string' ? part : (part['#text'] ?? ''));
const textOf = ({ t = [], r = [] }: Text = {}): string => [...t.map(contentOf), ...r.map(textOf)].join('');

const columnOf = (reference: string): number =>
  [...reference.replace(/\d+$/, '')].reduce((index, letter) => 26 * index + letter.charCodeAt(0) - 64, 0) - 1;

/** The first sheet of an Excel workbook as CSV, with each row on the line of its own number. */
export function firstSheetOf(parts: ReadonlyMap<string, Uint8Array>, file: string): string {
  const parser = new XMLParser({
    ...{ ignoreAttributes: false, parseTagValue: false, trimValues: false, removeNSPrefix: true },
    isArray: (name, _path, _isLeaf, isAttribute) =>
      !isAttribute && ['si', 't', 'r', 'row', 'c'].includes(name),
  });
  const damaged = (): InputError =>
    new InputError('the workbook is damaged', { file, remedy: 'Save it again, or as CSV.' });
  const parsed = (name: string): Parts => {
    const bytes = parts.get(`xl/${name}.xml`) ?? new Uint8Array();
    XML_SIZE.expect(bytes.length, file);
    const text = decodeText(bytes, file);
    try {
      // A workbook declares no entities, and declared ones can swell without bound.
      if (!text.includes('<!DOCTYPE')) return parser.parse(text) as Parts;
    } catch {
      // It is refused below.
    }
    throw damaged();
  };
  const shared = (parsed('sharedStrings').sst?.si ?? []).map(textOf);
  const lines: string[] = [];
  for (const row of parsed('worksheets/sheet1').worksheet?.sheetData?.row ?? []) {
    const cells: string[] = [];
    for (const { '@_r': reference, '@_t': type, v = '', is } of row.c ?? []) {
      const value = type === 'inlineStr' ? textOf(is) : contentOf(v);
      const text = type === 's' && value !== '' ? (shared[Number(value)] as string | undefined) : value;
      if (text === undefined || !CELL_REFERENCE.test(reference ?? 'A')) throw damaged();
      const column = reference === undefined ? cells.length : columnOf(reference);
      if (column < MOST_COLUMNS && text !== '')
        cells[column] = `"${text.slice(0, 200).replace(/\s+/g, ' ').replaceAll('"', '""')}"`;
    }
    if (cells.length === 0) continue;
    const line = Math.max(lines.length + 1, Number(row['@_r']) || 0);
    ROWS.expect(line, file);
    if (!Number.isInteger(line)) throw damaged();
    lines[line - 1] = cells.join(',');
  }
  return Array.from(lines, (line = '') => line).join('\n');
}
