import { InputError } from '@aircut/basics';
import { Halt } from '../core/actions.js';
import type { Blend } from '../core/corner-blend.js';
import type { Dialect, ProgramSummary } from '../core/dialect.js';
import { numberOf } from '../core/expression.js';
import { isDeleted } from '../core/m-codes.js';
import { carryOrigin } from '../haas/dynamic-offset.js';
import { findCalledProgram, lookUp } from '../iso/calls.js';
import type { CodeTable } from '../iso/code.js';
import { IsoFrontEnd } from '../iso/front-end.js';
import { BLOCK_TEXT, readValue, refuseExponent, skipBlock } from '../iso/word-reader.js';
import { Inputs } from '../renishaw/inputs.js';
import { InspectionPlus } from '../renishaw/inspection-plus.js';
import { calledPrograms } from '../search.js';
import { argumentOf, MacroArguments } from './arguments.js';
import { MacroReader } from './expressions.js';
import { takeIdleRegister, warnOfEndedLength } from './lengths.js';
import { callWithLocals, ModalCalls, type StartCall } from './modal-calls.js';
import { Programs } from './programs.js';
import type { FanucState } from './state.js';
import { MacroStatements, STATEMENT_INITIALS } from './statements.js';
import { MacroVariables } from './variables.js';

const NEXT_BLOCK = new RegExp(`(?=${BLOCK_TEXT})`, 'iy');
const OPENS_WITH_WORD = /(?=[A-Z] *[-+]?\.?\d)/iy;

const isMacroCall = (code: number): boolean => code === 65 || code === 66;
/** Engraving, the drilling cycles and the builders' codes have an E word of their own. */
const takesE = (code: number): boolean => code === 47 || (code >= 73 && code <= 89) || code > 99;

/** Reads the blocks of a Fanuc, a Haas or a Brother. */
export class FanucFrontEnd extends IsoFrontEnd<FanucState> {
  private readonly variables: MacroVariables;
  private readonly reader: MacroReader;
  private readonly statements: MacroStatements;
  private readonly programs: Programs;
  private readonly probing: InspectionPlus;
  private readonly macroArguments = new MacroArguments();
  private readonly modalCalls = new ModalCalls();
  /** The block's ,R or ,C. */
  private corner: Blend | undefined;
  private isModalCallDue = false;

  constructor(iso: FanucState, summary: ProgramSummary, dialect: Dialect, codes: CodeTable<FanucState>) {
    super(iso, summary, codes);
    this.variables = new MacroVariables(iso);
    this.programs = new Programs(iso.control, (text) => calledPrograms({ name: '', text }, dialect));
    this.reader = new MacroReader(this.scanner, this.variables);
    this.statements = new MacroStatements(iso, this.reader, this.variables);
    this.probing = new InspectionPlus(iso.control, iso.spindle, {
      offsetNamed: (number) => iso.probedOffset(number),
      writeResult: (place, value) => this.variables.write(iso.renishaw.results + place, value),
    });
  }

  /** A computed value is rounded where its address takes a whole number. */
  computed(name: string): number | null | undefined {
    if (!this.scanner.sees('#') && !this.scanner.sees('[')) return undefined;
    const { block } = this.iso;
    const value = this.reader.term();
    if (value === null) return null;
    if (name.length === 1) block.allowRounding(name);
    const isWhole = (name === 'M' || name === 'S') && !block.gCodes.some(isMacroCall);
    return isWhole ? Math.round(numberOf(value)) : numberOf(value);
  }

  special(first: string): boolean {
    const { scanner, iso } = this;
    const { block } = iso;
    if ('IJK'.includes(first) && block.gCodes.some(isMacroCall)) {
      scanner.at++;
      const value = readValue(scanner, this, first);
      this.macroArguments.addRepeated(
        block,
        'IJK'.indexOf(first),
        value && iso.counted(value, scanner.hadPoint),
      );
      return true;
    }
    if (first === ',') return this.readCorner();
    if (first === '<') return (block.programName = scanner.match(/<([^>\n]+)>/y)?.[1]) !== undefined;
    // Before anything but a letter, a slash is more likely a division that lacks its brackets.
    if (first !== '/' || !scanner.match(/\/(?= *[A-Z])/iy)) return false;
    if (isDeleted(iso.control)) skipBlock(scanner);
    return true;
  }

  /** A semicolon ends a block, so a line may hold several. Some posts also put prose after one. */
  protected override runText(): void {
    const { control } = this.iso;
    const { cursor, flow } = control;
    const { depth, jumps } = flow;
    const { line } = cursor;
    super.runText();
    while (this.findNextBlock()) {
      if (flow.depth > depth) throw new Halt('a block after a call on the same line is not supported');
      if (flow.hasEnded) control.assume(`The program ends at line ${line}; the blocks after it are not run.`);
      if (flow.hasEnded || flow.jumps > jumps) return;
      control.guess(
        'Words after ; are run as the next block, and not taken as a comment.',
        'Put each block on its own line, and comments in parentheses.',
      );
      super.runText();
    }
  }

  protected override takeRegisters(): void {
    super.takeRegisters();
    const { iso } = this;
    const { block } = iso;
    if (!block.hasOnlyAxes && block.has('H') && !block.hasCall) takeIdleRegister(iso);
    if (iso.lengthEndedAt !== undefined) warnOfEndedLength(iso);
    carryOrigin(iso);
    this.isModalCallDue = this.modalCalls.isOn && block.hasAxes;
    iso.polar?.takeWords();
    iso.beforeMove?.();
  }

  protected runStatement(first: string): boolean {
    this.macroArguments.clear();
    this.corner = undefined;
    if (first !== 'O' && first !== ':' && first !== '<')
      return STATEMENT_INITIALS.includes(first) && this.statements.run();
    if (this.programs.enter()) return true;
    // A colon that is no heading marks a block at which the program can be restarted.
    this.scanner.match(/: *\d*|<[^>\n]*>/y);
    return false;
  }

  protected override runBlock(): void {
    const { iso, corner } = this;
    const { block, control } = iso;
    if (control.compensator.isEngaged && !block.isEmpty) control.compensator.blocks++;
    if (block.hasCodes) {
      if (block.gCodes.some(isMacroCall)) return this.callMacro();
      if (block.gCodes.includes(67)) this.modalCalls.cancel();
    }
    if (!block.hasOnlyAxes && block.has('E') && iso.cycle === undefined && !block.gCodes.some(takesE))
      refuseExponent(control.cursor.content.replace(/\(.*/, ''));
    if (corner !== undefined) control.corners.hold();
    const { file, line } = control.cursor;
    super.runBlock();
    iso.polar?.dropWords();
    if (corner !== undefined) control.corners.blend(corner, { file, line });
    if (this.isModalCallDue && !control.flow.hasEnded) this.modalCalls.followMove();
  }

  private readCorner(): boolean {
    const { scanner, iso } = this;
    const letter = scanner.match(/, *([RC])/iy)?.[1].toUpperCase();
    if (letter === undefined) return false;
    const size =
      iso.counted(readValue(scanner, this, `,${letter}`) ?? 0, scanner.hadPoint) * iso.control.unit;
    this.corner = { shape: letter === 'R' ? 'rounding' : 'chamfer', size };
    return true;
  }

  /** Passes semicolons and prose. False if the line has no further block. */
  private findNextBlock(): boolean {
    const { scanner } = this;
    if (scanner.at >= scanner.end) return false;
    for (skipBlock(scanner); scanner.accept(';'); skipBlock(scanner)) {
      if (scanner.match(NEXT_BLOCK)) return true;
      if (scanner.match(OPENS_WITH_WORD))
        this.iso.control.assume(
          'Text after ; that starts as a word and goes on as prose is taken as a comment.',
        );
    }
    return false;
  }

  /** G65 calls at once, and G66 after each move until G67. */
  private callMacro(): void {
    const { iso } = this;
    const { block } = iso;
    const [code, other] = block.gCodes.toSorted((a, b) => Number(isMacroCall(b)) - Number(isMacroCall(a)));
    if (block.gCodes.length > 1)
      throw new InputError(`G${code} shares its block with G${other}`, { remedy: 'Split the block.' });
    const start = this.takeCall();
    if (code === 66) this.modalCalls.add(start);
    else start();
  }

  private takeCall(): StartCall {
    const { iso, variables } = this;
    const number = iso.block.takeWhole('P');
    const repeats = iso.block.takeWhole('L') ?? 1;
    const given = this.macroArguments.takeLocals(iso);
    const cycle = (number ?? 0) - iso.renishaw.programs;
    if (number !== undefined && this.probing.has(cycle) && lookUp(iso, number) === undefined)
      return (afterwards) => {
        // The real programs begin with G90 G80, and leave them on.
        Object.assign(iso, { isIncremental: false, cycle: undefined });
        this.probing.run(
          cycle,
          new Inputs(`P${number}`, iso.control.unit, argumentOf.bind(undefined, given)),
        );
        afterwards?.();
      };
    const target = findCalledProgram(iso, number);
    return callWithLocals(iso.control.flow, { target, repeats }, variables, given);
  }
}
