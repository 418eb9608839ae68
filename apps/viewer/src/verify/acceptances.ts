// The job's `accept` list.
import type { Verdict } from '@aircut/workflows';
import { fileName } from '../format.js';
import { jobForm } from './job-form.js';

/** The rule is as narrow as the finding, so that it does not cover one that nobody has seen. */
export function accept(finding: Verdict['findings'][number], why: string): void {
  const { kind, bodies, tool, line, lines = [line], repeats = 1, program, file } = finding;
  // Only some of the lines of a much repeated finding are listed, so those are accepted, and the rest come up next.
  const [first, last] = [Math.min(...lines), Math.max(...lines)];
  const place = first === 0 ? undefined : repeats > 1 && last > first ? [first, last] : first;
  const subprogram = program ? fileName(file) : undefined;
  jobForm.append('accept', { kind, bodies: bodies?.slice(0, 2), tool, lines: place, subprogram, why });
}

/** An acceptance stays with its blocks when lines are added or removed above them. */
export function moveAcceptedLines(program: string, lineNow: (line: number) => number): void {
  for (const rule of jobForm.entriesOf('accept')) {
    const named = jobForm.get([...rule, 'subprogram']) ?? jobForm.get(['program']);
    const lines = jobForm.get([...rule, 'lines']) as number | number[] | undefined;
    if (lines === undefined || jobForm.fileCalled(String(named))?.file.name !== program) continue;
    const moved = Array.isArray(lines) ? lines.map(lineNow) : lineNow(lines);
    if (String(moved) !== String(lines)) jobForm.set([...rule, 'lines'], moved);
  }
}
