import type { ComponentChildren, VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { VerdictBadge } from '../components/status.js';
import { Shortcuts } from '../components/shortcuts.js';
import { Viewport } from '../components/viewport.js';
import { useTitle } from '../data/hooks.js';
import type { RecordedRun } from '../data/recorded-run.js';
import { formatDate } from '../format.js';
import { noteIn } from '../measure/figures.js';
import { inspectScan } from '../measure/tasks/inspect-scan.js';
import { inFormWords } from '../measure/wording.js';
import { BodiesPanel } from '../panels/bodies.js';
import { FindingsPanel } from '../panels/findings.js';
import { Panel } from '../panels/panel.js';
import { ScanPanel } from '../panels/scan.js';
import { Session } from '../session.js';

/** An inspection is stored as a run that has maps, no motion, and an empty program. */
export const isMeasurement = ({ maps, verdict }: RecordedRun): boolean =>
  maps.length > 0 && verdict.cycleTime === 0 && verdict.scan === undefined;

/** A measured part has nothing to list, play or plot, so its maps get the room. `children` are the heading's buttons. */
export function Measurement({ run, children }: { run: RecordedRun; children: ComponentChildren }): VNode {
  const { verdict, scene, trace, cloud, maps } = run;
  const worded = (text: string): string =>
    inFormWords(noteIn(text, verdict.jobUnits), inspectScan.definition.fields);
  const session = useMemo(() => {
    const made = new Session({ scene, trace, plan: undefined, programs: [], cloud, maps, isLive: false });
    made.findings.value = verdict.findings.map((each) => ({ ...each, message: worded(each.message) }));
    return made;
  }, [run]);
  useTitle(verdict.program);
  const { coverage, assumptions } = verdict;
  const doubts = coverage.flatMap(({ check, state, reason }) =>
    check === 'part' && state !== 'checked' ? reason : [],
  );
  const notes = assumptions.filter((text) => doubts.every((doubt) => !doubt.includes(text)));
  return (
    <main class="workbench measurement">
      <div class="heading">
        <VerdictBadge run={verdict} />
        <h1>{verdict.program}</h1>
        <span class="quiet name">
          run {verdict.run} · {formatDate(verdict.startedAt)}
        </span>
        <span class="spacer" />
        {children}
        <Shortcuts />
      </div>
      <Viewport session={session} />
      <aside aria-label="Details">
        {doubts.map((doubt) => (
          <p class="notice warning">{worded(doubt)}</p>
        ))}
        <ScanPanel session={session} />
        <FindingsPanel session={session} />
        {notes.length > 0 && (
          <Panel title="What this rests on">
            <ul class="assumptions">
              {notes.map((text) => (
                <li>{worded(text)}</li>
              ))}
            </ul>
          </Panel>
        )}
        <BodiesPanel session={session} />
      </aside>
    </main>
  );
}
