import { decodeText, InputError } from '@aircut/basics';
import { readWithin, type FileSource } from '../source/file-source.js';
import { Limit } from '../source/limit.js';
import { isZip, unzip } from '../zip/unzip.js';
import { readHeidenhainTable, readLinuxCncTable } from './control-tables.js';
import { readFreeCadBit, readFreeCadLibrary } from './freecad.js';
import { readFusionLibrary } from './fusion.js';
import { readHaasOffsets } from './haas-offsets.js';
import { readG10Dump, readSinumerikDump } from './offset-dumps.js';
import { parseJson } from './parse-json.js';
import { TOOLS, type TableConventions, type ToolList } from './tool-list.js';
import { readToolSheet } from './tool-sheet.js';
import { firstSheetOf, WORKBOOK_PARTS } from './workbook.js';

const SIZE = Limit.megabytes(30, 'a tool library', 'Export only the tools that you use.');
const UNPACKED = Limit.megabytes(30, 'what is read from a zip', 'Export only the tools that you use.');
const ZIP_PARTS = new RegExp(`^tools\\.json$|${WORKBOOK_PARTS.source}`);
const LINES = Limit.of(200_000, 'lines in a tool table', 'Export only the tools that you use.');
const LINE_LENGTH = Limit.of(20_000, 'characters in a line of a tool table', 'Check the name.');

/** Files that are mistaken for tool tables. */
const OTHER_KINDS: readonly [kind: string, sign: RegExp, remedy: string][] = [
  ['a Heidenhain program', /^[ \d]*BEGIN +PGM\b/m, 'Copy TOOL.T from the control.'],
  ['JavaScript', /^\s*(?:let|var|const|export|module\.)\b/, 'Keep only the JSON that it holds.'],
  [
    'a LinuxCNC tool table of before version 2.4',
    /^ *(?:POC\s+FMS|TOOLNO\s+POCKET)\b/im,
    'Write each line as: T1 P1 Z120.5 D6',
  ],
  ['an ISO 13399 or STEP file', /^ISO-10303-21/, 'Import it into your CAM, and export the library.'],
];

function refusal(kind: string, file: string, remedy: string): InputError {
  return new InputError(`this is ${kind}, and not a tool library that Aircut reads`, { file, remedy });
}

function fromJson(text: string, file: string, source: FileSource): ToolList {
  const json = parseJson(text, file);
  if (Array.isArray(json.data)) return readFusionLibrary(json.data, file);
  if (Array.isArray(json.tools)) return readFreeCadLibrary(json, file, source);
  if ('parameter' in json) return readFreeCadBit(json);
  throw refusal('JSON of another kind', file, "Give Fusion's or FreeCAD's.");
}

async function fromZip(bytes: Uint8Array, file: string, source: FileSource, unit: number): Promise<ToolList> {
  const parts = unzip(bytes, file, (name) => ZIP_PARTS.test(name), UNPACKED);
  const json = parts.get('tools.json');
  if (json !== undefined) return fromJson(decodeText(json, file), file, source);
  if (parts.size > 0) return readToolSheet(firstSheetOf(parts, file), file, unit);
  throw refusal(
    'a zip with no tools.json and no Excel sheet',
    file,
    'Save a spreadsheet as .xlsx or as CSV.',
  );
}

async function fromText(
  text: string,
  file: string,
  source: FileSource,
  conventions: TableConventions,
): Promise<ToolList> {
  if (/^\s*\{/.test(text)) return fromJson(text, file, source);
  const other = OTHER_KINDS.find(([, sign]) => sign.test(text.slice(0, 2000)));
  if (other !== undefined) throw refusal(other[0], file, other[2]);
  const lines = text.split('\n');
  LINES.expect(lines.length, file);
  if (/<\/?TOOL_OFFSET>/.test(text)) return readHaasOffsets(text, file, conventions.controlUnit);
  lines.forEach(({ length }, at) => LINE_LENGTH.expect(length, file, at + 1));
  const has = (sign: RegExp): boolean => lines.some((line) => sign.test(line));
  if (/^\s*BEGIN\b/.test(text)) return readHeidenhainTable(text, file);
  if (has(/\$TC_[DT]P\d/i)) return readSinumerikDump(text, file, conventions.controlUnit);
  if (has(/^[ NG\d]{0,30}G10 *[LP]\d/i)) return readG10Dump(text, file, conventions);
  if (/\.tbl$/i.test(file) || has(/^T\d+ +P\d+ /i))
    return readLinuxCncTable(text, file, conventions.controlUnit);
  return readToolSheet(text, file, conventions.listUnit);
}

/** Reads any library, table or list of tools. Its content tells which it is. */
export async function readToolList(
  file: string,
  source: FileSource,
  conventions: TableConventions,
): Promise<ToolList> {
  const bytes = readWithin(source, file, SIZE);
  if (bytes[0] === 0xd0 && bytes[1] === 0xcf)
    throw refusal('an old Excel or Word file', file, 'Save it as .xlsx or as CSV.');
  const list = await (isZip(bytes)
    ? fromZip(bytes, file, source, conventions.listUnit)
    : fromText(decodeText(bytes, file), file, source, conventions));
  TOOLS.expect(list.tools.length, file);
  if (list.tools.length === 0 && Object.keys(list.offsets ?? {}).length === 0)
    throw new InputError('there are no tools in it', { file, remedy: 'Check the name, or export it again.' });
  return list;
}
