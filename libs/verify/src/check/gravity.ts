import type { Body } from '@aircut/collision';
import { add, Shape, unit } from '@aircut/geometry';
import { blendPoses, Kinematics, type Segment, type Source } from '@aircut/machine';
import { originOfSolids, placedMesh, type Scene } from '@aircut/scene';
import { LooseBodies, Pieces, Workholding, type LooseBody, type Stock } from '@aircut/stock';
import type { Workpiece } from './workpiece.js';

/** A search for loose pieces reads the whole grid, so a program full of bad rapids gets only this many. */
const MOST_SEARCHES_FOR_RAPIDS = 30;

function holdingOf(scene: Scene, uncut: Stock, clamps: readonly Shape[]): Workholding | undefined {
  const stock = scene.setup?.stock;
  if (stock === undefined || stock.clamped === false) return undefined;
  const origin = originOfSolids(scene, stock.offset) ?? [0, 0, 0];
  return new Workholding(
    clamps,
    (stock.held ?? []).map((point) => add(origin, point)),
    stock.mesh === undefined ? undefined : new Pieces(uncut.grid),
  );
}

/** Follows the table's tilt, and finds the pieces of stock and the unclamped fixtures that fall or slide. */
export class Gravity {
  readonly loose: LooseBodies;
  hasBlankMoved = false;
  firstFallenScrap: Source | undefined;
  private readonly kinematics: Kinematics;
  private readonly tiltJoints: readonly number[];
  private searchesLeft = MOST_SEARCHES_FOR_RAPIDS;
  private design: Shape | undefined;
  private hasTilt = false;
  /** The workpiece's count of cuts at the last search. Undefined if there has been none since the table last tilted. */
  private searchedAt: number | undefined;

  constructor(
    private readonly scene: Required<Scene>,
    bodies: readonly Body[],
    private readonly workpiece: Workpiece | undefined,
    private readonly onLoose: (body: LooseBody) => void,
    private readonly onLostGrip: (cut: Source & { time: number }) => void,
  ) {
    const { machine, setup } = scene;
    this.kinematics = new Kinematics(machine);
    this.tiltJoints = machine
      .jointsBetween(machine.base, machine.tableLink)
      .filter((joint) => machine.joints[joint].isRotary);
    const supports = bodies
      .filter(({ link }) => link === machine.tableLink)
      .map(({ name, shapes }) => {
        const fixture = setup.fixtures.find((each) => each.name === name);
        return { name, shapes, isFixture: fixture !== undefined, isClamped: fixture?.clamped ?? true };
      });
    const clamps = supports.flatMap(({ isFixture, isClamped, shapes }) =>
      isFixture && isClamped ? shapes : [],
    );
    this.loose = new LooseBodies(
      supports,
      workpiece && {
        stock: workpiece.stock,
        tags: workpiece.machining.tags,
        holding: holdingOf(scene, workpiece.stock, clamps),
        part: () => setup.part && (this.design ??= Shape.ofMesh(placedMesh(scene, setup.part))),
      },
    );
  }

  /** Notes the direction of gravity on the table, every 5 degrees along a segment. */
  follow(segment: Segment): void {
    if (this.hasTilt && this.tiltJoints.every((joint) => segment.from[joint] === segment.to[joint])) return;
    const { machine } = this.scene;
    const up = unit(machine.description.up);
    const pose = machine.home.slice();
    const turn = this.tiltJoints.reduce(
      (sum, joint) => sum + Math.abs(segment.to[joint] - segment.from[joint]),
      0,
    );
    const steps = Math.min(200, Math.ceil(turn / 5) || 1);
    for (let step = this.hasTilt ? 1 : 0; step <= steps; step++) {
      blendPoses(segment.from, segment.to, step / steps, pose);
      const table = this.kinematics.pose(pose)[machine.tableLink];
      const down = (axis: number): number =>
        0 - (table[axis] * up[0] + table[4 + axis] * up[1] + table[8 + axis] * up[2]);
      this.loose.noteTilt([down(0), down(1), down(2)], () => {
        const { time, line, file } = segment.moment(step / steps);
        return { time, line, file };
      });
    }
    this.hasTilt = true;
    this.searchedAt = undefined;
  }

  /** Lets go of whatever nothing holds. True if any stock fell away. */
  release(): boolean {
    this.workpiece?.stock.flush();
    const cuts = this.workpiece?.cuts ?? 0;
    if (cuts === this.searchedAt) return false;
    this.searchedAt = cuts;
    const hadGrip = this.loose.lostGrip === undefined;
    const moved = this.loose.release();
    if (hadGrip && this.loose.lostGrip !== undefined) this.onLostGrip(this.loose.lostGrip);
    for (const body of moved) {
      this.onLoose(body);
      if (body.piece === undefined || body.isPart) continue;
      if (this.scene.setup.stock?.clamped === false) this.hasBlankMoved = true;
      else this.firstFallenScrap ??= { line: body.line, file: body.file };
    }
    return moved.some(({ piece, isPart }) => piece !== undefined && !isPart);
  }

  /** A rapid is not blamed for passing through a piece that has fallen already. */
  releaseBeforeRapid(): boolean {
    return this.searchesLeft-- > 0 && this.release();
  }
}
