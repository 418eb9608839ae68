import { z } from 'zod';
import { host } from '../fields/schema.js';
import { itemKeys, type ItemOptions } from '../mtconnect/items.js';

export const shdrConfig = z.strictObject({
  type: z.literal('shdr'),
  host: host.describe("The adapter's host name or address"),
  port: z.int().min(1).max(65_535).default(7878).describe("The adapter's TCP port"),
  devices: z
    .string()
    .min(1)
    .optional()
    .describe("The path of a Devices.xml that describes the adapter's items"),
  ...itemKeys,
  hold: z
    .number()
    .min(0)
    .max(5)
    .default(0.05)
    .describe('Seconds that a reading waits for the rest of its instant, or for the sign of a torn line'),
  timeout: z
    .number()
    .positive()
    .max(86_400)
    .default(600)
    .describe('Seconds of silence that end the link to an adapter with no heartbeat'),
});

/** With no device model. The defaults never fill in a partial mapping: on some controls Xpos is in work coordinates. */
export const usesDefaultKeys = ({ items = {} }: ItemOptions): boolean =>
  Object.keys(items).every((key) => key === 'signals' || key === 'availability');

export type ShdrConfig = z.infer<typeof shdrConfig>;
