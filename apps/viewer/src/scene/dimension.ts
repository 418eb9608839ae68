import type { Vec3 } from '@aircut/geometry';
import { BufferGeometry, Line, LineBasicMaterial, Vector3 } from 'three';
import { themeColour } from '../theme.js';
import type { MachineView } from './machine-view.js';

/** What a measurement draws, in the table's coordinates. */
export interface DimensionMarks {
  readonly points: readonly Vec3[];
  readonly line: readonly Vec3[];
  /** It stands by the last point. */
  readonly label?: string;
}

const MOST_POINTS = 3;

/** A measurement's line, drawn over everything, with a mark on each of its points. */
export class Dimension extends Line<BufferGeometry, LineBasicMaterial> {
  private readonly marks = Array.from({ length: MOST_POINTS }, () =>
    Object.assign(document.createElement('div'), { className: 'pick-mark active' }),
  );
  private readonly label = document.createElement('span');
  private drawn: DimensionMarks | undefined;

  constructor() {
    super(new BufferGeometry(), new LineBasicMaterial({ transparent: true, depthTest: false }));
    Object.assign(this, { matrixAutoUpdate: false, frustumCulled: false, renderOrder: 1, visible: false });
  }

  update(view: MachineView, shown: DimensionMarks | undefined): void {
    if (shown === undefined && this.drawn === undefined) return;
    const { points = [], line = [], label } = shown ?? {};
    this.visible = line.length > 0;
    this.matrix.copy(view.table.matrixWorld);
    this.updateMatrixWorld(true);
    this.material.color.set(themeColour('overlay'));
    this.marks.forEach((mark, at) =>
      view.pins.set(mark, at < points.length ? new Vector3(...points[at]) : undefined, view.table),
    );
    if (shown === this.drawn) return;
    this.drawn = shown;
    this.geometry.dispose();
    this.geometry = new BufferGeometry().setFromPoints(line.map((point) => new Vector3(...point)));
    this.label.textContent = label ?? '';
    if (label === undefined) this.label.remove();
    else this.marks[points.length - 1].append(this.label);
  }
}
