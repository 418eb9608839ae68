import { facetCorners } from '@aircut/geometry';
import type { Face } from '@aircut/metrology';
import { signal } from '@preact/signals';
import {
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  Mesh,
  MeshBasicMaterial,
  Vector2,
  Vector3,
} from 'three';
import type { Body } from './body.js';
import type { CameraRig } from './camera-rig.js';
import type { MachineView } from './machine-view.js';
import { faceOf, hitsOn, isLeaving, pickOf, pickOnCap, type Hit, type Pick } from './pick.js';
import type { Section } from './section.js';

/** Pixels. A pointer that moves further while it is down drags the view. */
const MOST_SLIP = 4;
/** Pixels within which a pick snaps to a corner. */
const SNAP = 10;
/** Pixels from the pointer at which a corner of another body than the one under it is looked for. */
const AROUND = Array.from({ length: 8 }, (_, at) =>
  new Vector2(SNAP, 0).rotateAround(new Vector2(), ((at + 0.5) * Math.PI) / 4),
);

interface Found {
  readonly hit?: Hit;
  readonly pick: Pick;
}

export interface PickRequest {
  readonly onPick: (pick: Pick) => void;
  /** Without it, any body that is drawn solid can be picked. */
  readonly pickable?: (body: string) => boolean;
  /** Whether what would be picked is marked before the click. */
  readonly isMarked: boolean;
}

/** Turns a click on the view, or Enter at its centre, into a `Pick`. */
export class Picker {
  readonly request = signal<PickRequest | undefined>(undefined);
  /** The face under the pointer. It is placed in the world's coordinates. */
  readonly highlight = new Mesh(
    new BufferGeometry(),
    new MeshBasicMaterial({
      ...{ color: '#2f8cff', side: DoubleSide },
      ...{ transparent: true, opacity: 0.4, depthWrite: false },
    }),
  );
  private readonly mark = Object.assign(document.createElement('div'), { className: 'pick-mark' });
  private readonly listening = new AbortController();
  private highlighted: Face | undefined;
  /** From -1 to 1 across and up the view. */
  private pointer: Vector2 | undefined;

  constructor(
    private readonly host: HTMLElement,
    private readonly rig: CameraRig,
    private readonly section: Section,
    private readonly shown: () => MachineView,
    redraw: () => void,
  ) {
    Object.assign(this.highlight, { matrixAutoUpdate: false, frustumCulled: false });
    const options = { signal: this.listening.signal };
    const pointAt = (pointer: Vector2 | undefined): void => {
      this.pointer = pointer;
      if (this.request.peek()?.isMarked) redraw();
    };
    let pressed: Vector2 | undefined;
    const onDown = (event: PointerEvent): void => {
      pressed = event.isPrimary && event.button === 0 ? new Vector2(event.x, event.y) : undefined;
    };
    const onMove = (event: PointerEvent): void => {
      if (pressed && pressed.distanceTo(event) > MOST_SLIP) pressed = undefined;
      pointAt(event.buttons === 0 ? this.placeOf(event) : undefined);
    };
    const onUp = (event: PointerEvent): void => {
      if (pressed !== undefined) this.pickAt(this.placeOf(event));
      pressed = undefined;
    };
    const onKey = (event: KeyboardEvent): void => {
      if (event.key === 'Enter') this.pickAt(new Vector2());
    };
    host.addEventListener('pointerdown', onDown, options);
    host.addEventListener('pointermove', onMove, options);
    host.addEventListener('pointerup', onUp, options);
    host.addEventListener('keydown', onKey, options);
    for (const type of ['pointerleave', 'focus', 'blur'])
      host.addEventListener(type, () => pointAt(undefined), options);
  }

  /** Marks what a click would pick now. */
  update(): void {
    const view = this.shown();
    const place = this.pointer ?? (this.host.matches(':focus-visible') ? new Vector2() : undefined);
    const found = place && this.request.peek()?.isMarked ? this.find(place) : undefined;
    this.host.classList.toggle('picking', this.request.peek()?.isMarked === true);
    this.highlight.visible = found?.hit !== undefined && found.pick.kind === 'face';
    this.mark.classList.toggle('corner', found?.pick.kind === 'corner');
    view.pins.set(this.mark, found && new Vector3(...found.pick.point), view.table);
    if (found?.hit !== undefined) this.showFace(found.hit);
  }

  /** So that Enter picks. */
  focus(): void {
    this.host.focus();
  }

  dispose(): void {
    this.listening.abort();
  }

  private showFace(hit: Hit): void {
    const { highlight } = this;
    const face = faceOf(hit);
    highlight.matrix.copy(hit.object.matrixWorld);
    highlight.matrixWorldNeedsUpdate = true;
    highlight.material.clippingPlanes = hit.body.surface.clippingPlanes;
    if (face === this.highlighted) return;
    this.highlighted = face;
    const corners = face.facets.flatMap((facet) => facetCorners(hit.surface.mesh, facet).flat());
    highlight.geometry.dispose();
    highlight.geometry = new BufferGeometry().setAttribute(
      'position',
      new BufferAttribute(Float32Array.from(corners), 3),
    );
  }

  private placeOf({ x, y }: PointerEvent): Vector2 {
    const { left, top, width, height } = this.host.getBoundingClientRect();
    return new Vector2((2 * (x - left)) / width - 1, 1 - (2 * (y - top)) / height);
  }

  private pickAt(place: Vector2): void {
    const found = this.find(place);
    if (found !== undefined) this.request.peek()?.onPick(found.pick);
  }

  /** Most of the space round a corner on the outline is off the body, so a near miss still snaps to it. */
  private find(place: Vector2): Found | undefined {
    const direct = this.findAlong(place, place);
    if (direct?.pick.kind === 'corner' || direct?.pick.isOnSection || !this.request.peek()?.isMarked)
      return direct;
    const halfSize = new Vector2(this.host.clientWidth / 2, this.host.clientHeight / 2);
    for (const beside of AROUND) {
      const found = this.findAlong(beside.clone().divide(halfSize).add(place), place, direct?.pick.body);
      if (found?.pick.kind === 'corner') return found;
    }
    return direct;
  }

  /** What the ray through `aim` meets, snapped to a corner near `place`. */
  private findAlong(aim: Vector2, place: Vector2, exceptBody?: string): Found | undefined {
    const request = this.request.peek();
    if (request === undefined) return undefined;
    const view = this.shown();
    const obscuring = view.session.obscuring.peek();
    const bodies = view
      .bodies()
      .filter(({ name, isGhost }) => !obscuring.includes(name) && (request.pickable?.(name) ?? !isGhost));
    const { plane } = this.section;
    const ray = this.rig.rayThrough(aim);
    const toTable = view.table.matrixWorld.clone().invert();
    const isKept = (body: Body, point: Vector3): boolean =>
      plane === undefined || body.surface.clippingPlanes === null || plane.distanceToPoint(point) >= 0;
    const hits = hitsOn(bodies, ray).filter(({ body, point }) => isKept(body, point));
    const hit = hits.at(0);
    if (hit === undefined || hit.body.name === exceptBody) return undefined;
    const entry = plane && ray.intersectPlane(plane, new Vector3());
    // A body that the ray leaves before it has entered was cut open by the section.
    const opened = hits.find(
      (each) =>
        each.body.surface.clippingPlanes !== null &&
        each === hits.find(({ object }) => object === each.object) &&
        isLeaving(each, ray),
    );
    if (plane && entry && opened && entry.distanceTo(ray.origin) <= hit.distance)
      return { pick: pickOnCap(opened, entry, plane, toTable) };
    const halfSize = new Vector2(this.host.clientWidth / 2, this.host.clientHeight / 2);
    const pixelsTo = (corner: Vector3): number =>
      new Vector2().subVectors(corner.clone().project(this.rig.camera), place).multiply(halfSize).length();
    const snap = (corners: Vector3[]): Vector3 | undefined =>
      corners
        .filter((corner) => pixelsTo(corner) < SNAP && isKept(hit.body, corner))
        .sort((a, b) => pixelsTo(a) - pixelsTo(b))[0];
    return { hit, pick: pickOf(hit, toTable, snap) };
  }
}
