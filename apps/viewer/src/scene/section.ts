import {
  BackSide,
  Color,
  DecrementWrapStencilOp,
  DoubleSide,
  FrontSide,
  Group,
  IncrementWrapStencilOp,
  Mesh,
  MeshBasicMaterial,
  NotEqualStencilFunc,
  Plane,
  PlaneGeometry,
  ReplaceStencilOp,
  ShaderMaterial,
  Vector3,
  type Material,
  type Object3D,
} from 'three';
import type { Body } from './body.js';
import type { MachineView } from './machine-view.js';

/** A cut through the work, square to X, Y or Z. `at` is in mm in the table's coordinates. */
export interface SectionCut {
  readonly axis: number;
  readonly at: number;
}

/** In mm. A cut that lay exactly on a face would flicker. */
const OFF_FACE = 0.001;
/** Caps are drawn after all that is opaque, and before any other transparent thing. */
const FIRST_ORDER = -100_000;
const SQUARE = new PlaneGeometry(2, 2);

const VERTEX = 'void main() { gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0); }';
const HATCHED = `
  uniform vec3 tint;
  uniform float opacity, slope;
  void main() {
    float across = mod(gl_FragCoord.x + slope * gl_FragCoord.y, 9.0);
    gl_FragColor = vec4(tint * (across < 1.5 ? 0.35 : 0.8), opacity);
    #include <colorspace_fragment>
  }`;

/**
 * Closes one mesh where the plane cuts it. A ray that meets more back faces than front faces beyond the plane began
 * inside the mesh, so the faces are counted in the stencil buffer, and a square is drawn where the count is not zero.
 */
class Cap extends Group {
  private readonly counters: Mesh[];
  private readonly square: Mesh<PlaneGeometry, ShaderMaterial>;

  constructor(
    private readonly plane: Plane,
    order: number,
  ) {
    super();
    const counting = { transparent: true, stencilWrite: true, colorWrite: false, depthTest: false };
    this.counters = [
      { side: BackSide, stencilZPass: IncrementWrapStencilOp },
      { side: FrontSide, stencilZPass: DecrementWrapStencilOp },
    ].map((pass) => {
      const material = new MeshBasicMaterial({
        ...counting,
        ...pass,
        depthWrite: false,
        clippingPlanes: [plane],
      });
      return Object.assign(new Mesh(undefined, material), { matrixAutoUpdate: false, renderOrder: order });
    });
    const material = new ShaderMaterial({
      uniforms: { tint: { value: new Color() }, opacity: { value: 1 }, slope: { value: 1 } },
      ...{ vertexShader: VERTEX, fragmentShader: HATCHED, side: DoubleSide, forceSinglePass: true },
      ...{ transparent: true, stencilWrite: true, stencilRef: 0, stencilFunc: NotEqualStencilFunc },
      ...{ stencilZFail: ReplaceStencilOp, stencilZPass: ReplaceStencilOp, polygonOffset: true },
    });
    this.square = Object.assign(new Mesh(SQUARE, material), { renderOrder: order + 1 });
    this.add(...this.counters, this.square);
  }

  close(body: Body, { geometry, matrixWorld }: Mesh): void {
    const { plane, square } = this;
    if (geometry.boundingSphere === null) geometry.computeBoundingSphere();
    const sphere = geometry.boundingSphere?.clone().applyMatrix4(matrixWorld);
    this.visible = sphere !== undefined && plane.intersectsSphere(sphere);
    if (sphere === undefined) return;
    for (const counter of this.counters) {
      counter.geometry = geometry;
      counter.matrix.copy(matrixWorld);
    }
    plane.projectPoint(sphere.center, square.position);
    square.quaternion.setFromUnitVectors(new Vector3(0, 0, 1), plane.normal);
    square.scale.setScalar(sphere.radius);
    const { uniforms } = square.material;
    (uniforms.tint.value as Color).set(body.colour);
    uniforms.opacity.value = body.isGhost ? 0.45 : 1;
    uniforms.slope.value = body.name === 'stock' ? -1 : 1;
    // The part's cap lies in the stock's, and shows over it.
    const offset = body.name === 'part' ? 0 : 1;
    square.material.setValues({
      depthWrite: !body.isGhost,
      polygonOffsetFactor: offset,
      polygonOffsetUnits: 4 * offset,
    });
    this.updateMatrixWorld(true);
  }
}

/** Cuts away what stands on the table on the camera's side of a plane, and caps the solids that it cuts. */
export class Section extends Group {
  /** In the world's coordinates, facing what is kept. Undefined while there is no section. */
  plane: Plane | undefined;
  private readonly planes = [new Plane()];
  private readonly caps: Cap[] = [];

  update(view: MachineView, cut: SectionCut | undefined, eye: Vector3): void {
    const { planes, caps } = this;
    if (cut === undefined && this.plane === undefined) return;
    this.plane = cut && new Plane(new Vector3().setComponent(cut.axis, 1), -cut.at);
    this.plane?.applyMatrix4(view.table.matrixWorld);
    if (this.plane !== undefined && this.plane.distanceToPoint(eye) > 0) this.plane.negate();
    if (this.plane !== undefined) planes[0].set(this.plane.normal, this.plane.constant - OFF_FACE);

    const onTable = view.onTable();
    const clip = (object: Object3D): void => {
      const { material } = object as { material?: Material };
      if (material !== undefined) material.clippingPlanes = cut === undefined ? null : planes;
    };
    for (const object of onTable) object.traverse(clip);
    const solids = (cut === undefined ? [] : view.bodies())
      .filter((body) => body.surface.clippingPlanes === planes && (!body.isGhost || body.name === 'part'))
      .sort((a, b) => Number(a.name === 'part') - Number(b.name === 'part'))
      .flatMap((body) => body.meshes.map((mesh) => ({ body, mesh })));
    while (caps.length < solids.length) {
      caps.push(new Cap(planes[0], FIRST_ORDER + 2 * caps.length));
      this.add(caps[caps.length - 1]);
    }
    for (const cap of caps) cap.visible = false;
    solids.forEach(({ body, mesh }, at) => caps[at].close(body, mesh));
  }
}
