import { MAX_COORDINATE } from '@aircut/machine';
import { CHARACTERISTIC_TYPES } from '@aircut/metrology';
import { z } from 'zod';

const coordinate = z.number().min(-MAX_COORDINATE).max(MAX_COORDINATE);
const size = z.number().positive().max(MAX_COORDINATE);
const point = z.tuple([coordinate, coordinate, coordinate]);
const direction = point.refine(
  (parts) => parts.some((part) => Math.abs(part) > 1e-9),
  'is zero, so it is no direction\nGive one such as [0, 0, 1].',
);
const name = z.string().min(1).max(200);

const named = {
  id: name.describe('Its name in characteristics and datums'),
  centre: point.describe("The middle of the face or of the axis, in the model's coordinates"),
  tool: name
    .optional()
    .describe('The tool that cuts it. If any feature names one, only those that do are steered.'),
  touches: z
    .int()
    .min(3)
    .max(200)
    .optional()
    .describe('How many touches to plan on a plane, or in each ring'),
};
const plane = z.strictObject({
  type: z.literal('plane'),
  ...named,
  normal: direction.describe('Out of the material'),
  along: direction.describe('The direction of its length'),
  length: size.describe('Of the rectangle that holds the face'),
  width: size.describe('Of the same rectangle'),
});
const round = z.strictObject({
  type: z.enum(['hole', 'boss']),
  ...named,
  axis: direction.describe('Either way along it'),
  diameter: size.describe('As modelled'),
  length: size.describe('Along the axis'),
});

const characteristic = z.strictObject({
  id: name.describe('Its balloon number'),
  type: z.enum(CHARACTERISTIC_TYPES),
  feature: name.describe('The id of a feature'),
  from: name.optional().describe('The feature at the other end of a distance'),
  along: direction.optional().describe('The direction of a distance, in the frame of its datums'),
  nominal: size.optional().describe("Of a diameter or distance; the model's unless given"),
  tolerance: size
    .optional()
    .describe('Either way for a diameter or distance, and the whole zone for the others'),
  upper: coordinate
    .optional()
    .describe('With `lower`, in place of `tolerance`: the signed deviation of the upper limit'),
  lower: coordinate.optional().describe('The signed deviation of the lower limit'),
  datums: z.array(name).max(3).optional().describe('Their letters, in order of precedence'),
  modifier: z
    .enum(['mmc', 'lmc'])
    .optional()
    .describe('The zone grows as the diameter leaves that limit of material'),
  zone: name.optional().describe('Its place on the drawing'),
  waive: name.optional().describe('Why the part may pass although this was not measured'),
});

export const planFileSchema = z.strictObject({
  $schema: z.string().optional(),
  part: name.optional().describe("The part's name or number, for the report"),
  model: z
    .string()
    .min(1)
    .optional()
    .describe('A STEP file or a mesh in mm, from the folder of the plan. Clouds are sorted by it.'),
  units: z
    .enum(['mm', 'inch'])
    .optional()
    .describe('Of every length in the plan and its reports; mm unless given'),
  draft: z.boolean().optional().describe("The tolerances are not yet the drawing's. Reports say so."),
  datums: z
    .record(name, name)
    .optional()
    .describe('The feature that each letter stands for, in order of precedence'),
  characteristics: z.array(characteristic).max(10_000),
  features: z.array(z.discriminatedUnion('type', [plane, round])).max(5000),
});

export type PlanFields = z.output<typeof planFileSchema>;
