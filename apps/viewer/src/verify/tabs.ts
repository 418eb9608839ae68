// Which of the form and the files is shown beside the 3D view.
import { signal } from '@preact/signals';
import { focusKey } from './form/setup-form.js';

export const tab = signal<'setup' | 'program' | 'job'>('setup');
/** The file that the program tab shows, if not the main program, and a line to put the cursor on. */
export const opened = signal<{ name: string; line?: number } | undefined>(undefined);

export function showKey(key: string): void {
  tab.value = 'setup';
  // The form must be drawn first.
  setTimeout(() => focusKey(key));
}

export function showFile(name: string, line: number | undefined, isJob = false): void {
  tab.value = isJob ? 'job' : 'program';
  opened.value = { name, line };
}
