import { atan2Deg, pow } from '@aircut/geometry';
import { Halt } from '../core/actions.js';
import type { ProgramSummary } from '../core/dialect.js';
import {
  ExpressionReader,
  FUNCTIONS,
  LOGIC,
  numberOf,
  numeric,
  PRODUCTS,
  SUMS,
  type Functions,
} from '../core/expression.js';
import { IsoFrontEnd } from '../iso/front-end.js';
import { readValue } from '../iso/word-reader.js';
import { LINUXCNC_CODES } from './codes.js';
import { OWords } from './o-words.js';
import { Parameters, type Key } from './parameters.js';
import { refusalOf } from './refused-blocks.js';
import { LinuxCncState } from './state.js';

const NGC_FUNCTIONS: Functions = { ...FUNCTIONS, FIX: Math.floor, FUP: Math.ceil };
const FUNCTION_NAME = new RegExp(`(${Object.keys(NGC_FUNCTIONS).join('|')}|EXISTS)(?= *\\[)`, 'iy');
const ABORT = /\( *abort *,/iy;
const EQUAL_WITHIN = 1e-4;

const LEVELS = [
  Object.values(LOGIC),
  [
    numeric('GT', (a, b) => a > b),
    numeric('GE', (a, b) => a >= b),
    numeric('LT', (a, b) => a < b),
    numeric('LE', (a, b) => a <= b),
    numeric('EQ', (a, b) => Math.abs(a - b) < EQUAL_WITHIN),
    numeric('NE', (a, b) => Math.abs(a - b) >= EQUAL_WITHIN),
  ],
  SUMS,
  [...PRODUCTS, numeric('MOD', (a, b) => (a % b) + (a % b < 0 ? Math.abs(b) : 0))],
  [numeric('**', pow)],
];

export class LinuxCncFrontEnd extends IsoFrontEnd<LinuxCncState> {
  protected readonly parameters: Parameters;
  private readonly isLinuxCnc: boolean;
  private readonly reader: ExpressionReader;
  private readonly oWords: OWords;
  /** A line's assignments take effect together, once all of it has been read. */
  private readonly assignments: [Key, number][] = [];

  constructor(iso: LinuxCncState, summary: ProgramSummary, codes = LINUXCNC_CODES) {
    super(iso, summary, codes);
    this.isLinuxCnc = codes === LINUXCNC_CODES;
    this.parameters = new Parameters(iso, iso.control.settings.units ?? summary.units ?? 'mm');
    this.reader = new ExpressionReader(this.scanner, {
      brackets: '[]',
      levels: LEVELS,
      operand: () => this.requiredOperand(),
    });
    this.oWords = new OWords(iso, this.reader, this.parameters);
  }

  computed(): number | undefined {
    return this.scanner.sees('[') || this.scanner.sees('-') ? numberOf(this.reader.term()) : this.operand();
  }

  special(first: string): boolean {
    const { scanner, iso } = this;
    if (!'#@^'.includes(first)) return false;
    scanner.at++;
    if (first === '#') {
      const key = this.key();
      scanner.expect('=');
      this.assignments.push([key, numberOf(this.reader.term())]);
    } else
      iso.polar = {
        ...iso.polar,
        [first === '@' ? 'radius' : 'angle']: readValue(scanner, this, first),
      };
    return true;
  }

  override runLine(): void {
    const { scanner } = this;
    scanner.open(this.iso.control.cursor);
    // This comment is a command. Only one that starts its line is found, as people write it.
    if (scanner.match(ABORT) !== undefined) throw new Halt('the program raises its own alarm, with (abort)');
    super.runLine();
  }

  protected runStatement(first: string): boolean {
    this.iso.polar = undefined;
    if (first !== 'O') return false;
    this.scanner.at++;
    this.oWords.run(this.key());
    return true;
  }

  protected override runBlock(): void {
    if (this.assignments.length > 0)
      for (const [key, value] of this.assignments.splice(0)) this.parameters.write(key, value);
    // Controls that are read through this one have rules of their own.
    const refusal = this.isLinuxCnc && this.iso.polar === undefined ? refusalOf(this.iso) : undefined;
    if (refusal !== undefined)
      this.iso.control.warnOfGuess(`LinuxCNC refuses ${refusal}`, 'correct the block');
    super.runBlock();
  }

  private key(): Key {
    const name = this.scanner.match(/<([^>\n]*)>/y)?.[1];
    return name === undefined
      ? Math.round(numberOf(this.reader.term()))
      : name.replace(/\s/g, '').toLowerCase();
  }

  private requiredOperand(): number {
    const value = this.operand();
    if (value === undefined)
      throw this.scanner.unexpected('A number, parameter or function is expected here.');
    return value;
  }

  private operand(): number | undefined {
    const { scanner, reader, parameters } = this;
    if (scanner.accept('#')) return parameters.read(this.key());
    const name = scanner.match(FUNCTION_NAME)?.[0].toUpperCase();
    if (name === undefined) return undefined;
    if (name === 'EXISTS') {
      for (const token of '[#') scanner.expect(token);
      const isSet = parameters.find(this.key()) !== undefined;
      scanner.expect(']');
      return Number(isSet);
    }
    const value = numberOf(reader.bracketed());
    if (name !== 'ATAN') return NGC_FUNCTIONS[name](value);
    scanner.expect('/');
    return atan2Deg(value, numberOf(reader.bracketed()));
  }
}
