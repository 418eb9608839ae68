import { clamp, round } from '@aircut/basics';
import { MotionKind, type Joint } from '@aircut/machine';
import type { Frame } from '@aircut/playback';
import { lengthInUnits, type Units } from '@aircut/verify';
import type { VNode } from 'preact';
import { Icon } from '../components/icon.js';
import { fixed } from '../format.js';
import type { Session } from '../session.js';
import { Panel } from './panel.js';
import { TurnedFrameReadout } from './turned-frame.js';

function Travel({ joint, value, units }: { joint: Joint; value: number; units: Units }): VNode | null {
  const { min, max, isRotary } = joint;
  if (value < min - 1e-6 || value > max + 1e-6)
    return (
      <span class="error" title="Past its limit">
        <Icon name="error" />
      </span>
    );
  if (!Number.isFinite(min + value)) return null;
  return (
    <span
      class="travel"
      title={`Travel ${[min, max].map((end) => (isRotary ? end : lengthInUnits(end, units))).join(' to ')}`}
    >
      <i style={{ left: `${100 * clamp((value - min) / (max - min), 0, 1)}%` }} />
    </span>
  );
}

/** A real control's own word comes first, though the tool that is drawn may be the program's. */
function toolText({ tool, reportedTool }: Frame, isReal: boolean, units: Units): string {
  const named = reportedTool === '0' ? 'none' : reportedTool;
  if (tool === null) return named ?? (isReal ? 'unknown' : 'none');
  const described = `${tool.id} · Ø${lengthInUnits(tool.diameter, units)} ${tool.shape}`;
  return named === null || named === tool.id ? described : `${named}, drawn as ${described}`;
}

function spindleText({ spindleSpeed, isSpindleKnown }: Frame): string {
  if (!isSpindleKnown) return 'unknown';
  if (spindleSpeed === 0) return 'stopped';
  return `${round(Math.abs(spindleSpeed), 1)} rpm ${spindleSpeed > 0 ? 'CW' : 'CCW'}`;
}

/** A live twin may know that its machine is real, and its spindle unknown, before its trace has any sample. */
export function AxesPanel({
  session,
  isSpindleKnown = true,
  isUnheard = false,
}: {
  session: Session;
  isSpindleKnown?: boolean;
  isUnheard?: boolean;
}): VNode {
  if (isUnheard)
    return (
      <Panel title="Axes">
        <p class="quiet">The machine has not reported its position.</p>
      </Panel>
    );
  const frame = session.frame.value;
  const { pose, tip, offset, feed, kind } = frame;
  const units = session.scene.setup?.units;
  const isInch = units === 'inch';
  const length = (mm: number): string => fixed(lengthInUnits(mm, units), isInch ? 4 : 3);
  const speed = isInch ? `${fixed(lengthInUnits(feed, units), 1)} in/min` : `${fixed(feed, 0)} mm/min`;
  return (
    <Panel title="Axes" note={isInch ? 'inches' : undefined}>
      <table class="axes">
        <thead>
          <tr>
            <td />
            <th scope="col">Machine</th>
            <th scope="col">Tip in {offset?.name ?? 'table'}</th>
            <th scope="col">Travel</th>
          </tr>
        </thead>
        <tbody>
          {session.scene.machine.joints.map((joint, index) => (
            <tr>
              <th scope="row">{joint.name}</th>
              <td data-axis={joint.name}>{index < 3 ? length(pose[index]) : fixed(pose[index])}</td>
              <td>{index < 3 && length(tip[index] - (offset?.origin[index] ?? 0))}</td>
              <td>
                <Travel joint={joint} value={pose[index]} units={units} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <dl class="facts">
        <TurnedFrameReadout session={session} />
        <dt>Tool</dt>
        <dd>{toolText(frame, session.trace.isReal, units)}</dd>
        <dt>{kind === MotionKind.Rapid ? 'Rapid' : 'Feed'}</dt>
        <dd>{Number.isNaN(feed) ? 'unknown' : speed}</dd>
        <dt>Spindle</dt>
        <dd>{isSpindleKnown ? spindleText(frame) : 'unknown'}</dd>
      </dl>
    </Panel>
  );
}
