export type DecimalMark = '.' | ',';

const PLAIN = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;
/** Its one mark may be a decimal mark, or stand between thousands. */
const DOUBTFUL = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?$/;

/** A spreadsheet's word for a failed formula, such as #DIV/0!, which starts like a comment. */
export const SHEET_ERROR = /^#(?:[A-Z/0]+[!?]|N\/A)$/;

/** As C's libraries print what is no number, and so as scanners write a ray that saw nothing. */
export const NO_NUMBER = /^ *[-+]?(?:nan(?:\(\w*\))?|inf(?:inity)?|1[.,]#\w+) *$/i;

export function isNumeric(cell: string): boolean {
  return PLAIN.test(cell) || GROUPED.test(cell);
}

/** The decimal mark that a cell proves, if it proves one. */
export function markIn(cell: string): DecimalMark | undefined {
  if (DOUBTFUL.test(cell)) return undefined;
  return (PLAIN.test(cell) ? /[.,]/.exec(cell)?.[0] : GROUPED.exec(cell)?.[2]) as DecimalMark | undefined;
}

/** `mark` is the one that the rest of the table shows. NaN if the cell is no number. */
export function parseNumber(cell: string, mark: DecimalMark | undefined): number | 'ambiguous' {
  if (DOUBTFUL.test(cell)) {
    if (cell.includes('.')) return mark === ',' ? 'ambiguous' : Number(cell);
    return mark === undefined ? 'ambiguous' : Number(cell.replace(',', mark === ',' ? '.' : ''));
  }
  if (PLAIN.test(cell)) return Number(cell.replace(',', '.'));
  const separator = GROUPED.exec(cell)?.[1];
  return separator === undefined ? NaN : Number(cell.replaceAll(separator, '').replace(',', '.'));
}

const [SPACE, MINUS, ZERO] = [32, 45, 48];
const POWERS = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/**
 * A short cut to what `parseNumber` gives for the usual cell: a minus, digits, and the table's own decimal mark. The cell
 * is text[start, end). NaN for a cell of any other form.
 */
export function plainNumber(text: string, start: number, end: number, mark: DecimalMark): number {
  const markCode = mark.charCodeAt(0);
  let at = start;
  while (at < end && text.charCodeAt(at) === SPACE) at++;
  const isNegative = at < end && text.charCodeAt(at) === MINUS;
  if (isNegative) at++;
  let digits = 0;
  let whole = 0;
  let point = -1;
  for (; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) {
      whole = whole * 10 + (code - ZERO);
      digits++;
    } else if (code === markCode && point < 0) point = digits;
    else return NaN;
  }
  if (digits === 0) return NaN;
  if (digits >= POWERS.length) return Number(text.slice(start, end).replace(mark, '.'));
  // Both terms are exact, so their quotient is the correctly rounded value.
  const size = point < 0 ? whole : whole / POWERS[digits - point];
  return isNegative ? -size : size;
}
