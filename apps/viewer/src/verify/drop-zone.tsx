import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Icon } from '../components/icon.js';
import { linkTo } from '../router.js';
import { addFiles } from './job-files.js';

/** Dropped files are taken by `DropTarget`, anywhere on the page. This shows where, and lets them be chosen. */
export function DropZone(): VNode {
  const [isNoneChosen, setNoneChosen] = useState(false);
  const choose = async (input: HTMLInputElement): Promise<void> => {
    const files = [...(input.files ?? [])];
    setNoneChosen(files.length === 0);
    if (files.length === 0) return;
    await addFiles(files);
    input.value = '';
    location.hash = linkTo('verify');
  };
  return (
    <label class="drop-zone">
      <Icon name="upload" />
      <span>
        Drop a program here, with any models, tool library or job file, or <u>choose files</u>
        <strong aria-live="polite">{isNoneChosen && '. No file was chosen.'}</strong>
      </span>
      <input
        class="unseen"
        type="file"
        multiple
        onChange={({ currentTarget }) => void choose(currentTarget)}
        onCancel={() => setNoneChosen(true)}
        onBlur={() => setNoneChosen(false)}
      />
    </label>
  );
}
