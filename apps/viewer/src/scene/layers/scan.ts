import { fromBase64 } from '@aircut/basics';
import { BufferAttribute, Color } from 'three';
import { dispose } from '../body.js';
import { Dots } from '../dots.js';
import type { Layer } from '../layer.js';

export const CLOUD_COLOUR = '#5b21b6';
/** As a multiple of the map's spacing: wide enough to leave no gaps between dots. */
const DOT_SIZE = 1.5;

/** The points that a laser has seen by this instant. */
export const cloudLayer: Layer = ({ session, links, watch }) => {
  const { cloud } = session;
  const dots = new Dots(0, CLOUD_COLOUR);
  links[session.scene.machine.tableLink].add(dots);
  let position: BufferAttribute | undefined;
  let sent = { count: 0, rewrites: 0 };
  watch(() => {
    void session.revision.value;
    const { count, rewrites, points } = cloud;
    if (count === 0 || (count === sent.count && rewrites === sent.rewrites)) return;
    if (position === undefined)
      dots.geometry.setAttribute('position', (position = new BufferAttribute(points, 3)));
    const first = rewrites === sent.rewrites ? sent.count : 0;
    position.addUpdateRange(3 * first, 3 * (count - first));
    position.needsUpdate = true;
    sent = { count, rewrites };
  });
  watch(() => {
    const count = cloud.countAt(session.frame.value.time);
    dots.geometry.setDrawRange(0, count);
    dots.visible = count > 0 && session.scanShown.value === 'cloud';
  });
};

/** The chosen map of the work's surface. */
export const mapLayer: Layer = ({ session, links, watch, markAsWork }) => {
  let dots: Dots | undefined;
  watch(() => {
    if (dots !== undefined) dispose(dots);
    dots = undefined;
    const map = session.map.value;
    if (map === undefined) return;
    const shades = map.entries.map(({ colour }) => new Color(colour));
    const colours = new Float32Array(3 * map.picks.length);
    map.picks.forEach((pick, point) => shades[pick].toArray(colours, 3 * point));
    dots = new Dots(DOT_SIZE * map.spacing);
    dots.geometry
      .setAttribute('position', new BufferAttribute(new Float32Array(fromBase64(map.points).buffer), 3))
      .setAttribute('color', new BufferAttribute(colours, 3));
    links[session.scene.machine.tableLink].add(dots);
    const { part, stock } = session.scene.setup ?? {};
    if ((part ?? stock) === undefined) markAsWork(dots, 'piece');
  });
};
