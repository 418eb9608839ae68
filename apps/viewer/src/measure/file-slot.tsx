import type { VNode } from 'preact';
import { Icon, IconButton } from '../components/icon.js';
import { isDescription, mainOf, namerOf, type ChosenFile } from './chosen-file.js';
import type { Entries } from './entries.js';
import type { FilesField } from './field.js';

interface Props {
  field: FilesField;
  entries: Entries;
  onChoose: (files: File[], field: FilesField) => void;
}

function Role({ chosen, among }: { chosen: ChosenFile; among: readonly ChosenFile[] }): VNode {
  const namer = namerOf(chosen, among);
  if (namer !== undefined) return <span class="quiet">named in {namer.file.name}</span>;
  if (chosen === mainOf(among)) return <span class="quiet">main file</span>;
  const mayBeCalled = chosen.text !== undefined && !isDescription(chosen);
  return (
    <span class="warning">
      <Icon name="warning" /> {mayBeCalled ? 'not used, unless a program calls it' : 'not used'}
    </span>
  );
}

/** The field's label is the role of its files. Those of a description each say what names them. */
export function FileSlot({ field, entries, onChoose }: Props): VNode {
  const { key, label, holds, accepts } = field;
  const held = entries.filesOf(key);
  const choose = (input: HTMLInputElement): void => {
    onChoose([...(input.files ?? [])], field);
    input.value = '';
  };
  return (
    <div class="file-slot" role="group" aria-label={`${label}, files`} data-field={key}>
      <label>
        <span class="label">{label}</span>
        <span class="drop-zone" aria-hidden="true">
          <Icon name="upload" />
          <span>
            Drop or <u>choose</u> {holds === 'one' ? 'a file' : 'files'}: {accepts.join(' ')}
            {holds === 'description' && ', with all that it names'}
          </span>
        </span>
        <input
          class="unseen"
          type="file"
          aria-label={label}
          multiple={holds !== 'one'}
          onChange={({ currentTarget }) => choose(currentTarget)}
        />
      </label>
      <ul class="files">
        {held.map((chosen) => (
          <li>
            {chosen.file.name} {holds === 'description' && <Role chosen={chosen} among={held} />}
            <IconButton
              icon="remove"
              label={`Remove ${chosen.file.name}`}
              onClick={() =>
                entries.hold(
                  key,
                  held.filter((other) => other !== chosen),
                )
              }
            />
          </li>
        ))}
      </ul>
    </div>
  );
}
