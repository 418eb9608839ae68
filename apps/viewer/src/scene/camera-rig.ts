import {
  Frustum,
  Matrix4,
  PerspectiveCamera,
  Raycaster,
  Sphere,
  Vector3,
  type Box3,
  type Object3D,
  type Ray,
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
/** How much is shown around a finding, in mm. */
const SURROUNDINGS = 260;
const UP = new Vector3(0, 0, 1);

export class CameraRig {
  readonly camera = new PerspectiveCamera(FIELD_OF_VIEW);
  readonly controls: OrbitControls;

  constructor(element: HTMLElement, onChange: () => void) {
    this.camera.up.copy(UP);
    this.camera.position.fromArray(VIEWS.Iso);
    this.controls = Object.assign(new OrbitControls(this.camera, element), {
      zoomToCursor: true,
      minDistance: 2,
      maxDistance: 50_000,
    });
    this.controls.addEventListener('change', onChange);
  }

  private get offset(): Vector3 {
    return this.camera.position.clone().sub(this.controls.target);
  }

  resize(width: number, height: number): void {
    this.camera.aspect = width / height;
  }

  /** Keeps the depth range tight, so that edges do not flicker at any zoom. */
  prepare(): void {
    const distance = this.offset.length();
    Object.assign(this.camera, { near: distance / 30, far: distance * 3 + 10_000 }).updateProjectionMatrix();
    this.camera.updateMatrixWorld();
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
    this.aim(center, this.offset.setLength(this.distanceFor(radius * margin)));
  }

  moveTarget(target: Vector3): void {
    this.aim(target, this.offset);
  }

  orbit(sideways: number, upwards: number, zoom: number): void {
    const { offset } = this;
    const tilt = Math.min(Math.max(upwards, offset.angleTo(UP) - Math.PI + 0.01), offset.angleTo(UP) - 0.001);
    offset.applyAxisAngle(offset.clone().cross(UP).normalize(), tilt).applyAxisAngle(UP, sideways);
    this.aim(this.controls.target, offset.multiplyScalar(zoom));
  }

  /** Closes in on two points, from the nearest of the least obstructed directions. Gives what is still in the way. */
  inspect(
    points: readonly [Vector3, Vector3],
    obstacles: Object3D[],
    weightOf: (obstacle: Object3D) => number,
  ): Object3D[] {
    const centre = points[0].clone().lerp(points[1], 0.5);
    const distance = this.distanceFor(SURROUNDINGS + points[0].distanceTo(points[1]) / 2);
    const heading = Math.atan2(this.offset.y, this.offset.x);
    const turned = [0, 0.4, -0.4, 0.8, -0.8, 1.2, -1.2, 1.6, -1.6, 2.3, -2.3, Math.PI].flatMap((turn) =>
      [0.35, 0.15, 0.6, 1].map(
        (rise) => new Vector3(Math.cos(heading + turn), Math.sin(heading + turn), rise),
      ),
    );
    const offsets = [this.offset, ...turned].map((offset) => offset.setLength(distance));
    const blockers = (offset: Vector3): Object3D[] => {
      const eye = centre.clone().add(offset);
      const hits = points.flatMap((point) =>
        new Raycaster(
          eye,
          point.clone().sub(eye).normalize(),
          0,
          eye.distanceTo(point) - 30,
        ).intersectObjects(obstacles, false),
      );
      return [...new Set(hits.map(({ object }) => object))];
    };
    const views = offsets.map((offset) => ({ offset, inTheWay: blockers(offset) }));
    const cost = ({ inTheWay }: (typeof views)[number]): number =>
      inTheWay.reduce((sum, object) => sum + weightOf(object), 0);
    const best = views.reduce((least, view) => (cost(view) < cost(least) ? view : least));
    this.aim(centre, best.offset);
    return best.inTheWay;
  }

  private distanceFor(radius: number): number {
    return radius / Math.sin((FIELD_OF_VIEW * Math.PI) / 360) / Math.min(1, this.camera.aspect);
  }

  private aim(target: Vector3, offset: Vector3): void {
    this.camera.position.copy(target).add(offset);
    this.controls.target.copy(target);
    this.controls.update();
  }
}
