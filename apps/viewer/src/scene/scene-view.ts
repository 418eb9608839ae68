import { effect, signal } from '@preact/signals';
import { Scene, Vector3, WebGLRenderer, type Object3D } from 'three';
import type { Session } from '../session.js';
import { dispose } from './body.js';
import { CameraRig } from './camera-rig.js';
import { MachineView, type CameraMode } from './machine-view.js';
import { Picker } from './picker.js';
import { light } from './surroundings.js';

export type FirstFit = 'machine' | 'work';

/** The 3D view. Its renderer, camera and settings outlast the sessions that it shows, and it draws only after a change. */
export class SceneView {
  readonly rig: CameraRig;
  readonly picker: Picker;
  /** What the camera is fixed to. */
  readonly mode = signal<CameraMode>('machine');
  private readonly renderer = new WebGLRenderer({ antialias: true, alpha: true });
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
    this.picker = new Picker(host, this.rig, () => this.shown, redraw);
    this.world.add(this.picker.highlight);
    light(this.world, this.rig.camera);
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
      effect(() => (void this.picker.request.value, redraw())),
    );
  }

  /** The camera stays where it is, unless the machine is another, or the work is new or out of sight. */
  show(session: Session): void {
    const before = this.shown;
    if (session === before.session) return;
    const hadWork = before.workBounds() !== undefined;
    const [was, is] = [before.session, session].map(({ scene }) => JSON.stringify(scene.machine.description));
    before.stop();
    this.replaced.push(before);
    session.looks.value = new Map([...before.session.looks.peek(), ...session.looks.peek()]);
    this.shown = this.build(session, () => {
      const work = this.shown.workBounds();
      if (was !== is) this.fitFirst();
      else if (work !== undefined && !(hadWork && this.rig.sees(work))) this.fitWork();
    });
  }

  fitMachine(): void {
    this.rig.fit(this.shown.bounds(), 0.93);
  }

  fitWork(): void {
    const work = this.shown.workBounds();
    if (work === undefined) this.fitMachine();
    else this.rig.fit(work, 1.35);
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
      const { point, bodies = [] } = session.selected.value ?? {};
      // Effects run in no fixed order, and this needs the machine in its new pose.
      queueMicrotask(
        () =>
          (session.obscuring.value = point === undefined ? [] : this.inspect(new Vector3(...point), bodies)),
      );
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

  private inspect(point: Vector3, struck: readonly string[]): string[] {
    const { shown } = this;
    if (this.mode.value === 'tool') return [];
    const opaque = shown
      .bodies()
      .filter(({ name }) => shown.session.lookOf(name) === 'solid')
      .flatMap(({ meshes }) => meshes);
    shown.updateMatrixWorld(true);
    const nameOf = (mesh: Object3D): string => mesh.parent?.name ?? '';
    const inTheWay = this.rig.inspect([shown.root.localToWorld(point), shown.tip], opaque, (mesh) =>
      struck.includes(nameOf(mesh)) ? 10 : 1,
    );
    return inTheWay.map(nameOf).filter((name) => !struck.includes(name));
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
      this.picker.update();
      this.renderer.render(this.world, rig.camera);
      shown.pins.place(rig.camera);
      for (const view of this.replaced.splice(0)) view.release();
    } finally {
      this.request = 0;
    }
  }
}
