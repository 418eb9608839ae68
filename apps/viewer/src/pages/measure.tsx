import type { VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { useTitle } from '../data/hooks.js';
import { draftPlan } from '../measure/characteristics/draft-plan.js';
import { judgePart } from '../measure/characteristics/judge-part.js';
import { probeFeatures } from '../measure/characteristics/probe-features.js';
import { TaskView } from '../measure/task-view.js';
import type { Task } from '../measure/task.js';
import { correct } from '../measure/tasks/correct.js';
import { inspectScan } from '../measure/tasks/inspect-scan.js';
import { loop } from '../measure/tasks/loop.js';
import { planScan } from '../measure/tasks/plan-scan.js';
import { probePoints } from '../measure/tasks/probe-points.js';
import { simulateScan } from '../measure/tasks/simulate-scan.js';
import { linkTo } from '../router.js';

const GROUPS: Readonly<Record<string, readonly Task[]>> = {
  'Scan with a laser': [planScan, simulateScan, inspectScan],
  'Inspect by characteristic': [draftPlan, probeFeatures, judgePart],
  'Probe and correct': [probePoints, correct, loop],
};
const TASKS = Object.values(GROUPS).flat();

/** The task that was shown last, to which the page's tab leads back. */
let latest = TASKS[0];

export function MeasurePage({ id }: { id: string }): VNode {
  const task = TASKS.find(({ definition }) => definition.id === id) ?? latest;
  latest = task;
  // The tab's address names no task, and a reload would not find it again.
  useLayoutEffect(() => history.replaceState(null, '', linkTo('measure', task.definition.id)), [id]);
  useTitle(task.definition.title);
  return (
    <main class="measure">
      <h1 class="unseen">Measure</h1>
      <nav aria-label="Measuring tasks">
        {Object.entries(GROUPS).map(([group, tasks]) => (
          <div role="group" aria-label={group}>
            <span class="quiet">{group}</span>
            {tasks.map((each) => (
              <a
                href={linkTo('measure', each.definition.id)}
                aria-current={each === task ? 'page' : undefined}
              >
                {each.definition.title}
                {each.progress.value !== undefined && '…'}
              </a>
            ))}
          </div>
        ))}
      </nav>
      <TaskView key={task.definition.id} task={task} />
    </main>
  );
}
