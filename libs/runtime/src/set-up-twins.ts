import { ConflictError, InputError } from '@aircut/basics';
import { diskFiles } from '@aircut/formats';
import type { EventStore } from '@aircut/store';
import { findRun, startOf } from './runs/catalogue.js';
import type { TwinEntry } from './server-file.js';
import { storedBookmark } from './twins/bookmark.js';
import type { TwinService } from './twins/twin-service.js';
import type { RunService } from './workers/run-service.js';

const JOBS_AT_ONCE = 16;

type Prepared = Awaited<ReturnType<RunService['prepare']>>;

interface Services {
  readonly store: EventStore;
  readonly twins: TwinService;
  readonly runs: RunService;
  readonly warn: (message: string) => void;
}

/** Does each piece of work once, a few at a time, since the pool takes only so many jobs. */
async function eachOnce<T>(
  names: readonly string[],
  work: (name: string) => Promise<T>,
): Promise<Map<string, T>> {
  const [distinct, done] = [[...new Set(names)], new Map<string, T>()];
  for (let at = 0; at < distinct.length; at += JOBS_AT_ONCE)
    await Promise.all(
      distinct.slice(at, at + JOBS_AT_ONCE).map(async (name) => done.set(name, await work(name))),
    );
  return done;
}

/** Loads the job that the server's file names, unless the twin is at work on that one, or on one that was loaded since. */
async function loadListedJob(
  { store, twins, warn }: Services,
  { id, job, adapters = [] }: TwinEntry,
  { prepared, setup }: { prepared: Prepared; setup: string },
): Promise<void> {
  const { state } = await twins.view(id);
  const { listedSetup } = (await storedBookmark(store, await twins.stream(id))).mark;
  const isUnderWay = adapters.length > 0 ? state.activity !== 'idle' : state.isDriven === true;
  if (state.setup === setup && isUnderWay) return;
  // A store of the first release does not say which job the file named, so only a cycle shows that another is wanted.
  const isFileUnchanged = listedSetup === undefined ? isUnderWay : listedSetup === setup;
  const hasRun = state.run === null || (await store.runs({ idPrefix: state.run, limit: 1 })).length > 0;
  if (state.setup !== null && state.setup !== setup && isFileUnchanged && hasRun)
    return warn(`twin ${id} keeps the job that was last loaded, and not ${job}`);
  await (await twins.hostOf(id)).obey(id, { type: 'stop' });
  await twins.load(id, prepared, { listedSetup: setup }).catch((error: unknown) => {
    if (!(error instanceof ConflictError)) throw error;
    throw new InputError(`twin ${id} cannot load it: ${error.reason}`, { file: job, remedy: error.remedy });
  });
}

/** Makes the twins of the server's file, loads their jobs, and connects or starts them. */
export async function setUpTwins(services: Services, entries: readonly TwinEntry[]): Promise<void> {
  const { store, twins, runs } = services;
  const jobs = await eachOnce(
    entries.flatMap(({ job }) => job ?? []),
    async (job) => {
      const prepared = await runs.prepare({ request: { job }, files: 'disk' });
      const { setup } = typeof prepared === 'string' ? startOf(await findRun(store, prepared)) : prepared;
      return { prepared, setup: setup as string };
    },
  );
  const machines = await eachOnce(
    entries.map(({ machine }) => machine),
    (machine) => twins.machineFrom({ machine, source: diskFiles }),
  );
  const setUp = async (entry: TwinEntry): Promise<void> => {
    const { id, clock, adapters, tolerance, staleAfter } = entry;
    const [machine, job] = [machines.get(entry.machine), jobs.get(entry.job ?? '')];
    if (machine !== undefined) await twins.adopt(id, machine, { clock });
    if (job !== undefined) await loadListedJob(services, entry, job);
    const hosts = await twins.hostOf(id);
    await hosts.attach(id, { adapters, tolerance, staleAfter });
    if (entry.run === undefined) return;
    // The job that it kept may have no program, and its emergency stop may be pressed.
    await hosts.obey(id, { type: 'start' }).catch((error: unknown) => {
      if (!(error instanceof ConflictError)) throw error;
      services.warn(`twin ${id} was not started: ${error.reason}`);
    });
  };
  await Promise.all(entries.map(setUp));
}
