import { styleText } from 'node:util';
import { isSuccess, printable, type InputError } from '@aircut/workflows';

export { writeOutput } from '@aircut/formats';
export { axesText, printable } from '@aircut/workflows';

export const EXIT = { fine: 0, found: 1, badInput: 2, internal: 3, interrupted: 130 } as const;

export function styled(format: Parameters<typeof styleText>[0], text: string): string {
  return process.stdout.isTTY && process.stdout.hasColors() ? styleText(format, text) : text;
}

export function print(asJson: boolean | undefined, value: object, lines: () => string[]): void {
  process.stdout.write(`${asJson ? JSON.stringify(value) : lines().join('\n')}\n`);
}

export function printMistake({ file, line, reason, remedy }: InputError): void {
  const place = [file, line].filter((part) => part !== undefined).join(':') || 'aircut';
  console.error(printable(`${place}: error: ${reason}`));
  if (remedy !== undefined) console.error(printable(`  ${remedy}`));
}

export function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) =>
    rows.reduce((width, row) => Math.max(width, row[column].length), 0),
  );
  return rows.map((row) =>
    printable(
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join('  ')
        .trimEnd(),
    ),
  );
}

const WIDTH = 110;

/** A label and its text, which is broken between words and goes on under itself. */
export function wrapped(label: string, text: string): string[] {
  const room = Math.max(40, Math.min(process.stdout.columns ?? WIDTH, WIDTH) - label.length - 1);
  const lines = text.match(new RegExp(`\\S.{0,${room - 1}}(?=\\s|$)|\\S+`, 'g')) ?? [''];
  return lines.map((line, at) => (at === 0 ? label : ' '.repeat(label.length)) + line.trimEnd());
}

export function exitCodeOf(result: Parameters<typeof isSuccess>[0]): number {
  return isSuccess(result) ? EXIT.fine : EXIT.found;
}

const BAR_WIDTH = 30;

/** A bar on standard error, for people only, and only once the work has proved long. */
export async function withProgress<T>(work: (onProgress: (share: number) => void) => Promise<T>): Promise<T> {
  const { stderr } = process;
  const showFrom = performance.now() + 400;
  let isShown = false;
  try {
    return await work((share) => {
      if (!stderr.isTTY || performance.now() < showFrom) return;
      isShown = true;
      stderr.write(
        `\r[${'#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH)}] ${Math.floor(share * 100)}% `,
      );
    });
  } finally {
    if (isShown) stderr.write('\r\x1b[K');
  }
}

/** Aborts at the first Ctrl-C, so that the work can end in good order. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  process.once('SIGINT', () => controller.abort());
  return controller.signal;
}
