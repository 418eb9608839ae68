import { facetNormal, meshVolume, weld, type Mesh as Facets, type Vec3 } from '@aircut/geometry';
import { faceAt, type Face } from '@aircut/metrology';
import {
  DoubleSide,
  Ray,
  Vector3,
  type BufferGeometry,
  type Matrix4,
  type Mesh,
  type Object3D,
  type Plane,
} from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import type { Body } from './body.js';
import { meshGeometry } from './geometry.js';

/** A place on a body, in mm in the table's coordinates. */
export interface Pick {
  /** `stock`, `part`, or the name of a fixture or of one of the machine's bodies. */
  readonly body: string;
  readonly kind: 'corner' | 'face';
  /** The corner that it snapped to, or else the point that was clicked. */
  readonly point: Vec3;
  /** Outward. */
  readonly normal: Vec3;
  /** The middle of the bounds of a flat face, or the middle of a round wall's axis. */
  readonly centre: Vec3;
  /** Of a round wall. */
  readonly round?: { readonly axis: Vec3; readonly diameter: number };
  /** Of the cut stock: the cell of its grid, and where the point was before the stock slid or fell. */
  readonly grid?: { readonly cell: number; readonly point: Vec3 };
  /** It is on the cap of a section, which is no face of the body. */
  readonly isOnSection?: boolean;
}

/** Where a ray meets a body. The ray and the point are in the world's coordinates. */
export interface Hit {
  readonly body: Body;
  readonly object: Object3D;
  readonly surface: Surface;
  readonly facet: number;
  readonly point: Vector3;
  readonly distance: number;
}

/** A model's vertices lie within this many mm of its true faces, though an STL file has rounded them. */
const ON_MODEL = 0.003;
/** The same for the cut stock, in cells. */
const ON_GRID = 0.05;

/** A drawn geometry, made ready for rays and for finding its faces. */
class Surface {
  readonly mesh: Facets;
  readonly tree: MeshBVH;
  private readonly faces = new Map<number, Face>();

  constructor(geometry: BufferGeometry) {
    const { array } = geometry.getAttribute('position');
    const mesh = geometry.index
      ? { vertices: Float64Array.from(array), triangles: Uint32Array.from(geometry.index.array) }
      : // The seam of a turned solid is open by a rounding error.
        weld(Float64Array.from(array, (value) => Math.round(value * 1e5) / 1e5));
    const isInsideOut = mesh.triangles.length > 0 && meshVolume(mesh) < 0;
    this.mesh = isInsideOut ? { ...mesh, triangles: mesh.triangles.toReversed() } : mesh;
    this.tree = new MeshBVH(meshGeometry(this.mesh), { indirect: true });
  }

  faceAt(facet: number, tolerance: number): Face {
    const known = this.faces.get(facet);
    if (known !== undefined) return known;
    const face = faceAt(this.mesh, facet, tolerance);
    for (const each of face.facets) this.faces.set(each, face);
    return face;
  }
}

const surfaces = new WeakMap<BufferGeometry, Surface>();

/** Every place at which a ray passes through the surfaces of some bodies, the nearest first. */
export function hitsOn(bodies: readonly Body[], ray: Ray, far = Infinity): Hit[] {
  const hitsOnMesh = (body: Body, object: Mesh): Hit[] => {
    const { geometry, matrixWorld } = object;
    const local = new Ray().copy(ray).applyMatrix4(matrixWorld.clone().invert());
    if (geometry.boundingBox === null) geometry.computeBoundingBox();
    const box = geometry.boundingBox;
    if (box === null || !local.intersectsBox(box) || box.distanceToPoint(local.origin) > far) return [];
    const surface = surfaces.get(geometry) ?? new Surface(geometry);
    surfaces.set(geometry, surface);
    return surface.tree.raycast(local, DoubleSide, 0, far).map(({ point, distance, faceIndex }) => ({
      ...{ body, object, surface, distance },
      facet: faceIndex ?? 0,
      point: point.applyMatrix4(matrixWorld),
    }));
  };
  return bodies
    .flatMap((body) => body.meshes.flatMap((mesh) => hitsOnMesh(body, mesh)))
    .sort((a, b) => a.distance - b.distance);
}

export function faceOf({ body, surface, facet }: Hit): Face {
  return surface.faceAt(facet, body.cell === undefined ? ON_MODEL : ON_GRID * body.cell);
}

function gridOf({ body: { cell }, object, point }: Hit): Pick['grid'] {
  return cell === undefined ? undefined : { cell, point: object.worldToLocal(point.clone()).toArray() };
}

/** Whether the ray comes out of the body there. */
export function isLeaving({ object, surface, facet }: Hit, ray: Ray): boolean {
  return (
    new Vector3(...facetNormal(surface.mesh, facet))
      .transformDirection(object.matrixWorld)
      .dot(ray.direction) > 0
  );
}

/** The point of a section's cap at which a ray entered the body that it leaves at `exit`. */
export function pickOnCap(exit: Hit, entry: Vector3, { normal }: Plane, worldToTable: Matrix4): Pick {
  const point = entry.clone().applyMatrix4(worldToTable).toArray();
  return {
    ...{ body: exit.body.name, kind: 'face', point, centre: point, isOnSection: true },
    normal: normal.clone().negate().transformDirection(worldToTable).toArray(),
    grid: gridOf({ ...exit, point: entry }),
  };
}

/** `snap` chooses among the face's corners, which it is given in the world's coordinates. */
export function pickOf(
  hit: Hit,
  worldToTable: Matrix4,
  snap: (corners: Vector3[]) => Vector3 | undefined,
): Pick {
  const { body, object, surface, facet } = hit;
  const { centre, direction, diameter, corners } = faceOf(hit);
  const toTable = worldToTable.clone().multiply(object.matrixWorld);
  const turned = (way: Vec3): Vec3 => new Vector3(...way).transformDirection(toTable).toArray();
  // The grid bevels the cut stock's edges, so its corners are not the real ones.
  const corner =
    body.cell === undefined
      ? snap(corners.map((each) => object.localToWorld(new Vector3(...each))))
      : undefined;
  return {
    body: body.name,
    kind: corner === undefined ? 'face' : 'corner',
    point: (corner ?? hit.point).clone().applyMatrix4(worldToTable).toArray(),
    normal: turned(diameter === undefined ? direction : facetNormal(surface.mesh, facet)),
    centre: new Vector3(...centre).applyMatrix4(toTable).toArray(),
    round: diameter === undefined ? undefined : { axis: turned(direction), diameter },
    grid: gridOf(hit),
  };
}
