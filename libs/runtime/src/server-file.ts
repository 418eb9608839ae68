import { adapterSchema, kafkaSchema, type KafkaConfig } from '@aircut/adapters';
import { z } from 'zod';
import { staleAfterSchema } from './twins/health.js';
import { twinId } from './twins/requests.js';
import { webhookSchema, type WebhookConfig } from './webhook.js';

const keepDaysSchema = z.number().positive().optional();

const twinEntry = z.strictObject({
  id: twinId,
  machine: z.string().describe('A shipped id, or a machine file'),
  job: z.string().optional().describe('A job file to verify and load'),
  run: z.enum(['once', 'repeatedly']).optional().describe('Plays the job on the simulated controller'),
  clock: z
    .literal('stepped')
    .optional()
    .describe('Time passes only by commands. It holds from when the twin is first made.'),
  adapters: z.array(adapterSchema).optional().describe('The real machine and sensors that it mirrors'),
  tolerance: z
    .number()
    .positive()
    .optional()
    .describe("How many mm a real machine may be off its program's path; 1 unless given"),
  staleAfter: staleAfterSchema,
  keepDays: keepDaysSchema.describe('Older events are removed from its log; none are unless given'),
});

export const plantConfigSchema = z.strictObject({
  $schema: z.string().optional(),
  twins: z.array(twinEntry).default([]),
  staleAfter: staleAfterSchema.describe('For each of these twins that does not give its own'),
  keepDays: keepDaysSchema.describe('For each of these twins that does not give its own'),
  webhook: webhookSchema
    .optional()
    .describe('Is told of crash warnings, crashes, failed cycles, and machines that are lost in a cycle'),
  kafka: kafkaSchema.optional().describe('Takes commands, events and jobs from a bus, and publishes to it'),
});
export type TwinEntry = z.infer<typeof twinEntry>;

export interface PlantConfig {
  readonly twins: readonly TwinEntry[];
  readonly webhook?: WebhookConfig;
  readonly kafka?: KafkaConfig;
}
