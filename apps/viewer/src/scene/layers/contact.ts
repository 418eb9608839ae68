import { add } from '@aircut/geometry';
import { originOfSolids } from '@aircut/scene';
import { Vector3 } from 'three';
import type { Layer } from '../layer.js';

/** Marks the contact with a ring and a label, so that it does not depend on colour alone. */
export const contactLayer: Layer = ({ session, links, watch, pin }) => {
  const marker = document.createElement('div');
  const label = marker.appendChild(document.createElement('span'));
  watch(() => {
    const finding = session.active.value.find(({ point, place }) => point ?? place);
    marker.className = `contact ${finding?.severity}`;
    label.textContent =
      finding?.kind === 'near-miss'
        ? `${finding.bodies?.join(' to ')}: ${finding.distance} mm`
        : (finding?.message ?? '');
    if (finding?.place === undefined) return pin(marker, finding?.point && new Vector3(...finding.point));
    const origin = originOfSolids(session.scene, finding.offset ?? 'G54') ?? [0, 0, 0];
    pin(marker, new Vector3(...add(finding.place, origin)), links[session.scene.machine.tableLink]);
  });
};
