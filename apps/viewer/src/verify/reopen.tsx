// Takes a run's job back to the setup page, or to the disk.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Problem } from '../components/status.js';
import { getBytes } from '../data/api.js';
import { saveBlob } from '../data/save-as.js';
import { linkTo } from '../router.js';
import { addFiles } from './job-files.js';
import { jobForm } from './job-form.js';
import { zipOfJob } from './job-zip.js';
import { keptJobOfRun } from './kept-jobs.js';

const storedZip = async (run: string): Promise<File> =>
  new File([await getBytes(`runs/${run}/export?format=zip`)], `${run}.zip`);

/** The job that was on the page is one undo away. */
async function reopen(run: string): Promise<void> {
  const kept = await keptJobOfRun(run);
  if (kept === undefined) await addFiles([await storedZip(run)], true);
  else jobForm.change(kept);
  location.hash = linkTo('verify');
}

async function save(run: string): Promise<void> {
  const kept = await keptJobOfRun(run);
  saveBlob(await (kept === undefined ? storedZip(run) : zipOfJob(kept)), `${run}.zip`);
}

export function JobOfRun({ run }: { run: string }): VNode {
  const [problem, setProblem] = useState<Error>();
  return (
    <>
      <Problem error={problem} />
      <button type="button" onClick={() => void reopen(run).catch(setProblem)}>
        Edit the job
      </button>
      <button type="button" onClick={() => void save(run).catch(setProblem)}>
        Save job
      </button>
    </>
  );
}
