import type { Laser } from '@aircut/machine';
import { profilesOf } from '@aircut/simulation';
import { lengthInUnits } from '@aircut/verify';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { isReader } from '../data/access.js';
import type { LiveTwin } from '../data/live-twin.js';
import { fixed, formatInstant } from '../format.js';
import { unitName } from '../measure/figures.js';
import { Panel } from './panel.js';

/** The measuring field as the sensor faces it, with a dot for each x, y, z that was seen. SVG's Y runs down. */
function Field({ laser, points }: { laser: Laser; points: Float64Array }): VNode {
  const { near, far } = laser.field;
  const width = Math.max(near.width, far.width);
  let dots = '';
  for (let at = 0; at < points.length; at += 3) dots += `M${fixed(points[at])} ${fixed(-points[at + 2])}h0`;
  return (
    <svg
      role="img"
      aria-label="The newest profile"
      viewBox={`${-width / 2} ${-near.z} ${width} ${near.z - far.z}`}
      preserveAspectRatio="none"
    >
      <path
        class="field"
        d={`M${-near.width / 2} ${-near.z}h${near.width}L${far.width / 2} ${-far.z}h${-far.width}z`}
      />
      <path class="dots" d={dots} />
    </svg>
  );
}

/** `read` is missing for a real machine, which is only watched. */
export function ProfilePanel({ twin, read }: { twin: LiveTwin; read?: () => void }): VNode | null {
  const { tool, activity } = twin.state.value;
  const [laser, event] = [tool?.sensor, twin.profiles.value];
  const profile = useMemo(
    () => laser && event && [...profilesOf(event, twin.session.scene.machine, laser)].at(-1),
    [laser, event],
  );
  if (laser === undefined) return null;
  const points = profile?.points ?? new Float64Array();
  const { near, far } = laser.field;
  const units = twin.session.scene.setup?.units;
  const size = (mm: number): string => fixed(lengthInUnits(mm, units), units === 'inch' ? 2 : 0);
  return (
    <Panel
      title="Profile"
      note={
        profile
          ? `${points.length / 3} of ${laser.points} rays, at ${formatInstant(profile.time)}`
          : 'none yet'
      }
    >
      <div class="profile">
        <Field laser={laser} points={points} />
        <span class="quiet">{`Field ${size(far.width)} ${unitName(units)} wide, Z ${size(far.z)} to ${size(near.z)}`}</span>
        {read && (
          <button
            type="button"
            disabled={activity !== 'idle' || !twin.isConnected.value || isReader.value}
            onClick={read}
          >
            Read
          </button>
        )}
      </div>
    </Panel>
  );
}
