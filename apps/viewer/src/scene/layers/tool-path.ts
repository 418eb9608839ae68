import { lastAtMost } from '@aircut/basics';
import { tipLines, type Trace } from '@aircut/playback';
import {
  BufferAttribute,
  BufferGeometry,
  GreaterDepth,
  LineBasicMaterial,
  LineDashedMaterial,
  LineSegments,
} from 'three';
import { pause } from '../../data/api.js';
import { themeColour } from '../../theme.js';
import type { Layer } from '../layer.js';
import { colouredByLoad } from '../load-colours.js';

const MOST_SEGMENTS = 60_000;

/** Coarsens the path until it is light enough to draw on any computer. */
export async function thinned(trace: Trace): Promise<ReturnType<typeof tipLines>> {
  for (let tolerance = 0.005 * Math.max(1, trace.count / MOST_SEGMENTS); ; tolerance *= 2) {
    const lines = tipLines(trace, tolerance);
    if (lines.feeds.times.length + lines.rapids.times.length <= MOST_SEGMENTS || tolerance > 5) return lines;
    await pause();
  }
}

/** Feeds are solid and rapids dashed. What is done is strong, and what is to come is faint. */
export const toolPathLayer: Layer = ({ session, links, watch, markAsWork }) => {
  const { plan } = session;
  if (plan === undefined) return;
  void thinned(plan).then((path) => {
    for (const kind of ['feeds', 'rapids'] as const) {
      const loaded =
        kind === 'feeds' && !plan.predictedLoad.isEmpty ? colouredByLoad(plan, path.feeds) : undefined;
      const { ends, times } = loaded ?? path[kind];
      const colours = loaded && new BufferAttribute(Float32Array.from(loaded.colours), 3);
      const position = new BufferAttribute(Float32Array.from(ends), 3);
      const opacities = [0.95, session.isLive ? 0.75 : 0.4, 0.22];
      const [done, ahead, buried] = opacities.map((opacity) => {
        const style = { transparent: true, opacity, depthWrite: false };
        const material =
          kind === 'feeds'
            ? new LineBasicMaterial(style)
            : new LineDashedMaterial({ ...style, dashSize: 4, gapSize: 3 });
        const lines = new LineSegments(new BufferGeometry().setAttribute('position', position), material);
        if (colours) lines.geometry.setAttribute('color', colours);
        links[session.scene.machine.tableLink].add(lines);
        return kind === 'feeds' ? lines : lines.computeLineDistances();
      });
      // Cuts lie inside the stock, so they show faintly through it, unless there are so many that they would fog it.
      buried.material.depthFunc = GreaterDepth;
      if (kind === 'rapids' || times.length > MOST_SEGMENTS / 10) buried.removeFromParent();
      if (kind === 'feeds' && times.length > 0) markAsWork(done, 'path');
      watch(() => {
        const vertexColors = colours !== undefined && session.showsLoad.value;
        for (const { material } of [done, ahead, buried]) {
          material.setValues({ vertexColors, color: vertexColors ? 'white' : themeColour(kind) });
          material.needsUpdate = true;
        }
        // The colours are there to be read, so they show more strongly ahead and through the stock.
        if (colours)
          [ahead.material.opacity, buried.material.opacity] = vertexColors ? [0.9, 0.75] : opacities.slice(1);
      });
      watch(() => {
        const passed = session.isLive ? 0 : 2 * (lastAtMost(times, session.time.value) + 1);
        done.geometry.setDrawRange(0, passed);
        ahead.geometry.setDrawRange(passed, Infinity);
        done.visible = session.lookOf(kind) !== 'hidden';
        ahead.visible = buried.visible = session.lookOf(kind) === 'solid';
      });
    }
  });
};
