// What the server can work out for the job on the page. One such task runs at a time.
import { InputError } from '@aircut/basics';
import { parseJobText, restateJob } from '@aircut/formats/job-text';
import { leastInUnits } from '@aircut/verify';
import type { Advice } from '@aircut/workflows';
import { batch, computed, signal } from '@preact/signals';
import type { Document } from 'yaml';
import { getBytes } from '../data/api.js';
import { runJob } from '../data/run-job.js';
import { saveAs } from '../data/save-as.js';
import { addGuess, guesses } from './guesses.js';
import { jobForm, type JobState, type Path } from './job-form.js';

/** What is being done, in words. */
export const task = signal<string | undefined>(undefined);
const advised = signal<{ job: JobState; advice: Advice } | undefined>(undefined);
export const advice = computed(() =>
  advised.value?.job === jobForm.state.value ? advised.value.advice : undefined,
);

export function startTask(label: string, work: () => Promise<void>): void {
  task.value = label;
  jobForm.problem.value = undefined;
  work()
    .catch((error: Error) => (jobForm.problem.value = error))
    .finally(() => (task.value = undefined));
}

/** An answer for a job that has changed meanwhile must not be written into it. */
async function forThisJob<T>(work: Promise<T>): Promise<T> {
  const job = jobForm.state.value;
  const answer = await work;
  if (job !== jobForm.state.value)
    throw new InputError('the job was changed while the server worked on it', { remedy: 'Ask again.' });
  return answer;
}

/** The job that `aircut init` writes for this program, with a model aligned to its cuts. */
async function jobFromProgram(part: unknown): Promise<Document> {
  const form = jobForm.formWith({
    machine: String(jobForm.get(['machine'])),
    program: jobForm.named('program')?.file.name,
    part: jobForm.fileCalled(String(part))?.file.name,
    library: jobForm.libraries.map((name) => jobForm.fileCalled(name)?.file.name ?? name),
  });
  const { result, url } = await runJob<{ unread?: string }>('init', form);
  if (result.unread !== undefined) throw new InputError(result.unread);
  return parseJobText(new TextDecoder().decode(await getBytes(url.replace(/^api\//, ''))), 'job.yaml');
}

/** The program's units are taken, unless the job has chosen its own. */
function inSameUnits(written: Document): void {
  const isChosen = ['units', 'tools', 'stock', 'offsets'].some((key) => jobForm.has([key]));
  if (!isChosen && written.get('units') === 'inch') jobForm.edit((job) => restateJob(job, 'inch'));
  else if (written.get('units') !== jobForm.get(['units'])) restateJob(written, jobForm.units.value);
}

const isUnplaced = (path: Path): boolean =>
  !['rotate', 'at', 'zero'].some((key) => jobForm.has([...path, key]));

function placeAs(path: Path, written: Document): boolean {
  const { units, rotate, at, offset } = Object((written.toJS() as { part?: object }).part) as Record<
    string,
    unknown
  >;
  const remark = (written.get('part', true) as { comment?: string } | undefined)?.comment ?? '';
  if (remark.includes('could not be aligned')) return false;
  // The place was found for the model at one size, and is wrong for any other.
  const given = jobForm.get([...path, 'units']);
  if (given !== undefined && given !== (units ?? 'mm')) return false;
  if (units !== undefined) jobForm.set([...path, 'units'], units);
  for (const [key, value] of Object.entries({ zero: undefined, rotate, at, offset }))
    jobForm.set([...path, key], value);
  addGuess('part');
  return true;
}

/** Adds what the job lacks, and leaves alone all that it has. */
export async function fillIn(): Promise<void> {
  const written = await forThisJob(jobFromProgram(jobForm.get(['part', 'mesh'])));
  batch(() => {
    inSameUnits(written);
    if (jobForm.has(['part', 'mesh']) && isUnplaced(['part'])) placeAs(['part'], written);
    const { guessed = [], tools = {}, ...keys } = written.toJS() as { guessed?: string[]; tools?: object };
    const lacking = Object.entries(keys).filter(([key]) => !jobForm.has([key]));
    const lackingTools = Object.entries(tools).filter(([id]) => !jobForm.has(['tools', id]));
    for (const [key, value] of lacking) jobForm.set([key], value);
    for (const [id, tool] of lackingTools) jobForm.set(['tools', id], tool);
    for (const key of guessed) if (key === 'units' || lacking.some(([added]) => added === key)) addGuess(key);
    if (!guesses().includes('tools')) for (const [id] of lackingTools) addGuess(`tools.${id}`);
  });
}

export async function alignPart(path: Path): Promise<void> {
  const written = await forThisJob(jobFromProgram(jobForm.get([...path, 'mesh'])));
  restateJob(written, jobForm.units.value);
  if (!batch(() => placeAs(path, written)))
    throw new InputError('the model could not be aligned to the cuts', {
      remedy: 'Check its units, or place it by picking.',
    });
}

export async function advise(): Promise<void> {
  const { result } = await forThisJob(runJob<Advice>('advise', jobForm.toForm()));
  advised.value = { job: jobForm.state.value, advice: result };
}

/** The advice for the other tools still holds afterwards, so it stays. */
export function applyAdvice(id: string, key: 'stickout' | 'flute', mm: number): void {
  const given = advice.value;
  jobForm.set(['tools', id, key], leastInUnits(mm, jobForm.units.value));
  if (given === undefined) return;
  const tools = given.tools.map((tool) => (tool.id === id ? { ...tool, [key]: mm } : tool));
  advised.value = { job: jobForm.state.value, advice: { ...given, tools, placement: null } };
}

/** A finding knows only the least that a tool lacks, so the whole of it is asked for. */
export async function applyAdvisedLengths(id: string): Promise<void> {
  if (advice.value === undefined) await advise();
  const tool = advice.value?.tools.find((each) => each.id === id);
  const stickout = tool?.shortestStickout ?? 0;
  if (tool === undefined || stickout <= tool.stickout)
    throw new InputError(`a longer stickout would not clear this for tool ${id}`, {
      remedy: 'See the advice under Tools, or change the program or the setup.',
    });
  applyAdvice(id, 'stickout', stickout);
}

export async function saveWritten(workflow: 'sheet' | 'verify', key: 'out' | 'report'): Promise<void> {
  const name = jobForm.jobName.value.replace(/\.\w+$/, workflow === 'sheet' ? '-sheet.html' : '-report.html');
  saveAs((await runJob(workflow, jobForm.toForm({ [key]: name }))).url, name);
}
