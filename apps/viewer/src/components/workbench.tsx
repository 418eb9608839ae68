import type { SensorLog } from '@aircut/compare';
import type { ComponentChildren, VNode } from 'preact';
import type { Session } from '../session.js';
import { Plots } from './plots.js';
import { ProgramPane, SecondProgramPane } from './program-panes.js';
import { Shortcuts } from './shortcuts.js';
import { Viewport } from './viewport.js';

interface Props {
  session: Session;
  sensors: SensorLog;
  heading: ComponentChildren;
  /** Above the plots. */
  transport: ComponentChildren;
  /** Over the 3D view, which is then dimmed. */
  alert?: ComponentChildren;
  /** Over the 3D view, which stays as it is. */
  warning?: ComponentChildren;
  /** Below the program. */
  entry?: ComponentChildren;
  /** The panels. */
  children: ComponentChildren;
}

/** The layout that a recorded run and a live twin share. */
export function Workbench(props: Props): VNode {
  const { session, sensors, heading, transport, alert, warning, entry, children } = props;
  const second = session.second.value;
  return (
    <main class={`workbench ${alert ? 'dimmed' : ''} ${second ? 'comparing' : ''}`}>
      <div class="heading">
        {heading}
        <Shortcuts />
      </div>
      <ProgramPane session={session}>{entry}</ProgramPane>
      {second && <SecondProgramPane session={session} second={second} />}
      <Viewport session={session} />
      {alert}
      <div class="warnings">{warning}</div>
      <aside aria-label="Details">{children}</aside>
      <footer>
        {transport}
        <Plots session={session} sensors={sensors} />
      </footer>
    </main>
  );
}
