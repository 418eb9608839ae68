import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Icon } from '../components/icon.js';
import { linkTo } from '../router.js';
import { addFiles } from './job-files.js';

/** Makes every page take dropped files. */
export function DropTarget(): VNode | null {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const stop = new AbortController();
    const on = (type: 'dragover' | 'dragleave' | 'drop', act: (event: DragEvent) => void): void =>
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          // A form that takes files of its own has had them already.
          if (event.defaultPrevented) return setOver(false);
          event.preventDefault();
          act(event);
        },
        stop,
      );
    on('dragover', () => setOver(true));
    on('dragleave', ({ relatedTarget }) => relatedTarget === null && setOver(false));
    on('drop', ({ dataTransfer }) => {
      setOver(false);
      location.hash = linkTo('verify');
      void addFiles([...(dataTransfer?.files ?? [])]);
    });
    return () => stop.abort();
  }, []);
  return isOver ? (
    <div class="drop-veil">
      <Icon name="upload" /> Drop a program, with any models, tool library or job file
    </div>
  ) : null;
}
