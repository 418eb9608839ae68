import { signal } from '@preact/signals';
import {
  OrthographicCamera,
  Frustum,
  Matrix4,
  PerspectiveCamera,
  Raycaster,
  Sphere,
  Vector3,
  type Box3,
  Ray,
  type Vector2,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';

export const VIEWS = {
  Iso: [0.72, -1, 0.52],
  Top: [0, -0.001, 1],
  Front: [0, -1, 0],
  Right: [1, 0, 0],
} as const;
export type ViewName = keyof typeof VIEWS;

const FIELD_OF_VIEW = 26;
const UP = new Vector3(0, 0, 1);

/** How far back the orthographic camera stands, in mm, so that it is outside any machine. */
const STAND_OFF = 20_000;
/** Smaller work is fitted as if it had this radius, in mm. */
const LEAST_RADIUS = 5;

export class CameraRig {
  /** The controls always move this one, and the orthographic camera follows it. */
  readonly eye = new PerspectiveCamera(FIELD_OF_VIEW);
  readonly controls: OrbitControls;
  readonly isOrthographic = signal(false);
  private readonly orthographic = new OrthographicCamera();

  constructor(element: HTMLElement, onChange: () => void) {
    this.eye.up.copy(UP);
    this.eye.position.fromArray(VIEWS.Iso);
    this.controls = Object.assign(new OrbitControls(this.eye, element), {
      zoomToCursor: true,
      minDistance: 2,
      maxDistance: 50_000,
    });
    this.controls.addEventListener('change', onChange);
  }

  /** The one that the picture is drawn with. */
  get camera(): PerspectiveCamera | OrthographicCamera {
    return this.isOrthographic.peek() ? this.orthographic : this.eye;
  }

  /** From what is looked at to the eye. */
  get offset(): Vector3 {
    return this.eye.position.clone().sub(this.controls.target);
  }

  /** Half of the view's height, in mm, at what is looked at. */
  private get halfHeight(): number {
    return this.offset.length() * Math.tan((FIELD_OF_VIEW * Math.PI) / 360);
  }

  resize(width: number, height: number): void {
    this.eye.aspect = width / height;
  }

  /** Keeps the depth range tight, so that edges do not flicker at any zoom. */
  prepare(): void {
    const { eye, orthographic, offset, halfHeight: top } = this;
    const distance = offset.length();
    const right = top * eye.aspect;
    Object.assign(eye, { near: distance / 30, far: distance * 3 + 10_000 });
    Object.assign(orthographic, { top, bottom: -top, right, left: -right, near: 0, far: 2 * STAND_OFF });
    orthographic.position.copy(this.controls.target).add(offset.setLength(STAND_OFF));
    orthographic.quaternion.copy(eye.quaternion);
    for (const camera of [eye, orthographic]) {
      camera.updateProjectionMatrix();
      camera.updateMatrixWorld();
    }
  }

  /** `place` runs from -1 to 1 across and up the view. */
  rayThrough(place: Vector2): Ray {
    const caster = new Raycaster();
    this.prepare();
    caster.setFromCamera(place, this.camera);
    return caster.ray;
  }

  sees(box: Box3): boolean {
    this.prepare();
    const { projectionMatrix, matrixWorldInverse } = this.camera;
    return new Frustum()
      .setFromProjectionMatrix(new Matrix4().multiplyMatrices(projectionMatrix, matrixWorldInverse))
      .intersectsBox(box);
  }

  look(view: ViewName): void {
    this.aim(this.controls.target, new Vector3(...VIEWS[view]).setLength(this.offset.length()));
  }

  fit(box: Box3, margin: number): void {
    const { center, radius } = box.getBoundingSphere(new Sphere());
    this.aim(center, this.offset.setLength(this.distanceFor(Math.max(radius, LEAST_RADIUS) * margin)));
  }

  moveTarget(target: Vector3): void {
    this.aim(target, this.offset);
  }

  /** By shares of the view's height. */
  pan(right: number, up: number): void {
    const way = new Vector3(right, up, 0)
      .multiplyScalar(2 * this.halfHeight)
      .applyQuaternion(this.eye.quaternion);
    this.moveTarget(way.add(this.controls.target));
  }

  orbit(sideways: number, upwards: number, zoom: number): void {
    const { offset } = this;
    const tilt = Math.min(Math.max(upwards, offset.angleTo(UP) - Math.PI + 0.01), offset.angleTo(UP) - 0.001);
    offset.applyAxisAngle(offset.clone().cross(UP).normalize(), tilt).applyAxisAngle(UP, sideways);
    this.aim(this.controls.target, offset.multiplyScalar(zoom));
  }

  /** Closes in on one or two points, from the nearest of the least obstructed directions. `around` is the mm shown round them. */
  inspect(points: readonly Vector3[], around: number, costOf: (ray: Ray, length: number) => number): void {
    const centre = points[0].clone().lerp(points[points.length - 1], 0.5);
    const distance = this.distanceFor(around + centre.distanceTo(points[0]));
    const heading = Math.atan2(this.offset.y, this.offset.x);
    const turned = [0, 0.4, -0.4, 0.8, -0.8, 1.2, -1.2, 1.6, -1.6, 2.3, -2.3, Math.PI].flatMap((turn) =>
      [0.35, 0.15, 0.6, 1].map(
        (rise) => new Vector3(Math.cos(heading + turn), Math.sin(heading + turn), rise),
      ),
    );
    const offsets = [this.offset, ...turned].map((offset) => offset.setLength(distance));
    const costs = offsets.map((offset) => {
      const eye = centre.clone().add(offset);
      const costTo = (point: Vector3): number =>
        costOf(new Ray(eye, point.clone().sub(eye).normalize()), eye.distanceTo(point));
      return points.reduce((sum, point) => sum + costTo(point), 0);
    });
    this.aim(centre, offsets[costs.indexOf(Math.min(...costs))]);
  }

  private distanceFor(radius: number): number {
    return radius / Math.sin((FIELD_OF_VIEW * Math.PI) / 360) / Math.min(1, this.eye.aspect);
  }

  private aim(target: Vector3, offset: Vector3): void {
    this.eye.position.copy(target).add(offset);
    this.controls.target.copy(target);
    this.controls.update();
  }
}
