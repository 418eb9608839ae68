import type { ComponentChildren, VNode } from 'preact';
import { confirmGuess, guesses } from '../guesses.js';
import { startTask, task } from '../server-aids.js';

/** `keyName` is the key of the job that the card is for, by which the checklist finds it. */
export function Card({
  title,
  keyName,
  note,
  children,
}: {
  title: string;
  keyName?: string;
  note?: string;
  children: ComponentChildren;
}): VNode {
  return (
    <section class="card" aria-label={title} data-key={keyName}>
      <h2>{title}</h2>
      {note && <p class="quiet">{note}</p>}
      {keyName && <Guess keyName={keyName} name={title.toLowerCase()} />}
      {children}
    </section>
  );
}

export function Guess({ keyName, name }: { keyName: string; name: string }): VNode | null {
  if (!guesses().includes(keyName)) return null;
  return (
    <p class="notice warning guess">
      <span>This is a guess. Check it against the real setup.</span>
      <button type="button" aria-label={`Confirm ${name}`} onClick={() => confirmGuess(keyName)}>
        Confirm
      </button>
    </p>
  );
}

/** Has the server work something out. */
export function TaskButton({
  label,
  work,
  isOff,
}: {
  label: string;
  work: () => Promise<void>;
  isOff?: boolean;
}): VNode {
  return (
    <button type="button" disabled={task.value !== undefined || isOff} onClick={() => startTask(label, work)}>
      {label}
    </button>
  );
}
