import { signalName } from '@aircut/machine';
import { z } from 'zod';
import { UNITS } from './units.js';

export const conversion = {
  units: z.enum(UNITS).optional().describe('The units that the source sends'),
  scale: z
    .number()
    .refine((scale) => scale !== 0, 'a scale of zero hides all motion')
    .optional()
    .describe('Multiplies the value, before its units are converted'),
};

export const login = {
  username: z.string().min(1).optional().describe('The name to log in with'),
  passwordEnv: z.string().min(1).optional().describe('The environment variable that holds the password'),
};

export const sensorName = z.string().min(1).max(80);

export const timeout = z
  .number()
  .positive()
  .max(86_400)
  .optional()
  .describe('Seconds without data after which the link counts as dead');

/** An IPv6 address has at least two colons, so a single one is that of a scheme or a port. */
export const host = z
  .string()
  .min(1)
  .refine(
    (name) => !/^[^:]*:[^:]*$|[/\s]/.test(name),
    'expected only a name or an address\nWrite it as in "host: mill.local", and give the port as "port".',
  );

/** A URL of one of the schemes, with no secret in it. */
export function address(...schemes: string[]): z.ZodURL {
  return z
    .url({
      protocol: new RegExp(`^(${schemes.join('|')})$`),
      hostname: /./,
      error: `expected a URL that starts with ${schemes.join(':// or ')}://`,
    })
    .refine(
      (url) => !/^[^/]*\/\/[^/]*@/.test(url),
      'give the login as username and passwordEnv, not in the URL',
    );
}

/** The machine's signals, each from a `field` of the source, or from an object with that under `key`. */
export function signalFields<Key extends string>(
  key: Key,
  field: z.ZodString,
): z.ZodOptional<z.ZodType<Record<string, string | (Record<Key, string> & { invert?: boolean })>>> {
  const invert = z.boolean().optional().describe('The source says the opposite, such as "door open"');
  return z
    .record(signalName, z.union([field, z.strictObject({ [key]: field, invert })]))
    .optional()
    .describe("By the machine file's names, such as estop, door, clamp and air") as never;
}

/** Likewise for alarms, which are faults unless they say otherwise. */
export function alarmFields<Key extends string>(
  key: Key,
  field: z.ZodString,
): z.ZodOptional<
  z.ZodType<Record<string, string | (Record<Key, string> & { severity?: 'warning' | 'fault' })>>
> {
  const severity = z.enum(['warning', 'fault']).optional().describe('fault unless given');
  return z
    .record(signalName, z.union([field, z.strictObject({ [key]: field, severity })]))
    .optional()
    .describe(
      'By any name. Each gives true, a number, a text or a list of them while it is active.',
    ) as never;
}

/** One key for each of a machine's values other than its axes. */
export function machineKeys<Field extends z.ZodType>(
  field: Field,
): Record<
  'execution' | 'line' | 'block' | 'tool' | 'spindleSpeed' | 'spindleLoad' | 'override',
  z.ZodOptional<Field>
> {
  return {
    execution: field.optional().describe('Whether the program is running'),
    line: field.optional().describe("The line of the program's file, from 1"),
    block: field.optional().describe('The N word, if the control reports that in place of the line'),
    tool: field.optional().describe('The tool in the spindle'),
    spindleSpeed: field.optional().describe('The spindle speed'),
    spindleLoad: field.optional().describe("The spindle's load meter, in percent"),
    override: field.optional().describe('The feed override'),
  };
}
