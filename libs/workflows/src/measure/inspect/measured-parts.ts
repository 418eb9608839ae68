import { basename } from 'node:path';
import { decodeText, InputError, suggest } from '@aircut/basics';
import {
  lengthScales,
  readCloud,
  readQifResults,
  readTable,
  type InspectedPart,
  type PlanFile,
} from '@aircut/formats';
import { identity, invert, type Mesh, type Transform } from '@aircut/geometry';
import { solidPose } from '@aircut/machine';
import {
  assignPoints,
  bestFit,
  featuresOf,
  isInLimits,
  meshOfFeatures,
  PartJudge,
  verdictOfPart,
  type Gauged,
  type PartReadings,
} from '@aircut/metrology';
import { summarise, withRun, type RunSummary } from '@aircut/runtime';
import type { Context } from '../../common/workflow.js';
import { blaming } from '../common/blame.js';
import { cloudOfRun } from '../common/cloud-of-run.js';
import { openMesh } from '../common/job-files.js';
import { sizeMismatch } from '../common/size-mismatch.js';
import { neededColumn } from '../common/tables.js';
import { openTouchList, printoutKind, readPrintout, touchListName } from './printout.js';
import type { InspectPartOptions } from './types.js';

type Request = InspectPartOptions & { reach: number; minCoverage: number };

export interface MeasuredPart extends InspectedPart {
  /** Absent for QIF results, which have no points. `placement` puts the model in the work offset. */
  readonly fitted?: { readonly judge: PartJudge; readonly placement: Transform };
}

interface Read {
  readonly readings: PartReadings;
  readonly placement: Transform;
  readonly simulated: boolean;
}

const isSimulated = ({ driven, twin }: RunSummary): boolean =>
  (driven ?? (twin === undefined ? 'simulated' : 'real')) === 'simulated';

/** Turns each kind of measured file into judged parts. */
export class MeasuredParts {
  readonly notes = new Set<string>();
  private model: Mesh | undefined;

  constructor(
    private readonly request: Request,
    private readonly plan: PlanFile | undefined,
    private readonly context: Context,
  ) {}

  async of(file: string): Promise<MeasuredPart[]> {
    const { plan, request } = this;
    if (/\.(?:qif|xml)$/i.test(file)) return this.ofQif(file);
    if (plan === undefined)
      throw new InputError('points are judged by a plan, and none is named', {
        file,
        remedy: 'Add --plan PLAN.yaml. `aircut inspect features` drafts one.',
      });
    const { readings, placement, simulated } = await this.read(file, plan);
    const judge = new PartJudge(
      plan,
      readings,
      request.gauged === undefined ? undefined : await this.gauged(request.gauged, plan),
    );
    const characteristics = plan.characteristics.map((each) => judge.judge(each));
    const verdict = verdictOfPart(characteristics);
    return [{ name: basename(file), verdict, simulated, characteristics, fitted: { judge, placement } }];
  }

  /** A value is judged afresh by its limits, but a result that the file fails or cannot vouch for never passes. */
  private async ofQif(file: string): Promise<MeasuredPart[]> {
    if (this.plan !== undefined || this.request.gauged !== undefined)
      throw new InputError('QIF results hold their own characteristics', {
        file,
        remedy: 'Leave out --plan and --gauged.',
      });
    const { parts, statesUnits } = await readQifResults(file, this.context.files);
    if (!statesUnits) this.notes.add(`${basename(file)} names no units, so it is read as mm and degrees.`);
    return parts.map(({ serial, rows }, at) => {
      const characteristics = rows.map(({ hasOwnRule, waived, ...row }) => {
        const isIn = hasOwnRule ? row.conforms : row.actual === null ? null : isInLimits(row, row.actual);
        const conforms = isIn === false || row.conforms === false ? false : isIn && row.conforms;
        const differs = isIn !== null && row.conforms !== null && isIn !== row.conforms;
        return {
          ...{ ...row, conforms },
          ...(conforms === null && { waived, reason: 'the file has no result for it' }),
          ...(differs && {
            note: `The file marks it ${row.conforms ? 'PASS' : 'FAIL'}, which its limits do not bear out.`,
          }),
        };
      });
      const name = serial ?? `${basename(file)}${parts.length > 1 ? ` #${at + 1}` : ''}`;
      return { name, verdict: verdictOfPart(characteristics), simulated: false, characteristics };
    });
  }

  private async read(file: string, plan: PlanFile): Promise<Read> {
    const { request, context } = this;
    const { files, store } = context;
    if (/\.mcap$/i.test(file) || (!/[./\\]/.test(file) && !files.has(file))) {
      const { points, scene, simulated } = await withRun(file, { files, store }, async (run) => ({
        ...(await cloudOfRun(run)),
        simulated: isSimulated(summarise(run.record)),
      }));
      const { at, rotate } = scene.setup?.part ?? {};
      const placement = solidPose({ at, rotate });
      return { readings: await this.sorted(file, points, invert(placement), plan), placement, simulated };
    }
    const bytes = files.read(file);
    const kind = printoutKind(file, bytes);
    if (kind === undefined) {
      const points = await readCloud(bytes, file, request.units);
      return {
        readings: await this.sorted(file, points, identity(), plan),
        placement: identity(),
        simulated: false,
      };
    }
    const list = openTouchList(request.touches ?? touchListName(request.plan ?? ''), plan, files);
    return {
      readings: readPrintout(file, bytes, list),
      placement: list.placement,
      simulated: kind === 'simulated',
    };
  }

  private async sorted(
    file: string,
    cloud: Float64Array,
    stood: Transform,
    plan: PlanFile,
  ): Promise<PartReadings> {
    const { radius = 0, reach, minCoverage, cell = radius > 0 ? 0 : 1 } = this.request;
    const model = (this.model ??=
      plan.model === undefined
        ? meshOfFeatures(plan.features)
        : await openMesh(plan.model, this.context.files.read(plan.model)));
    const pose = this.request.bestFit ? blaming(file, () => bestFit(cloud, model, reach)) : stood;
    if (pose === undefined)
      throw new InputError('the cloud could not be laid on the model', {
        file,
        remedy: [...sizeMismatch(cloud, model), 'Check its units, and crop it to the part.'].join(' '),
      });
    const wanted = new Set([
      ...plan.characteristics.flatMap(featuresOf),
      ...plan.datums.map(({ feature }) => feature),
    ]);
    const readings = assignPoints(cloud, model, [...wanted], { radius, reach, cell, minCoverage, pose });
    if ([...readings.features.values()].every(({ points }) => points.length === 0))
      this.notes.add(
        [
          `No point of ${basename(file)} lies on a feature.`,
          ...sizeMismatch(cloud, model),
          'Check its units and --radius, or give --best-fit.',
        ].join(' '),
      );
    if (cell > 0)
      this.notes.add(`Points are merged in squares of ${cell} mm, so a smaller defect does not show.`);
    if (this.request.bestFit)
      this.notes.add(
        'The cloud was laid on the model by a best fit. What has no datums is judged from that.',
      );
    return readings;
  }

  /** Values are in the plan's units, unless the table names its own. */
  private async gauged(file: string, plan: PlanFile): Promise<Map<string, Gauged>> {
    const table = await readTable(decodeText(this.context.files.read(file), file), file);
    const [id, actual] = ['id', 'actual'].map((name) =>
      neededColumn(table, name, 'Head its columns id, actual and gauge.'),
    );
    const gauge = table.column('gauge');
    const [scale] = lengthScales(table, [actual], {
      units: actual.unit === undefined ? plan.units : undefined,
    });
    const known = plan.characteristics.map((each) => each.id);
    const values = new Map<string, Gauged>();
    for (const row of table.rows) {
      const [name = '', value] = [table.id(row, id), table.number(row, actual)];
      if (!known.includes(name)) throw table.error(row, id, 'is not in the plan', suggest(name, known));
      if (values.has(name)) throw table.error(row, id, 'is here twice', 'Keep the worst reading.');
      if (value !== undefined && value < 0)
        throw table.error(row, actual, 'is negative', 'Give the value, and not its deviation.');
      if (value !== undefined)
        values.set(name, { value: value * scale, gauge: (gauge && table.text(row, gauge)) ?? 'by hand' });
    }
    return values;
  }
}
