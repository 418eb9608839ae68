import type { VNode } from 'preact';
import { Icon } from '../components/icon.js';
import { linkTo } from '../router.js';
import { addFiles } from './job-files.js';

/** Dropped files are taken by `DropTarget`, anywhere on the page. This shows where, and lets them be chosen. */
export function DropZone(): VNode {
  const choose = async (input: HTMLInputElement): Promise<void> => {
    await addFiles([...(input.files ?? [])]);
    input.value = '';
    location.hash = linkTo('verify');
  };
  return (
    <label class="drop-zone">
      <Icon name="upload" />
      <span>
        Drop a program here, with any models, tool library or job file, or <u>choose files</u>
      </span>
      <input
        class="unseen"
        type="file"
        multiple
        onChange={({ currentTarget }) => void choose(currentTarget)}
      />
    </label>
  );
}
