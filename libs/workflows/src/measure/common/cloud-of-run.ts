import { InputError } from '@aircut/basics';
import { Limit } from '@aircut/formats';
import type { Vec3 } from '@aircut/geometry';
import type { Laser } from '@aircut/machine';
import { readAll, readVerdict, storedScene, summarise, unseal, type OpenRun } from '@aircut/runtime';
import { originOfSolids, type Scene } from '@aircut/scene';
import { pointsOnTable, profilesOf } from '@aircut/simulation';
import { evolve, INITIAL_STATE } from '@aircut/twin';

/** Each takes 48 bytes while the cloud is gathered. */
const POINTS = Limit.of(
  50_000_000,
  "points in a run's cloud",
  'Scan less of the part in one run, or give the laser a lower "rate" in the job.',
);

interface RunCloud {
  /** x, y, z of each point in the work offset, in which `solidMesh(scene.setup.part, ...)` also lies. */
  readonly points: Float64Array;
  /** The same points, a profile at a time. */
  readonly profiles: readonly Float64Array[];
  /** The part's work offset, or the stock's; with neither, the points are in the table's coordinates. */
  readonly offset: string | undefined;
  /** Of that offset, on the table. */
  readonly origin: Vec3;
  readonly scene: Scene;
}

/** All that a run's lasers saw, with each sensor taken to be where its description says. */
export async function cloudOfRun({ store, record }: OpenRun): Promise<RunCloud> {
  const scene = await storedScene(store, evolve(INITIAL_STATE, unseal(record.started)));
  const offset = (scene.setup?.part ?? scene.setup?.stock)?.offset;
  const origin = (offset === undefined ? undefined : originOfSolids(scene, offset)) ?? [0, 0, 0];
  POINTS.expect((await readVerdict(store, record)).scan?.points ?? 0);
  const profiles: Float64Array[] = [];
  let count = 0;
  let sensor: Laser | undefined;
  let hasLaser = false;
  for await (const stored of readAll(store, record.started.stream, {
    types: ['ToolChanged', 'ProfilesRead'],
  })) {
    const event = unseal(stored);
    if (event.type === 'ToolChanged') sensor = event.tool?.sensor;
    hasLaser ||= sensor !== undefined;
    if (event.type === 'ProfilesRead' && sensor !== undefined)
      for (const profile of profilesOf(event, scene.machine, sensor)) {
        POINTS.expect((count += profile.points.length / 3));
        profiles.push(pointsOnTable(profile, sensor));
      }
  }
  if (!hasLaser) {
    const { run, program } = summarise(record);
    throw new InputError(`run ${run} loads no laser, so it has no cloud`, {
      remedy: `That run is "${program}". Name a scan by its id, which \`aircut runs\` lists. To make one, load a tool such as {shape: laser, sensor: kreon-zephyr-2} in the program.`,
    });
  }
  const points = new Float64Array(3 * count);
  let used = 0;
  for (const profile of profiles)
    for (let at = 0; at < profile.length; at++) points[used++] = profile[at] - origin[at % 3];
  used = 0;
  const placed = profiles.map(({ length }) => points.subarray(used, (used += length)));
  return { points, profiles: placed, offset, origin, scene };
}
