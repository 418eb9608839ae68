import { loopDemoFiles } from '@aircut/metrology';
import type { PlanScanResult } from '@aircut/workflows';
import plateModel from '../../../../examples/inspect-plate/plate.step?raw';
import plateJob from '../../../../examples/inspect-plate/plate.yaml?raw';
import { followJob, type Watcher } from './server-job.js';

export const SCAN_MACHINE = 'mikron-ucp710';

/** The run of a simulated scan of the built-in freeform. */
export async function exampleScan(watcher: Watcher): Promise<string> {
  const input = { demo: true, machine: SCAN_MACHINE, out: 'scan' };
  return (await followJob<PlanScanResult>('scan-plan', input, watcher)).result.run;
}

/** A job that cuts a pocket and a notch with planted errors, and the points to measure. */
export function examplePocket(): { job: File[]; points: File[] } {
  const job = [...loopDemoFiles()].map(([name, bytes]) => new File([new Uint8Array(bytes)], name));
  return { job, points: job.filter(({ name }) => name.endsWith('.csv')) };
}

/** A plate with two bores, and a job that holds it under a probe. */
export function examplePlate(): { job: File[]; model: File[] } {
  const model = [new File([plateModel], 'plate.step')];
  return { job: [new File([plateJob], 'plate.yaml'), ...model], model };
}
