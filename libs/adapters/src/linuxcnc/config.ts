import { z } from 'zod';
import { host } from '../fields/schema.js';

export const linuxcncConfig = z.strictObject({
  type: z.literal('linuxcnc'),
  host: host.describe("The control's host name or address"),
  port: z.int().min(1).max(65535).default(5007).describe('The port of linuxcncrsh'),
  joints: z
    .array(z.string())
    .min(1)
    .describe("The twin's axis for each of the control's joints, in their order"),
  passwordEnv: z
    .string()
    .optional()
    .describe('The environment variable that holds the password, if it is not EMC'),
  errors: z
    .boolean()
    .optional()
    .describe(
      "Records error messages as faults. Each goes to one reader, so the operator's screen may then miss it.",
    ),
  rate: z.number().min(0.1).max(200).default(50).describe('The most polls in a second'),
});

export type LinuxcncConfig = z.infer<typeof linuxcncConfig>;
