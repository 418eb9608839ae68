import { decodeText, InputError } from '@aircut/basics';
import { MAX_COORDINATE, MILLIMETRES } from '@aircut/machine';
import { bytesInMemory } from '../source/byte-source.js';
import { NO_NUMBER } from '../source/numbers.js';
import { textPieces } from '../source/text-pieces.js';
import { lengthScales, type LengthUnit } from '../table/length-units.js';
import { unitColumns } from '../table/stated-units.js';
import { SplitRow } from '../table/table-row.js';
import { readTable, type Table, type TableColumn, type TableRow } from '../table/table.js';
import { readPlyPoints } from './ply.js';
import { CLOUD_POINTS, Points } from './points.js';

/** So much of a long file shows its layout. */
const OPENING = 100_000;
/** Up to this many bytes, a cloud whose rows are not all alike is left to the table reader. */
const MOST_UNEVEN = 20_000_000;
const EMPTY_OR_COMMENT = /^[\s,;|]*(?:# |$)/;
const PLAIN = /^ *[-+]?\d+(?:\.\d*)?(?:e[-+]?\d+)? *$/i;

export const isCloudFileName = (name: string): boolean => /\.(ply|xyz|csv|tsv|txt|asc|pts)$/i.test(name);

function coordinateColumns(table: Table): TableColumn[] {
  const named = ['x', 'y', 'z'].flatMap(
    (axis) => table.column(axis, `pos${axis}`, `point${axis}`, `${axis}coord`) ?? [],
  );
  if (named.length === 3) return named;
  const { columns, hasHeader, file } = table;
  if (columns.length === 3 ? named.length === 0 : columns.length > 3 && !hasHeader)
    return columns.slice(0, 3);
  throw new InputError('the table has no columns x, y and z', {
    file,
    line: table.headLine,
    remedy: 'Give three numbers on each line, or head their columns x, y and z.',
  });
}

/** Gathers the points of rows that are laid out as the table's. */
function pointsOf(table: Table, rows: Iterable<TableRow>, units?: LengthUnit): Float64Array {
  const points = new Points(CLOUD_POINTS, table.file);
  const columns = coordinateColumns(table);
  const [x, y, z] = lengthScales(table, columns, { units }).map((scale, axis) => {
    const column = columns[axis];
    const takesPlain = table.mark !== ',';
    return (row: TableRow): number => {
      const cell = row.cell(column.index);
      const isPlain = takesPlain && row.width === table.columns.length && PLAIN.test(cell);
      if (isPlain) return Number(cell) * scale;
      return NO_NUMBER.test(cell) ? NaN : (table.number(row, column) ?? NaN) * scale;
    };
  });
  for (const row of rows) points.add(x(row), y(row), z(row));
  return points.all;
}

/** The table reader holds every cell as text. This streams rows that are all alike, as scanners write them. */
function* evenRows(bytes: Uint8Array, { file, rows, columns, delimiter }: Table): Generator<TableRow> {
  const parting = delimiter === ' ' ? /[ \t]+/ : delimiter;
  for (const piece of textPieces(bytesInMemory(bytes, file))) {
    const lines = piece.text.split('\n');
    for (let at = Math.max(0, rows[0].line - piece.line); at < lines.length; at++) {
      const [text, line] = [lines[at], piece.line + at];
      if (EMPTY_OR_COMMENT.test(text)) continue;
      let cells = (delimiter === ' ' ? text.trim() : text).split(parting);
      if (cells.length < columns.length)
        throw new InputError(`the row has ${cells.length} cells, and those above it ${columns.length}`, {
          file,
          line,
          remedy: 'Mend or remove the row.',
        });
      if (text.includes('"') || (delimiter !== ' ' && text.includes(' ')))
        cells = cells.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
      yield new SplitRow(line, cells);
    }
  }
}

async function tablePoints(bytes: Uint8Array, file: string, units?: LengthUnit): Promise<Float64Array> {
  if (bytes.length > OPENING) {
    try {
      const [{ text }] = textPieces(bytesInMemory(bytes, file), OPENING);
      const opening = await readTable(text, file);
      // A column of units may change further down.
      if (unitColumns(opening).length === 0) return pointsOf(opening, evenRows(bytes, opening), units);
    } catch (error) {
      if (!(error instanceof InputError) || bytes.length > MOST_UNEVEN) throw error;
    }
  }
  const table = await readTable(decodeText(bytes, file), file);
  return pointsOf(table, table.rows, units);
}

/** x, y, z in mm for each point of a PLY file or a table. Scanners write a ray that saw nothing as no value: it is left out. */
export async function readCloud(bytes: Uint8Array, file: string, units?: LengthUnit): Promise<Float64Array> {
  const points = /\.ply$/i.test(file)
    ? readPlyPoints(bytes, file).map((value) => value * MILLIMETRES[units ?? 'mm'])
    : await tablePoints(bytes, file, units);
  let kept = 0;
  for (let at = 0; at < points.length; at += 3) {
    const size = Math.abs(points[at]) + Math.abs(points[at + 1]) + Math.abs(points[at + 2]);
    if (!Number.isFinite(size)) continue;
    if (size > MAX_COORDINATE)
      throw new InputError(`point ${at / 3 + 1} is absurdly far out`, {
        file,
        remedy: 'Check the units, or export it again.',
      });
    for (let axis = 0; axis < 3; axis++) points[kept++] = points[at + axis];
  }
  if (kept === 0)
    throw new InputError('the cloud has no points', { file, remedy: 'Export it again, with x, y and z.' });
  return points.subarray(0, kept);
}
