// Words a mistake in the job for someone who filled in a form, and has not seen its YAML.
import { InputError } from '@aircut/basics';
import { computed } from '@preact/signals';
import { isCollection, isMap, isNode, isScalar } from 'yaml';
import { fileName } from '../format.js';
import { nameOf } from './form/job-keys.js';
import { inFormWords } from './form-words.js';
import { jobForm, type Path } from './job-form.js';
import { liveCheck } from './live-check.js';

/** Every key and entry of the job, with its place in the text. One that holds others comes before them. */
function* placesIn(node: unknown, path: Path): Generator<[Path, number]> {
  if (!isCollection(node)) return;
  const entries = isMap(node)
    ? node.items.map(({ key, value }) => [isScalar(key) ? String(key.value) : '', key, value] as const)
    : node.items.map((item, at) => [at, item, item] as const);
  for (const [name, mark, value] of entries) {
    yield [[...path, name], (isNode(mark) ? mark.range?.[0] : undefined) ?? 0];
    yield* placesIn(value, [...path, name]);
  }
}

/** A reason may start with its key, as in `tools.3.flute: …`. Otherwise it is about the first key on its line. */
function keyOf({ file = '', line, reason }: InputError): { path: Path; cause: string } | undefined {
  if (fileName(file) !== jobForm.jobName.value || jobForm.values.value === undefined) return undefined;
  const places = [...placesIn(jobForm.parse().contents, [])];
  const [, subject, cause] = /^([^\s:]+): (.*)/s.exec(reason) ?? [];
  const known = places.findLast(([path]) => `${subject}.`.startsWith(`${path.join('.')}.`))?.[0];
  // A key that is missing has no place, but the one above it has.
  if (known !== undefined)
    return { path: [...known, ...subject.slice(known.join('.').length).split('.').slice(1)], cause };
  const lineAt = (offset: number): number => jobForm.yaml.value.slice(0, offset).split('\n').length;
  const path = places.find(([, offset]) => lineAt(offset) === line)?.[0];
  return path && { path, cause: reason };
}

export interface JobProblem {
  readonly error: Error;
  /** The key of the job that it is about. */
  readonly path?: Path;
  readonly file?: string;
  readonly line?: number;
}

export const jobProblem = computed((): JobProblem | undefined => {
  const error = jobForm.problem.value ?? liveCheck.error.value;
  if (!(error instanceof InputError)) return error && { error };
  const place = { file: error.file && fileName(error.file), line: error.line };
  const key = keyOf(error);
  // With no key, a mistake in the job's own text has to be mended in that text.
  if (key === undefined && place.file === jobForm.jobName.value) return { error, ...place };
  const advice = error.remedy && inFormWords(error.remedy);
  if (key === undefined) {
    const { file, line, reason } = error;
    return { ...place, error: new InputError(inFormWords(reason), { file, line, remedy: advice }) };
  }
  const remedy = advice?.startsWith('Correct it') ? undefined : advice;
  return { ...place, path: key.path, error: new InputError(`${nameOf(key.path)}: ${key.cause}`, { remedy }) };
});

export const faultyKey = computed(() => jobProblem.value?.path?.join('.'));
