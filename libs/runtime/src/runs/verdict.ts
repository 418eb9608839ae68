import { listOf } from '@aircut/basics';
import { DIALECTS, type ProgramFile } from '@aircut/nc';
import { evidenceOf, readSetup, type Setup } from '@aircut/scene';
import type { EventStore, RunRecord } from '@aircut/store';
import {
  coverageSchema,
  findingSchema,
  peakLoadsSchema,
  scanSchema,
  type Finding,
  type TwinEvent,
} from '@aircut/twin';
import { errorsAmong, RESULT_EVENTS, resultOf, transcriptOf } from '@aircut/verify';
import { z } from 'zod';
import { readPicked } from '../log/chain-check.js';
import { damaged } from '../log/records.js';
import { storedInput, storedText } from '../log/stored-inputs.js';
import type { Verdict } from '../results.js';
import { runSummarySchema, startOf, summarise, type StartMeta } from './catalogue.js';
import { isAcceptedError } from './run-sealer.js';

const locatedFindingSchema = findingSchema.extend({
  file: z.string(),
  block: z.string().describe('The text of the line'),
  lines: z.array(z.int()).optional().describe('Where its repeats are, in the same file: the first 25 lines'),
});

export const verdictSchema = runSummarySchema.extend({
  dialect: z.enum(DIALECTS).optional().describe('Missing for a recording with no job'),
  dialectReason: z.string().optional().describe('Why the program was read so, unless its dialect was named'),
  programs: z.array(z.string()).describe('The names of the main program and of any others that it calls'),
  tools: z
    .array(z.object({ id: z.string(), time: z.number(), ...peakLoadsSchema.partial().shape }))
    .describe('Seconds that each spends in the spindle, in order of first use'),
  units: z.enum(['mm', 'inch']).optional().describe('How the program was read'),
  jobUnits: z
    .literal('inch')
    .optional()
    .describe('The job is written in inches. This result is in mm all the same.'),
  strict: z.literal(true).optional().describe('The job asks that only a passed verdict be taken as success'),
  coverage: z.array(coverageSchema).describe('How far each check was made'),
  assumptions: z.array(z.string()),
  findings: z.array(locatedFindingSchema).describe('In order of time'),
  alarms: z
    .array(
      z.object({
        name: z.string(),
        severity: z.enum(['warning', 'fault', 'emergency-stop']),
        message: z.string().optional(),
        time: z.number(),
        cleared: z.number().optional().describe('When it was cleared, if that was within the run'),
      }),
    )
    .optional()
    .describe("The machine's alarms and emergency stops, if it had any"),
  stock: z.object({
    removedVolume: z.number().nullable().describe('mm3 cut away; null if the job has no stock'),
    volume: z.number().optional().describe('mm3 left'),
    resolution: z.number().optional(),
  }),
  scan: scanSchema.optional().describe('What a laser saw of the work, if the program loads one'),
}) satisfies z.ZodType<Verdict>;

/** Adds each finding's file name and block, in one pass over each program. */
export function locate<T extends Pick<Finding, 'line' | 'program'>>(
  findings: readonly T[],
  programs: readonly ProgramFile[],
): (T & { file: string; block: string })[] {
  const located = findings.map((finding) => ({
    ...finding,
    file: programs[finding.program ?? 0].name,
    block: '',
  }));
  const cursors = programs.map(() => ({ line: 1, start: 0 }));
  for (const finding of located.filter(({ line }) => line > 0).sort((a, b) => a.line - b.line)) {
    const { text } = programs[finding.program ?? 0];
    const cursor = cursors[finding.program ?? 0];
    for (; cursor.line < finding.line; cursor.line++)
      cursor.start = text.indexOf('\n', cursor.start) + 1 || text.length;
    finding.block = text
      .slice(cursor.start, cursor.start + 300)
      .split('\n')[0]
      .trim();
  }
  return located;
}

/** Where the stock came from. These notes are not events, because run ids and file names must stay out of the digest. */
function stockNotes({ stockFrom }: StartMeta): string[] {
  if (stockFrom === undefined) return [];
  const { run, program, ok, changed = [] } = stockFrom;
  return [
    `The stock is what ${program} left in run ${run}${ok ? '' : ', which FAILED'}.`,
    ...(changed.length > 0 ? [`Changed since the stock was cut: ${listOf(changed, 5)}.`] : []),
  ];
}

/** A run's result so far, from the store. A caller that has the programs at hand passes them. */
export async function readVerdict(
  store: EventStore,
  record: RunRecord,
  atHand?: readonly ProgramFile[],
): Promise<Verdict> {
  const start = startOf(record);
  const setup = start.setup === null ? undefined : readSetup(await storedInput(store, start.setup));
  const events = await readPicked(store, record.started.stream, RESULT_EVENTS);
  const load = async ({ hash }: { hash: string }, index: number): Promise<ProgramFile> => ({
    name: start.programs[index],
    text:
      start.driven && index === 0
        ? transcriptOf(await readPicked(store, record.started.stream, ['CommandGiven']))
        : await storedText(store, hash),
  });
  const programs =
    atHand ??
    (!events.some(({ type }) => type === 'FindingRaised') || setup === undefined
      ? [{ name: start.programs[0], text: '' }]
      : await Promise.all(setup.programs.map(load)));
  return verdictFrom(record, setup, events, programs);
}

/** `events` are those of the run that are among the RESULT_EVENTS. */
export function verdictFrom(
  record: RunRecord,
  setup: Setup | undefined,
  events: readonly TwinEvent[],
  programs: readonly ProgramFile[],
): Verdict {
  const [start, summary] = [startOf(record), summarise(record)];
  // If the run has ended since its record was read, ignore the end, so that the summary and the result agree.
  const result = resultOf(record.ended ? events : events.filter(({ type }) => type !== 'RunEnded'), setup);
  const { findings, coverage, assumptions } = result;
  if (errorsAmong(findings).length < (summary.errors ?? 0))
    throw damaged(`the log of ${record.started.stream} is damaged: a finding is missing`);
  const notes = stockNotes(start);
  return {
    ...summary,
    // The summary's count is missing until the run ends, and short in a draft that was resumed.
    acceptedErrors: findings.filter(isAcceptedError).length || undefined,
    dialect: setup?.dialect,
    dialectReason: setup && evidenceOf(setup)?.why,
    programs: start.programs,
    jobUnits: setup?.units === 'inch' ? 'inch' : undefined,
    strict: setup?.strict || undefined,
    ...result,
    coverage: coverage.map((row) =>
      row.check === 'stock' ? { ...row, notes: [...notes, ...row.notes] } : row,
    ),
    assumptions: [...notes, ...assumptions],
    findings: locate(findings, programs),
  };
}
