import { InputError } from '@aircut/basics';
import type { Verdict } from '@aircut/workflows';
import { signal } from '@preact/signals';
import { post } from '../data/api.js';
import { awaitVerdict } from '../data/recorded-run.js';
import { linkTo, route } from '../router.js';
import { jobForm } from './job-form.js';
import { keepJobOfRun } from './kept-jobs.js';

/** From 0 to 1 while a job is being verified. */
export const progress = signal<number | undefined>(undefined);
let cancellation = new AbortController();

export function cancel(): void {
  cancellation.abort();
}

export async function submit(): Promise<void> {
  const { signal: cancelled } = (cancellation = new AbortController());
  jobForm.problem.value = undefined;
  progress.value = 0;
  const job = jobForm.state.value;
  let run: string | undefined;
  try {
    // The upload is never aborted: only its answer tells which run to cancel.
    ({ run } = await post<Verdict>('runs', jobForm.toForm()));
    const { error } = await awaitVerdict(run, cancelled, (share) => (progress.value = share));
    if (error !== undefined) throw new InputError(error.reason, error);
    await keepJobOfRun(run, job).catch(() => undefined);
    if (route.value.page === 'verify') location.hash = linkTo('runs', run);
  } catch (error) {
    if (!cancelled.aborted) jobForm.problem.value = error as Error;
    else if (run !== undefined)
      await post(`runs/${run}/cancel`).catch((failure: Error) => (jobForm.problem.value = failure));
  } finally {
    progress.value = undefined;
  }
}
