// Each step's example is made by running the steps before it.
import { examplePlate } from '../examples.js';
import { withInputs } from '../request.js';
import { followJob, writtenFile, type EndedJob, type Watcher } from '../server-job.js';
import { entries, PLAN, PRINTOUT, TOUCHES } from './part-entries.js';

export function modelExample(): Promise<void> {
  entries.clear();
  return entries.fill({ jobFrom: 'files' }, examplePlate());
}

function runOnEntries(
  workflow: string,
  inputs: Record<string, string>,
  keys: string[],
  watcher: Watcher,
): Promise<EndedJob<unknown>> {
  const files = keys.flatMap((key) => entries.filesOf(key).map(({ file }) => file));
  return followJob(workflow, withInputs(new FormData(), inputs, files), watcher);
}

export async function plannedExample(watcher: Watcher): Promise<void> {
  await modelExample();
  const drafted = await runOnEntries(
    'inspect-features',
    { model: 'plate.step', out: PLAN },
    ['model'],
    watcher,
  );
  await entries.fill({}, { plan: [await writtenFile(drafted, PLAN)] });
}

export async function probedExample(watcher: Watcher): Promise<void> {
  await plannedExample(watcher);
  const inputs = { plan: PLAN, setup: 'plate.yaml', touches: TOUCHES, printout: PRINTOUT };
  const probed = await runOnEntries('inspect-probe', inputs, ['plan', 'job'], watcher);
  const [touches, printout] = await Promise.all([TOUCHES, PRINTOUT].map((name) => writtenFile(probed, name)));
  await entries.fill({}, { touches: [touches], printouts: [printout] });
}
