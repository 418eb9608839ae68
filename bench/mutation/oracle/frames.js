// Forward kinematics from the machine's description alone, with three.js's matrices.
import { Matrix4, Vector3 } from 'three';

const RADIANS = Math.PI / 180;

export class Frames {
  /** `axes` gives the order of a pose's values. The link after the last axis is the base. */
  constructor(description, axes) {
    const { joints, table, spindle } = description;
    this.linkOf = (name) => (name in joints ? axes.indexOf(name) : axes.length);
    const carriersOf = (name) => (name in joints ? [name, ...carriersOf(joints[name].parent)] : []);
    const ofTable = carriersOf(table.parent);
    this.joints = axes.map((name) => {
      const { type, direction, through = [0, 0, 0], parent, travel = [-Infinity, Infinity] } = joints[name];
      // A direction is that of the tool over the work, so a joint under the work goes the other way.
      const way = new Vector3(...direction).normalize().multiplyScalar(ofTable.includes(name) ? -1 : 1);
      return {
        name,
        isRotary: type === 'rotary',
        way,
        through: new Vector3(...through),
        parent: this.linkOf(parent),
        travel,
      };
    });
    this.table = this.linkOf(table.parent);
    this.spindle = this.linkOf(spindle.parent);
    this.gauge = spindle.gauge;
  }

  /** Each link's frame in the table's coordinates. */
  at(pose) {
    const links = [];
    const frameOf = (link) =>
      (links[link] ??=
        link === this.joints.length
          ? new Matrix4()
          : this.motionOf(link, pose[link]).premultiply(frameOf(this.joints[link].parent)));
    const toTable = frameOf(this.table).clone().invert();
    return Array.from({ length: this.joints.length + 1 }, (_, link) =>
      toTable.clone().multiply(frameOf(link)),
    );
  }

  motionOf(link, value) {
    const { isRotary, way, through } = this.joints[link];
    if (!isRotary) return new Matrix4().makeTranslation(way.clone().multiplyScalar(value));
    const turn = new Matrix4().makeRotationAxis(way, value * RADIANS);
    return turn.setPosition(through.clone().sub(through.clone().applyMatrix4(turn)));
  }

  /** Poses along a move, from its start to its end, at most so many mm or degrees apart. */
  steps({ from, to }, mm, degrees) {
    const spans = this.joints.map(
      ({ isRotary }, at) => Math.abs(to[at] - from[at]) / (isRotary ? degrees : mm),
    );
    const count = Math.max(1, Math.ceil(Math.hypot(...spans)));
    return Array.from({ length: count + 1 }, (_, step) =>
      from.map((value, at) => value + ((to[at] - value) * step) / count),
    );
  }

  axisPastLimit({ to }) {
    return this.joints.find(({ travel: [min, max] }, at) => to[at] < min - 0.001 || to[at] > max + 0.001)
      ?.name;
  }
}
