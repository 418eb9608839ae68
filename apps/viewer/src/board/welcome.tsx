// The first screen of a server that has no twins of its own yet.
import type { NamedTwin } from '@aircut/runtime';
import type { Verdict } from '@aircut/workflows';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import CRASH_PROGRAM from '../../../../twin-models/mikron-ucp710/demo-crash.mpf?raw';
import CRASH_JOB from '../../../../twin-models/mikron-ucp710/demo-crash.yaml?raw';
import { Problem } from '../components/status.js';
import { Viewport } from '../components/viewport.js';
import { post } from '../data/api.js';
import { useLiveTwin } from '../data/live-twin.js';
import { linkTo } from '../router.js';
import { DropZone } from '../verify/drop-zone.js';

/** `serve --demo` names each of its twins after its machine. */
const DEMOS = ['mikron-ucp710', 'fadal-vmc', 'zeeko-irp200'];

export const areOnlyDemos = (twins: readonly NamedTwin[]): boolean =>
  twins.every(({ id, state }) => DEMOS.includes(id) && state.machine === id);

function MovingMachine({ id }: { id: string }): VNode {
  const session = useLiveTwin(id).value?.twin.session;
  if (session === undefined) return <section class="viewport" aria-label="3D view" />;
  return (
    <Viewport session={session}>
      <a class="button" href={linkTo('twins', id)}>
        Open this simulated {session.scene.machine.description.name ?? id}
      </a>
    </Viewport>
  );
}

async function openCrash(): Promise<void> {
  const files = { 'demo-crash.yaml': CRASH_JOB, 'demo-crash.mpf': CRASH_PROGRAM };
  const { run, findings } = await post<Verdict>('runs?wait=true', { files });
  const time = findings.find(({ kind }) => kind === 'collision')?.time ?? 0;
  location.hash = `${linkTo('runs', run)}?t=${time}`;
}

export function Welcome({ twins }: { twins: readonly NamedTwin[] }): VNode {
  const [state, setState] = useState<'opening' | Error>();
  const moving = DEMOS.find((demo) => twins.some(({ id }) => id === demo));
  const explore = (): void => {
    setState('opening');
    openCrash().catch(setState);
  };
  return (
    <section class="card welcome" aria-label="Getting started">
      {moving !== undefined && <MovingMachine id={moving} />}
      <div class="start">
        <h1>Prove a program before you cut metal</h1>
        <p>
          Aircut runs it on a twin of your machine, with your tools, stock and fixtures, and tells you what it
          would hit.
        </p>
        <DropZone />
        <button type="button" class="primary" disabled={state === 'opening'} onClick={explore}>
          Explore a crash
        </button>
        <Problem error={state instanceof Error ? state : undefined} />
      </div>
    </section>
  );
}
