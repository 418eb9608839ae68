import { formatDuration, plural } from '@aircut/basics';
import { coverageSummary } from '@aircut/verify';
import type { Verdict } from '@aircut/workflows';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { Shortcuts } from '../components/shortcuts.js';
import { Badge, VerdictBadge } from '../components/status.js';
import { Timeline } from '../components/timeline.js';
import { Viewport } from '../components/viewport.js';
import { isReader } from '../data/access.js';
import { useTitle } from '../data/hooks.js';
import { Checklist } from '../verify/checklist.js';
import { EditorPane } from '../verify/editor/editor-pane.js';
import { SetupForm } from '../verify/form/setup-form.js';
import { JobActions } from '../verify/job-actions.js';
import { jobForm } from '../verify/job-form.js';
import { liveCheck } from '../verify/live-check.js';
import { endPlacing, placing, sceneOfJob, takePick } from '../verify/placing.js';
import { tab } from '../verify/tabs.js';

const TABS = { setup: 'Setup', program: 'Program', job: 'Job file' } as const;

/** An accepted error comes first, since a pass with one is not a clean pass. */
function summaryOf({ cycleTime, coverage, findings }: Verdict): string {
  const errors = findings.filter(({ severity, accepted }) => severity === 'error' && accepted !== undefined);
  const accepted = errors.length > 0 ? `Accepted: ${plural(errors.length, 'error')}. ` : '';
  return `${formatDuration(cycleTime ?? 0)} · ${accepted}${coverageSummary(coverage) || 'Everything was checked.'}`;
}

function Standing(): VNode {
  const verdict = liveCheck.verdict.value;
  const program = jobForm.named('program');
  const neutral = (words: string): VNode => (
    <Badge tone="neutral" icon="hidden">
      {words}
    </Badge>
  );
  const isJudged = verdict !== undefined && program !== undefined;
  const lacking = liveCheck.error.value ? 'Not checked' : isReader.value ? 'Read only' : 'No program';
  return (
    <>
      <span class="standing" aria-live="polite" data-digest={verdict?.digest}>
        {isJudged ? (
          <VerdictBadge run={verdict} />
        ) : (
          neutral(liveCheck.isChecking.value ? 'Checking' : lacking)
        )}
      </span>
      <h1>{program?.file.name ?? 'Set up a job'}</h1>
      {liveCheck.isChecking.value && <progress aria-label="Checking" value={liveCheck.progress.value} />}
      {isJudged && (
        <span class="quiet name" title={summaryOf(verdict)}>
          {summaryOf(verdict)}
        </span>
      )}
    </>
  );
}

function PickPrompt({ prompt }: { prompt: string }): VNode {
  useEffect(() => {
    const button = document.activeElement as HTMLElement | null;
    document.querySelector<HTMLElement>('.canvas')?.focus();
    const stop = new AbortController();
    addEventListener('keydown', ({ key }) => key === 'Escape' && endPlacing(), stop);
    return () => {
      stop.abort();
      // The button is disabled while the changed job is checked, so the keyboard goes on from its group.
      const group = button?.parentElement;
      if (!group || !document.activeElement?.closest('.viewport')) return;
      group.tabIndex = -1;
      group.focus({ preventScroll: true });
    };
  }, []);
  return (
    <p class="notice active pick-prompt" role="status">
      <span>{prompt}</span>
      <button type="button" onClick={endPlacing}>
        Cancel
      </button>
    </p>
  );
}

function Machine(): VNode {
  const player = liveCheck.picture.value?.player;
  const step = placing.value?.steps[placing.value.picks.length];
  // A pick in the picture of another job would mean another place.
  useEffect(endPlacing, [jobForm.state.value]);
  useEffect(() => () => player?.pause(), [player]);
  if (player === undefined) return <section class="viewport" aria-label="3D view" />;
  const isOutdated = sceneOfJob.value === undefined && liveCheck.error.value !== undefined;
  return (
    <>
      <Viewport session={player.session} startsOn="work" onPick={step && takePick} pickable={step?.pickable}>
        {step && <PickPrompt prompt={step.prompt} />}
        {isOutdated && (
          <p class="notice warning pick-prompt">This is the job as it was before the mistake.</p>
        )}
      </Viewport>
      <footer>
        <Timeline player={player} />
      </footer>
    </>
  );
}

export function VerifyPage(): VNode {
  useTitle(jobForm.named('program')?.file.name ?? 'Set up a job');
  useEffect(() => liveCheck.follow(), []);
  return (
    <main class="workbench setup">
      <div class="heading">
        <Standing />
        <span class="spacer" />
        <JobActions />
        <Shortcuts />
      </div>
      <section class="job" aria-label="The job">
        <div class="tabs" role="group" aria-label="Show">
          {Object.entries(TABS).map(([name, label]) => (
            <button
              type="button"
              aria-pressed={tab.value === name}
              onClick={() => (tab.value = name as keyof typeof TABS)}
            >
              {label}
            </button>
          ))}
        </div>
        {tab.value === 'setup' ? <SetupForm /> : <EditorPane />}
      </section>
      <Machine />
      <Checklist />
    </main>
  );
}
