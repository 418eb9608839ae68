// What the job does with each file that is dropped.
import { InputError } from '@aircut/basics';
import { batch } from '@preact/signals';
import { fileName } from '../format.js';
import { moveAcceptedLines, withdrawAcceptedLines } from './acceptances.js';
import { fileAmong, isCalled, readDropped, type DroppedFile } from './dropped-files.js';
import { addGuess, confirmGuess } from './guesses.js';
import { unpacked } from './job-zip.js';
import { jobForm, type Path } from './job-form.js';
import { liveCheck } from './live-check.js';

export const SOLID_KEYS = { part: 'design part', stock: 'stock', fixtures: 'fixture' } as const;
export type SolidKey = keyof typeof SOLID_KEYS;

const isNamedIn = (node: unknown, entry: DroppedFile): boolean =>
  typeof node === 'string'
    ? fileName(node).toLowerCase() === entry.file.name.toLowerCase()
    : Object.values(Object(node) as object).some((inner) => isNamedIn(inner, entry));

/** The solids of the job that a model is the mesh of. */
export const solidsOf = (entry: DroppedFile): Path[] =>
  Object.keys(SOLID_KEYS)
    .flatMap((key) => jobForm.entriesOf(key))
    .filter((path) => isNamedIn(jobForm.get([...path, 'mesh']), entry));

/** Until the check has said which programs it read, the texts only suggest it. */
function isSubprogram(entry: DroppedFile): boolean {
  const verdict = liveCheck.verdict.value;
  if (verdict === undefined || verdict.error !== undefined) return isCalled(entry, jobForm.files.value);
  return isNamedIn(verdict.programs, entry);
}

/** What the job does with a file, in words. Undefined if nothing. */
export function useOf(entry: DroppedFile): string | undefined {
  const key = jobForm.keysAt([]).find((each) => isNamedIn(jobForm.get([each]), entry));
  const words: Partial<Record<string, string>> = {
    ...SOLID_KEYS,
    program: 'main program',
    library: 'tool library',
    tools: 'sensor',
  };
  if (key !== undefined) return words[key] ?? key;
  if (entry.role === 'program') return isSubprogram(entry) ? 'subprogram' : undefined;
  if (jobForm.named('machine')?.text?.includes(entry.file.name)) return 'part of the machine';
  return entry.role === 'tool bit' && jobForm.libraries.length > 0 ? entry.role : undefined;
}

export function addSolid(key: SolidKey, solid: object): void {
  if (key === 'fixtures' || jobForm.has([key])) jobForm.append(key, solid);
  else jobForm.set([key], solid);
}

/** `Vise 6in.STEP` gives `Vise 6in`. A fixture cannot pass for the stock, the part or the table. */
function fixtureName(file: string): string {
  const stem = file.replace(/\.\w+$/, '').slice(0, 50);
  const taken = jobForm.entriesOf('fixtures').map((path) => jobForm.get([...path, 'name']));
  const isTaken = taken.includes(stem) || /^(?:stock|part|cutter|shank|holder|table|spindle)$/.test(stem);
  return isTaken ? `${stem}-${taken.length + 1}` : stem;
}

/** With no key, the model is no longer used. It stays where it has been placed. */
export function useModelAs(entry: DroppedFile, key: SolidKey | undefined): void {
  const paths = solidsOf(entry);
  const { name } = entry.file;
  const { units, rotate, at, offset } = Object(paths.length > 0 && jobForm.get(paths[0])) as Record<
    string,
    unknown
  >;
  for (const path of paths.toReversed()) jobForm.set(path, undefined);
  // A solid that is gone leaves nothing to confirm.
  for (const [emptied] of paths) if (!jobForm.has([emptied])) confirmGuess(String(emptied));
  const naming = key === 'fixtures' && { name: fixtureName(name) };
  if (key !== undefined) addSolid(key, { ...naming, mesh: name, units, rotate, at, offset });
}

function likelyUseOf({ file: { name } }: DroppedFile): SolidKey {
  if (/vi[sc]e|clamp|jaw|fixture|chuck|pallet|tombstone|schraubstock/i.test(name)) return 'fixtures';
  if (/stock|blank|billet|raw|rohteil/i.test(name) && !jobForm.has(['stock'])) return 'stock';
  return jobForm.has(['part']) ? 'fixtures' : 'part';
}

/** Fusion's, FreeCAD's and Heidenhain's state their units. Any other may leave them to the job. */
export const librariesInJobUnits = (): string[] =>
  jobForm.libraries.map(fileName).filter((name) => !/\.(?:tools|json|fctl|fctb|t)$/i.test(name));

function setLibraries(names: readonly string[]): void {
  const all = [...new Map(names.map((name) => [fileName(name), name])).values()];
  if (all.length !== jobForm.libraries.length) jobForm.set(['library'], all.length > 1 ? all : all[0]);
}

/** What was confirmed for one program says nothing of the next, so it has to be looked at again. */
function withdrawConfirmations(): void {
  for (const key of ['offsets', 'tools', ...Object.keys(SOLID_KEYS), 'material'])
    if (jobForm.has([key])) addGuess(key);
}

export function setMainProgram(name: string | undefined): void {
  const earlier = fileName(jobForm.textAt(['program']));
  batch(() => {
    if (earlier !== '' && earlier.toLowerCase() !== name?.toLowerCase()) {
      withdrawAcceptedLines(earlier);
      withdrawConfirmations();
    }
    jobForm.set(['program'], name);
  });
}

function expectOneJob(added: readonly DroppedFile[]): void {
  const jobs = added.filter(({ role }) => role === 'job').length;
  if (jobs > 1)
    throw new InputError(`there are ${jobs} job files among these`, { remedy: 'Drop one job at a time.' });
  const names = added.map(({ file }) => file.name);
  const repeated = names.find((name, at) => names.indexOf(name) < at);
  if (repeated !== undefined)
    throw new InputError(`two of these files are named ${repeated}`, {
      remedy: 'A browser leaves out their folders, so give each a name of its own.',
    });
}

const isProgram = (entry: DroppedFile): boolean =>
  entry.role === 'program' || isNamedIn(jobForm.get(['program']), entry);

/** Even a changed comment counts, since it may be all that tells of another tool or blank. */
function withdrawForReplaced(before: DroppedFile, after: DroppedFile): void {
  const texts = [before.text ?? '', after.text ?? ''] as const;
  moveAcceptedLines(after.file.name, texts);
  if ((isProgram(before) || isProgram(after)) && texts[0] !== texts[1]) withdrawConfirmations();
  // A model that was exported again may have another origin.
  for (const [key] of solidsOf(after)) addGuess(String(key));
}

function take(added: readonly DroppedFile[], earlier: readonly DroppedFile[]): void {
  const job = added.find(({ role }) => role === 'job');
  const isAmong = (files: readonly DroppedFile[], name: string): boolean =>
    fileAmong(files, name) !== undefined;
  const others = added
    .filter((entry) => entry !== job)
    .map((entry) => ({ ...entry, isReplacement: isAmong(earlier, entry.file.name) }));
  jobForm.change({
    files: [...earlier.filter(({ file }) => !isAmong(added, file.name)), ...others],
    ...(job && { name: job.file.name.replace(/json$/i, 'yaml'), yaml: job.text }),
  });
  for (const key of ['program', 'machine'] as const) {
    const first = added.find(
      (entry) => entry.role === key && (key === 'machine' || !isCalled(entry, [...earlier, ...added])),
    );
    const named = jobForm.named(key)?.file.name;
    const isSettled = named !== undefined && (job !== undefined || isAmong(added, named));
    if (first === undefined || isSettled) continue;
    if (key === 'program') setMainProgram(first.file.name);
    else jobForm.set([key], first.file.name);
  }
  // A dropped job names its own libraries and models, and a table beside it may hold its points.
  if (job !== undefined) return;
  for (const entry of added) {
    const before = fileAmong(earlier, entry.file.name);
    if (before !== undefined) withdrawForReplaced(before, entry);
  }
  const unused = others.filter((entry) => !entry.isReplacement && useOf(entry) === undefined);
  setLibraries([
    ...jobForm.libraries,
    ...unused.filter(({ role }) => role === 'library').map(({ file }) => file.name),
  ]);
  for (const model of unused.filter(({ role }) => role === 'mesh')) {
    const key = likelyUseOf(model);
    useModelAs(model, key);
    // Nobody has said that it is that, or that it stands where it was drawn.
    addGuess(key);
  }
}

/** `isWhole` files are a job by themselves, and take the place of all the others. */
export async function addFiles(dropped: readonly File[], isWhole = false): Promise<void> {
  try {
    if (dropped.length === 0)
      throw new InputError('no file was dropped', {
        remedy: 'Save it to a folder first, and drop it from there.',
      });
    const files = (await Promise.all(dropped.map(unpacked))).flat();
    const added = await Promise.all(files.map(readDropped));
    expectOneJob(added);
    batch(() => take(added, isWhole ? [] : jobForm.files.value));
  } catch (error) {
    jobForm.problem.value = error as Error;
  }
}

export function removeFile(entry: DroppedFile): void {
  const wasSubprogram = useOf(entry) === 'subprogram';
  batch(() => {
    if (jobForm.named('program') === entry) setMainProgram(undefined);
    else withdrawAcceptedLines(entry.file.name);
    if (wasSubprogram) withdrawConfirmations();
    useModelAs(entry, undefined);
    setLibraries(jobForm.libraries.filter((name) => fileName(name) !== entry.file.name));
    jobForm.change({ files: jobForm.files.value.filter((other) => other !== entry) });
  });
}

export function rewriteFile(name: string, text: string): void {
  if (name === jobForm.jobName.value) return jobForm.change({ yaml: text });
  jobForm.change({
    files: jobForm.files.value.map((entry) =>
      entry.file.name === name
        ? { ...entry, file: new File([entry.encode?.(text) ?? text], name), text, isEdited: true }
        : entry,
    ),
  });
}
