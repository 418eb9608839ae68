import { InputError } from '@aircut/basics';
import { MILLIMETRES } from '@aircut/machine';
import { jobForm } from '../verify/job-form.js';
import { mainOf } from './chosen-file.js';
import { isFigure, type Entries } from './entries.js';
import { isInUnits, keysOf, OWN_FILE, type Field, type NumberField } from './field.js';

/** The keys of a workflow's input, as a form's text. A list is sent as a repeated field. */
export type Inputs = Readonly<Record<string, string | readonly string[] | undefined>>;

/** What the workflow gets for each 1 that is typed. */
export function scaleOf(field: NumberField, units: 'mm' | 'inch'): number {
  return isInUnits(field) ? MILLIMETRES[units] : field.unit === '%' ? 0.01 : 1;
}

function figureIn(text: string, label: string): number {
  if (isFigure(text.trim())) return Number(text);
  throw new InputError(`${label}: "${text.trim()}" is not a number`, {
    remedy: 'Use digits and a decimal point, as in 12.5.',
  });
}

function numbersOf(field: NumberField, entries: Entries, units: 'mm' | 'inch'): string[] {
  const texts = keysOf(field).map((key) => entries.text(key).trim());
  if (texts.every((text) => text === '')) return [];
  const numbers = texts.map((text) =>
    Number((figureIn(text || '0', field.label) * scaleOf(field, units)).toPrecision(12)),
  );
  return [JSON.stringify(field.parts ? numbers : numbers[0])];
}

function pairsOf(text: string, label: string, areNumbers?: boolean): string {
  const pairs = text.split(/,(?=[^,=]+=)/).map((pair) => {
    const parts = /^\s*([^=]+?)\s*=\s*(.+?)\s*$/.exec(pair);
    if (parts === null)
      throw new InputError(`${label}: "${pair.trim()}" has no name and value`, {
        remedy: 'Write them as X=3, with commas between pairs.',
      });
    return [parts[1], areNumbers ? figureIn(parts[2], label) : parts[2]];
  });
  return JSON.stringify(Object.fromEntries(pairs));
}

function sentFor(field: Field, entries: Entries, units: 'mm' | 'inch'): { values: string[]; files?: File[] } {
  if (field.kind === 'number') return { values: numbersOf(field, entries, units) };
  if (field.kind === 'setup') {
    const form = jobForm.toForm();
    return { values: form.getAll('job') as string[], files: form.getAll('files') as File[] };
  }
  if (field.kind === 'files') {
    const held = entries.filesOf(field.key);
    const named = field.holds === 'description' ? [mainOf(held) ?? []].flat() : held;
    return { values: named.map(({ file }) => file.name), files: held.map(({ file }) => file) };
  }
  const value = entries.valueOf(field).trim();
  if (value === '' || value === OWN_FILE) return { values: [] };
  if (field.kind === 'switch') return { values: [String(field.sends ?? true)] };
  return { values: [field.kind === 'pairs' ? pairsOf(value, field.label, field.areNumbers) : value] };
}

export function withInputs(form: FormData, inputs: Inputs, files: readonly File[] = []): FormData {
  const whole = new FormData();
  form.forEach((value, key) => key in inputs || whole.append(key, value));
  for (const [key, values = []] of Object.entries(inputs))
    for (const value of [values].flat()) whole.append(key, value);
  for (const file of files) whole.append('files', file, file.name);
  return whole;
}

/** Only the fields that are shown are sent. */
export function requestOf(fields: readonly Field[], entries: Entries): FormData {
  const units = entries.unitsFor(fields);
  return entries.shown(fields).reduce((form, field) => {
    const { key, sentAs = key, label, kind } = field;
    const { values, files } = sentFor(field, entries, units);
    if (field.isNeeded && values.length === 0)
      throw new InputError(`“${label}” is needed`, {
        remedy: kind === 'files' ? 'Choose a file for it.' : 'Fill it in.',
      });
    return withInputs(form, sentAs === null || values.length === 0 ? {} : { [sentAs]: values }, files);
  }, new FormData());
}

/** All that a request is made from. While each item stays the same, so does the request. */
export function sourcesOf(fields: readonly Field[], entries: Entries): unknown[] {
  return entries.shown(fields).flatMap((field): readonly unknown[] => {
    if (field.kind === 'setup') return [jobForm.yaml.value, jobForm.files.value];
    if (field.kind === 'files') return entries.filesOf(field.key);
    return field.kind === 'number' ? keysOf(field).map((key) => entries.text(key)) : [entries.valueOf(field)];
  });
}
