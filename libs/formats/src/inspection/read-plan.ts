import { suggest } from '@aircut/basics';
import { across, length, scale, unit, type Vec3 } from '@aircut/geometry';
import { MILLIMETRES } from '@aircut/machine';
import { takesKey, type Characteristic, type Feature, type InspectionPlan } from '@aircut/metrology';
import { Document } from '../document/document.js';
import type { KeyPath } from '../document/schema-errors.js';
import type { FileSource } from '../source/file-source.js';
import { planFileSchema, type PlanFields } from './plan-schema.js';

export interface PlanFile extends InspectionPlan {
  readonly part: string | undefined;
  /** As a name in the file source. */
  readonly model: string | undefined;
  /** For people's output. The plan itself is in mm by now. */
  readonly units: 'mm' | 'inch';
  readonly isDraft: boolean;
}

type Written = PlanFields['characteristics'][number];
type FaultFinder = (characteristic: Characteristic, plan: InspectionPlan) => [string, string] | undefined;

class PlanReader {
  readonly fields: PlanFields;
  readonly features: Map<string, Feature>;
  readonly datums: Map<string, Feature>;
  private readonly mm: number;

  constructor(private readonly document: Document) {
    const fields = (this.fields = document.check(planFileSchema));
    this.mm = MILLIMETRES[fields.units ?? 'mm'];
    for (const list of ['features', 'characteristics'] as const) {
      const seen = new Set<string>();
      const at = fields[list].findIndex(({ id }) => seen.size === seen.add(id).size);
      if (at >= 0)
        throw document.error([list, at, 'id'], `the id ${fields[list][at].id} is given twice`, 'Change one.');
    }
    this.features = new Map(fields.features.map((each, at) => [each.id, this.feature(each, at)]));
    this.datums = new Map(
      Object.entries(fields.datums ?? {}).map(([label, id]) => [
        label,
        this.find('feature', id, ['datums', label]),
      ]),
    );
  }

  characteristic(written: Written, at: number): Characteristic {
    const {
      type,
      from,
      along,
      nominal,
      tolerance,
      upper = tolerance,
      lower = tolerance && -tolerance,
    } = written;
    const path = (key: string): KeyPath => ['characteristics', at, key];
    const refuse = (key: string, reason: string, remedy: string): Error =>
      this.document.error(path(key), reason, remedy);
    for (const key of Object.keys(written))
      if (!takesKey(type, key)) throw refuse(key, `${type} takes no "${key}"`, 'Remove it.');
    if (
      upper === undefined ||
      lower === undefined ||
      (tolerance !== undefined && (written.upper ?? written.lower) !== undefined)
    )
      throw refuse(
        'tolerance',
        'it needs either "tolerance", or both "upper" and "lower"',
        'Give one or the other.',
      );
    if (upper <= lower)
      throw refuse(
        'upper',
        '"upper" is not above "lower"',
        'Give signed deviations, such as upper: 0.02, lower: -0.01.',
      );
    if (type === 'distance' && from === undefined)
      throw refuse('from', 'a distance needs "from"', 'Name the other feature.');
    return {
      ...written,
      feature: this.find('feature', written.feature, path('feature')),
      from: from === undefined ? undefined : this.find('feature', from, path('from')),
      along: along && unit(along),
      datums: (written.datums ?? []).map((label) => ({
        label,
        feature: this.find('datum', label, path('datums')),
      })),
      nominal: nominal && nominal * this.mm,
      lower: takesKey(type, 'lower') ? lower * this.mm : undefined,
      upper: upper * this.mm,
    };
  }

  private feature(written: PlanFields['features'][number], at: number): Feature {
    const { mm } = this;
    const placed = { centre: scale(written.centre, mm), length: written.length * mm };
    if (written.type !== 'plane')
      return { ...written, ...placed, axis: unit(written.axis), diameter: written.diameter * mm };
    const normal = unit(written.normal);
    const along: Vec3 = across(unit(written.along), normal);
    if (length(along) < 0.99)
      throw this.document.error(
        ['features', at, 'along'],
        '"along" does not lie in the plane',
        'Make it square to the normal.',
      );
    return { ...written, ...placed, normal, along: unit(along), width: written.width * mm };
  }

  private find(kind: 'feature' | 'datum', name: string, path: KeyPath): Feature {
    const known = kind === 'feature' ? this.features : this.datums;
    const found = known.get(name);
    if (found !== undefined) return found;
    throw this.document.error(
      path,
      `there is no ${kind} "${name}"`,
      known.size > 0 ? suggest(name, [...known.keys()]) : `Add it under "${kind}s".`,
    );
  }
}

/** `faultOf` checks each characteristic against the geometry of its features. */
export function readPlan(file: string, source: FileSource, faultOf: FaultFinder): PlanFile {
  const document = new Document(file, source);
  const reader = new PlanReader(document);
  const { part, model, units = 'mm', draft = false, characteristics } = reader.fields;
  if (characteristics.length === 0)
    throw document.error(
      ['characteristics'],
      'the plan has no characteristics',
      'Add one for each balloon of the drawing.',
    );
  const plan = {
    features: [...reader.features.values()],
    datums: [...reader.datums].map(([label, feature]) => ({ label, feature })),
    characteristics: characteristics.map((written, at) => reader.characteristic(written, at)),
  };
  plan.characteristics.forEach((characteristic, at) => {
    const fault = faultOf(characteristic, plan);
    if (fault !== undefined) throw document.error(['characteristics', at], ...fault);
  });
  return { ...plan, part, model: model && source.resolve(file, model), units, isDraft: draft };
}
