// The findings and the coverage of the job on the page, each with what can be done about it.
import { GUESSABLE } from '@aircut/formats/job-text';
import { isLacking, verdictInUnits } from '@aircut/verify';
import type { Coverage, Verdict } from '@aircut/workflows';
import { batch } from '@preact/signals';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Problem } from '../components/status.js';
import { fileName } from '../format.js';
import { BodiesPanel } from '../panels/bodies.js';
import { CoveragePanel } from '../panels/coverage.js';
import { FindingsPanel } from '../panels/findings.js';
import { StockPanel } from '../panels/stock.js';
import { accept } from './acceptances.js';
import { TaskButton } from './form/card.js';
import { UnusedFiles } from './form/files-card.js';
import { KEEP_OFFSETS } from './form-words.js';
import { confirmGuess, guesses } from './guesses.js';
import { jobForm } from './job-form.js';
import { jobProblem } from './job-problem.js';
import { liveCheck } from './live-check.js';
import { applyAdvisedLengths } from './server-aids.js';
import { showFile, showKey } from './tabs.js';

type Found = Verdict['findings'][number];

/** The key of the job that a check rests on, where that is not its own name. */
const KEYS: Partial<Record<string, string>> = {
  program: 'dialect',
  travel: 'machine',
  'tool-use': 'tools',
  load: 'material',
};

function AcceptForm({ finding }: { finding: Found }): VNode {
  const [why, setWhy] = useState('');
  const submit = (event: Event): void => {
    event.preventDefault();
    accept(finding, why.trim() || 'Seen in the simulation');
  };
  return (
    <form class="actions" onSubmit={submit}>
      <input
        type="text"
        aria-label="Why it is safe"
        placeholder="Why it is safe"
        maxLength={500}
        // An error is a crash or a scrapped part, so a click alone does not clear one.
        required={finding.severity === 'error'}
        value={why}
        onInput={({ currentTarget }) => setWhy(currentTarget.value)}
      />
      <button type="submit">Accept</button>
    </form>
  );
}

function FindingActions({ finding }: { finding: Found }): VNode {
  const { line, file, tool, bodies = [], accepted } = finding;
  return (
    <div class="finding-actions">
      <div class="actions">
        {line > 0 && (
          <button type="button" onClick={() => showFile(fileName(file), line)}>
            Edit line {line}
          </button>
        )}
        {tool !== undefined && bodies.includes('holder') && (
          <TaskButton label="Apply the advised stickout" work={() => applyAdvisedLengths(tool)} />
        )}
        {finding.message.includes(KEEP_OFFSETS) && (
          <button type="button" onClick={() => jobForm.set(['control', 'keepOffsets'], true)}>
            {KEEP_OFFSETS}
          </button>
        )}
        {tool !== undefined && (
          <button type="button" onClick={() => showKey(`tools.${tool}`)}>
            Change tool {tool}
          </button>
        )}
      </div>
      {accepted === undefined && <AcceptForm finding={finding} />}
    </div>
  );
}

function CheckActions({ row }: { row: Coverage }): VNode | null {
  const { check, state } = row;
  const waived = jobForm.entriesOf('waive').find((path) => jobForm.get(path) === check);
  if (state === 'checked') return null;
  const isOfCheck = (guess: string): boolean =>
    Object.entries(GUESSABLE).some(([key, its]) => its === check && key === guess.split('.')[0]);
  const guessed = guesses().filter(isOfCheck);
  const key = guessed.at(0) ?? KEYS[check] ?? check;
  const waive = (): void =>
    batch(() => (waived ? jobForm.set(waived, undefined) : jobForm.append('waive', check)));
  return (
    <div class="actions">
      <button type="button" aria-label={`Set up ${check}`} onClick={() => showKey(key)}>
        Set up
      </button>
      {guessed.length > 0 && (
        <button
          type="button"
          aria-label={`Confirm the guesses for ${check}`}
          onClick={() => batch(() => guessed.forEach(confirmGuess))}
        >
          Confirm
        </button>
      )}
      {(waived !== undefined || isLacking(row)) && (
        <button type="button" aria-label={`${waived ? 'Do not waive' : 'Waive'} ${check}`} onClick={waive}>
          {waived ? 'Do not waive' : 'Waive'}
        </button>
      )}
    </div>
  );
}

function Mistake(): VNode | null {
  if (jobProblem.value === undefined) return null;
  const { error, path, file, line } = jobProblem.value;
  const isJob = file === jobForm.jobName.value;
  const [label, act] = path
    ? ['Show the field', () => showKey(path.join('.'))]
    : file && (isJob || jobForm.fileCalled(file)?.text !== undefined)
      ? ['Show the line', () => showFile(file, line, isJob)]
      : ['Try again', () => liveCheck.retry()];
  return (
    <div class="mistake">
      <Problem error={error} />
      {liveCheck.error.value && (
        <button type="button" onClick={act}>
          {label}
        </button>
      )}
    </div>
  );
}

export function Checklist(): VNode {
  const [session, last, verdict] = [
    liveCheck.session.value,
    liveCheck.lastVerdict.value,
    liveCheck.verdict.value,
  ];
  const isCurrent = (finding: object): finding is Found =>
    verdict?.findings.includes(finding as Found) ?? false;
  const hasProgram = jobForm.has(['program']);
  // The list is inert while a check goes on, and would drop the keyboard's focus from a button that started it.
  const keepFocus = ({ currentTarget, target, relatedTarget }: FocusEvent): void => {
    if (relatedTarget === null && target !== currentTarget && liveCheck.isChecking.peek())
      (currentTarget as HTMLElement).focus({ preventScroll: true });
  };
  return (
    <aside aria-label="Findings and checklist" tabIndex={-1} onFocusOut={keepFocus}>
      <Mistake />
      <UnusedFiles />
      {!hasProgram && (
        <p class="notice neutral">Drop a program, and it is checked here as you set up its job.</p>
      )}
      {hasProgram && session && last && (
        <div class={verdict ? undefined : 'outdated'} inert={verdict === undefined}>
          <FindingsPanel
            session={session}
            actions={(finding) => isCurrent(finding) && <FindingActions finding={finding} />}
          />
          <CoveragePanel
            coverage={verdictInUnits(last).coverage}
            actions={(row) => <CheckActions row={row} />}
          />
          {session.scene.setup?.stock !== undefined && <StockPanel session={session} stock={last.stock} />}
          <BodiesPanel session={session} />
        </div>
      )}
    </aside>
  );
}
