import type { ComponentChildren, VNode } from 'preact';

interface Entry {
  readonly colour: string;
  readonly label: ComponentChildren;
}

/** What each colour in the view stands for. */
export function Legend({ entries, name }: { entries: readonly Entry[]; name?: string }): VNode {
  return (
    <ul class="bands" aria-label={name}>
      {entries.map(({ colour, label }) => (
        <li>
          <span style={{ background: colour }} />
          {label}
        </li>
      ))}
    </ul>
  );
}
