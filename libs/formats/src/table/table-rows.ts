import { isNumeric, NO_NUMBER, SHEET_ERROR } from '../source/numbers.js';
import { SplitRow, type TableRow } from './table-row.js';

export const SAMPLE_ROWS = 200;

export const isValue = (cell: string): boolean =>
  isNumeric(cell) || NO_NUMBER.test(cell) || /^\d+[-:./]\d/.test(cell);
export const isData = ({ cells }: TableRow): boolean => cells.some(isValue);
export const filled = ({ cells }: TableRow): number => cells.filter((cell) => cell !== '').length;
const valuesIn = ({ cells }: TableRow): number => cells.filter(isValue).length;
const wordsIn = ({ cells }: TableRow): number =>
  cells.filter((cell) => /\p{L}/u.test(cell) && !isValue(cell)).length;

export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0]).at(0)?.[0] ?? 0;
}

function isMarked(row: TableRow): boolean {
  const first = row.cell(0);
  return /^(?:#|\/\/|```)/.test(first) && !SHEET_ERROR.test(first);
}

/** A name may start with a hash, as "#4 bore" does. So a row that has the shape of the data is no comment. */
function commentTest(rows: readonly TableRow[]): (row: TableRow) => boolean {
  const unmarked: TableRow[] = [];
  for (const row of rows) if (!isMarked(row) && unmarked.push(row) === SAMPLE_ROWS) break;
  const data = unmarked.filter(isData);
  const width = commonest((data.length > 0 ? data : unmarked.slice(-1)).map(({ cells }) => cells.length));
  const usual = data.length > 0 ? commonest(data.map(valuesIn)) : width - 1;
  // Where the first column holds numbers, "#1.5" and "# 2" are rows that were struck out.
  const startsWithValues = data.length > 0 && data.every(({ cells }) => isValue(cells[0]));
  const name = startsWithValues ? /^#\d+(?: |$)/ : /^#+ *[^# ]/;
  return (row) =>
    isMarked(row) &&
    !(width > 1 && name.test(row.cells[0]) && row.cells.length >= width - 2 && valuesIn(row) > usual / 2);
}

/** A comment is left out, unless it is the last before the data and so may be the header. */
export function withoutComments(rows: readonly TableRow[]): { kept: TableRow[]; comments: TableRow[] } {
  const isComment = commentTest(rows);
  const first = rows.findIndex((row) => !isComment(row));
  const [kept, comments]: TableRow[][] = [[], []];
  for (const row of rows) (isComment(row) ? comments : kept).push(row);
  if (first < 1 || !isData(rows[first])) return { kept, comments };
  const {
    line,
    cells: [head, ...rest],
  } = rows[first - 1];
  const name = head.replace(/^[#/]+\s*/, '');
  const cells = name === '' && rest.length >= rows[first].cells.length ? rest : [name, ...rest];
  const isHeader = cells.length === rows[first].cells.length && !cells.some(isValue);
  return { kept: isHeader ? [new SplitRow(line, cells), ...kept] : kept, comments };
}

/** Where the data of a table with no header starts. A title may hold a number, as "Scan of block 7" does. */
export function firstDataRow(rows: readonly TableRow[]): number {
  const data = rows.slice(0, SAMPLE_ROWS).filter(isData);
  const values = commonest(data.map(valuesIn));
  const like = data.filter((row) => valuesIn(row) === values);
  const [words, width] = [commonest(like.map(wordsIn)), commonest(like.map(filled))];
  const isUnlike = (row: TableRow): boolean =>
    valuesIn(row) < values || (words === 0 && !isValue(row.cells[0]));
  // One word in a row of the usual width is a damaged value, which must not be lost unseen.
  const isTitle = (row: TableRow): boolean => wordsIn(row) > words + (filled(row) === width ? 1 : 0);
  return Math.max(
    0,
    rows.findIndex((row) => isData(row) && !(isUnlike(row) && isTitle(row))),
  );
}
