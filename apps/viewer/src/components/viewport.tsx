import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Pick } from '../scene/pick.js';
import { SceneView, type FirstFit } from '../scene/scene-view.js';
import type { Session } from '../session.js';
import { ViewTools } from './view-tools.js';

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
  const request = useMemo(() => onPick && { onPick, pickable, isMarked: true }, [onPick, pickable]);
  return (
    <section class="viewport" aria-label="3D view">
      <div
        class="canvas"
        ref={host}
        tabIndex={0}
        role="application"
        aria-label="The machine and the work. Enter picks what is at the centre."
      />
      {view instanceof Error && <p class="notice warning">The 3D view could not start: {view.message}</p>}
      {ready && <ViewTools view={ready} session={session} request={request} />}
      {session.plan && (
        <p class="legend">
          {session.overlay.value && <b>Run A</b>}
          {session.lookOf('feeds') !== 'hidden' && <span class="feeds">Feed</span>}
          {session.lookOf('rapids') !== 'hidden' && <span class="rapids">Rapid</span>}
          {session.overlay.value && <span class="overlay">Run B</span>}
        </p>
      )}
      {children}
    </section>
  );
}
