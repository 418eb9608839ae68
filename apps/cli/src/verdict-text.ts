import { formatDuration, plural } from '@aircut/basics';
import { scanPercent } from '@aircut/simulation';
import { findingText, type Coverage, type Finding, type RunSummary, type Verdict } from '@aircut/workflows';
import {
  coverageSummary,
  errorsFirst,
  isLacking,
  lengthText,
  verdictInUnits,
  type Units,
} from '@aircut/verify';
import { printable, styled, table, wrapped } from './output.js';

const MOST_SHOWN = 40;
/** Past this many lines the word has scrolled out of sight, so it is said again at the end. */
const SCREEN_LINES = 24;
const COLOURS = { passed: 'green', incomplete: 'yellow', failed: 'red' } as const;

/** Errors are never crowded out by warnings. */
export function findingsText(findings: readonly Finding[], units?: Units): string[] {
  const shown = new Set(errorsFirst(findings).slice(0, MOST_SHOWN));
  const lines = findings
    .filter((finding) => shown.has(finding))
    .flatMap((finding) => [...findingText(finding, styled, units), '']);
  return shown.size < findings.length
    ? [...lines, `${findings.length - shown.size} more are in --json.`, '']
    : lines;
}

function alarmsText(alarms: NonNullable<Verdict['alarms']>): string[] {
  const lines = alarms.slice(-MOST_SHOWN).map(({ name, severity, message, time, cleared }) => {
    const what = severity === 'emergency-stop' ? 'emergency stop' : `${severity} ${name}`;
    const end = cleared === undefined ? '' : ` (cleared at ${formatDuration(cleared)})`;
    return printable(`  ${formatDuration(time)}  ${what}${message ? `: ${message}` : ''}${end}`);
  });
  const earlier = alarms.length - lines.length;
  return [
    "The machine's alarms:",
    ...(earlier > 0 ? [`  ${earlier} earlier ones are in --json.`] : []),
    ...lines,
    '',
  ];
}

function scanText({ coverage, overlap, poor, unseen, points }: NonNullable<Verdict['scan']>): string[] {
  const reasons = Object.entries(unseen)
    .filter(([, share]) => share > 0)
    .map(
      ([reason, share]) =>
        `${scanPercent(share)} ${reason.replace(/[A-Z]/g, (first) => ` ${first.toLowerCase()}`)}`,
    );
  return [
    `Scanned ${scanPercent(coverage)} of the surface with ${plural(points, 'point')}: ${scanPercent(overlap)} overlap, ${scanPercent(poor)} poor`,
    ...(reasons.length > 0 ? [`Unseen: ${reasons.join(', ')}`] : []),
  ];
}

function loadText({ tools, jobUnits }: Verdict): string[] {
  const rows = tools.flatMap(({ id, peakPower, peakForce = 0, peakChip = 0, peakDeflection = 0 }) =>
    peakPower
      ? [
          [
            printable(`  tool ${id}`),
            `${peakPower.toFixed(2)} kW`,
            `${peakForce.toFixed(0)} N`,
            lengthText(peakChip, jobUnits),
            lengthText(peakDeflection, jobUnits),
          ],
        ]
      : [],
  );
  return rows.length === 0 ? [] : table([['Peak load', 'Power', 'Force', 'Chip', 'Deflection'], ...rows]);
}

export function verdictWord({ verdict }: Pick<RunSummary, 'verdict'>): string {
  return styled(['bold', COLOURS[verdict]], verdict.toUpperCase());
}

/** For a row of a table. */
export function resultText({ verdict, status, errors, acceptedErrors, unchecked }: RunSummary): string {
  const detail = [
    errors ? plural(errors, 'error') : [],
    acceptedErrors ? plural(acceptedErrors, 'accepted error') : [],
    unchecked ? 'not checked' : [],
    status === 'completed' ? [] : status === 'failed' ? 'bad program' : status,
  ].flat();
  return detail.length === 0 ? verdict : `${verdict} (${detail.join(', ')})`;
}

/** What was checked in one line, then each check that needs something, with what to add. */
export function coverageText(coverage: readonly Coverage[]): string[] {
  const names = (rows: readonly Coverage[]): string => rows.map(({ check }) => check).join(', ');
  const checked = coverage.filter(({ state }) => state === 'checked');
  // A check that Aircut cannot make yet is named in the verdict's own line, and there is nothing to add for it.
  const open = coverage.filter((row) => row.state !== 'checked' && (row.needed || row.notes.length > 0));
  const byReason = new Map<string, Coverage[]>();
  for (const row of open.toSorted((a, b) => Number(isLacking(b)) - Number(isLacking(a))))
    byReason.set(row.state + row.reason, [...(byReason.get(row.state + row.reason) ?? []), row]);
  const row = (state: string, text: string): string[] =>
    wrapped(`  ${state.replace('-', ' ').padEnd(13)}`, printable(text));
  return [
    ...(checked.length > 0 ? row('checked', names(checked)) : []),
    ...[...byReason.values()].flatMap((rows) => row(rows[0].state, `${names(rows)}: ${rows[0].reason}`)),
  ];
}

export function assumptionsText(assumptions: readonly string[]): string[] {
  return assumptions.length > 0
    ? ['Assumed, or not checked:', ...assumptions.map((text) => printable(`  - ${text}`)), '']
    : [];
}

function removalText({ stock: { removedVolume, resolution = 0 }, jobUnits }: Verdict): string[] {
  if (removedVolume === null) return [];
  const [unit, name] = jobUnits === 'inch' ? [25.4 ** 3, 'in3'] : [1000, 'cm3'];
  const grid = jobUnits === 'inch' ? lengthText(resolution, jobUnits) : `${resolution} mm`;
  return [`Removed ${(removedVolume / unit).toFixed(3)} ${name}, on a grid of ${grid}`];
}

function readingText({ dialect, dialectReason, units }: Verdict): string[] {
  return dialectReason === undefined
    ? []
    : wrapped('', printable(`Read${units ? ` in ${units}` : ''} as ${dialect}, because ${dialectReason}`));
}

function headline(verdict: Verdict): string {
  const { status, errors = 0, warnings = 0, cycleTime = 0, machine, findings } = verdict;
  const accepted = findings.filter((finding) => finding.accepted !== undefined).length;
  const counts = [
    plural(errors, 'error'),
    plural(warnings, 'warning'),
    ...(accepted > 0 ? [`${accepted} accepted`] : []),
  ];
  const time = `${status === 'completed' ? 'cycle time' : `${status} after`} ${formatDuration(cycleTime)}`;
  return `${verdictWord(verdict)} on ${machine}: ${counts.join(', ')}; ${time}. ${coverageSummary(verdict.coverage)}`.trim();
}

export function verdictText(verdict: Verdict, showsAssumptions = false, isRecorded = true): string[] {
  const { tools, scan, assumptions, coverage, run, jobUnits } = verdictInUnits(verdict);
  const madeBy = verdict.twin === undefined ? '' : ` of twin ${verdict.twin}`;
  const toList = isRecorded ? `aircut show ${run} --assumptions` : 'add --assumptions to list them';
  const toolTimes = tools.map(({ id, time }) => `T${/^\d/.test(id) ? id : `=${id}`} ${formatDuration(time)}`);
  const body = [
    ...findingsText(verdict.findings, jobUnits),
    ...(verdict.alarms === undefined ? [] : alarmsText(verdict.alarms)),
    ...coverageText(coverage),
    '',
    ...(showsAssumptions ? assumptionsText(assumptions) : []),
    ...readingText(verdict),
    ...(tools.length > 1 ? [printable(`Time by tool: ${toolTimes.join(', ')}`)] : []),
    ...removalText(verdict),
    ...loadText(verdict),
    ...(scan === undefined ? [] : scanText(scan)),
    ...(showsAssumptions || assumptions.length === 0
      ? []
      : [styled('dim', `${plural(assumptions.length, 'assumption')}: ${toList}`)]),
  ];
  return [
    headline(verdict),
    '',
    ...body,
    ...(body.length > SCREEN_LINES ? [headline(verdict)] : []),
    styled(
      'dim',
      printable(
        `${isRecorded ? `run ${run}${madeBy}` : 'not recorded'}, digest ${verdict.digest?.slice(0, 16)}`,
      ),
    ),
  ];
}
