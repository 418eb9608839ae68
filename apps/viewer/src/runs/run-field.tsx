import type { RunSummary } from '@aircut/workflows';
import type { VNode } from 'preact';
import { VerdictBadge } from '../components/status.js';
import { useRoute } from '../data/hooks.js';
import { fileName, formatDate } from '../format.js';
import { RunPicker } from './run-picker.js';

function ChosenRun({ run }: { run: string }): VNode {
  const { value, error } = useRoute<RunSummary>(`runs/${encodeURIComponent(run)}`);
  if (value === undefined)
    return <p class="quiet">{error ? `Run ${run}: ${error.message}.` : `Run ${run}`}</p>;
  return (
    <p>
      <VerdictBadge run={value} /> {fileName(value.program)}{' '}
      <span class="quiet">
        {run} · {formatDate(value.startedAt)}
      </span>
    </p>
  );
}

/** A form's field that holds one of the stored runs, or '' for none. */
export function RunField({
  label,
  run,
  onChoose,
}: {
  label: string;
  run: string;
  onChoose: (run: string) => void;
}): VNode {
  return (
    <div class="run-field">
      <span class="label">{label}</span>
      <RunPicker
        label={label}
        prompt={run === '' ? 'Choose a run…' : 'Choose another…'}
        among={{}}
        onChoose={onChoose}
      />
      {run !== '' && <ChosenRun key={run} run={run} />}
    </div>
  );
}
