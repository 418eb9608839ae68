import type { Finding } from '@aircut/twin';
import type { ComponentChildren, VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { ProgramText } from '../data/program-text.js';
import type { SecondRun } from '../data/second-run.js';
import { fileName } from '../format.js';
import { lineOf, type Session } from '../session.js';
import { Listing } from './listing.js';

function useMarks(findings: readonly Finding[], index: number): Map<number, Finding['severity']> {
  return useMemo(() => {
    const here = findings.filter((finding) => (finding.program ?? 0) === index);
    const errorsLast = [...here, ...here.filter(({ severity }) => severity === 'error')];
    return new Map(errorsLast.map((finding) => [lineOf(finding), finding.severity]));
  }, [findings, index]);
}

function Title({ side, program, none }: { side?: string; program?: ProgramText; none: string }): VNode {
  return (
    <h2>
      {side && <span class="side">{side}</span>}
      <span class="name">{program ? fileName(program.name) : none}</span>
      {program && <span class="quiet">{program.lineCount.toLocaleString('en')} lines</span>}
    </h2>
  );
}

export function ProgramPane({ session, children }: { session: Session; children: ComponentChildren }): VNode {
  const index = session.program.value;
  const transcript = index === 0 ? session.transcript.value : undefined;
  if (transcript !== undefined) void session.revision.value;
  const program = transcript ?? session.programs.at(index);
  const none = session.scene.setup === undefined ? 'No job loaded' : 'No program';
  const marks = useMarks(session.findings.value, index);
  const second = session.second.value;
  return (
    <section class="program" aria-label="Program">
      <Title side={second && 'A'} program={program} none={none} />
      {program && (
        <Listing
          program={program}
          lineCount={program.lineCount}
          current={session.line.value}
          marks={marks}
          onPick={session.isLive ? undefined : (line) => session.showLine(index, line)}
          isChanged={second && ((line) => second.isChanged(0, index, line))}
        />
      )}
      {children}
    </section>
  );
}

/** Run B's program, at the chosen difference or else at the line that matches A's. */
export function SecondProgramPane({ session, second }: { session: Session; second: SecondRun }): VNode {
  const spot = session.secondSpot.value;
  const index = spot?.program ?? session.program.value;
  const program = second.programs.at(index);
  const marks = useMarks(second.findings, index);
  return (
    <section class="program second" aria-label="Run B">
      <Title side="B" program={program} none="No program" />
      {program && (
        <Listing
          program={program}
          current={spot?.line ?? second.lineBeside(0, index, session.line.value)}
          marks={marks}
          onPick={(line) => session.showSecondLine(index, line)}
          isChanged={(line) => second.isChanged(1, index, line)}
          idPrefix="second-line"
        />
      )}
    </section>
  );
}
