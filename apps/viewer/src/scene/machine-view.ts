import { Kinematics } from '@aircut/machine';
import type { Finding } from '@aircut/twin';
import { effect, type ReadonlySignal } from '@preact/signals';
import { Box3, Group, Matrix4, Mesh, Vector3, type Object3D } from 'three';
import type { Session } from '../session.js';
import { Body, dispose } from './body.js';
import { placeOnTable, toMatrix } from './geometry.js';
import type { WorkRank } from './layer.js';
import { LAYERS } from './layers/index.js';
import { Pins } from './pins.js';
import { floorUnder } from './surroundings.js';

export type CameraMode = 'machine' | 'tool' | 'part';

/** Stands a machine upright. One whose spindle lies level gets it pointing to the right. */
function upright(up: Vector3): Matrix4 {
  const level = Math.abs(up.z) > 0.9 ? new Vector3(1, 0, 0) : new Vector3(0, 0, 1);
  const back = up.clone().cross(level).normalize();
  return new Matrix4().makeBasis(back.clone().cross(up), back, up).transpose();
}

const posedGroup = (): Group => Object.assign(new Group(), { matrixAutoUpdate: false });

/** All that one session draws: its machine, posed at the instant shown, with the layers on its links. */
export class MachineView extends Group {
  /** Holds the machine's fixed coordinates. */
  readonly root = posedGroup();
  readonly table: Group;
  readonly pins: Pins;
  private readonly links: Group[];
  private readonly work: Record<WorkRank, Object3D[]> = { piece: [], path: [], fixture: [] };
  private readonly pose: Float64Array;
  private readonly stops: (() => void)[] = [];
  private isStopped = false;

  constructor(
    readonly session: Session,
    host: HTMLElement,
    mode: ReadonlySignal<CameraMode>,
    private readonly onChange: () => void,
  ) {
    super();
    const { machine } = session.scene;
    this.links = [...machine.joints, undefined].map(posedGroup);
    this.table = this.links[machine.tableLink];
    this.pose = machine.home.slice();
    this.pins = new Pins(host);
    this.add(this.root.add(...this.links));
    this.poseMachine(mode);
    for (const layer of LAYERS)
      layer({
        session,
        links: this.links,
        watch: (update) => this.watch(update),
        markAsWork: (object, rank) => this.work[rank].push(object),
        pin: (element, point, link = this.root) => this.pins.set(element, point, link),
      });
    const floor = floorUnder(this.bounds());
    this.add(floor);
    this.watch(() => (floor.visible = mode.value !== 'part'));
  }

  /** The tool's tip, in the world's coordinates. */
  get tip(): Vector3 {
    const { trace, frame } = this.session;
    return this.table.localToWorld(new Vector3(...trace.tipFor(this.pose, frame.peek())));
  }

  /** Those that are drawn. */
  bodies(): Body[] {
    const bodies: Body[] = [];
    this.root.traverseVisible((object) => void (object instanceof Body && bodies.push(object)));
    return bodies;
  }

  bounds(): Box3 {
    const bounds = new Box3();
    this.updateMatrixWorld(true);
    this.root.traverseVisible((object) => void (object instanceof Mesh && bounds.expandByObject(object)));
    return bounds.isEmpty() ? bounds.setFromCenterAndSize(new Vector3(), new Vector3(500, 500, 500)) : bounds;
  }

  /** What stands on the table, without the machine's own bodies and the tool. */
  onTable(): Object3D[] {
    const { bodies } = this.session.scene.machine.description;
    return this.table.children.filter(({ name }) => !Object.hasOwn(bodies, name));
  }

  /** The bounds, in the table's coordinates, of the stock and the part; without them, of the path; or else of the fixtures. */
  workOnTable(): Box3 | undefined {
    this.updateMatrixWorld(true);
    const toTable = this.table.matrixWorld.clone().invert();
    const boundsOf = (objects: Object3D[]): Box3 => {
      const bounds = new Box3();
      const take = (object: Object3D): void => {
        const { geometry } = object as Partial<Mesh>;
        if (geometry?.boundingBox === null) geometry.computeBoundingBox();
        if (geometry?.boundingBox)
          bounds.union(
            geometry.boundingBox.clone().applyMatrix4(toTable.clone().multiply(object.matrixWorld)),
          );
      };
      for (const object of objects) object.traverse(take);
      return bounds;
    };
    return Object.values(this.work)
      .map(boundsOf)
      .find((box) => !box.isEmpty());
  }

  /** The same, in the world's coordinates. */
  workBounds(): Box3 | undefined {
    return this.workOnTable()?.applyMatrix4(this.table.matrixWorld);
  }

  /** What must be seen of a finding, in the world's coordinates: its place, or its contact and the tool's tip. */
  pointsOf(finding: Finding): Vector3[] {
    this.updateMatrixWorld(true);
    const place = placeOnTable(this.session.scene, finding);
    if (finding.point !== undefined) return [this.root.localToWorld(new Vector3(...finding.point)), this.tip];
    return place === undefined ? [] : [this.table.localToWorld(place)];
  }

  watch(update: () => void): void {
    if (!this.isStopped) this.stops.push(effect(() => (update(), this.onChange())));
  }

  /** It changes no more, but keeps what it has on the graphics card until `release`. */
  stop(): void {
    this.isStopped = true;
    for (const stop of this.stops) stop();
    this.session.stock.dispose();
    this.pins.dispose();
    this.removeFromParent();
  }

  release(): void {
    dispose(this);
  }

  private poseMachine(mode: ReadonlySignal<CameraMode>): void {
    const { pose, root, session } = this;
    const { machine } = session.scene;
    const kinematics = new Kinematics(machine);
    const standing = upright(new Vector3(...machine.description.up).normalize());
    this.watch(() => {
      // An axis whose position is unknown is drawn where it was last seen.
      session.frame.value.pose.forEach((value, joint) => Number.isNaN(value) || (pose[joint] = value));
      kinematics.pose(pose).forEach((link, index) => toMatrix(link, this.links[index].matrix));
      root.matrix.copy(standing);
      if (mode.value === 'part') root.matrix.multiply(this.table.matrix.clone().invert());
      root.updateMatrixWorld(true);
    });
  }
}
