import { capitalised, InputError } from '@aircut/basics';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Listing } from '../components/listing.js';
import { Problem } from '../components/status.js';
import { chooseFiles, sortFiles, useDrop } from './dropping.js';
import { FieldControl } from './field-control.js';
import { keysOf, type Field, type FilesField } from './field.js';
import type { Task } from './task.js';
import { inFormWords } from './wording.js';

function TaskProblem({ task }: { task: Task }): VNode | null {
  if (task.problem.value === undefined) return null;
  const { error, source } = task.problem.value;
  if (!(error instanceof InputError)) return <Problem error={error} />;
  const { fields } = task.definition;
  const { file, line = 0, remedy = '' } = error;
  const reason = inFormWords(error.reason, fields);
  const startsWithFile = file !== undefined || /^\S+\.\w/.test(reason);
  const worded = new InputError(startsWithFile ? reason : capitalised(reason), {
    ...{ file, line: error.line },
    remedy: inFormWords(remedy, fields),
  });
  return (
    <div class="card faulty-file">
      <Problem error={worded} />
      {source && <Listing program={source} current={line} marks={new Map([[line, 'error']])} />}
    </div>
  );
}

/** An option that is folded away still counts, so the fold says how many are set. */
function moreNote(more: readonly Field[], { definition: { entries } }: Task): string {
  const isSet = (field: Field): boolean =>
    (field.kind === 'number' ? keysOf(field) : [field.key]).some(
      (key) => entries.text(key) !== '' || entries.filesOf(key).length > 0,
    );
  const count = more.filter(isSet).length;
  return count === 0 ? '' : ` (${count} set)`;
}

function Actions({ task }: { task: Task }): VNode {
  const share = task.progress.value;
  // A button that is disabled would lose the keyboard's focus, and a task ignores a start while it works.
  const isBusy = share !== undefined;
  return (
    <div class="actions">
      <button type="submit" class="primary" aria-disabled={isBusy}>
        {task.definition.action}
      </button>
      {isBusy && (
        <>
          <progress key={share === 0} aria-label="Working" {...(share > 0 && { value: share })} />
          <button type="button" onClick={() => task.cancel()}>
            Cancel
          </button>
        </>
      )}
    </div>
  );
}

function FormTools({ task }: { task: Task }): VNode {
  const { entries } = task.definition;
  const isBusy = task.progress.value !== undefined;
  return (
    <div class="actions form-tools">
      {task.definition.example && (
        <button type="button" aria-disabled={isBusy} onClick={() => void task.tryExample()}>
          Try an example
        </button>
      )}
      <button type="button" disabled={isBusy} onClick={() => task.clear()}>
        Start again
      </button>
      {entries.earlier.value.length > 0 && (
        <button type="button" disabled={isBusy} onClick={() => entries.undo()}>
          Earlier entries
        </button>
      )}
    </div>
  );
}

/** A task's form, with its result beside it. `dropped` are files that came before it was shown. */
export function TaskView({ task, dropped }: { task: Task; dropped?: readonly File[] }): VNode {
  const { title, purpose, fields, entries, ResultView, Editor } = task.definition;
  const [unused, setUnused] = useState('');
  const results = useRef<HTMLElement>(null);
  const [shown, units] = [entries.shown(fields), entries.unitsFor(fields)];
  const [outcome, problem] = [task.outcome.value, task.problem.value];
  const take = (files: readonly File[], slot?: FilesField): void =>
    void (slot ? chooseFiles(files, slot, entries) : sortFiles(files, fields, entries)).then(
      setUnused,
      (error: Error) => setUnused(`The files could not be read: ${error.message}`),
    );
  useDrop((files, target) => {
    const key = target.closest<HTMLElement>('[data-field]')?.dataset.field;
    take(
      files,
      shown.filter((field) => field.kind === 'files').find((field) => field.key === key),
    );
    return true;
  });
  useEffect(() => dropped && take(dropped), [dropped]);
  // A new result takes the focus, which brings it into sight on a phone. One from an earlier visit does not.
  const seen = useRef<unknown[]>([outcome, problem]).current;
  useEffect(() => {
    const news = problem ?? outcome;
    if (news !== undefined && !seen.includes(news)) results.current?.focus();
  }, [outcome, problem]);

  const control = (field: Field): VNode => (
    <FieldControl
      key={field.key + field.kind}
      field={field}
      entries={entries}
      units={units}
      onChoose={take}
    />
  );
  const more = shown.filter(({ isMore }) => isMore);
  const submit = (event: Event): void => {
    // The search of a run picker's dialog is a form within this one.
    if (event.target !== event.currentTarget) return;
    event.preventDefault();
    void task.start();
  };
  return (
    <div class="task">
      <form class="card" aria-label={title} onSubmit={submit}>
        <header>
          <h2>{title}</h2>
          <select
            aria-label="Lengths are in"
            value={units}
            onChange={({ currentTarget }) => entries.changeUnits(fields, currentTarget.value as typeof units)}
          >
            <option value="mm">mm</option>
            <option value="inch">inches</option>
          </select>
        </header>
        <p class="quiet">{purpose}</p>
        {unused !== '' && (
          <p class="notice warning" role="status">
            {unused}
          </p>
        )}
        <div class="entries">{shown.filter(({ isMore }) => !isMore).map(control)}</div>
        {more.length > 0 && (
          <details open={more.some(({ key }) => entries.filesOf(key).length > 0) || undefined}>
            <summary>More options{moreNote(more, task)}</summary>
            <div class="entries">{more.map(control)}</div>
          </details>
        )}
        <Actions task={task} />
        <FormTools task={task} />
      </form>
      <div class="results">
        <section ref={results} aria-label="Result" tabIndex={-1}>
          <TaskProblem task={task} />
          {outcome && task.isStale && (
            <p class="notice warning" role="status">
              The form has changed since this result. Click “{task.definition.action}” for a new one.
            </p>
          )}
          {outcome && (
            <div class={task.isStale ? 'card result stale' : 'card result'}>
              <ResultView task={task} outcome={outcome} units={units} />
            </div>
          )}
        </section>
        {Editor && <Editor />}
      </div>
    </div>
  );
}
