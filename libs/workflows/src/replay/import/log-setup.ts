import { InputError } from '@aircut/basics';
import { Inputs, openMachine, type FileSource, type LoadedJob } from '@aircut/formats';
import { Machine } from '@aircut/machine';
import type { VerifiedPlan } from '@aircut/mirror';
import { descriptionSchema, freeMachine } from '@aircut/nc';
import {
  findRun,
  openJob,
  recordRun,
  storedPlan,
  summarise,
  withScratchStore,
  type Sources,
} from '@aircut/runtime';
import type { Scene } from '@aircut/scene';
import { expectJobFile } from '../../common/job-file.js';

/** The machine that a log is played on, and the job that it is checked against. */
export interface LogSetup {
  readonly scene: Scene;
  /** The content hash of the machine's description. */
  readonly description: string;
  readonly blobs: ReadonlyMap<string, Uint8Array | string>;
  readonly job?: LoadedJob;
  readonly plan?: VerifiedPlan;
}

export async function jobSetup(
  request: { job: string; machine?: string },
  sources: Sources,
): Promise<LogSetup> {
  expectJobFile(request.job);
  const job = await openJob(request, sources);
  const plan = await withScratchStore(async (store) => {
    const run = await recordRun(store, job);
    const { error } = summarise(await findRun(store, run));
    if (error !== undefined) throw new InputError(error.reason, error);
    return storedPlan(store, run, job);
  });
  return { scene: job, description: job.setup.machine, blobs: job.blobs, job, plan };
}

function setupOf(machine: Machine, inputs: Inputs): LogSetup {
  return {
    scene: { machine, meshes: inputs.meshes },
    description: inputs.addJson(machine.description),
    blobs: inputs.blobs,
  };
}

export async function machineSetup(reference: string, files: FileSource): Promise<LogSetup> {
  const { description, inputs } = await openMachine(reference, files);
  return setupOf(new Machine(description), inputs);
}

/** A machine with no bodies or limits, and of the rotary axes only those that are named. */
export function bareSetup(axes: readonly string[]): LogSetup {
  const free = freeMachine();
  const kept = Object.entries(free.joints).filter(
    ([name, { type }]) => type === 'linear' || axes.includes(name),
  );
  const joints = kept.map(
    ([name, joint], at) => [name, { ...joint, parent: at === 0 ? 'base' : kept[at - 1][0] }] as const,
  );
  const description = descriptionSchema.parse({
    ...free,
    name: 'No machine',
    joints: Object.fromEntries(joints),
    spindle: { ...free.spindle, parent: kept[kept.length - 1][0] },
    orientation: kept.length > 5 ? free.orientation : undefined,
  });
  return setupOf(new Machine(description), new Inputs());
}
