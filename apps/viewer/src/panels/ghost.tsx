import type { VNode } from 'preact';
import { isReader } from '../data/access.js';
import type { LiveTwin } from '../data/live-twin.js';
import { GHOST_COLOUR } from '../scene/layers/ghost.js';
import { Legend } from './legend.js';
import { Panel } from './panel.js';

/** Seconds within which the machine is level with its ghost. */
const LEVEL = 0.05;

export function GhostPanel({
  twin,
  send,
}: {
  twin: LiveTwin;
  send: (command: object) => void;
}): VNode | null {
  const { ghost } = twin.state.value;
  if (ghost === undefined) return null;
  const { run, time, ahead, aside } = ghost;
  const lead =
    Math.abs(ahead) < LEVEL ? 'Level' : `${Math.abs(ahead).toFixed(1)} s ${ahead > 0 ? 'ahead' : 'behind'}`;
  return (
    <Panel title="Ghost" note={lead}>
      <dl class="facts">
        <dt>The machine is</dt>
        <dd>{lead}</dd>
        <dt>Off the ghost's path by</dt>
        <dd>{aside.toFixed(2)} mm</dd>
        <dt>The ghost was here at</dt>
        <dd>{time.toFixed(1)} s</dd>
      </dl>
      <Legend entries={[{ colour: GHOST_COLOUR, label: <a href={`#/runs/${run}`}>Run {run}</a> }]} />
      <button type="button" disabled={isReader.value} onClick={() => send({ type: 'load', ghost: null })}>
        Remove the ghost
      </button>
    </Panel>
  );
}
