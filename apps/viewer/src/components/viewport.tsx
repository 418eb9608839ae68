import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useKeys } from '../data/hooks.js';
import { VIEWS, type ViewName } from '../scene/camera-rig.js';
import type { CameraMode } from '../scene/machine-view.js';
import type { Pick } from '../scene/pick.js';
import { SceneView, type FirstFit } from '../scene/scene-view.js';
import type { Session } from '../session.js';

const MODES: Record<CameraMode, string> = {
  machine: 'Free camera',
  tool: 'Follow the tool',
  part: 'Fixed to the part',
};
const ORBITS: Partial<Record<string, [number, number, number]>> = {
  a: [-0.15, 0, 1],
  d: [0.15, 0, 1],
  w: [0, 0.1, 1],
  s: [0, -0.1, 1],
  z: [0, 0, 0.8],
  x: [0, 0, 1.25],
};

interface Props {
  /** The camera and the view's settings are kept when it changes. */
  session: Session;
  startsOn?: FirstFit;
  /** While it is given, a click picks a place on a body. */
  onPick?: (pick: Pick) => void;
  /** Which bodies `onPick` may be given, even if they are ghosted. Otherwise it is any that is drawn solid. */
  pickable?: (body: string) => boolean;
  /** Drawn over the view. */
  children?: ComponentChildren;
}

export function Viewport({ session, startsOn = 'machine', onPick, pickable, children }: Props): VNode {
  const host = useRef<HTMLDivElement>(null);
  const [view, setView] = useState<SceneView | Error>();
  useEffect(() => {
    try {
      const made = new SceneView(host.current as HTMLElement, session, startsOn);
      setView(made);
      return () => made.dispose();
    } catch (error) {
      setView(error as Error);
      return undefined;
    }
  }, []);

  const ready = view instanceof SceneView ? view : undefined;
  useLayoutEffect(() => ready?.show(session), [ready, session]);
  useLayoutEffect(() => {
    if (ready !== undefined) ready.picker.request.value = onPick && { onPick, pickable, isMarked: true };
  }, [ready, onPick, pickable]);

  const names = Object.keys(VIEWS) as ViewName[];
  const setMode = (mode: CameraMode): void => {
    if (ready === undefined) return;
    ready.mode.value = mode;
    if (mode === 'part') ready.fitWork();
  };
  useKeys({
    ...Object.fromEntries(names.map((name, index) => [index + 1, () => ready?.rig.look(name)])),
    ...Object.fromEntries(
      Object.entries(ORBITS).map(([key, orbit]) => [key, () => orbit && ready?.rig.orbit(...orbit)]),
    ),
    f: () => ready?.fitWork(),
    m: () => ready?.fitMachine(),
    c: () =>
      setMode(({ machine: 'tool', tool: 'part', part: 'machine' } as const)[ready?.mode.value ?? 'part']),
  });
  return (
    <section class="viewport" aria-label="3D view">
      <div
        class={`canvas ${onPick ? 'picking' : ''}`}
        ref={host}
        tabIndex={0}
        role="application"
        aria-label="The machine and the work. Enter picks what is at the centre."
      />
      {view instanceof Error && <p class="notice warning">The 3D view could not start: {view.message}</p>}
      <div class="view-tools">
        <div class="segmented" role="group" aria-label="Standard views">
          {names.map((name) => (
            <button type="button" onClick={() => ready?.rig.look(name)}>
              {name}
            </button>
          ))}
        </div>
        <div class="segmented" role="group" aria-label="Fit">
          <button type="button" onClick={() => ready?.fitWork()}>
            Fit work
          </button>
          <button type="button" onClick={() => ready?.fitMachine()}>
            Fit machine
          </button>
        </div>
        <select
          aria-label="Camera"
          value={ready?.mode.value}
          onChange={({ currentTarget }) => setMode(currentTarget.value as CameraMode)}
        >
          {Object.entries(MODES).map(([mode, label]) => (
            <option value={mode}>{label}</option>
          ))}
        </select>
      </div>
      {session.plan && (
        <p class="legend">
          {session.overlay.value && <b>Run A</b>}
          <span class="feeds">Feed</span>
          <span class="rapids">Rapid</span>
          {session.overlay.value && <span class="overlay">Run B</span>}
        </p>
      )}
      {children}
    </section>
  );
}
