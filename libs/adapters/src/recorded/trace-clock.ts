import { InputError, listOf } from '@aircut/basics';
import type { Table, TableColumn, TableRow } from '@aircut/formats';
import { parseTimestamp } from '../fields/time.js';
import { areHhmmss, secondsOfHhmmss, withPlainDate } from './stamp-spellings.js';
import { MOST_LATE } from './time-order.js';

const HOUR = 3600;
const DAY = 86_400;
const SECONDS: readonly (readonly [RegExp, number])[] = [
  [/^(?:n|nano)(?:s|secs?|seconds?)$/, 1e-9],
  [/^(?:[uµμ]|micro)(?:s|secs?|seconds?)$/, 1e-6],
  [/^(?:m|milli)(?:s|secs?|seconds?)$/, 1e-3],
  [/^(?:s|secs?|seconds?|sek)$/, 1],
  [/^min(?:ute)?s?$/, 60],
  [/^(?:h|hrs?|hours?)$/, HOUR],
  [/^(?:d|days?)$/, DAY],
];
const HHMMSS = /^hhmmss(?:\.[sf]+)?$/i;
const TIME_NAME =
  /^(?:t|time|timestamp|datetime|date|elapsed|elapsedtime|seconds|zeit|datum|unixtime|epoch)$/;
const DATE = /^(\d{1,4})([-./])(\d\d?)\2(\d{1,4})(?:[T ]+|$)/;
const CLOCK =
  /^(\d+):(\d\d)(?::(\d\d))?(?:(?:[.,]|(?<=:\d\d:\d\d):(?=\d{3}))(\d+))? ?(AM|PM)? ?(Z|UTC|GMT|[+-]\d\d:?\d\d)?$/i;
/** Unix seconds at the start of 2001. A count that is less is from some other start. */
const EARLIEST = 978_307_200;

/** How to tell the time of a trace's rows. */
export interface TraceClock {
  readonly columns: readonly TableColumn[];
  readonly isDated: boolean;
  /** In seconds; NaN if the row's time cannot be read. Rows are given in the file's order. */
  timeOf(row: TableRow): number;
}

interface Part {
  readonly column: TableColumn;
  readonly kind: 'date' | 'stamp' | 'clock' | 'count';
  readonly read: (row: TableRow) => number;
  readonly isDated: boolean;
  readonly form?: ClockForm;
}

/** How a column writes a time with one colon. */
interface ClockForm {
  readonly isMinutes: boolean;
  /** Whether nothing says if 14:05 is hours and minutes, or minutes and seconds. */
  readonly isDoubtful: boolean;
  /** Whether it starts again at every hour. */
  readonly isHourly: boolean;
}

/** A spreadsheet shortens a time with a fraction to minutes and seconds, as 14:05.0. */
function formOf(cells: readonly string[], unit = ''): ClockForm {
  const short = cells.flatMap((cell) => {
    const clock = CLOCK.exec(cell);
    return clock === null || clock[3] !== undefined ? [] : [clock];
  });
  const saysHours = /^h+:m+$/i.test(unit) || short.some((clock) => (clock[5] ?? clock[6]) !== undefined);
  const isAllShort = !cells.some((cell) => CLOCK.exec(cell)?.[3] !== undefined);
  const isMinutes =
    !saysHours &&
    (/^m+:s/i.test(unit) || short.some((clock) => clock[4] !== undefined || Number(clock[1]) > 24));
  return {
    isMinutes,
    isDoubtful: isAllShort && !saysHours && !isMinutes,
    isHourly: isMinutes && isAllShort && short.every((clock) => Number(clock[1]) < 60),
  };
}

function secondsOfClock(text: string, isMinutes = false): number {
  const clock = CLOCK.exec(text);
  if (clock === null) return NaN;
  // Indexed, since taking an array apart by pattern runs an iterator, and this runs for every row.
  const { 1: first, 2: second, 3: third, 4: fraction = '0', 5: half, 6: zone = '' } = clock;
  const isShort = third === undefined;
  if (isShort && !isMinutes && Number(fraction) > 0) return NaN;
  const lacksHour = isShort && isMinutes;
  const hours = lacksHour ? 0 : Number(first);
  const hour = half === undefined ? hours : (hours % 12) + (/p/i.test(half) ? 12 : 0);
  const sign = zone.startsWith('+') ? 1 : zone.startsWith('-') ? -1 : 0;
  const ahead = sign && sign * (Number(zone.slice(1, 3)) * 60 + Number(zone.slice(-2)));
  const seconds = Number(`${lacksHour ? second : (third ?? 0)}.${fraction}`);
  return hour * HOUR + (Number(lacksHour ? first : second) - ahead) * 60 + seconds;
}

function datePart(
  table: Table,
  column: TableColumn,
  rows: readonly TableRow[],
  cellOf: (row: TableRow) => string,
): Part {
  /** One for each series of rows with the same date. */
  const dates: RegExpExecArray[] = [];
  let hasClock = false;
  for (const row of rows) {
    const date = DATE.exec(cellOf(row));
    if (date === null) continue;
    hasClock ||= date.input !== date[0];
    if (date[0] !== dates.at(-1)?.[0]) dates.push(date);
  }
  const isYearFirst = dates[0][1].length === 4;
  const isMonthFirst = !isYearFirst && dates.some((date) => Number(date[3]) > 12);
  const isClear =
    isYearFirst || isMonthFirst || dates[0][2] === '.' || dates.some((date) => Number(date[1]) > 12);
  // Within one day, the order of day and month changes no duration.
  if (!isClear && dates.some((date) => date[0] !== dates[0][0]))
    throw table.error(rows[0], column, 'could have its day or its month first', 'Write dates as 2024-02-01.');
  const midnightOf = (date: RegExpExecArray): number => {
    const [year, month, day] = (isYearFirst ? [1, 3, 4] : isMonthFirst ? [4, 1, 3] : [4, 3, 1]).map((at) =>
      date[at].padStart(2, '0'),
    );
    return parseTimestamp(`${year.padStart(4, '20')}-${month}-${day}T00:00:00`) ?? NaN;
  };
  // Nearly every row has the date of the one before.
  let last = { text: '', midnight: NaN };
  const read = (row: TableRow): number => {
    const date = DATE.exec(cellOf(row));
    if (date === null) return NaN;
    if (date[0] !== last.text) last = { text: date[0], midnight: midnightOf(date) };
    const clock = date.input.slice(date[0].length);
    return last.midnight + (clock === '' ? 0 : secondsOfClock(clock));
  };
  return {
    column,
    kind: hasClock ? 'stamp' : 'date',
    read,
    isDated: isClear,
  };
}

function partOf(table: Table, column: TableColumn, rows: readonly TableRow[]): Part {
  const cellOf = (row: TableRow): string => row.cell(column.index);
  const sample = rows.slice(0, 20);
  const mostly = (pattern: RegExp, textOf = cellOf): boolean =>
    sample.filter((row) => pattern.test(textOf(row))).length > sample.length / 2;
  if (mostly(DATE)) return datePart(table, column, rows, cellOf);
  const unit = column.unit?.toLowerCase();
  const stated = SECONDS.find(([pattern]) => pattern.test(unit ?? ''))?.[1];
  const isDateColumn = /^dat(?:e|um)$/i.test(column.name);
  const plainOf = (row: TableRow): string => withPlainDate(cellOf(row), isDateColumn);
  if (stated === undefined && mostly(DATE, plainOf)) return datePart(table, column, rows, plainOf);
  if (mostly(CLOCK)) {
    const form = formOf(rows.map(cellOf), column.unit);
    const read = (row: TableRow): number => secondsOfClock(cellOf(row), form.isMinutes);
    return { column, kind: 'clock', read, isDated: false, form };
  }
  const countOf = (row: TableRow): number => table.numberOrNaN(row, column) ?? NaN;
  const first = rows.slice(0, 20).map(countOf).find(Number.isFinite) ?? 0;
  const isPadded = mostly(/^0\d{5}(?![\d:])/);
  const mayBeClock = unit === undefined && (isPadded || (first >= 1e4 && first < 24e4));
  const isClock = mayBeClock
    ? areHhmmss(rows.map(countOf).filter(Number.isFinite), isPadded)
    : HHMMSS.test(unit ?? '');
  if (isClock === undefined)
    throw table.error(
      rows[0],
      column,
      'could be seconds, or a time of day',
      'Add (s) or (hhmmss) to the heading.',
    );
  if (isClock) {
    const form = { isMinutes: false, isDoubtful: false, isHourly: false };
    return { column, kind: 'clock', read: (row) => secondsOfHhmmss(countOf(row)), isDated: false, form };
  }
  // A spreadsheet writes a date of this century as such a count of days.
  const isLikeDays =
    first > 36_526 && first < 73_051 && rows.length > 1 && !rows.some((row) => countOf(row) - first > 7);
  if (column.unit === undefined && isLikeDays)
    throw table.error(
      rows[0],
      column,
      "could be seconds, or a spreadsheet's count of days",
      'Add (s) or (days) to the heading.',
    );
  const isUnix = (factor: number): boolean => first * factor >= EARLIEST && first * factor < 5 * EARLIEST;
  const factor = unit === undefined ? ([1, 1e-3, 1e-6, 1e-9].find(isUnix) ?? 1) : stated;
  if (factor === undefined)
    throw table.error(
      rows[0],
      column,
      `is in ${column.unit}, which is no unit of time`,
      'Use s, ms, us, ns, min, h or days.',
    );
  return { column, kind: 'count', read: (row) => countOf(row) * factor, isDated: isUnix(factor) };
}

/** A time may be spread over a date, a time of day and a fraction of a second. */
export function clockOf(table: Table, rows: readonly TableRow[], given?: TableColumn): TraceClock {
  const named = table.columns.filter(({ name }) => TIME_NAME.test(name.toLowerCase().replace(/[\s_-]/g, '')));
  // Beside a plainer name, T is the tool or a temperature.
  const plainer = named.filter(({ name }) => name.length > 1);
  const columns = given ? [given] : plainer.length > 0 ? plainer : named;
  const parts = columns.map((column) => partOf(table, column, rows));
  const [date, stamp, clock, count] = ['date', 'stamp', 'clock', 'count'].map((kind) =>
    parts.find((part) => part.kind === kind),
  );
  // Without its hour, a time has no place in its day.
  const day = clock?.form?.isHourly ? undefined : date;
  const whole = stamp ? [stamp] : clock ? [clock, ...(day ? [day] : [])] : [];
  const hasFraction = whole.length > 0 && rows.some((row) => whole[0].read(row) % 1 > 0);
  const isFraction = count !== undefined && !hasFraction && rows.every((row) => !(count.read(row) >= 1));
  const used = count === undefined ? whole : isFraction ? [...whole, count] : hasFraction ? whole : [count];
  if (used.length === 0)
    throw new InputError(
      'this is no SHDR log or MTConnect document, and as a table it has no column of times',
      {
        file: table.file,
        remedy: `Name the column with --map time=NAME. There are: ${listOf(
          table.columns.map(({ name }) => name.slice(0, 30)),
          20,
        )}.`,
      },
    );
  const form = day === undefined ? used[0].form : undefined;
  if (form?.isDoubtful)
    throw table.error(
      rows[0],
      used[0].column,
      'could be hours and minutes, or minutes and seconds',
      'Add (h:mm) or (mm:ss) to the heading.',
    );
  const [period, mostLate] = form?.isHourly ? [HOUR, MOST_LATE] : [DAY, DAY / 2];
  let last = -Infinity;
  return {
    columns,
    isDated: used.some(({ isDated }) => isDated),
    timeOf(row) {
      let time = used.reduce((sum, { read }) => sum + read(row), 0);
      if (form !== undefined && time < last - mostLate)
        time += period * Math.ceil((last - mostLate - time) / period);
      if (!(Math.abs(time) < 1e11)) return NaN;
      return (last = time);
    },
  };
}
