// The job's `accept` list.
import type { Verdict } from '@aircut/workflows';
import { fileName } from '../format.js';
import { jobForm, type Path } from './job-form.js';

/** The rule is as narrow as the finding, so that it does not cover one that nobody has seen. */
export function accept(finding: Verdict['findings'][number], why: string): void {
  const { kind, bodies, tool, line, lines = [line], repeats = 1, program, file } = finding;
  // Only some of the lines of a much repeated finding are listed, so those are accepted, and the rest come up next.
  const [first, last] = [Math.min(...lines), Math.max(...lines)];
  const place = first === 0 ? undefined : repeats > 1 && last > first ? [first, last] : first;
  const subprogram = program ? fileName(file) : undefined;
  jobForm.append('accept', { kind, bodies: bodies?.slice(0, 2), tool, lines: place, subprogram, why });
}

/** The rules that name lines of this program, from the last to the first, so that each can be removed in turn. */
function rulesOnLinesOf(program: string): Path[] {
  const isOfProgram = (rule: Path): boolean => {
    const named = jobForm.textAt([...rule, 'subprogram']) || jobForm.textAt(['program']);
    return fileName(named).toLowerCase() === program.toLowerCase();
  };
  return jobForm
    .entriesOf('accept')
    .filter((rule) => jobForm.has([...rule, 'lines']) && isOfProgram(rule))
    .toReversed();
}

export function withdrawAcceptedLines(program: string): void {
  for (const rule of rulesOnLinesOf(program)) jobForm.set(rule, undefined);
}

/** With no record of the edits, a line either keeps its number, or its distance from the end. */
function lineAfterChange(before: readonly string[], after: readonly string[]): (line: number) => number {
  const firstChanged = before.findIndex((text, at) => text !== after[at]);
  return (line) => (firstChanged < 0 || line <= firstChanged ? line : line + after.length - before.length);
}

/**
 * An acceptance stays with its blocks when lines are added or removed above them. If they are changed or deleted, it is
 * withdrawn, since it would then cover a move that nobody has seen.
 */
export function moveAcceptedLines(
  program: string,
  texts: readonly [before: string, after: string],
  lineNow?: (line: number) => number,
): void {
  const rules = rulesOnLinesOf(program);
  if (rules.length === 0) return;
  const [before, after] = texts.map((text) => text.split(/\r\n?|\n/).map((line) => line.trim()));
  const blocksAt = (all: readonly string[], lines: readonly number[]): string =>
    all.slice(lines[0] - 1, lines.at(-1)).join('\n');
  for (const rule of rules) {
    const given = jobForm.get([...rule, 'lines']) as number | number[];
    const lines = [given].flat();
    const moved = lines.map(lineNow ?? lineAfterChange(before, after));
    if (moved[0] < 1 || blocksAt(before, lines) !== blocksAt(after, moved)) jobForm.set(rule, undefined);
    else if (String(moved) !== String(lines))
      jobForm.set([...rule, 'lines'], Array.isArray(given) ? moved : moved[0]);
  }
}
