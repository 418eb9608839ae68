import { InputError, own } from '@aircut/basics';
import { PROGRAM_AXES } from '@aircut/machine';
import type { Control, SomeAxes } from './control.js';
import { checkCount, checkSize } from './limits.js';
import type { ToolFigure } from './control-tables.js';

/** mm. */
const MOST_WEAR = 0.5;

export type Entry = 'length' | 'radius' | 'lengthWear' | 'radiusWear';

/**
 * The spindle, the tool in it, and the tool offsets. Register n holds the figures of tool n, unless the job gives
 * the tool another, or a program writes to it.
 */
export class Spindle {
  /** rpm, as programmed. */
  speed = 0;
  sense: -1 | 0 | 1 = 0;
  tool: string | undefined;
  /** The tool that the next change loads; '0' empties the spindle. */
  nextTool: string | undefined;
  /** The last H word. */
  lengthRegister = '0';
  /** The registers that the program has applied with each tool in the spindle. */
  readonly applied = new Map<string, Record<ToolFigure, Set<string>>>();
  private turning = 0;
  private hasChanged = false;
  /** The tool that is taken to have been in the spindle from the start, and whether it has been run. */
  private presumed: { readonly tool: string; hasTurned: boolean } | undefined;
  /** A length offset has been applied since the tool was loaded. */
  private hasHadLength = false;
  /** Entries that a macro has read before it was known whose they are. */
  private readonly readAsZero = new Set<string>();
  private readonly measured = new Set<string>();
  private readonly written = new Map<string, Partial<Record<Entry, number>>>();

  constructor(
    private readonly control: Control,
    /** The program calls for no length offset, so the control is taken to apply each tool's own. */
    private readonly appliesLengthItself: boolean,
  ) {}

  get changePosition(): SomeAxes {
    return PROGRAM_AXES.map((axis) => own(this.control.machine.description.toolChange.position, axis));
  }

  /** Of the tool in the spindle, whatever the registers hold. */
  get trueLength(): number {
    return this.tool === undefined ? 0 : this.measure(this.tool, 'length');
  }

  setSpeed(speed: number): void {
    if (!(speed >= 0 && speed <= 1e6))
      throw new InputError(`a spindle cannot turn at ${speed} rpm`, {
        remedy: 'Correct S; M4 turns it the other way.',
      });
    this.speed = speed;
    const { maxSpeed = Infinity } = this.control.machine.description.spindle;
    if (speed > maxSpeed) {
      this.control.assume(`The spindle is held to its top speed, ${maxSpeed} rpm, where S asks for more.`);
      this.control.suspect(
        `S asks for more than the spindle's ${maxSpeed} rpm, so each tooth takes more than was meant; lower S, and F with it`,
      );
    }
    this.announce();
  }

  turn(sense: -1 | 0 | 1, isOffWall?: true): void {
    this.sense = sense;
    if (sense !== 0 && this.presumed !== undefined) this.presumed.hasTurned = true;
    const wasInDoubt = this.control.spindleOffWarning !== undefined;
    this.control.spindleOffWarning = undefined;
    this.announce(isOffWall, wasInDoubt);
  }

  /** For a program stop on a control that turns the spindle off there. It is simulated as turning all the same. */
  noteStop(): void {
    const { control } = this;
    if (this.sense === 0 || control.settings.stopLeavesSpindleOn) return;
    control.spindleOffWarning = `no M3 or M4 follows the stop at line ${control.cursor.line}, and many controls leave the spindle off there`;
    this.announce(undefined, true);
  }

  index(angle: number): void {
    checkSize("the spindle's angle", angle);
    this.turn(0);
    this.control.emit({ type: 'spindle-index', angle, ...this.control.source });
  }

  /** As a macro sees it: a register with no tool holds zero. */
  read(register: string, entry: Entry): number {
    const written = this.written.get(register)?.[entry];
    if (written !== undefined || (entry !== 'length' && entry !== 'radius')) return written ?? 0;
    const tool = this.control.shop.toolIn(register, entry) ?? register;
    if (this.control.shop.hasTool(tool)) return this.measure(tool, entry);
    this.readAsZero.add(`${entry} ${register}`);
    return 0;
  }

  write(register: string, entry: Entry, value: number): void {
    checkSize('the tool offset', value);
    this.written.set(register, { ...this.written.get(register), [entry]: value });
    checkCount('registers', this.written.size);
  }

  /** The radius of the tool in the spindle, with its wear, where the table held `entered` before the program wrote to it. */
  radiusInTable(entered: number): number {
    const { radius = entered, radiusWear = 0 } = this.written.get(this.tool ?? '0') ?? {};
    return radius + radiusWear;
  }

  /** The offset that a register applies, wear included. With none named, that of the tool in the spindle. */
  offset(entry: ToolFigure, named?: string): number {
    const register = named ?? this.ownRegister(entry);
    if (register === '0') return 0;
    if (register === undefined)
      throw new InputError(`the ${entry} offset names no tool`, {
        remedy: 'Load a tool first, or name its register.',
      });
    if (this.tool !== undefined) {
      const applied = this.applied.get(this.tool) ?? { length: new Set(), radius: new Set() };
      this.applied.set(this.tool, applied);
      applied[entry].add(register);
    }
    const written = this.written.get(register)?.[entry];
    // A macro that reads an entry and writes back a little more has added to it.
    const isAdded = this.readAsZero.has(`${entry} ${register}`) && Math.abs(written ?? 0) < MOST_WEAR;
    const geometry =
      written === undefined || isAdded
        ? this.measure(this.toolBehind(register, entry), entry) + (written ?? 0)
        : written;
    return geometry + this.read(register, `${entry}Wear`);
  }

  changeTool({ moves = true, cancelsLength = this.control.settings.toolChangeCancelsLength } = {}): void {
    const { control, nextTool, changePosition } = this;
    if (nextTool === undefined)
      throw new InputError('no tool is selected for this change', { remedy: 'Put a T word before it.' });
    if (control.compensator.isEngaged)
      throw new InputError('the tool is changed under cutter compensation', {
        remedy: 'Put G40 on an earlier line.',
      });
    if (control.cursor.isRepeat) control.flow.spend(5);
    control.resynchronise();
    this.doubtPresumedTool();
    this.hasChanged = true;
    this.turn(0);
    control.slips.noteToolChange();
    if (moves) control.travelTo([undefined, undefined, changePosition[2]]);
    if (moves) control.travelTo(control.shortWay(changePosition));
    if (cancelsLength) this.cancelLength();
    control.emit({ type: 'tool-change', ...control.source });
    this.load(nextTool === '0' ? undefined : nextTool);
  }

  load(tool: string | undefined): void {
    this.tool = tool;
    const length = tool === undefined ? 0 : this.measure(tool, 'length');
    this.control.emit({ type: 'tool', tool, ...this.control.source });
    this.control.start.noteTool(tool === undefined ? undefined : length);
    this.hasHadLength = false;
    if (!this.appliesLengthItself) return;
    this.control.place({ length });
    if (this.control.settings.needsG43 === false) return;
    this.control.guess(
      'The program calls for no length offset, so it is taken as written at the tool tip.',
      'Add G43 after each tool change; or, if the control applies lengths by itself, waive "tools" in the job.',
      { check: 'tools' },
    );
  }

  applyLength(register?: string): void {
    this.lengthRegister = register ?? this.ownRegister('length') ?? '0';
    if (register === '0') return this.applyNoLength();
    if (this.tool === undefined && register !== undefined) {
      const tool = this.control.shop.toolIn(register, 'length') ?? register;
      if (this.hasChanged)
        this.control.warnOfGuess(
          `the length of tool ${tool} is applied, but the last change emptied the spindle`,
          'correct the T word',
          { check: 'tools' },
        );
      else
        this.control.assume(
          `Tool ${tool} is taken to be in the spindle from the start, since its length is used before any change.`,
          'tools',
        );
      this.load(tool);
      this.presumed = { tool, hasTurned: this.sense !== 0 };
    }
    this.control.place({ length: this.offset('length', register) });
    this.hasHadLength = true;
  }

  cancelLength(): void {
    if (!this.appliesLengthItself) this.control.place({ length: 0 });
  }

  /** A program that changes tools ends with another one in the spindle, so its next run would start with that. */
  private doubtPresumedTool(): void {
    const { presumed } = this;
    this.presumed = undefined;
    if (presumed?.hasTurned !== true || presumed.tool === this.nextTool) return;
    this.control.warnOfGuess(
      `tool ${presumed.tool} is run before this first change, and nothing loads it`,
      `load it with T${presumed.tool} M6; or, if it is put in by hand, waive "tools" in the job`,
      { check: 'tools' },
    );
  }

  /** H0 rightly cancels a length. In place of a tool's own, it is a slip, or the shop touches each tool off in the work offset. */
  private applyNoLength(): void {
    const { tool, control } = this;
    if (tool === undefined || this.hasHadLength || this.appliesLengthItself) return this.cancelLength();
    const doubt = `the length offset is H0, which is zero, for tool ${tool}`;
    if (control.shop.describesTool(tool)) {
      control.warnOnce(`${doubt}; write H${tool}`);
      return this.cancelLength();
    }
    control.warnOfGuess(
      `${doubt}, whose length is a guess, so the program is taken as written at the tool tip`,
      `write H${tool}, or describe the tool in the job`,
      { check: 'tools' },
    );
    control.place({ length: this.measure(tool, 'length') });
  }

  /** For a T word in a program that has no M6. */
  reportMissingChange(): void {
    const { nextTool = '0', tool } = this;
    if (nextTool === tool) return;
    const guess = this.isListed(nextTool) ? undefined : ({ check: 'tools' } as const);
    this.control.misuse(`tool ${nextTool} is selected, but no M6 loads it`, 'add M6', guess);
  }

  /** Whether the job describes both this tool and the one in the spindle. */
  private isListed(other: string): boolean {
    return [other, this.tool].every((id) => id !== undefined && this.control.shop.describesTool(id));
  }

  private announce(isOffWall?: true, hasDoubtChanged = false): void {
    const { sense } = this;
    const speed =
      sense * Math.min(this.speed, this.control.machine.description.spindle.maxSpeed ?? Infinity) + 0;
    if (speed === this.turning && !hasDoubtChanged) return;
    this.turning = speed;
    const isAfterStop = this.control.spindleOffWarning !== undefined || undefined;
    this.control.emit({ type: 'spindle', speed, isOffWall, isAfterStop, ...this.control.source });
  }

  private ownRegister(entry: ToolFigure): string | undefined {
    const { tool } = this;
    return tool === undefined ? undefined : (this.control.shop.registerOf(tool, entry) ?? tool);
  }

  /** The tool whose figure a register holds. Many shops keep a radius in a register of another number, such as D21 for T1. */
  private toolBehind(register: string, entry: ToolFigure): string {
    const { tool, control } = this;
    const holder = control.shop.toolIn(register, entry);
    if (tool === undefined) return holder ?? register;
    const given = control.shop.registerOf(tool, entry);
    if (register === (given ?? tool)) return tool;
    if (given !== undefined || holder !== undefined) {
      const letter = entry === 'length' ? 'H' : 'D';
      control.misuse(
        `${letter}${register} is applied, but tool ${tool} has its ${entry} in ${letter}${given ?? tool}`,
        'check the register, and that an M6 loads the tool',
      );
      return holder ?? tool;
    }
    if (entry === 'radius' && !control.shop.hasTool(register)) {
      control.assume(`D${register} is taken to hold the radius of tool ${tool}.`, 'tools');
      return tool;
    }
    const step = Number(register) - Number(tool);
    const isShopRule = entry === 'radius' && step >= 20 && step % 10 === 0;
    control.misuse(
      `${entry === 'length' ? 'H' : 'D'}${register} applies the ${entry} of tool ${register}, but tool ${tool} is in the spindle`,
      register === this.nextTool
        ? 'add the M6 that loads it'
        : 'check the register, and that an M6 loads the tool',
      this.isListed(register) && !isShopRule ? undefined : { check: 'tools' },
    );
    return register;
  }

  private measure(tool: string, figure: ToolFigure): number {
    const { shop, cursor, source } = this.control;
    checkCount('tools', this.measured.add(tool).size);
    return shop.tool(tool, figure, { ...source, neighbours: () => cursor.neighbours(4) });
  }
}
