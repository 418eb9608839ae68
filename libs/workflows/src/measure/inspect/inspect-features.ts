import { basename, dirname, extname, relative } from 'node:path';
import { InputError, round } from '@aircut/basics';
import { isStep, isUntouchedDraft, planText, readStepFaces } from '@aircut/formats';
import { MILLIMETRES } from '@aircut/machine';
import { CHARACTERISTIC_TYPES, draftPlan, findFeatures, nominalOf } from '@aircut/metrology';
import { z } from 'zod';
import type { Context } from '../../common/workflow.js';
import * as option from '../common/options.js';
import type { InspectFeaturesResult } from './types.js';

const USUAL_TOLERANCE = { mm: 0.05, inch: 0.002 };
/** A plan of this many still fits in the largest YAML file that can be read. */
const MOST_FEATURES = 1500;

export const input = z.strictObject({
  model: option.name,
  out: option.name.optional(),
  tolerance: option.between(1e-5, 100).optional(),
  characteristics: z
    .array(z.enum(CHARACTERISTIC_TYPES))
    .min(1)
    .default(['diameter', 'distance', 'position', 'flatness']),
  minWidth: option.between(0.01, 10_000).default(2),
  units: z.enum(['mm', 'inch']).default('mm'),
});

export const operands = ['model'];

export async function run(
  request: z.output<typeof input>,
  { files, outputs }: Context,
): Promise<InspectFeaturesResult> {
  const { model, out, units, tolerance } = request;
  if (!isStep(model))
    throw new InputError('features are found only in a STEP model, since a mesh has no faces', {
      file: model,
      remedy: 'Export the part as STEP, or write the plan by hand.',
    });
  outputs.checkNames([model], [out]);
  if (out !== undefined && files.has(out) && !isUntouchedDraft(Buffer.from(files.read(out)).toString()))
    throw new InputError('it is not as this command wrote it, so it is not overwritten', {
      file: out,
      remedy: 'Name another file, or delete this one.',
    });
  const { found, otherFaces } = findFeatures(await readStepFaces(files, model), request.minWidth);
  if (found.length === 0)
    throw new InputError('the model has no plane, hole or boss', {
      file: model,
      remedy: 'Judge a free form with `aircut scan inspect`.',
    });
  if (found.length > MOST_FEATURES)
    throw new InputError(`the model has ${found.length} features, over the limit of ${MOST_FEATURES}`, {
      file: model,
      remedy: 'Export one part alone, or raise --min-width.',
    });
  const plan = draftPlan(
    found,
    request.characteristics,
    (tolerance ?? USUAL_TOLERANCE[units]) * MILLIMETRES[units],
  );
  await outputs.write(out, () =>
    planText(
      {
        ...{
          ...plan,
          units,
          part: basename(model, extname(model)).slice(0, 200),
          isDraft: tolerance === undefined,
        },
        model: relative(dirname(out ?? '.'), model).replaceAll('\\', '/'),
      },
      nominalOf,
    ),
  );
  return {
    features: [...plan.features],
    datums: Object.fromEntries(plan.datums.map(({ label, feature }) => [label, feature.id])),
    characteristics: plan.characteristics.map((each) => ({
      ...{ id: each.id, type: each.type, feature: each.feature.id },
      nominal: round(nominalOf(each), 6),
    })),
    otherFaces,
    files: outputs.files,
  };
}
