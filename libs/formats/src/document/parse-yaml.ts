import { InputError } from '@aircut/basics';
import {
  Composer,
  Lexer,
  LineCounter,
  Parser,
  Scalar,
  visit,
  type CST,
  type Document,
  type YAMLError,
} from 'yaml';
import { Limit } from '../source/limit.js';

export const NESTING = Limit.of(64, 'levels of nesting', 'Check that every bracket is closed.');
const TAB_WIDTHS = [2, 4, 8];
/** Word processors lengthen the dash of a list. */
const LONG_DASH = /^([ \t]*)[–—](?=[ \t])/gm;
/** The fence that comes with pasted text, or a comment in JSON. */
const FOREIGN_LINE = /^(?:```\w*|[ \t]*\/\/(?: .*)?)$/gm;
const MOST_FAULTS_OF_A_KIND = 100;
const USUAL_REMEDY = 'Mend the YAML: indent with spaces, and close every bracket and quote.';

export interface Parsed {
  readonly yaml: Document;
  readonly lineAt: (offset: number) => number;
}

/** The library's own way in has no bound on nesting but the stack's. */
function* tokensOf(text: string, lines: LineCounter, file: string): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      // What follows would be an error for every word.
      if (token.type === 'error') return;
    }
    // The document and a scalar stand on the stack too.
    NESTING.expect(parser.stack.length - 2, file, lines.lineStarts.length);
  }
  yield* parser.end();
}

/** Gives the text in quotes what its writer meant: word processors curl quotes, and Windows paths are not escapes. */
function mendQuotes(yaml: Document, text: string): void {
  visit(yaml, {
    Scalar(_, node) {
      const [start, end] = node.range ?? [0, 0];
      const written = text.slice(start, end);
      const isCurled = node.type === Scalar.PLAIN && /^[“”„‘’‚«].*[“”‘’»]$/.test(written);
      const isPath =
        node.type === Scalar.QUOTE_DOUBLE &&
        /^.*\.\w{1,6}"$/.test(written) &&
        written.replace(/\\(?:[\\/"]|u[\da-fA-F]{4})/g, '').includes('\\');
      if (!isCurled && !isPath) return;
      node.value = node.source = written.slice(1, -1);
      node.type = Scalar.QUOTE_SINGLE;
      yaml.errors = yaml.errors.filter(
        ({ code, pos: [at] }) => code !== 'BAD_DQ_ESCAPE' || at < start || at > end,
      );
    },
  });
}

/** The library keeps an Error with its stack for each fault, which is gigabytes for a row of commas. It has no option for that. */
function keepFewFaults(composer: Composer): void {
  const hooks = composer as unknown as {
    onError: (source: unknown, code: string, ...rest: unknown[]) => void;
  };
  const keep = hooks.onError;
  const counts = new Map<string, number>();
  hooks.onError = (source, code, ...rest): void => {
    const count = counts.get(code) ?? 0;
    counts.set(code, count + 1);
    if (count < MOST_FAULTS_OF_A_KIND) keep(source, code, ...rest);
  };
}

function compose(text: string, file: string): Parsed {
  const lines = new LineCounter();
  const lineAt = (offset: number): number => lines.linePos(offset).line;
  const composer = new Composer({
    stringKeys: true,
    uniqueKeys: false,
    schema: 'core',
    customTags: [],
    resolveKnownTags: false,
  });
  keepFewFaults(composer);
  let yaml: Document | undefined;
  for (const next of composer.compose(tokensOf(text, lines, file), true, text.length)) {
    const [start, end] = next.contents?.range ?? [0, 0];
    if (yaml !== undefined && end > start)
      throw new InputError('a second document begins here', {
        file,
        line: lineAt(next.range[0]),
        remedy: 'Remove the line of dashes, or keep each in a file of its own.',
      });
    yaml ??= next;
  }
  // Asked to, the composer gives a document even for an empty text.
  const only = yaml as Document;
  if (/[\\“”„‘’‚«]/.test(text)) mendQuotes(only, text);
  return { yaml: only, lineAt };
}

function withTabsAs(width: number, text: string): string {
  return text.replace(/^[ \t-]*\t/gm, (indent) =>
    indent.split('\t').reduce((done, part) => done + ' '.repeat(width - (done.length % width)) + part),
  );
}

/** YAML forbids tabs in indents. They are taken if every usual width that gives sound YAML gives the same. */
function withoutTabs(text: string, file: string): Parsed | undefined {
  const sound = TAB_WIDTHS.map((width) => compose(withTabsAs(width, text), file)).filter(
    ({ yaml }) => yaml.errors.length === 0,
  );
  const outlines = sound.map(({ yaml }) => {
    const depths: number[] = [];
    visit(yaml, { Node: (_, __, above) => void depths.push(above.length) });
    return depths;
  });
  return outlines.every((outline) => outline.join() === outlines[0].join()) ? sound.at(0) : undefined;
}

function refusal({ code, message, pos }: YAMLError, { lineAt }: Parsed, file: string): InputError {
  const place = { file, line: lineAt(pos[0]) };
  if (code === 'TAB_AS_INDENT')
    return new InputError('tabs leave it unclear what belongs under what', {
      ...place,
      remedy: 'Indent with spaces.',
    });
  if (code === 'BAD_DQ_ESCAPE')
    return new InputError(message, { ...place, remedy: 'Put text with backslashes in single quotes.' });
  if (code === 'NON_STRING_KEY')
    return new InputError('a key must be a word or a number', { ...place, remedy: USUAL_REMEDY });
  return new InputError(message, { ...place, remedy: USUAL_REMEDY });
}

/** YAML or JSON, as people type it. Aliases and keys that are given twice are left to the caller. */
export function parseYaml(typed: string, file: string): Parsed {
  const text = typed.replace(LONG_DASH, '$1-').replace(FOREIGN_LINE, '');
  const parsed = compose(text, file);
  const [fault] = parsed.yaml.errors;
  if (fault === undefined) return parsed;
  const mended = /^[ -]*\t/m.test(text) ? withoutTabs(text, file) : undefined;
  if (mended === undefined) throw refusal(fault, parsed, file);
  return mended;
}
