import { round } from '@aircut/basics';
import { MILLIMETRES } from '@aircut/machine';
import { signal } from '@preact/signals';
import { keepInBrowser } from '../data/keep-in-browser.js';
import { jobForm } from '../verify/job-form.js';
import { mainOf, readChosen, type ChosenFile } from './chosen-file.js';
import { IN_UNITS, type Field, type FilesField } from './field.js';

const MOST_UNDOS = 10;

type Values = Readonly<Record<string, string>>;
type Files = Readonly<Record<string, readonly ChosenFile[]>>;

/** Digits and one point. A comma could be a decimal point or part the thousands, so it is refused. */
export const isFigure = (text: string): boolean => /^[-+]?(?:\d+\.?\d*|\.\d+)$/.test(text);

/** What has been typed and chosen in a form. It outlasts the page that shows it, and a reload. */
export class Entries {
  private readonly values = signal<Values>({});
  private readonly files = signal<Files>({});

  /** The form as it was before each time that it was emptied, or filled in from another step. */
  readonly earlier = signal<readonly { values: Values; files: Files }[]>([]);

  constructor(name: string) {
    void keepInBrowser(`${name} values`, this.values);
    void keepInBrowser(`${name} files`, this.files);
  }

  text(key: string): string {
    return this.values.value[key] ?? '';
  }

  valueOf(field: Field): string {
    const typed: string | undefined = this.values.value[field.key];
    if (field.kind === 'choice') return typed ?? field.choices[0][0];
    return typed ?? (field.kind === 'checks' ? field.usual : '');
  }

  filesOf(key: string): readonly ChosenFile[] {
    return this.files.value[key] ?? [];
  }

  set(values: Values): void {
    this.values.value = { ...this.values.value, ...values };
  }

  hold(key: string, files: readonly ChosenFile[]): void {
    this.files.value = { ...this.files.value, [key]: files };
  }

  /** Fills in fields, as an example or an earlier step does. */
  async fill(values: Values, files: Readonly<Record<string, readonly File[]>> = {}): Promise<void> {
    for (const [key, each] of Object.entries(files)) this.hold(key, await Promise.all(each.map(readChosen)));
    this.set(values);
  }

  /** A file takes the place of any of the same name, in every field, since a request holds only one. */
  add({ key, holds }: FilesField, added: readonly ChosenFile[]): void {
    if (added.length === 0) return;
    const newest = (held: ChosenFile): ChosenFile =>
      added.find(({ file }) => file.name === held.file.name) ?? held;
    for (const [other, held] of Object.entries(this.files.value)) this.hold(other, held.map(newest));
    this.hold(key, holds === 'one' ? added.slice(0, 1) : [...new Set([...this.filesOf(key), ...added])]);
  }

  remember(): void {
    const now = { values: this.values.value, files: this.files.value };
    const isEmpty = Object.keys({ ...now.values, ...now.files }).length === 0;
    if (!isEmpty) this.earlier.value = [...this.earlier.value.slice(1 - MOST_UNDOS), now];
  }

  undo(): void {
    const last = this.earlier.value.at(-1);
    if (last === undefined) return;
    this.earlier.value = this.earlier.value.slice(0, -1);
    [this.values.value, this.files.value] = [last.values, last.files];
  }

  clear(): void {
    this.remember();
    this.values.value = {};
    this.files.value = {};
  }

  /** Those of the fields that the present choices call for. */
  shown(fields: readonly Field[]): Field[] {
    const shown: Field[] = [];
    for (const field of fields) {
      const holds = ([key, value]: [string, string | readonly string[]]): boolean =>
        shown.some((choice) => choice.key === key && [value].flat().includes(this.valueOf(choice)));
      if (Object.entries(field.when ?? {}).every(holds)) shown.push(field);
    }
    return shown;
  }

  /** Takes the job that another form uses. */
  takeJob(other: Entries, otherFields: readonly Field[]): void {
    const source = other.shown(otherFields).find(({ key }) => key === 'jobFrom');
    if (source === undefined) return;
    this.hold('job', other.filesOf('job'));
    this.set({ jobFrom: other.valueOf(source) });
  }

  /** The job's, until they are chosen or a length is typed. A later job must not change what a typed number means. */
  unitsFor(fields: readonly Field[]): 'mm' | 'inch' {
    const chosen = this.text('lengths');
    if (chosen === 'mm' || chosen === 'inch') return chosen;
    const shown = this.shown(fields);
    const isInch = shown.some(({ kind }) => kind === 'setup')
      ? jobForm.get(['units']) === 'inch'
      : shown.some(({ key }) => key === 'job') &&
        /(?:^|[{,]\s*)"?units"?:\s*["']?inch/m.test(mainOf(this.filesOf('job'))?.text ?? '');
    return isInch ? 'inch' : 'mm';
  }

  /** Converts the lengths that have been typed, so that they keep their size. */
  changeUnits(fields: readonly Field[], units: 'mm' | 'inch'): void {
    const factor = MILLIMETRES[this.unitsFor(fields)] / MILLIMETRES[units];
    const converted = Object.keys(this.values.value)
      .filter((key) => key.startsWith(IN_UNITS) && isFigure(this.text(key).trim()))
      .map((key): [string, string] => [
        key,
        String(round(Number(this.text(key)) * factor, units === 'mm' ? 4 : 6)),
      ]);
    this.set({ ...Object.fromEntries(converted), lengths: units });
  }
}
