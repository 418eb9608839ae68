import type { Difference } from '@aircut/compare';
import type { Trace } from '@aircut/playback';
import { Vector3 } from 'three';
import type { Layer } from '../layer.js';

/** In the table's coordinates. Undefined for a difference of the whole run, or where no position is known. */
function placeOf({ farthest, a, b }: Difference, first: Trace, second: Trace): readonly number[] | undefined {
  const tip = farthest?.b ?? (b ? second.frameAt(b.time).tip : a && first.frameAt(a.time).tip);
  return tip?.every(Number.isFinite) ? tip : undefined;
}

/** Rings the chosen difference: on B's path where the paths are farthest apart, or else where the tool is then. */
export const differenceLayer: Layer = ({ session, links, watch, pin }) => {
  const { machine } = session.scene;
  const marker = Object.assign(document.createElement('div'), { className: 'contact difference' });
  const label = marker.appendChild(document.createElement('span'));
  watch(() => {
    const [difference, second] = [session.difference.value, session.overlay.value];
    const place = difference && second && placeOf(difference, session.trace, second);
    label.textContent = difference?.message ?? '';
    if (place === undefined) return marker.isConnected ? pin(marker, undefined) : undefined;
    pin(marker, new Vector3(...place), links[machine.tableLink]);
  });
};
