import type { Finding } from '@aircut/twin';
import { signal } from '@preact/signals';
import { Scene, Vector3, WebGLRenderer, type Box3 } from 'three';
import type { Session } from '../session.js';
import { dispose } from './body.js';
import { CameraRig } from './camera-rig.js';
import { Dimension, type DimensionMarks } from './dimension.js';
import { MachineView, type CameraMode } from './machine-view.js';
import { AROUND_FINDING, obscuringBodies } from './obscuring.js';
import { hitsOn, type Pick } from './pick.js';
import { Picker } from './picker.js';
import { Section, type SectionCut } from './section.js';
import { light } from './surroundings.js';

export type FirstFit = 'machine' | 'work';

/** How much is shown around a contact, and at most around a place on the work, in mm. */
const SURROUNDINGS = { contact: 260, place: 80 };

const isMuchAlike = (a: Box3, b: Box3): boolean =>
  Math.max(a.min.distanceTo(b.min), a.max.distanceTo(b.max)) < 0.2 * a.min.distanceTo(a.max);

/** The 3D view. Its renderer, camera and settings outlast the sessions that it shows, and it draws only after a change. */
export class SceneView {
  readonly rig: CameraRig;
  readonly picker: Picker;
  /** What the camera is fixed to. */
  readonly mode = signal<CameraMode>('machine');
  readonly section = signal<SectionCut | undefined>(undefined);
  readonly marks = signal<DimensionMarks | undefined>(undefined);
  /** Whether what hides the work turns transparent. */
  readonly seesThrough = signal(true);
  private readonly caps = new Section();
  private readonly dimension = new Dimension();
  private readonly renderer = new WebGLRenderer({ antialias: true, alpha: true, stencil: true });
  private readonly world = new Scene();
  private shown: MachineView;
  /** They are released after the next picture, which can then use their compiled shaders. */
  private readonly replaced: MachineView[] = [];
  private readonly stops: (() => void)[] = [];
  private request = 0;

  constructor(
    private readonly host: HTMLElement,
    session: Session,
    private readonly firstFit: FirstFit,
  ) {
    const redraw = (): void => this.invalidate();
    host.append(this.renderer.domElement);
    this.rig = new CameraRig(this.renderer.domElement, redraw);
    this.picker = new Picker(host, this.rig, this.caps, () => this.shown, redraw);
    this.world.add(this.picker.highlight, this.caps, this.dimension);
    this.renderer.localClippingEnabled = true;
    light(this.world, this.rig.eye);
    this.resize();
    // The path is added in a microtask, and it may be all the work that there is.
    this.shown = this.build(session, () => this.fitFirst());

    const observer = new ResizeObserver(() => {
      this.resize();
      // A canvas is blank once it is resized.
      this.draw();
    });
    observer.observe(host);
    this.stops.push(
      () => observer.disconnect(),
      ...[this.picker.request, this.section, this.marks, this.seesThrough, this.rig.isOrthographic].map(
        (setting) => setting.subscribe(redraw),
      ),
    );
  }

  /** The camera stays where it is, unless the machine is another, or the work is new, much changed or out of sight. */
  show(session: Session): void {
    const before = this.shown;
    if (session === before.session) return;
    const had = before.workBounds();
    const [was, is] = [before.session, session].map(({ scene }) => JSON.stringify(scene.machine.description));
    before.stop();
    this.replaced.push(before);
    session.looks.value = new Map([...before.session.looks.peek(), ...session.looks.peek()]);
    this.shown = this.build(session, () => {
      const work = this.shown.workBounds();
      if (was !== is) this.fitFirst();
      else if (work !== undefined && !(had && isMuchAlike(had, work) && this.rig.sees(work))) this.fitWork();
    });
  }

  fitMachine(): void {
    this.rig.fit(this.shown.bounds(), 0.93);
  }

  fitWork(): void {
    const work = this.shown.workBounds();
    if (work === undefined) this.fitMachine();
    else this.rig.fit(work, 1.15);
  }

  /** The table may have carried the work out of the picture since the camera was aimed. */
  keepWorkInSight(): void {
    const work = this.shown.workBounds();
    if (work !== undefined && !this.rig.sees(work)) this.fitWork();
  }

  /** Goes to the move that cut a place on the stock. The table may then stand elsewhere, so the camera goes with it. */
  async showCut({ body, point, grid }: Pick): Promise<void> {
    if (body !== 'stock' || grid === undefined) return;
    const { table, session } = this.shown;
    const before = table.localToWorld(new Vector3(...point));
    await session.showCut(grid.point);
    const shift = table.localToWorld(new Vector3(...point)).sub(before);
    this.rig.moveTarget(shift.add(this.rig.controls.target));
  }

  /** Where the work begins and ends along an axis of the table. */
  workRange(axis: number): [number, number] {
    const work = this.shown.workOnTable();
    return work ? [work.min.getComponent(axis), work.max.getComponent(axis)] : [-100, 100];
  }

  /** Cuts through the selected finding, or else the middle of the work. With no axis, it takes the one that faces the camera most. */
  sectionAcross(axis = this.facingAxis()): void {
    const { table, session } = this.shown;
    const finding = session.selected.peek();
    const point = finding && this.shown.pointsOf(finding).at(0);
    const [least, most] = this.workRange(axis);
    this.section.value = {
      axis,
      at: point ? table.worldToLocal(point).getComponent(axis) : (least + most) / 2,
    };
  }

  dispose(): void {
    for (const stop of this.stops) stop();
    this.shown.stop();
    for (const view of [this.shown, ...this.replaced]) view.release();
    cancelAnimationFrame(this.request);
    // No later change may ask for a picture.
    this.request = -1;
    this.picker.dispose();
    this.rig.controls.dispose();
    dispose(this.world);
    this.renderer.dispose();
    this.renderer.forceContextLoss();
    this.host.replaceChildren();
  }

  private build(session: Session, fit: () => void): MachineView {
    const view = new MachineView(session, this.host, this.mode, () => this.invalidate());
    this.world.add(view);
    queueMicrotask(fit);
    view.watch(() => {
      const finding = session.selected.value;
      // Effects run in no fixed order, and this needs the machine in its new pose.
      if (finding !== undefined) queueMicrotask(() => this.inspect(finding));
    });
    return view;
  }

  private fitFirst(): void {
    const { scene, plan, maps } = this.shown.session;
    // A plain machine is a bare table and spindle, with nothing to see but the work.
    const hasMore = Object.keys(scene.machine.description.bodies).length > 2 || plan === undefined;
    if (this.firstFit === 'machine' && hasMore && maps.length === 0) this.fitMachine();
    else this.fitWork();
  }

  private facingAxis(): number {
    const toTable = this.shown.table.matrixWorld.clone().invert();
    const shares = this.rig.offset.transformDirection(toTable).toArray().map(Math.abs);
    return shares.indexOf(Math.max(...shares));
  }

  private inspect(finding: Finding): void {
    const { shown } = this;
    const points = shown.pointsOf(finding);
    if (points.length === 0 || this.mode.peek() === 'tool') return;
    const opaque = shown.bodies().filter(({ name }) => shown.session.lookOf(name) === 'solid');
    const size = shown.workOnTable()?.getSize(new Vector3()).length() ?? Infinity;
    const around = finding.point ? SURROUNDINGS.contact : Math.min(SURROUNDINGS.place, 0.6 * size);
    this.rig.inspect(points, around, (ray, length) => {
      const inTheWay = new Set(hitsOn(opaque, ray, length - AROUND_FINDING).map(({ body }) => body.name));
      // Any other body turns transparent, so it matters less.
      return [...inTheWay].reduce((cost, name) => cost + (finding.bodies?.includes(name) ? 10 : 1), 0);
    });
  }

  private resize(): void {
    const [width, height] = [Math.max(1, this.host.clientWidth), Math.max(1, this.host.clientHeight)];
    this.renderer.setPixelRatio(Math.min(2, devicePixelRatio));
    this.renderer.setSize(width, height, false);
    this.rig.resize(width, height);
  }

  private invalidate(): void {
    this.request ||= requestAnimationFrame(() => this.draw());
  }

  /** What it changes as it prepares the picture asks for no other. */
  private draw(): void {
    const { rig, shown } = this;
    cancelAnimationFrame(this.request);
    this.request = -1;
    try {
      shown.updateMatrixWorld(true);
      if (this.mode.peek() === 'tool') rig.moveTarget(shown.tip);
      rig.prepare();
      const obscuring = this.seesThrough.peek() ? obscuringBodies(shown, rig) : [];
      if (obscuring.join() !== shown.session.obscuring.peek().join())
        shown.session.obscuring.value = obscuring;
      for (const body of shown.bodies()) body.showFacets(rig.isOrthographic.peek());
      this.caps.update(shown, this.section.peek(), rig.camera.position);
      this.dimension.update(shown, this.marks.peek());
      this.picker.update();
      this.renderer.render(this.world, rig.camera);
      shown.pins.place(rig.camera);
      for (const view of this.replaced.splice(0)) view.release();
    } finally {
      this.request = 0;
    }
  }
}
