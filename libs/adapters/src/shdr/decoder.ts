import { InputError } from '@aircut/basics';
import { counted, excerpt, type Warn } from '../fields/faults.js';
import { PendingReading, type Axes, type Target, type Value } from '../fields/values.js';
import { Availability } from '../mtconnect/availability.js';
import { Conditions } from '../mtconnect/conditions.js';
import type { Device } from '../mtconnect/device-model.js';
import type { Condition } from '../mtconnect/documents.js';
import { valueReader, type MappingOptions } from '../mtconnect/mapping.js';
import type { Reading } from '../source.js';
import { keysFor, type Keys } from './keys.js';
import { entriesOf, parseStamp, splitFields, type Stamp } from './line.js';

const MULTILINE = '--multiline--';
const MAX_ASSET_LINES = 100_000;
const NO_TARGETS: readonly Target[] = [];

export interface DecoderOutput {
  read(reading: Reading, arrival: number): void;
  warn(message: string): void;
  /** If given, this is called for every torn line instead of `warn`. */
  torn?: Warn;
}

/**
 * Turns whole SHDR lines into readings, with no I/O. A line break can fall inside a number, and only the next line
 * shows it, so the latest reading is held until a later one starts or `flush` is called.
 */
export class ShdrDecoder {
  /** Whether the last line had a timestamp of its own. */
  isStamped = false;
  private keys: Keys;
  private readonly valueIn: (target: Target, text: string) => Value;
  private readonly countTorn: Warn;
  private readonly conditions = new Conditions();
  private readonly availability = new Availability();
  private pending = new PendingReading();
  private time: number | undefined;
  private arrival = 0;
  /** The targets of the value that ended the last line. */
  private tail: readonly Target[] = [];
  /** The field that ended the last line, which may be half of a key. */
  private lastField = '';
  private hasAbsoluteTimes = false;
  /** Unix seconds at relative time zero. */
  private epoch: number | undefined;
  /** The adapter has said that only the differences between its dates can be trusted. */
  private isClockWrong = false;
  private clockError: number | undefined;
  private asset: { readonly marker: string; lines: number } | undefined;

  constructor(
    private readonly device: Device | undefined,
    private readonly axes: Axes,
    private readonly options: MappingOptions,
    private readonly output: DecoderOutput,
  ) {
    const warn: Warn = (message) => output.warn(message);
    this.keys = keysFor(device, axes, { ...options, isNative: true });
    this.valueIn = valueReader(options, warn);
    this.countTorn = output.torn ?? counted(warn);
    this.keys.warnings.forEach(warn);
    for (const target of this.keys.missing) this.pending.set(target, null);
  }

  push(line: string, arrival: number): void {
    if (this.asset !== undefined) {
      if (line.trim() === this.asset.marker) return void (this.asset = undefined);
      const isData = /^\d{4}-[\d-]{5}T[\d:.]+Z?\|/.test(line);
      if (!isData && ++this.asset.lines <= MAX_ASSET_LINES) return;
      if (!this.options.isLog) throw new InputError('a multiline asset has no end');
      this.asset = undefined;
      this.countTorn('a multiline asset has no end');
    }
    if (line.startsWith('*')) return this.command(line);
    if (line.trim() === '') return;
    const fields = splitFields(line);
    const first = fields.shift() as string;
    const stamp = parseStamp(first);
    // Once the stream has used dates, a leading bare number is the rest of a torn value, not a relative time.
    if (stamp === undefined || fields.length === 0 || (stamp.kind === 'relative' && this.hasAbsoluteTimes)) {
      return this.fragment(line, [first, ...fields], arrival);
    }
    const time = this.timeOf(stamp, arrival);
    if (time !== this.time || stamp.kind === 'empty') this.flush();
    this.time = time;
    this.arrival = arrival;
    this.isStamped = stamp.kind !== 'empty';
    this.tail = NO_TARGETS;
    this.lastField = fields[fields.length - 1];
    if (fields[0].startsWith('@') && /^@[A-Z_]+@$/.test(fields[0])) {
      const marker = fields[fields.length - 1];
      if (marker.startsWith(MULTILINE)) this.asset = { marker, lines: 0 };
      return;
    }
    for (const { key, value, isLast, condition } of entriesOf(fields, this.keys.widthOf)) {
      if (condition !== undefined) {
        this.noteCondition(key, condition);
        continue;
      }
      const targets = this.keys.targetsOf(key);
      if (value === undefined) this.countTorn(`a torn line has no value for ${key}: ${excerpt(line)}`);
      // A value that changes twice at one time must not hide its first change.
      for (const target of targets) if (this.pending.has(target)) this.flush();
      for (const target of targets) this.note(target, value);
      if (isLast) this.tail = targets;
    }
  }

  /** Emits the reading that is being held, if any. */
  flush(): void {
    if (this.pending.isEmpty || this.time === undefined) return;
    const reading = this.pending.at(this.time);
    this.pending = new PendingReading();
    this.output.read(reading, this.arrival);
  }

  /** Call this at the end of the input. An unfinished last line is dropped. */
  end(isMidLine: boolean): void {
    if (isMidLine) this.countTorn('a torn line at the end of the data was dropped');
    this.flush();
  }

  /** With no text, the value is unknown. */
  private note(target: Target, text: string | undefined): void {
    if (target.key === 'availability') return this.availability.note(text ?? '', this.pending);
    const value = text === undefined ? null : this.valueIn(target, text);
    if (target.key === 'axes') this.availability.setPosition(target, value, this.pending);
    else this.pending.set(target, value);
  }

  private noteCondition(key: string, condition: Condition): void {
    const name = this.keys.sourceOf(key);
    if (name === undefined) return;
    const target = { key: 'alarms', name, factor: 1 } as const;
    if (this.pending.has(target)) this.flush();
    this.pending.set(target, this.conditions.apply(name, condition));
  }

  /** Both the value before a tear and those after it are in doubt, so they become unknown. */
  private fragment(line: string, fields: readonly string[], arrival: number): void {
    this.countTorn(`a torn line was dropped: ${excerpt(line)}`);
    const keys = [this.lastField + fields[0], ...fields];
    const doubtful = [...this.tail, ...keys.flatMap((key) => this.keys.targetsOf(key))].filter(
      ({ key }) => key !== 'alarms',
    );
    for (const target of doubtful) this.note(target, undefined);
    if (doubtful.length > 0) this.time ??= arrival;
    this.arrival = arrival;
    this.tail = NO_TARGETS;
  }

  private timeOf(stamp: Stamp, arrival: number): number {
    if (stamp.kind === 'empty') return arrival;
    if (stamp.kind === 'relative') return (this.epoch ??= arrival - stamp.seconds) + stamp.seconds;
    this.hasAbsoluteTimes = true;
    return this.isClockWrong ? (this.clockError ??= arrival - stamp.seconds) + stamp.seconds : stamp.seconds;
  }

  private command(line: string): void {
    const [, name = '', value = ''] = /^\*\s*(\w+)\s*:\s*(\w*)/.exec(line.toLowerCase()) ?? [];
    const isYes = value === 'yes' || value === 'true';
    if (name === 'conversionrequired') {
      this.keys = keysFor(this.device, this.axes, { ...this.options, isNative: isYes });
    } else if (name === 'relativetime') {
      // A log has no better clock to go by.
      if (isYes && this.options.isLog) this.output.warn('the adapter says that its dates may be wrong');
      else this.isClockWrong = isYes;
    } else if (name === 'calibration' || name === 'device' || name === 'devicemodel') {
      this.output.warn(`the adapter's command ${excerpt(line)} is not applied`);
      const marker = /--multiline--\S*/.exec(line)?.[0];
      if (marker !== undefined) this.asset = { marker, lines: 0 };
    }
  }
}
