import type { Signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { useKeys } from '../data/hooks.js';
import type { CameraMode } from '../scene/machine-view.js';
import type { SceneView } from '../scene/scene-view.js';
import type { Session } from '../session.js';

const MODES: Record<CameraMode, string> = {
  machine: 'Free camera',
  tool: 'Follow the tool',
  part: 'Fixed to the part',
};
const NEXT_MODE = { machine: 'tool', tool: 'part', part: 'machine' } as const;

interface Switch {
  readonly label: string;
  readonly key: string;
  readonly isOn: boolean;
  readonly toggle: () => void;
}

/** The settings of the view that are changed less often. */
export function ViewMenu({ view, session }: { view: SceneView; session: Session }): VNode {
  const menu = useRef<HTMLDetailsElement>(null);
  const setMode = (mode: CameraMode): void => {
    view.mode.value = mode;
    if (mode === 'part') view.fitWork();
  };
  const setting = (label: string, key: string, state: Signal<boolean>): Switch => ({
    ...{ label, key, isOn: state.value },
    toggle: () => (state.value = !state.value),
  });
  const lines = (label: string, key: string, names: string[]): Switch => {
    const isOn = names.some((name) => session.lookOf(name) !== 'hidden');
    return { label, key, isOn, toggle: () => session.setLook(names, isOn ? 'hidden' : 'solid') };
  };
  const switches = [
    setting('Orthographic', 'o', view.rig.isOrthographic),
    setting('See through what hides the work', 'g', view.seesThrough),
    ...(session.plan ? [lines('Tool path', 't', ['feeds', 'rapids']), lines('Rapids', 'r', ['rapids'])] : []),
  ];
  useKeys({
    ...Object.fromEntries(switches.map(({ key, toggle }) => [key, toggle])),
    c: () => setMode(NEXT_MODE[view.mode.value]),
  });
  useEffect(() => {
    const closeUnlessInside = ({ target }: Event): void => {
      if (menu.current?.contains(target as Node) === false) menu.current.open = false;
    };
    const listening = new AbortController();
    for (const type of ['pointerdown', 'focusin'])
      addEventListener(type, closeUnlessInside, { signal: listening.signal });
    return () => listening.abort();
  }, []);
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape' || !menu.current?.open) return;
    event.preventDefault();
    menu.current.open = false;
    menu.current.querySelector('summary')?.focus();
  };
  return (
    <details class="view-menu" ref={menu} onKeyDown={onKeyDown}>
      <summary class="button">View</summary>
      <div class="view-card">
        {switches.map(({ label, isOn, toggle }) => (
          <label>
            <input type="checkbox" checked={isOn} onChange={toggle} />
            {label}
          </label>
        ))}
        <select
          aria-label="Camera"
          value={view.mode.value}
          onChange={({ currentTarget }) => setMode(currentTarget.value as CameraMode)}
        >
          {Object.entries(MODES).map(([mode, label]) => (
            <option value={mode}>{label}</option>
          ))}
        </select>
      </div>
    </details>
  );
}
