import { InputError, NotFoundError } from '@aircut/basics';
import type { EventStore, RunRecord, StoredEvent } from '@aircut/store';
import type { EventOf, TwinEvent } from '@aircut/twin';
import { z } from 'zod';
import { errorsAmong, verdictOf, VERDICTS } from '@aircut/verify';
import { readPicked, unsealPicked } from '../log/chain-check.js';
import { storedObject, unreadable } from '../log/records.js';
import type { Fault, RunSummary } from '../results.js';

export const faultSchema = z.object({
  reason: z.string(),
  file: z.string().optional(),
  line: z.int().optional(),
  remedy: z.string().optional(),
});

export function faultOf({ reason, file, line, remedy }: InputError): Fault {
  return { reason, file, line, remedy };
}

const importedSchema = z.object({
  file: z.string(),
  began: z.string().optional().describe("When the run began, by the log's clock"),
});

const drivenSchema = z.enum(['simulated', 'real']);

/** Metadata that is stored with RunStarted and RunEnded. It is not part of the digest. */
const startMeta = z.object({
  programs: z.array(z.string()),
  /** The twin that mirrored it from a real machine, and when that cycle began, in ISO 8601. */
  twin: z.string().optional(),
  began: z.string().optional(),
  /** The server's twin that a program drove. */
  drivenOn: z.string().optional(),
  /** What the control had said was in the spindle, before a recorded cycle began. */
  reportedTool: z.string().optional(),
  imported: importedSchema.optional(),
  driven: drivenSchema.optional(),
  stockFrom: z
    .object({
      run: z.string(),
      program: z.string(),
      ok: z.boolean(),
      changed: z.array(z.string()).optional(),
    })
    .optional(),
  sources: z.record(z.string(), z.string()).optional(),
});
const endMeta = z.object({
  digest: z.string(),
  error: faultSchema.optional(),
  acceptedErrors: z.int().optional(),
});
export type StartMeta = z.infer<typeof startMeta>;
export type EndMeta = z.infer<typeof endMeta>;

export const runSummarySchema = z.object({
  run: z.string(),
  machine: z.string(),
  program: z.string(),
  twin: z.string().optional().describe('The twin that mirrored it from a real machine, or that was driven'),
  imported: importedSchema.optional().describe('The log that it was read from'),
  driven: drivenSchema.optional().describe('A program drove it, command by command'),
  startedAt: z.string().describe("When it began; for an imported run, by the log's clock if that has dates"),
  status: z
    .enum(['unfinished', 'completed', 'halted', 'failed', 'cancelled'])
    .describe('halted: at something that cannot be modelled; failed: at a mistake in the program'),
  verdict: z.enum(VERDICTS).describe('passed: no error, and all that is needed was checked'),
  ok: z
    .boolean()
    .describe('It ran to its end with no error. A simulated run that is incomplete is still ok.'),
  unchecked: z.literal(true).optional().describe('A real run whose motion was not checked, or not all of it'),
  digest: z.string().optional(),
  cycleTime: z.number().optional(),
  errors: z.int().optional(),
  warnings: z.int().optional(),
  acceptedErrors: z.int().optional().describe('Errors that the job accepts, which `errors` does not count'),
  error: faultSchema.optional(),
}) satisfies z.ZodType<RunSummary>;

function readEdge<Meta>(stored: StoredEvent, metaSchema: z.ZodType<Meta>): [TwinEvent, Meta] {
  const [event, meta] = [unsealPicked(stored), metaSchema.safeParse(storedObject(stored.meta))];
  if (meta.success) return [event, meta.data];
  throw unreadable(stored);
}

export function startOf({ started }: RunRecord): EventOf<'RunStarted'> & StartMeta {
  const [event, meta] = readEdge(started, startMeta);
  return { ...(event as EventOf<'RunStarted'>), ...meta };
}

/** Whether the run was recorded from a real machine, and not simulated. */
export function isRecording({ twin, imported }: StartMeta): boolean {
  return twin !== undefined || imported !== undefined;
}

/** A mirrored run is stored when its cycle ends. One from a release that did not note the beginning is counted back. */
function startedAt({ started }: RunRecord, { began, imported, twin }: StartMeta, cycleTime = 0): string {
  const counted = started.recordedAt - (twin === undefined ? 0 : cycleTime * 1000);
  return began ?? imported?.began ?? new Date(Math.max(0, counted)).toISOString();
}

export function summarise(record: RunRecord): RunSummary {
  const { started, ended } = record;
  const start = startOf(record);
  const { machine, programs, twin, drivenOn, imported, driven } = start;
  const head = {
    run: started.id ?? '',
    machine,
    program: programs[0],
    twin: twin ?? drivenOn,
    imported,
    driven,
    startedAt: startedAt(record, start),
  };
  if (ended === undefined)
    return { ...head, status: 'unfinished', ...verdictOf({ outcome: 'unfinished', errors: 0 }) };
  const [event, meta] = readEdge(ended, endMeta);
  const ending = event as EventOf<'RunEnded'>;
  const { outcome, time, errors, warnings, isUnchecked } = ending;
  return {
    ...head,
    startedAt: startedAt(record, start, time),
    status: outcome,
    ...verdictOf(ending),
    unchecked: isUnchecked,
    cycleTime: time,
    errors,
    warnings,
    ...meta,
  };
}

/** Like `summarise`, but it also reads an unfinished run's findings, since one error fails it already. */
export async function readSummary(store: EventStore, record: RunRecord): Promise<RunSummary> {
  if (record.ended !== undefined) return summarise(record);
  const raised = await readPicked(store, record.started.stream, ['FindingRaised']);
  const errors = errorsAmong(
    raised.flatMap((event) => (event.type === 'FindingRaised' ? event.finding : [])),
  );
  return { ...summarise(record), ...verdictOf({ outcome: 'unfinished', errors: errors.length }) };
}

/** Finds a run by its id, the start of its id, or `latest`. */
export async function findRun(store: EventStore, reference: string): Promise<RunRecord> {
  const found =
    reference === ''
      ? []
      : await store.runs(reference === 'latest' ? { limit: 1 } : { idPrefix: reference, limit: 2 });
  if (found.length === 0)
    throw new NotFoundError(`there is no run "${reference}"`, {
      remedy: '`aircut runs` lists them; check --data too.',
    });
  if (found.length > 1)
    throw new InputError(`more than one run begins with "${reference}"`, { remedy: 'Give more of the id.' });
  return found[0];
}

export async function oldestFirst(store: EventStore): Promise<RunRecord[]> {
  const runs: RunRecord[] = [];
  for (let page: RunRecord[] | undefined; page?.length !== 0; runs.push(...page))
    page = await store.runs({ limit: 1000, offset: runs.length });
  return runs.reverse();
}
