import { findingInUnits } from '@aircut/verify';
import { effect } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Problem } from '../../components/status.js';
import { saveBlob } from '../../data/save-as.js';
import { fileName } from '../../format.js';
import { moveAcceptedLines } from '../acceptances.js';
import { rewriteFile } from '../job-files.js';
import { jobForm } from '../job-form.js';
import { jobProblem } from '../job-problem.js';
import { liveCheck } from '../live-check.js';
import { opened, tab } from '../tabs.js';
import type { CodeEditor, Mark } from './code-editor.js';

const textOf = (name: string): string =>
  name === jobForm.jobName.value ? jobForm.yaml.value : (jobForm.fileCalled(name)?.text ?? '');
const indexAmong = (programs: readonly string[] | undefined, name: string): number =>
  programs?.map(fileName).indexOf(name) ?? -1;

/** Undefined while a check goes on, when the marks that are there move with their lines. */
function marksOf(name: string): Mark[] | undefined {
  if (liveCheck.isChecking.value) return undefined;
  const { findings = [], programs, jobUnits } = liveCheck.verdict.value ?? {};
  const here = findings.filter(({ program = 0, line }) => program === indexAmong(programs, name) && line > 0);
  const { file, line, error } = jobProblem.value ?? {};
  return [
    ...here.flatMap((finding) =>
      (finding.lines ?? [finding.line]).map((each): Mark => ({
        line: each,
        severity: finding.accepted === undefined ? finding.severity : 'info',
        message: findingInUnits(finding, jobUnits).message,
      })),
    ),
    ...(error && line && file === name ? [{ line, severity: 'error', message: error.message } as const] : []),
  ];
}

/** Keeps an editor in step with the job, its check and the 3D view. Gives the functions that end that. */
function follow(editor: CodeEditor, name: string): (() => void)[] {
  return [
    effect(() => editor.setText(textOf(name))),
    effect(() => {
      const marks = marksOf(name);
      if (marks !== undefined) editor.setMarks(marks);
    }),
    effect(() => {
      const { programs, player } = liveCheck.picture.value ?? {};
      const line = player?.session.line.value ?? 0;
      if (line > 0 && player?.session.program.value === indexAmong(programs, name))
        editor.showRunningLine(line);
    }),
    effect(() => {
      const place = opened.value;
      if (place?.name !== name || place.line === undefined) return;
      editor.goTo(place.line);
      opened.value = { name };
    }),
  ];
}

function Editor({ name }: { name: string }): VNode {
  const host = useRef<HTMLDivElement>(null);
  const [Loaded, setLoaded] = useState<{ CodeEditor: typeof CodeEditor } | Error>();
  useEffect(() => void import('./code-editor.js').then(setLoaded, setLoaded), []);
  useEffect(() => {
    if (Loaded === undefined || Loaded instanceof Error) return undefined;
    const editor = new Loaded.CodeEditor(host.current as HTMLElement, {
      name,
      text: textOf(name),
      isYaml: /\.(?:ya?ml|json)$/i.test(name),
      onEdit: (text, lineNow) =>
        jobForm.type(name, () => {
          moveAcceptedLines(name, [textOf(name), text], lineNow);
          rewriteFile(name, text);
        }),
      onCursor(line) {
        jobForm.endTyping();
        const { programs, player } = liveCheck.picture.value ?? {};
        if (indexAmong(programs, name) >= 0) player?.session.showLine(indexAmong(programs, name), line);
      },
    });
    const stops = follow(editor, name);
    return () => {
      for (const stop of stops) stop();
      editor.destroy();
    };
  }, [Loaded, name]);
  if (Loaded instanceof Error) return <Problem error={Loaded} />;
  // Outside the editor's shadow root, its keys would be taken for the page's shortcuts.
  return <div class="editor" ref={host} onKeyDown={(event) => event.stopPropagation()} />;
}

export function EditorPane(): VNode {
  const texts = jobForm.files.value.flatMap(({ file, text }) => (text === undefined ? [] : file.name));
  const chosen = [opened.value?.name, jobForm.named('program')?.file.name, ...texts].find((name) =>
    texts.includes(name ?? ''),
  );
  const name = tab.value === 'job' ? jobForm.jobName.value : chosen;
  if (name === undefined) return <p class="quiet editor-bar">Drop a program to edit it here.</p>;
  return (
    <>
      <div class="editor-bar">
        {tab.value === 'job' || texts.length === 1 ? (
          <strong class="name">{name}</strong>
        ) : (
          <select
            aria-label="File to edit"
            value={name}
            onChange={({ currentTarget }) => (opened.value = { name: currentTarget.value })}
          >
            {texts.map((each) => (
              <option value={each}>{each}</option>
            ))}
          </select>
        )}
        <span class="quiet">{jobForm.fileCalled(name)?.isEdited && 'Edited here, not on your disk'}</span>
        <span class="spacer" />
        <button
          type="button"
          onClick={() => saveBlob(jobForm.fileCalled(name)?.file ?? new Blob([textOf(name)]), name)}
        >
          {tab.value === 'job' ? 'Save job file' : 'Save program'}
        </button>
      </div>
      <Editor key={name} name={name} />
    </>
  );
}
