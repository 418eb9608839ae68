import {
  Color,
  DoubleSide,
  EdgesGeometry,
  FrontSide,
  Group,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshPhongMaterial,
  type BufferGeometry,
  type Material,
  type Object3D,
} from 'three';
import type { Session } from '../session.js';
import { CREASE_DEGREES } from './geometry.js';

const STRUCK = { error: '#e02424', warning: '#f0a000' };
/** Finding the edges of more vertices than this takes longer than it is worth. */
const MOST_FOR_EDGES = 300_000;

const knownEdges = new WeakMap<BufferGeometry, EdgesGeometry>();

function edgesOf(geometry: BufferGeometry): EdgesGeometry {
  const edges = knownEdges.get(geometry) ?? new EdgesGeometry(geometry, CREASE_DEGREES);
  knownEdges.set(geometry, edges);
  return edges;
}

export function dispose(root: Object3D): void {
  root.traverse((object) => {
    const { geometry, material } = object as { geometry?: BufferGeometry; material?: Material };
    geometry?.dispose();
    material?.dispose();
  });
  root.removeFromParent();
}

/** A named solid with its edges, which can be ghosted, hidden, or shown as struck. */
export class Body extends Group {
  readonly surface = new MeshPhongMaterial({
    specular: '#2c2c2c',
    shininess: 45,
    side: DoubleSide,
    polygonOffset: true,
    polygonOffsetFactor: 1,
    polygonOffsetUnits: 1,
  });
  private readonly outline = new LineBasicMaterial({ transparent: true });
  /** The cell of the grid that it was drawn from, if it is cut stock. */
  cell: number | undefined;

  constructor(
    name: string,
    readonly colour: string,
    geometries: readonly BufferGeometry[],
  ) {
    super();
    this.name = name;
    for (const geometry of geometries) {
      this.add(new Mesh(geometry, this.surface));
      if (geometry.getAttribute('position').count < MOST_FOR_EDGES)
        this.add(new LineSegments(edgesOf(geometry), this.outline));
    }
  }

  get meshes(): Mesh[] {
    return this.children.filter((child): child is Mesh => child instanceof Mesh);
  }

  get isGhost(): boolean {
    return this.surface.transparent;
  }

  /** For a body that changes too often to find its edges. Colours at its vertices win over its own. */
  reshape(geometry: BufferGeometry, cell: number): void {
    this.cell = cell;
    // The grid's mesh is closed. A sliver of it that rounding turns over would be shaded as a dark back face.
    this.surface.side = FrontSide;
    for (const child of this.children) (child as Mesh).geometry.dispose();
    geometry.computeVertexNormals();
    this.clear().add(new Mesh(geometry, this.surface));
    const vertexColors = geometry.hasAttribute('color');
    if (this.surface.vertexColors === vertexColors) return;
    Object.assign(this.surface, { vertexColors, needsUpdate: true });
  }

  /** Seen square on and with no perspective, cut stock shows its edges only by the shade of their bevels. */
  showFacets(flatShading: boolean): void {
    if (this.cell === undefined || this.surface.flatShading === flatShading) return;
    Object.assign(this.surface, { flatShading, needsUpdate: true });
  }

  /** `lookName` is the entry of the bodies panel that governs it. A struck body shows even if it was hidden. */
  paint(session: Session, lookName = this.name): void {
    const strikes = session.active.value.filter(({ bodies, point }) => point && bodies?.includes(this.name));
    const severity = strikes.some((finding) => finding.severity === 'error') ? 'error' : strikes[0]?.severity;
    const look = session.lookOf(lookName);
    const isInTheWay = session.obscuring.value.includes(this.name);
    const isGhost = look !== 'solid' || isInTheWay;
    this.visible = look !== 'hidden' || severity !== undefined;
    this.surface.color.set(
      this.surface.vertexColors ? 'white' : severity === undefined ? this.colour : STRUCK[severity],
    );
    if (this.surface.transparent !== isGhost) this.surface.needsUpdate = true;
    Object.assign(this.surface, {
      transparent: isGhost,
      depthWrite: !isGhost,
      opacity: isGhost ? (severity ? 0.35 : isInTheWay ? 0.03 : 0.08) : 1,
    });
    this.outline.color = isGhost ? new Color('#7d8894') : this.surface.color.clone().multiplyScalar(0.14);
    this.outline.opacity = isGhost ? 0.4 : 0.75;
  }
}
