import { z } from 'zod';
import { conversion, machineKeys, signalFields } from '../fields/schema.js';

const key = z.string().min(1).describe("A data item's id, name or source");
const item = z.union([
  key,
  z.strictObject({ item: key, ...conversion }),
  z.literal(false).describe('Do not read it'),
]);

/** The keys that MTConnect and SHDR share. */
export const itemKeys = {
  device: z.string().min(1).optional().describe("The device's name or uuid, if there are several"),
  items: z
    .strictObject({
      axes: z.record(z.string(), item).optional().describe("Machine coordinates, by the twin's axis names"),
      ...machineKeys(item),
      signals: signalFields('item', key),
      availability: z
        .literal(false)
        .optional()
        .describe('Believe the positions even while the device is UNAVAILABLE'),
    })
    .optional()
    .describe('Which data item gives each value, in place of the one that the device model suggests'),
  decimalComma: z.boolean().optional().describe('Whether the control writes 1.5 as 1,5'),
};

export type ItemChoice = z.infer<typeof item>;
export type ItemOptions = z.infer<z.ZodObject<typeof itemKeys>>;
