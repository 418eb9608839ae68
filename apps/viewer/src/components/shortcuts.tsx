import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { useKeys } from '../data/hooks.js';
import { IconButton } from './icon.js';

const KEYS = [
  ['Space', 'Play or pause'],
  ['← →', 'Step by block; with Shift, by time'],
  ['Home End', 'Go to the start or the end'],
  ['[ ]', 'Slower or faster'],
  ['N P', 'Next or previous finding'],
  ['1 2 3 4', 'Iso, top, front or right view'],
  ['F M', 'Fit the work or the machine'],
  ['C', 'Change what the camera is fixed to'],
  ['W A S D', 'Orbit; with Shift, pan'],
  ['Z X', 'Zoom in or out'],
  ['O', 'Orthographic or perspective view'],
  ['T R', 'Hide or show the tool path, or its rapids'],
  ['G', 'See through what hides the work, or not'],
  ['K', 'Section the work'],
  ['L', 'Measure'],
  ['Enter', 'In the 3D view, pick what is at its centre'],
  ['Esc', 'Stop measuring, or end the section'],
];

export function Shortcuts(): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const open = (): void => dialog.current?.showModal();
  useKeys({ '?': open });
  return (
    <>
      <IconButton icon="keys" label="Keyboard shortcuts" onClick={open} />
      <dialog ref={dialog} aria-label="Keyboard shortcuts">
        <h2>Keyboard shortcuts</h2>
        <dl>
          {KEYS.map(([keys, meaning]) => (
            <>
              <dt>
                {keys.split(' ').map((key) => (
                  <kbd>{key}</kbd>
                ))}
              </dt>
              <dd>{meaning}</dd>
            </>
          ))}
        </dl>
        <form method="dialog">
          <button>Close</button>
        </form>
      </dialog>
    </>
  );
}
