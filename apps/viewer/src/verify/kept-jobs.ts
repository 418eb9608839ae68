// Jobs that the browser keeps: the one on the page, so that a reload loses nothing, and those of its last runs.
import { effect, signal } from '@preact/signals';
import { openStore, readKept } from '../data/browser-store.js';
import { readDropped } from './dropped-files.js';
import { BLANK_JOB, jobForm, type JobState } from './job-form.js';

/** Each file has a record of its own, so that a keystroke does not write a large model again. */
interface KeptJob extends Omit<JobState, 'files'> {
  readonly files?: readonly { name: string; isEdited?: boolean }[];
}

const MOST_RUNS = 10;

/** True if the browser keeps nothing, as when its storage is full or forbidden. */
export const isUnkept = signal(false);

async function readJob(key: string): Promise<JobState | undefined> {
  const job = await readKept<KeptJob>(key);
  if (job === undefined) return undefined;
  const files = await Promise.all(
    (job.files ?? []).map(async ({ name, isEdited }) => {
      const file = await readKept<File>(`${key}/${name}`);
      return file === undefined ? [] : { ...(await readDropped(file)), isEdited };
    }),
  );
  return { ...job, files: files.flat() };
}

const filesUnder = (key: string): IDBKeyRange => IDBKeyRange.bound(`${key}/`, `${key}/\uffff`);

/** `before` is what this page last wrote there. */
async function writeJob(key: string, job: JobState, before?: JobState): Promise<void> {
  const store = await openStore();
  if (before === undefined) store.delete(filesUnder(key));
  const lacking = (from: JobState | undefined, to: JobState | undefined): File[] =>
    (from?.files ?? [])
      .map(({ file }) => file)
      .filter((file) => !to?.files.some((other) => other.file === file));
  for (const { name } of lacking(before, job)) store.delete(`${key}/${name}`);
  for (const file of lacking(job, before)) store.put(file, `${key}/${file.name}`);
  const files = job.files.map(({ file: { name }, isEdited }) => ({ name, isEdited }));
  store.put({ ...job, files } satisfies KeptJob, key);
  await new Promise((resolve, reject) =>
    Object.assign(store.transaction, { oncomplete: resolve, onabort: reject }),
  );
}

export async function keepJobOnPage(): Promise<void> {
  const kept = await readJob('job').catch(() => undefined);
  // What has been dropped or typed since the page opened comes first, and the kept job is one undo away.
  if (kept !== undefined && jobForm.state.value === BLANK_JOB) jobForm.state.value = kept;
  else if (kept !== undefined) jobForm.past.value = [kept, ...jobForm.past.value.slice(1)];
  let written: JobState | undefined;
  let writing = Promise.resolve();
  const writeNewest = async (): Promise<void> => {
    const [job, before] = [jobForm.state.peek(), written];
    if (job === before || (job === kept && before === undefined)) return;
    try {
      await writeJob('job', job, before);
      [written, isUnkept.value] = [job, false];
    } catch {
      [written, isUnkept.value] = [undefined, true];
    }
  };
  effect(() => {
    void jobForm.state.value;
    writing = writing.then(writeNewest);
  });
}

/** The store has a run's job only as it was checked, so the job as it was typed is kept here for a while. */
export async function keepJobOfRun(run: string, job: JobState): Promise<void> {
  const runs = [run, ...((await readKept<string[]>('runs')) ?? [])];
  await writeJob(`run ${run}`, job);
  const store = await openStore();
  store.put(runs.slice(0, MOST_RUNS), 'runs');
  for (const old of runs.slice(MOST_RUNS))
    for (const keys of [`run ${old}`, filesUnder(`run ${old}`)]) store.delete(keys);
}

export const keptJobOfRun = (run: string): Promise<JobState | undefined> =>
  readJob(`run ${run}`).catch(() => undefined);
