import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useDrop } from '../measure/dropping.js';
import { TaskView } from '../measure/task-view.js';
import { CompareForm } from './compare-form.js';
import { importRuns, LOGS } from './import-runs.js';

const TOOLS = { import: 'Import a log or a run', compare: 'Compare two runs' };
const opened = signal<keyof typeof TOOLS | undefined>(undefined);

const isLog = ({ name }: File): boolean =>
  LOGS.some((extension) => extension !== '.txt' && name.toLowerCase().endsWith(extension));

/** The heading of the runs' page, with the forms that its buttons open. */
export function RunTools(): VNode {
  const [dropped, setDropped] = useState<File[]>();
  // An open import form takes every file itself. Otherwise a program still goes to the setup page, with its tool table.
  useDrop((files) => {
    const isImport = files.every(isLog) || files.some(({ name }) => /\.(shdr|mcap)$/i.test(name));
    if (opened.value === 'import' || !isImport) return false;
    setDropped(files);
    opened.value = 'import';
    return true;
  });
  const toggle = (tool: keyof typeof TOOLS): void => {
    setDropped(undefined);
    opened.value = opened.value === tool ? undefined : tool;
  };
  return (
    <>
      <header class="run-tools">
        <h1>Runs</h1>
        {(Object.keys(TOOLS) as (keyof typeof TOOLS)[]).map((tool) => (
          <button type="button" aria-expanded={opened.value === tool} onClick={() => toggle(tool)}>
            {TOOLS[tool]}
          </button>
        ))}
      </header>
      {opened.value === 'import' && <TaskView task={importRuns} dropped={dropped} />}
      {opened.value === 'compare' && <CompareForm />}
    </>
  );
}
