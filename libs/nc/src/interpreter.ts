import { InputError } from '@aircut/basics';
import type { Transform } from '@aircut/geometry';
import { MILLIMETRES, type MachineDescription, type Source } from '@aircut/machine';
import { Halt } from './core/actions.js';
import type { AppliedRegisters } from './core/control-tables.js';
import { Control } from './core/control.js';
import { Cursor, type ProgramFile } from './core/cursor.js';
import type { Dialect, FrontEnd, ProgramSummary } from './core/dialect.js';
import { reportMissingEnd } from './core/endings.js';
import type { Flow } from './core/flow.js';
import { framesLeft } from './core/frames-left.js';
import type { ActionSink, ControlTables } from './core/control-tables.js';
import { Spindle } from './core/spindle.js';
import { calledDefinitions, Definitions, definitionsOf } from './definitions.js';
import { mayBeCalled } from './recognise.js';
import { DIALECT_TABLE, type DialectName } from './registry.js';
import { summariseProgram } from './search.js';
import { tidy } from './tidy.js';
import { startingUnits } from './units.js';

export interface Program {
  /** The main program first. */
  readonly files: readonly ProgramFile[];
  readonly dialect: Dialect;
  readonly summary: ProgramSummary;
  /** What was taken for granted in tidying its text. */
  readonly assumptions: readonly string[];
  /** Its blocks are typed as it goes (MDI), so it needs no end, and nothing can be known of it beforehand. */
  readonly isManual?: true;
}

/** With the machine's `settings`, the summary takes in those of its definitions that the program calls. */
export function openProgram(
  given: readonly ProgramFile[],
  name: DialectName,
  settings?: MachineDescription['control'],
): Program {
  const dialect = DIALECT_TABLE[name];
  // Findings name a file by its place in the list, so one of another dialect is emptied and not removed.
  const tidied = given.map((file) =>
    tidy(mayBeCalled(file.name, given[0].name, name) ? file : { name: file.name, text: '' }, dialect),
  );
  const files = tidied.map(({ file }) => file);
  const assumptions = tidied.flatMap(({ assumptions }, at) =>
    assumptions.map((message) => (at === 0 ? message : `In a subprogram: ${message}`)),
  );
  const own = summariseProgram(files, dialect);
  const called = settings === undefined ? [] : calledDefinitions(files, settings, dialect);
  // A definition's G21 says nothing of the units in which the program was written.
  const summary =
    called.length === 0 ? own : { ...summariseProgram([...files, ...called], dialect), units: own.units };
  return { files, dialect, summary, assumptions };
}

/** A control that waits for blocks. `files` after the first are subprograms that they may call. */
export function openManualInput(files: readonly ProgramFile[], name: DialectName): Program {
  const summary = { callsForLength: true, changesTools: true, namedTool: undefined, units: undefined };
  return { ...openProgram(files.with(0, { name: files[0].name, text: '' }), name), summary, isManual: true };
}

/** Turns a program into actions, a line at a time, so that the caller sets the pace and memory stays bounded. */
export class Interpreter {
  /** Whether it stopped at something that cannot be modelled. */
  halted = false;
  private reached = 0;
  private readonly cursor: Cursor;
  private readonly control: Control;
  private readonly spindle: Spindle;
  private readonly frontEnd: FrontEnd;
  private readonly definitions: Definitions;

  constructor(
    private readonly program: Program,
    private readonly tables: ControlTables,
    sink: ActionSink,
  ) {
    const { files, dialect, summary, assumptions, isManual } = program;
    this.cursor = new Cursor(files, definitionsOf(tables.machine.description.control, dialect));
    this.control = new Control(tables, this.cursor, dialect.compensation, sink, () => spindle.speed);
    const spindle: Spindle = new Spindle(this.control, !summary.callsForLength);
    const { units, note } = startingUnits(program, tables);
    this.control.setUnit(MILLIMETRES[units]);
    for (const message of assumptions) this.control.assume(message);
    this.spindle = spindle;
    this.definitions = new Definitions(this.control);
    if (isManual) this.control.assume(`Blocks are read in ${units} until one states other units.`);
    else if (note?.remedy !== undefined) this.control.guess(note.message, note.remedy);
    else if (note !== undefined) this.control.assume(note.message);
    if (isManual) this.control.start.isKnown = true;
    if (tables.firstTool !== undefined) {
      this.control.assume(
        `The program changes no tool, so tool ${tables.firstTool} is taken to be in the spindle.`,
        'tools',
      );
      spindle.load(tables.firstTool);
    }
    this.frontEnd = dialect.frontEnd(this.control, spindle, summary);
  }

  /** The work offsets that the program has set, from the table's centre. */
  get writtenOffsets(): ReadonlyMap<string, readonly number[]> {
    return this.control.offsets.written;
  }

  /** The line that first changed a work offset, if one has. */
  offsetSetAt(offset: string): Source | undefined {
    return this.control.offsets.setAt.get(offset);
  }

  /** From the program's coordinates to the work offset's. */
  get frame(): Transform {
    return this.control.coordinates.frame;
  }

  /** The shifts, turns and scales that are on, and that the next program may find so. */
  get framesLeft(): ReturnType<typeof framesLeft> {
    return framesLeft(this.control);
  }

  /** Whether the program itself has given an offset's X, Y and Z, so that nothing of it rests on a guess. */
  hasSetOffset(offset: string): boolean {
    return this.control.offsets.isSetInFull(offset);
  }

  get appliedRegisters(): AppliedRegisters {
    return this.spindle.applied;
  }

  /** No code that may start a coolant is in force. */
  get isDry(): boolean {
    return this.control.slips.isDry;
  }

  get loops(): Pick<Flow, 'hasLooped' | 'isOverspent'> {
    return this.control.flow;
  }

  /** Where reading has got to. */
  get place(): Source {
    const { file, line } = this.cursor;
    return { file, line };
  }

  /** From 0 to 1, by place in the main program. */
  get progress(): number {
    const { file, start, text } = this.cursor;
    return (this.reached = file === 0 ? Math.max(this.reached, start / text.length) : this.reached);
  }

  /** Anything follows the line that was last run. */
  get hasMore(): boolean {
    const { cursor, control } = this;
    return control.flow.depth > 0 || control.flow.hasJumped || /\S/.test(cursor.text.slice(cursor.end));
  }

  get units(): 'mm' | 'inch' {
    return this.control.unit === 1 ? 'mm' : 'inch';
  }

  /** The active work offset, and its origin from the table's centre. */
  get workOffset(): { name: string; origin: readonly number[] } {
    const { offset: name } = this.control.coordinates.placement;
    return { name, origin: this.control.offsets.origin(name) };
  }

  /** Takes the next blocks of manual input. Modes, variables and offsets carry over. */
  enter(blocks: ProgramFile): void {
    const { file, assumptions } = tidy(blocks, this.program.dialect);
    this.control.flow.restart();
    this.cursor.replaceMain(file);
    this.halted = false;
    for (const message of assumptions) this.control.assume(message);
  }

  /** The machine is at a pose that no block has taken it to. */
  locate(pose: Float64Array): void {
    const { control } = this;
    control.corners.abandon();
    control.compensator.abandon();
    control.coordinates.position = control.coordinates.positionAt(pose);
  }

  /** The tool is in the spindle, with no change. */
  loadTool(id: string): void {
    this.spindle.load(id);
  }

  stopSpindle(): void {
    this.spindle.turn(0);
  }

  /** The offsets' planted errors have changed. */
  refreshBias(): void {
    const { coordinates } = this.control;
    coordinates.setBias(this.tables.bias(coordinates.placement.offset));
  }

  /** Once the program is over, takes the machine to where the next one starts: Z first, then the rest. */
  returnHome(): void {
    const { control } = this;
    control.travelTo(control.home((axis) => axis === 2));
    control.travelTo(control.home(() => true));
    control.flush();
  }

  /** Runs one line. False once the program is over. */
  step(): boolean {
    const { control, cursor, definitions } = this;
    const { flow } = control;
    if (flow.hasEnded) return false;
    // A subprogram that runs off the end of its file returns.
    const hasLine = cursor.advance();
    const { file, line } = cursor;
    const { source } = control;
    try {
      control.movesInBlock = 0;
      definitions.announce();
      // A long line is as much work as several.
      if (hasLine ? cursor.isRepeat : flow.depth > 0) flow.spend(1 + ((cursor.end - cursor.start) >> 7));
      if (hasLine) {
        if (!definitions.callBareName()) this.frontEnd.runLine();
        definitions.callCodes(source);
      } else if (cursor.isInDefinition) flow.leave();
      else {
        if (!(this.program.isManual ?? this.program.dialect.needsNoEnd) || flow.depth > 0)
          reportMissingEnd(control);
        else if (control.compensator.isEngaged)
          control.guess(
            'A command ends under cutter compensation, so its last move ends square to itself.',
            'Send the whole contour, with its G40, as one command.',
          );
        flow.hasEnded = !flow.leave();
      }
      if (flow.hasEnded) control.corners.finish();
      if (flow.hasEnded) control.flush();
      if (flow.hasEnded && !this.program.isManual) control.slips.noteEnd();
      // More commands follow an M2 or M30 of manual input, and must find the spindle stopped.
      else if (flow.hasEnded && hasLine) this.stopSpindle();
    } catch (error) {
      control.calledCodes.length = 0;
      if (error instanceof InputError) throw definitions.locate(error, { file, line }, source);
      if (!(error instanceof Halt)) throw error;
      this.halted = flow.hasEnded = true;
      control.flush();
      control.emit({ type: 'halt', kind: error.kind, reason: error.message, ...source });
    }
    return true;
  }
}
