import { InputError } from '@aircut/basics';
import { Halt } from '../core/actions.js';
import { numberOf, type ExpressionReader } from '../core/expression.js';
import { LINE_START } from '../core/patterns.js';
import { Char, END } from '../core/scanner.js';
import { nextChar } from '../iso/word-reader.js';
import { programKey } from '../search.js';
import type { Key, Parameters } from './parameters.js';
import type { LinuxCncState } from './state.js';

const KEYWORD =
  /endsub|sub|call|return|elseif|else|endif|if|endwhile|while|do|endrepeat|repeat|break|continue/iy;

const OPENERS = ['if', 'while', 'do', 'repeat'];
const SUBROUTINE_BORDER = String.raw`${LINE_START}O *(?:\d+|<[^>\n]*>)[ \t]*(?:end)?sub`;

function linePattern(label: Key, keywords: string): string {
  const name =
    typeof label === 'number'
      ? `0*${label}`
      : `< *${[...label].map((char) => char.replace(/\W/, '\\$&')).join(' *')} *>`;
  return String.raw`${LINE_START}O *${name}[ \t]*(${keywords})`;
}

/** Subroutines, branches and loops. The lines of one construct share a label, by which they find each other. */
export class OWords {
  /** Turns left of each repeat loop, by call depth and label. */
  private readonly counts = new Map<string, number>();
  /** The line that a call or a failed test has just jumped to. */
  private arrival = '';

  constructor(
    private readonly iso: LinuxCncState,
    private readonly reader: ExpressionReader,
    private readonly parameters: Parameters,
  ) {}

  run(label: Key): void {
    const { control } = this.iso;
    const { flow, cursor } = control;
    const keyword = this.reader.scanner.match(KEYWORD)?.[0].toLowerCase();
    const wasSent = this.arrival === `${cursor.file} ${cursor.line}`;
    const counter = `${flow.depth} ${label}`;
    this.arrival = '';
    if (keyword !== undefined && OPENERS.includes(keyword)) this.doubtReuse(label, keyword);
    if (keyword === 'sub' && !wasSent) flow.jump(this.find(label, 'endsub', 1) + 1);
    else if (keyword === 'call') this.call(label);
    else if (keyword === 'endsub' || keyword === 'return') this.leave();
    else if ((keyword === 'else' || keyword === 'elseif') && !wasSent)
      flow.jump(this.find(label, 'endif', 1));
    else if ((keyword === 'if' || keyword === 'elseif') && !this.isTrue())
      this.send(cursor.file, this.find(label, 'else|endif', 1));
    else if (keyword === 'while' && this.isDoLoop(label)) {
      if (this.isTrue()) flow.jump(this.find(label, 'do', -1));
    } else if (keyword === 'while' && !this.isTrue()) flow.jump(this.find(label, 'endwhile', 1) + 1);
    else if (keyword === 'endwhile') flow.jump(this.find(label, 'while', -1));
    else if (keyword === 'repeat' || keyword === 'endrepeat') {
      const left =
        keyword === 'repeat' ? Math.round(numberOf(this.reader.term())) : (this.counts.get(counter) ?? 0) - 1;
      this.counts.set(counter, left);
      if (left > 0 === (keyword === 'endrepeat'))
        flow.jump(1 + (left > 0 ? this.find(label, 'repeat', -1) : this.find(label, 'endrepeat', 1)));
    } else if (keyword === 'break' || keyword === 'continue') {
      flow.jump(this.find(label, 'endwhile|while|endrepeat', 1) + (keyword === 'break' ? 1 : 0));
    } else if (keyword === undefined && nextChar(this.reader.scanner) !== END)
      throw this.reader.scanner.unexpected('An O word needs a keyword such as sub, call or if.');
  }

  /** A label belongs to one construct of its subroutine, or of the main program. */
  private doubtReuse(label: Key, keyword: string): void {
    const { control } = this.iso;
    const { cursor } = control;
    const isEarlier = ({ line }: { line: number }): boolean => line < cursor.line;
    const first = cursor.linesMatching(linePattern(label, OPENERS.join('|'))).findLast(isEarlier);
    if (first === undefined || (keyword === 'while' && first.groups[0].toLowerCase() === 'do')) return;
    const border = cursor.linesMatching(SUBROUTINE_BORDER).findLast(isEarlier);
    if (border === undefined || border.line < first.line)
      control.warnOfGuess(`LinuxCNC refuses a label that line ${first.line} has used`, 'give each its own');
  }

  private isTrue(): boolean {
    return numberOf(this.reader.term()) !== 0;
  }

  private isDoLoop(label: Key): boolean {
    const { cursor } = this.iso.control;
    return (
      cursor
        .linesMatching(linePattern(label, 'do|while'))
        .findLast(({ line }) => line < cursor.line)
        ?.groups[0].toLowerCase() === 'do'
    );
  }

  private find(label: Key, keywords: string, direction: 1 | -1): number {
    const { flow, cursor } = this.iso.control;
    const pattern = linePattern(label, keywords);
    const line = direction > 0 ? flow.nextLine(pattern) : flow.previousLine(pattern);
    if (line !== undefined && Math.sign(line - cursor.line) === direction) return line;
    throw new InputError(`there is no matching "${keywords.split('|').at(-1)}" for this O word`, {
      remedy: 'The lines of one construct must share a label.',
    });
  }

  private send(file: number, line: number): void {
    this.arrival = `${file} ${line}`;
    this.iso.control.flow.jump(line, file);
  }

  private call(label: Key): void {
    const { parameters, reader, iso } = this;
    const target = iso.control.flow.findProgram(linePattern(label, 'sub'), programKey(String(label)));
    if (target === undefined) throw new Halt(`subroutine ${label} is neither in this file nor beside it`);
    const given = new Map<Key, number>();
    while (nextChar(reader.scanner) === Char.OpenBracket)
      given.set(given.size + 1, numberOf(reader.bracketed()));
    const { locals } = parameters;
    parameters.locals = given.set('n_args', given.size);
    this.arrival = `${target.file} ${target.line}`;
    iso.control.flow.call({ target, repeats: 1, onReturn: () => (parameters.locals = locals) });
  }

  private leave(): void {
    const { parameters, reader, iso } = this;
    const { flow } = iso.control;
    const hasValue = nextChar(reader.scanner) === Char.OpenBracket;
    if (hasValue) parameters.write('_value', numberOf(reader.bracketed()));
    parameters.write('_value_returned', Number(hasValue));
    const [saved] = iso.savedModes.splice(flow.depth);
    if (saved?.onReturn) saved.restore();
    if (!flow.leave())
      throw new InputError('this is not inside a subroutine call', {
        remedy: 'Check the "sub" line above it.',
      });
  }
}
