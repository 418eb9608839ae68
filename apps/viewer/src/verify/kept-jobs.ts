// Jobs that the browser keeps: the one on the page, so that a reload loses nothing, and those of its last runs.
import { effect, signal } from '@preact/signals';
import { answerOf, openStore, readKept } from '../data/browser-store.js';
import { readDropped } from './dropped-files.js';
import { BLANK_JOB, jobForm, type JobState } from './job-form.js';

/** Each file has a record of its own, so that a keystroke does not write a large model again. */
interface KeptJob extends Omit<JobState, 'files'> {
  readonly files?: readonly { name: string; isEdited?: boolean }[];
}

/** Of runs, and of loads of the page. */
const MOST_KEPT = 10;
const PAGE_OF_TAB = 'aircut-page';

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

/** Puts an id first in its list, and forgets the oldest jobs. Gives whether it was in the list before. */
async function listFirst(
  list: 'pages' | 'runs',
  id: string,
  keyOf: (id: string) => string,
): Promise<boolean> {
  const store = await openStore();
  const earlier = (await answerOf(store.get(list) as IDBRequest<string[] | undefined>)) ?? [];
  const ids = [id, ...earlier.filter((other) => other !== id)];
  store.put(ids.slice(0, MOST_KEPT), list);
  for (const old of ids.slice(MOST_KEPT).map(keyOf))
    for (const keys of [old, filesUnder(old)]) store.delete(keys);
  return earlier.includes(id);
}

const keyOfPage = (page: string): string => `page ${page}`;
const keyOfRun = (run: string): string => `run ${run}`;

/** This tab's own job, or in a new tab the one that was changed last. */
async function readJobOfTab(): Promise<JobState | undefined> {
  const pages = (await readKept<string[]>('pages')) ?? [];
  const page = pages.find((each) => each === sessionStorage.getItem(PAGE_OF_TAB)) ?? pages.at(0);
  if (page === undefined) return undefined;
  sessionStorage.setItem(PAGE_OF_TAB, page);
  return readJob(keyOfPage(page));
}

export async function keepJobOnPage(): Promise<void> {
  // Each load of the page writes under a key of its own, so that two tabs never mix their jobs and files.
  const page = crypto.getRandomValues(new Uint32Array(2)).join('-');
  const kept = await readJobOfTab().catch(() => undefined);
  // What has been dropped or typed since the page opened comes first, and the kept job is one undo away.
  if (kept !== undefined && jobForm.state.value === BLANK_JOB) jobForm.state.value = kept;
  else if (kept !== undefined) jobForm.past.value = [kept, ...jobForm.past.value.slice(1)];
  let written: JobState | undefined;
  let isUntouched = true;
  let writing = Promise.resolve();
  const writeNewest = async (): Promise<void> => {
    const job = jobForm.state.peek();
    if (job === written || (isUntouched && job === (kept ?? BLANK_JOB))) return;
    isUntouched = false;
    try {
      await writeJob(keyOfPage(page), job, written);
      // Other tabs may have pushed this one's files out meanwhile.
      const wasListed = await listFirst('pages', page, keyOfPage);
      if (!wasListed && written !== undefined) await writeJob(keyOfPage(page), job);
      sessionStorage.setItem(PAGE_OF_TAB, page);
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
  await writeJob(keyOfRun(run), job);
  await listFirst('runs', run, keyOfRun);
}

export const keptJobOfRun = (run: string): Promise<JobState | undefined> =>
  readJob(keyOfRun(run)).catch(() => undefined);
