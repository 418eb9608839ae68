// What can be done with the job as a whole.
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { IconButton } from '../components/icon.js';
import { Badge } from '../components/status.js';
import { saveBlob } from '../data/save-as.js';
import { TaskButton } from './form/card.js';
import { BLANK_JOB, jobForm } from './job-form.js';
import { zipOfJob } from './job-zip.js';
import { isUnkept } from './kept-jobs.js';
import { saveWritten, task } from './server-aids.js';
import { cancel, progress, submit } from './submission.js';

async function saveJob(): Promise<void> {
  const stem = (jobForm.named('program')?.file.name ?? jobForm.jobName.value).replace(/\.\w+$/, '');
  saveBlob(await zipOfJob(jobForm.state.value), `${stem}.zip`);
}

/** A text field and the editor have an undo of their own. */
function useUndoKeys(): void {
  useEffect(() => {
    const stop = new AbortController();
    const onKey = (event: KeyboardEvent): void => {
      const key = event.key.toLowerCase();
      const isTyping = (event.target as Element).matches('input[type=text]');
      if (!(event.ctrlKey || event.metaKey) || isTyping || (key !== 'z' && key !== 'y')) return;
      event.preventDefault();
      if (key === 'y' || event.shiftKey) jobForm.redo();
      else jobForm.undo();
    };
    addEventListener('keydown', onKey, stop);
    return () => stop.abort();
  }, []);
}

export function JobActions(): VNode {
  useUndoKeys();
  const lacksProgram = jobForm.named('program') === undefined;
  const share = progress.value;
  return (
    <div class="actions">
      {isUnkept.value && (
        <Badge tone="warning" icon="warning">
          This browser cannot keep the job
        </Badge>
      )}
      {task.value !== undefined && <progress aria-label={task.value} />}
      <IconButton
        icon="undo"
        label="Undo"
        isOff={jobForm.past.value.length === 0}
        onClick={() => jobForm.undo()}
      />
      <IconButton
        icon="redo"
        label="Redo"
        isOff={jobForm.future.value.length === 0}
        onClick={() => jobForm.redo()}
      />
      <button type="button" onClick={() => jobForm.change(BLANK_JOB)}>
        Start again
      </button>
      <TaskButton label="Save job" work={saveJob} />
      <TaskButton label="Save setup sheet" work={() => saveWritten('sheet', 'out')} isOff={lacksProgram} />
      <TaskButton label="Save report" work={() => saveWritten('verify', 'report')} isOff={lacksProgram} />
      {share !== undefined && [
        <progress aria-label="Verifying" value={share} />,
        <button type="button" onClick={cancel}>
          Cancel
        </button>,
      ]}
      <button
        type="button"
        class="primary"
        title="Records the job as a run, and opens it"
        disabled={share !== undefined || lacksProgram}
        onClick={() => void submit()}
      >
        Verify
      </button>
    </div>
  );
}
