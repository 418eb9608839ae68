import { findingInUnits, lengthText } from '@aircut/verify';
import { Vector3 } from 'three';
import { placeOnTable } from '../geometry.js';
import type { Layer } from '../layer.js';

/** Marks the contact with a ring and a label, so that it does not depend on colour alone. */
export const contactLayer: Layer = ({ session, links, watch, pin }) => {
  const marker = document.createElement('div');
  const label = marker.appendChild(document.createElement('span'));
  const units = session.scene.setup?.units;
  watch(() => {
    const finding = session.active.value.find(({ point, place }) => point ?? place);
    marker.className = `contact ${finding?.severity}`;
    label.textContent =
      finding?.kind === 'near-miss'
        ? `${finding.bodies?.join(' to ')}: ${lengthText(finding.distance ?? 0, units)}`
        : finding
          ? findingInUnits(finding, units).message
          : '';
    if (finding?.place === undefined) return pin(marker, finding?.point && new Vector3(...finding.point));
    pin(marker, placeOnTable(session.scene, finding), links[session.scene.machine.tableLink]);
  });
};
