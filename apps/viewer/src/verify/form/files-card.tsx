import { listOf } from '@aircut/basics';
import { batch } from '@preact/signals';
import type { VNode } from 'preact';
import { IconButton } from '../../components/icon.js';
import { DropZone } from '../drop-zone.js';
import type { DroppedFile } from '../dropped-files.js';
import { addGuess } from '../guesses.js';
import {
  removeFile,
  setMainProgram,
  SOLID_KEYS,
  solidsOf,
  useModelAs,
  useOf,
  type SolidKey,
} from '../job-files.js';
import { jobForm } from '../job-form.js';

function ModelUse({ entry }: { entry: DroppedFile }): VNode {
  const choose = (key: SolidKey | ''): void =>
    batch(() => {
      useModelAs(entry, key || undefined);
      if (key !== '') addGuess(key);
    });
  return (
    <select
      aria-label={`Use of ${entry.file.name}`}
      value={solidsOf(entry).at(0)?.[0] ?? ''}
      onChange={({ currentTarget }) => choose(currentTarget.value as SolidKey | '')}
    >
      {[...Object.entries(SOLID_KEYS), ['', 'not used']].map(([key, words]) => (
        <option value={key}>{words}</option>
      ))}
    </select>
  );
}

function FileRow({ entry }: { entry: DroppedFile }): VNode {
  const { file, role, text, isEdited, isReplacement } = entry;
  const use = useOf(entry);
  const isModel = role === 'mesh' && solidsOf(entry).length === (use === undefined ? 0 : 1);
  const mayBeMain = use === undefined && text !== undefined && (role === 'program' || role === 'other');
  return (
    <li>
      <span class="name" title={file.name}>
        {file.name}
      </span>
      {isModel ? (
        <ModelUse entry={entry} />
      ) : (
        <span class="quiet">
          {use ?? 'not used'}
          {isEdited ? ', edited here' : isReplacement && ', replacing the earlier one'}
        </span>
      )}
      {mayBeMain && (
        <button
          type="button"
          aria-label={`Make main: ${file.name}`}
          onClick={() => setMainProgram(file.name)}
        >
          Make main
        </button>
      )}
      <IconButton icon="remove" label={`Remove ${file.name}`} onClick={() => removeFile(entry)} />
    </li>
  );
}

/** It stands beside the verdict, which would otherwise seem to speak for every file. */
export function UnusedFiles(): VNode | null {
  const unused = jobForm.files.value.flatMap((entry) => (useOf(entry) ? [] : entry.file.name));
  if (unused.length === 0) return null;
  return (
    <p class="notice warning" role="status">
      {`The job does not use ${listOf(unused)}, so the verdict says nothing of ${unused.length > 1 ? 'them' : 'it'}.`}
    </p>
  );
}

export function FilesCard(): VNode {
  return (
    <section class="card" aria-label="Files">
      <DropZone />
      <ul class="job-files">
        {jobForm.files.value.map((entry) => (
          <FileRow key={entry.file.name} entry={entry} />
        ))}
      </ul>
    </section>
  );
}
