// The pieces that the results of all tasks are built from.
import { plural } from '@aircut/basics';
import { findingInUnits, isLacking } from '@aircut/verify';
import type { Verdict } from '@aircut/workflows';
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Icon } from '../components/icon.js';
import { Badge } from '../components/status.js';
import { saveBlob } from '../data/save-as.js';
import { fileName } from '../format.js';
import { linkTo } from '../router.js';
import { noteIn } from './figures.js';
import { writtenFile, type Watcher } from './server-job.js';
import type { ResultProps, Task } from './task.js';
import { inFormWords } from './wording.js';

export type Tone = 'passed' | 'warning' | 'error';
type Context = Pick<ResultProps<unknown>, 'task' | 'units'>;

const ROWS_AT_FIRST = 100;

export const TONES = { passed: 'passed', incomplete: 'warning', failed: 'error' } as const;

export function Mark({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return (
    <Badge tone={tone} icon={tone}>
      {children}
    </Badge>
  );
}

export function Conformity({ conforms }: { conforms: boolean | undefined }): VNode {
  if (conforms === undefined) return <Mark tone="warning">Not judged</Mark>;
  return conforms ? <Mark tone="passed">In</Mark> : <Mark tone="error">Out</Mark>;
}

export function Headline({
  tone,
  word,
  children,
}: {
  tone: Tone;
  word: string;
  children: ComponentChildren;
}): VNode {
  return (
    <h3 class="headline">
      <Mark tone={tone}>{word}</Mark> <span>{children}</span>
    </h3>
  );
}

/** A fact with no value is left out. */
export function Facts({ facts }: { facts: Readonly<Record<string, string | false | undefined>> }): VNode {
  return (
    <dl class="tiles">
      {Object.entries(facts).flatMap(([name, value]) =>
        value ? (
          <div>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ) : (
          []
        ),
      )}
    </dl>
  );
}

interface TableProps {
  caption: string;
  headings: readonly string[];
  /** The columns that hold numbers, from 0. */
  figures?: readonly number[];
  rows: readonly (readonly ComponentChildren[])[];
}

export function Table({ caption, headings, figures = [], rows }: TableProps): VNode | null {
  const [limit, setLimit] = useState(ROWS_AT_FIRST);
  if (rows.length === 0) return null;
  const classOf = (column: number): string | undefined => (figures.includes(column) ? 'figure' : undefined);
  return (
    <div class="table" role="group" aria-label={caption} tabIndex={0}>
      <table>
        <caption>{caption}</caption>
        <thead>
          <tr>
            {headings.map((heading, column) => (
              <th scope="col" class={classOf(column)}>
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, limit).map((row) => (
            <tr>
              {row.map((cell, column) => (
                <td class={classOf(column)}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > limit && (
        <button type="button" onClick={() => setLimit(4 * limit)}>
          Show more of the {rows.length} rows
        </button>
      )}
    </div>
  );
}

export function Notes({
  task,
  units,
  notes,
  tone,
}: Context & { notes: readonly string[]; tone?: Tone }): VNode {
  return (
    <>
      {notes.map((note) => (
        <p class={`notice ${tone ?? 'neutral'}`}>
          {tone && <Icon name={tone} />}
          <span>{inFormWords(noteIn(note, units), task.definition.fields)}</span>
        </p>
      ))}
    </>
  );
}

/** What verifying a program found, and what it could not check. */
export function ProgramChecks({
  findings,
  coverage = [],
  ...context
}: Context & Pick<Verdict, 'findings'> & Partial<Pick<Verdict, 'coverage'>>): VNode {
  const rows = findings.map((each) => {
    const { severity, message, file, line } = { ...each, ...findingInUnits(each, context.units) };
    return [<Mark tone={severity}>{severity}</Mark>, message, line > 0 && `${fileName(file)}, line ${line}`];
  });
  return (
    <>
      <Table caption="Findings" headings={['Kind', 'What', 'Where']} rows={rows} />
      <Notes
        {...context}
        tone="warning"
        notes={[...new Set(coverage.filter(isLacking).map(({ reason }) => reason))]}
      />
    </>
  );
}

export function RunLink({ run, children }: { run: string | null; children: string }): VNode | null {
  return run === null ? null : (
    <a class="button primary" href={linkTo('runs', run)}>
      {children}
    </a>
  );
}

/** Takes a result on to another step. */
export function NextStep({
  task,
  act,
  children,
}: {
  task: Task;
  act: (watcher: Watcher) => Promise<void>;
  children: string;
}): VNode {
  return (
    <button type="button" onClick={() => void task.attempt(act)}>
      {children}
    </button>
  );
}

interface DownloadsProps extends Pick<ResultProps<unknown>, 'task' | 'outcome'> {
  /** What a file is for. One that has no role is not offered. */
  roleOf: (name: string) => string | undefined;
  savedAs?: Readonly<Record<string, string>>;
}

const sizeText = (bytes: number): string =>
  bytes < 1000
    ? plural(bytes, 'byte')
    : bytes < 1e6
      ? `${Math.round(bytes / 1000)} kB`
      : `${(bytes / 1e6).toFixed(1)} MB`;

export function Downloads({ task, outcome, roleOf, savedAs = {} }: DownloadsProps): VNode {
  const rows = outcome.files.flatMap(({ name, size }) => {
    const [role, saved] = [roleOf(fileName(name)), savedAs[name] ?? fileName(name)];
    const save = async (): Promise<void> => saveBlob(await writtenFile(outcome, name), saved);
    const button = <NextStep task={task} act={save}>{`Save ${saved}`}</NextStep>;
    return role === undefined ? [] : [[button, role, sizeText(size)]];
  });
  return <Table caption="Files" headings={['File', 'What it holds', 'Size']} figures={[2]} rows={rows} />;
}
