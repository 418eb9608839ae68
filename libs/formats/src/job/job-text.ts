// A job file as text that is to be edited. It reaches no file, so the page uses it too, as `@aircut/formats/job-text`.
import { InputError, round } from '@aircut/basics';
import { MILLIMETRES } from '@aircut/machine';
import { isMap, Scalar, type Document } from 'yaml';
import { forEachLength } from '../document/convert-lengths.js';
import { parseTidily, spellAs } from '../document/tidy-yaml.js';
import { toMillimetres } from '../source/lengths.js';
import { setupFileSchema } from './job-schema.js';

export { formsOf, type Definition } from '../document/respell.js';
export { millimetresIn } from '../source/lengths.js';
export { GUESSABLE, jobFileSchema } from './job-schema.js';

type Units = 'mm' | 'inch';

/** A thirty-second of an inch has this many. */
const INCH_DECIMALS = 5;

/** In the schema's spelling, but not checked against it. Its lengths stay as they are written. */
export function parseJobText(text: string, file: string): Document {
  const parsed = parseTidily(text, file);
  if (!isMap(parsed.yaml.contents))
    throw new InputError('a job file is a set of keys', { file, line: 1, remedy: 'Start with "machine:".' });
  spellAs(setupFileSchema, parsed, file);
  return parsed.yaml;
}

/** A length that is no round number of inches keeps its own unit, so that it stays exact. */
export function lengthToWrite(mm: number, units: Units): number | string {
  if (units === 'mm') return mm;
  const inches = round(mm / MILLIMETRES.inch, INCH_DECIMALS) + 0;
  return toMillimetres(inches, MILLIMETRES.inch) === mm ? inches : `${mm} mm`;
}

/** Writes every length of a job in other units, so that the job means what it did. */
export function restateJob(job: Document, units: Units): void {
  const unit = job.get('units') === 'inch' ? MILLIMETRES.inch : 1;
  forEachLength(job.contents, setupFileSchema, unit, (node, mm) =>
    Object.assign(node, {
      value: lengthToWrite(mm, units),
      type: Scalar.PLAIN,
      minFractionDigits: undefined,
    }),
  );
  if (units === 'inch') job.set('units', units);
  else job.delete('units');
}
