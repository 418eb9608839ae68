import { z } from 'zod';
import { address, login } from '../fields/schema.js';
import { itemKeys } from './items.js';

export const mtconnectConfig = z.strictObject({
  type: z.literal('mtconnect'),
  url: address('http', 'https')
    .refine(
      (url) => !/^[^/]*\/\/.*\/(?:probe|current|sample)\/?(?:\?|$)/.test(url),
      "expected the agent's root\nLeave /probe, /current or /sample off its end.",
    )
    .describe("The agent's root, such as http://mill.local:5000"),
  ...itemKeys,
  ...login,
  interval: z
    .number()
    .min(0)
    .max(60)
    .default(0.05)
    .describe('The least seconds between batches; a longer one loses nothing'),
  heartbeat: z
    .number()
    .min(0.01)
    .max(600)
    .default(5)
    .describe('Seconds between signs of life; twice this in silence is a dead link'),
});

export type MtconnectConfig = z.infer<typeof mtconnectConfig>;
