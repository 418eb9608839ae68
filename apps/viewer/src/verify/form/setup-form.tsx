import type { VNode } from 'preact';
import { jobForm } from '../job-form.js';
import { FilesCard } from './files-card.js';
import { MachineCard, RulesCard } from './job-cards.js';
import { OriginsCard } from './origins-card.js';
import { ToolsForm } from './tools-form.js';
import { FixturesCard, PartCard, StockCard } from './work-form.js';

/** Scrolls to the control for a key of the job, or else to the nearest thing above it that is shown. */
export function focusKey(key: string): void {
  const parts = key.split('.');
  const found = parts
    .map((_, cut) =>
      document.querySelector<HTMLElement>(
        `.form [data-key="${CSS.escape(parts.slice(0, parts.length - cut).join('.'))}"]`,
      ),
    )
    .find((element) => element !== null);
  found?.scrollIntoView({ block: found.matches('.card') ? 'start' : 'center' });
  const controls = 'input, select, button:enabled';
  (found?.matches(controls) ? found : found?.querySelector<HTMLElement>(controls))?.focus({
    preventScroll: true,
  });
}

export function SetupForm(): VNode {
  return (
    <div class="form">
      <FilesCard />
      {jobForm.values.value === undefined ? (
        <p class="notice warning">The form cannot show the job until the mistake in its file is corrected.</p>
      ) : (
        <>
          <MachineCard />
          <StockCard />
          <FixturesCard />
          <PartCard />
          <OriginsCard />
          <ToolsForm />
          <RulesCard />
        </>
      )}
    </div>
  );
}
