// What the job's schema says of each key, and the words in which the form shows it.
import { capitalised, own } from '@aircut/basics';
import { formsOf, jobFileSchema, type Definition } from '@aircut/formats/job-text';
import { isLength } from '@aircut/machine';
import type { z } from 'zod';
import { jobForm, type Path } from '../job-form.js';

type Schema = z.core.$ZodType;

export interface JobKey {
  /** Each form that its value may take. */
  readonly forms: readonly Definition[];
  readonly description: string | undefined;
  readonly usual: unknown;
}

/** Where the job file's own key would not be clear as a label. */
const WORDS = {
  ...{
    tools: 'tool',
    fixtures: 'fixture',
    offsets: 'origin',
    accept: 'accepted finding',
    offset: 'work offset',
  },
  ...{ mesh: 'model', at: 'shift', rotate: 'turn', min: 'from', max: 'to', zero: 'work zero at' },
  ...{
    final: 'last operation',
    cuttable: 'cuttable depth',
    errors: 'planted errors',
    resolution: 'stock grid',
  },
};
const UNITS = {
  ...{ rotate: '°', angle: '°', ramp: '°', helix: '°' },
  ...{ force: 'N', torque: 'N m', power: 'kW', kc: 'N/mm²', lag: 's', rate: 'a second' },
};

export function wordsOf(form: Definition): unknown[] {
  if (form.type === 'enum') return Object.values(form.entries);
  return form.type === 'literal' ? [...form.values] : [];
}

function fits(form: Definition, value: unknown): boolean {
  if (Array.isArray(value)) return form.type === 'array' || form.type === 'tuple';
  if (typeof value !== 'object' || value === null)
    return form.type === typeof value || wordsOf(form).includes(value);
  if (form.type !== 'object') return form.type === 'record';
  // A laser is told from a cutter by its shape.
  const kind = own(form.shape, 'shape') && formsOf(form.shape.shape)[0];
  const { shape } = value as { shape?: unknown };
  return kind === undefined || (kind.type === 'literal') === (shape === 'laser');
}

/** The form that a value has, of those that a key allows. */
export const formOf = (forms: readonly Definition[], value: unknown): Definition | undefined =>
  forms.find((form) => fits(form, value));

function schemaUnder(form: Definition, key: Path[number]): Schema | undefined {
  if (typeof key === 'number')
    return form.type === 'tuple' ? form.items[key] : form.type === 'array' ? form.element : undefined;
  return form.type === 'object' ? own(form.shape, key) : form.type === 'record' ? form.valueType : undefined;
}

function factsOf(schema: Schema): Omit<JobKey, 'forms'> {
  const form = schema._zod.def as Definition;
  const inner = 'innerType' in form ? factsOf(form.innerType) : undefined;
  return {
    description: (schema as z.ZodType).description ?? inner?.description,
    usual: form.type === 'default' ? form.defaultValue : inner?.usual,
  };
}

export function keyAt(path: Path): JobKey {
  let schema: Schema | undefined = jobFileSchema;
  for (const [depth, key] of path.entries()) {
    const forms: Definition[] = schema === undefined ? [] : formsOf(schema);
    const given = formOf(forms, jobForm.get(path.slice(0, depth)));
    schema = (given ? [given] : forms)
      .map((form) => schemaUnder(form, key))
      .find((under) => under !== undefined);
  }
  return schema === undefined
    ? { forms: [], description: undefined, usual: undefined }
    : { forms: formsOf(schema), ...factsOf(schema) };
}

function wordAt(path: Path): string {
  const key = path[path.length - 1];
  const { forms } = keyAt(path.slice(0, -1));
  const form = formOf(forms, jobForm.get(path.slice(0, -1))) ?? forms.at(0);
  if (typeof key === 'number') return form?.type === 'tuple' ? 'XYZ'[key] : String(key + 1);
  // The keys of a record are the user's own names.
  if (form?.type === 'record') return key;
  return own(WORDS, key) ?? key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

/** Such as "Corner radius". */
export const labelOf = (path: Path): string => capitalised(wordAt(path));

/** Such as "Tool 3 corner radius". */
export const nameOf = (path: Path): string =>
  capitalised(path.map((_, depth) => wordAt(path.slice(0, depth + 1))).join(' '));

export function unitOf(path: Path): string | undefined {
  const { forms } = keyAt(path);
  const form = forms.find(({ type }) => type === 'tuple');
  const items = form?.type === 'tuple' ? formsOf(form.items[0]) : forms;
  if (items.some(isLength)) return jobForm.units.value === 'inch' ? 'in' : 'mm';
  return own(UNITS, String(path.findLast((key) => typeof key === 'string')));
}
