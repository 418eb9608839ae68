import { Inputs, loadMachine, sentFiles } from '@aircut/formats';
import type { Mesh, Vec3 } from '@aircut/geometry';
import { Machine } from '@aircut/machine';
import { usualDialect } from '@aircut/nc';
import { RunWriter } from '@aircut/runtime';
import { originOfSolids, setupSchema, type Scene } from '@aircut/scene';
import { surfaceMap } from '@aircut/simulation';
import type { EventStore } from '@aircut/store';
import { assumptionMade, MOTION_CHECKS, type Finding, type TwinEvent } from '@aircut/twin';
import { Judge } from '@aircut/verify';
import { figuresOf } from './map-figures.js';

const DEFAULT_MACHINE = 'generic-3axis';

interface MapRun {
  /** Stands for the program's name in lists of runs. */
  readonly name: string;
  /** In mm. It, the maps and the findings' places are in the work offset. */
  readonly part: Mesh;
  readonly tolerance?: number;
  readonly maps: readonly {
    legend: Parameters<typeof surfaceMap>[0];
    points: Float64Array;
    values: ArrayLike<number>;
    /** The area that each point stands for, if they differ. */
    areas?: ArrayLike<number>;
  }[];
  readonly findings?: readonly Omit<Finding, 'line' | 'time'>[];
  readonly assumptions?: readonly string[];
  /** Why the measurement does not cover the whole part, if it does not. */
  readonly doubts: readonly string[];
  /** Where it was measured. Its machine, fixtures and work offset are kept; without it the part lies on a plain mill. */
  readonly scene?: Scene;
}

/** Records measurements of a part as a run with no motion, for the viewer to show, and gives the run's id. */
export async function recordMaps(store: EventStore, run: MapRun): Promise<string> {
  const { scene, findings = [], assumptions = [] } = run;
  const inputs = new Inputs();
  const machine = scene?.machine ?? new Machine(loadMachine(DEFAULT_MACHINE, sentFiles(), inputs));
  const { description } = machine;
  for (const mesh of scene?.meshes.values() ?? []) inputs.addMesh(mesh);
  const { part, stock, fixtures = [], tools, units } = scene?.setup ?? {};
  const offset = (part ?? stock)?.offset ?? 'G54';
  // An offset that the job left to be found from its solids must stay where it was.
  const offsets = [offset, ...fixtures.map((fixture) => fixture.offset)].flatMap((name) =>
    scene ? [[name, originOfSolids(scene, name) ?? [0, 0, 0]] as [string, Vec3]] : [],
  );
  const setup = setupSchema.parse({
    ...{ fixtures, tools, units, offsets: Object.fromEntries(offsets) },
    part: { mesh: inputs.addMesh(run.part), offset, tolerance: run.tolerance },
    machine: inputs.addJson(description),
    dialect: usualDialect(description),
    programs: [{ hash: inputs.addText('M30\n') }],
    // Nothing moves, so a measurement is judged on its part alone.
    waive: MOTION_CHECKS,
  });
  const origin = originOfSolids({ machine, setup, meshes: inputs.meshes }, offset) ?? [0, 0, 0];
  const events: TwinEvent[] = [
    {
      type: 'RunStarted',
      machine: description.id,
      description: setup.machine,
      setup: inputs.addJson(setup),
      axes: machine.named(machine.home),
    },
    ...assumptions.map((message) => assumptionMade({ check: 'part', message })),
    ...run.doubts.map((message) => assumptionMade({ check: 'part', state: 'assumed', message })),
    ...run.maps.map(({ legend, points, values, areas }) =>
      surfaceMap(
        { ...legend, figures: legend.classes ? undefined : figuresOf(values, areas) },
        points.map((value, at) => value + origin[at % 3]),
        values,
      ),
    ),
    ...findings.map((finding): TwinEvent => ({
      type: 'FindingRaised',
      finding: { ...finding, line: 0, time: 0, ...(finding.place && { offset }) },
    })),
    { type: 'ChecksMade', checks: { part: 'The measurements were compared with it.' } },
  ];
  const judge = new Judge(setup);
  const judged = [...events.flatMap((event) => judge.admit(event)), ...judge.conclude()];
  const coverage = judge.coverage('completed');
  await store.putBlobs(inputs.blobs);
  const writer = new RunWriter(store, { programs: [run.name] });
  await writer.write([
    ...judged,
    { type: 'RunEnded', time: 0, outcome: 'completed', ...judge.counts, coverage },
  ]);
  return writer.run;
}
