import { fallsOf } from '@aircut/playback';
import { originOfSolids } from '@aircut/scene';
import { BufferAttribute, Group } from 'three';
import { deviationColours } from '../../stock/deviation-colours.js';
import { Body } from '../body.js';
import { FallingBody } from '../falling-body.js';
import { meshGeometry, solidGeometry } from '../geometry.js';
import type { Layer } from '../layer.js';
import { COLOURS } from './solids.js';

/** The stock as it is at this instant, and the pieces that have come off it. */
export const stockLayer: Layer = ({ session, links, watch, markAsWork }) => {
  const { scene, stock: view } = session;
  const trace = session.plan ?? session.trace;
  const { stock, part } = scene.setup ?? {};
  if (stock === undefined) return;
  const uncut = new Body('stock', COLOURS.stock, [solidGeometry(stock, scene)]);
  uncut.position.fromArray(originOfSolids(scene, stock.offset) ?? [0, 0, 0]);
  markAsWork(uncut, 'piece');
  const cut = new Body('stock', COLOURS.stock, []);
  const slide = stock.clamped === false ? trace.movedBodies.find(({ name }) => name === 'stock') : undefined;
  const whole = new FallingBody(new Group().add(uncut, cut), slide);
  const pieces = fallsOf(scene, trace).map((moved) => {
    const body = new Body('loose piece', COLOURS.loose, []);
    return { moved, body, fall: new FallingBody(body, moved) };
  });
  links[scene.machine.tableLink].add(whole, ...pieces.map(({ fall }) => fall));

  watch(() => view.show(session.planTime.value ?? -Infinity));
  watch(() => {
    const frame = view.frame.value;
    if (frame === undefined) return;
    const geometry = meshGeometry(frame.mesh);
    if (frame.deviation && part)
      geometry.setAttribute(
        'color',
        new BufferAttribute(deviationColours(frame.deviation, part.tolerance), 3),
      );
    cut.reshape(geometry, frame.cell);
    frame.pieces.forEach((mesh, at) => {
      if (mesh && pieces[at].body.children.length === 0)
        pieces[at].body.reshape(meshGeometry(mesh), frame.cell);
    });
  });
  watch(() => {
    const frame = view.frame.value;
    const time = session.planTime.value ?? 0;
    uncut.paint(session);
    cut.paint(session);
    (frame === undefined ? cut : uncut).visible = false;
    whole.pose(time, trace.end);
    for (const { moved, body, fall } of pieces) {
      body.paint(session, 'stock');
      const isCleared = trace.blanks.some((loaded) => loaded > moved.start && loaded <= time);
      fall.visible = frame !== undefined && frame.time >= moved.start && !isCleared;
      fall.pose(time, trace.end);
    }
  });
};
