// What a program cuts and strikes, by manifold-3d's booleans on the volumes that its moves sweep.
import { createHash } from 'node:crypto';
import { Box3, Vector3 } from 'three';
import { cornersOf, lengthOf, solidOf, toolPieces, wasm, withSolids } from './solids.js';

const { Manifold } = wasm;
/** A turning move is swept in steps of this many degrees. */
const TURN = 0.5;
/** Less than this many mm3 is left between the flats of two solids that should coincide. */
const CRUMB = 0.003;
/** Half the side of the cube that stands for a point, in mm. */
const GRAIN = 0.1;
const CUTS_AT_ONCE = 16;

const boxAround = (corners) => new Box3().setFromArray(corners.flat());
const hashOf = (parts) => createHash('sha1').update(parts.join('|')).digest('base64');

export class Removal {
  constructor({ machine, setup }, frames) {
    this.frames = frames;
    this.blank = solidOf(setup.stock, setup.offsets[setup.stock.offset]);
    this.bounds = boxAround(cornersOf(this.blank));
    this.machinePieces = Object.entries(machine.description.bodies)
      .filter(([, { parent }]) => frames.linkOf(parent) !== frames.table)
      .flatMap(([name, { parent, solids }]) =>
        solids.map((solid) =>
          this.piece(
            name,
            frames.linkOf(parent),
            withSolids((own) => cornersOf(own(solidOf(solid, undefined, 0.05)))),
          ),
        ),
      );
    this.pieces = new Map();
    this.sweeps = new Map();
    /** Whether a sweep meets stock, by the sweep and the earlier cuts near it. Most of a mutant is as the good program was. */
    this.answers = new Map();
  }

  piece(name, link, corners) {
    const box = boxAround(corners);
    const shape = hashOf(
      corners.map((corner) => corner.map((mm, axis) => (mm - box.min.getComponent(axis)).toFixed(3))),
    );
    return { name, link, corners, box, shape };
  }

  /** The volumes that the pieces of the tool and the machine sweep near the blank. The tool is made smaller by `inset`. */
  sweepsOf(move, inset) {
    const { frames, bounds } = this;
    const key = `${move.key} ${inset}`;
    if (this.sweeps.has(key)) return this.sweeps.get(key);
    const toolKey = JSON.stringify([move.tool, inset]);
    if (!this.pieces.has(toolKey))
      this.pieces.set(
        toolKey,
        move.tool
          ? toolPieces(move.tool, frames.gauge, inset).map(({ name, corners }) =>
              this.piece(name, frames.spindle, corners),
            )
          : [],
      );
    const poses = frames.steps(move, Infinity, TURN).map((pose) => frames.at(pose));
    const sweeps = [...this.pieces.get(toolKey), ...this.machinePieces].flatMap((piece) =>
      poses.slice(1).flatMap((links, step) => {
        const ends = [poses[step][piece.link], links[piece.link]];
        const [first, second] = ends.map((frame) => piece.box.clone().applyMatrix4(frame));
        const box = first.union(second);
        if (!box.intersectsBox(bounds)) return [];
        // A tilted body's box in the table's axes is far too large, so the blank is boxed in the body's axes too.
        const [before, after] = ends.map((frame) => bounds.clone().applyMatrix4(frame.clone().invert()));
        if (!before.union(after).intersectsBox(piece.box)) return [];
        // It is known by where it lies on the table, so that a tool of another length makes the same cuts.
        const places = ends.flatMap((frame) =>
          [piece.box.min, piece.box.max].flatMap((corner) => corner.clone().applyMatrix4(frame).toArray()),
        );
        return {
          key: hashOf([piece.shape, ...places.map((mm) => Math.round(mm * 500))]),
          piece,
          ends,
          box,
          move,
        };
      }),
    );
    this.sweeps.set(key, sweeps);
    return sweeps;
  }

  cutsOf(moves, inset) {
    return moves.flatMap((move) => this.sweepsOf(move, inset).filter(({ piece }) => piece.name === 'cutter'));
  }

  solidOf({ piece, ends }) {
    const corner = new Vector3();
    return Manifold.hull(
      ends.flatMap((frame) =>
        piece.corners.map((each) => corner.fromArray(each).applyMatrix4(frame).toArray()),
      ),
    );
  }

  /** Whether any of the blank that these cuts leave lies within a sweep. */
  meetsStock(sweep, cuts) {
    const near = cuts.filter(({ box }) => box.intersectsBox(sweep.box));
    const key = hashOf([sweep.key, ...near.map((cut) => cut.key)]);
    if (!this.answers.has(key))
      this.answers.set(
        key,
        withSolids((own) => {
          let left = own(own(this.solidOf(sweep)).intersect(this.blank));
          // The nearest cuts are the likeliest to have cleared it.
          const gapOf = ({ box }) =>
            box.min.distanceTo(sweep.box.min) +
            Math.hypot(box.max.x - sweep.box.max.x, box.max.y - sweep.box.max.y);
          for (let pending = near.toSorted((a, b) => gapOf(a) - gapOf(b)); left.volume() > CRUMB;) {
            const { min, max } = left.boundingBox();
            pending = pending.filter(({ box }) => box.intersectsBox(boxAround([min, max])));
            if (pending.length === 0) return true;
            left = own(
              Manifold.difference([left, ...pending.splice(0, 4).map((cut) => own(this.solidOf(cut)))]),
            );
          }
          return false;
        }),
      );
    return this.answers.get(key);
  }

  /** Whether these cuts leave stock at a point, which is given from the tool's tip, in the spindle's axes. */
  isStockAt(point, tool, pose, cuts) {
    const { frames } = this;
    const frame = frames.at(pose)[frames.spindle];
    const centre = point.map((mm, axis) => mm + frames.gauge[axis] - (axis === 2 ? lengthOf(tool) : 0));
    const corners = Array.from({ length: 8 }, (_, bits) =>
      centre.map((mm, axis) => mm + (bits & (1 << axis) ? GRAIN : -GRAIN)),
    );
    const box = boxAround(corners).applyMatrix4(frame);
    const key = hashOf([...box.min.toArray(), ...box.max.toArray()].map((mm) => mm.toFixed(3)));
    return (
      box.intersectsBox(this.bounds) && this.meetsStock({ key, piece: { corners }, ends: [frame], box }, cuts)
    );
  }

  /** What is left of the blank. The caller keeps it. */
  leftBy(moves) {
    const cuts = this.cutsOf(moves, 0);
    let left = this.blank.translate([0, 0, 0]);
    for (let at = 0; at < cuts.length; at += 8 * CUTS_AT_ONCE)
      left = withSolids((own) => {
        const next = Manifold.difference([
          own(left),
          ...cuts.slice(at, at + 8 * CUTS_AT_ONCE).map((cut) => own(this.solidOf(cut))),
        ]);
        // The booleans are put off until something is measured.
        next.volume();
        return next;
      });
    return left;
  }

  /** The first of the sweeps of some that meet a solid. */
  firstInto(solid, sweeps) {
    for (let at = 0; at < sweeps.length; at += CUTS_AT_ONCE) {
      const some = sweeps.slice(at, at + CUTS_AT_ONCE);
      const volume = withSolids((own) =>
        own(own(Manifold.union(some.map((sweep) => own(this.solidOf(sweep))))).intersect(solid)).volume(),
      );
      if (volume > CRUMB) return some[0];
    }
    return undefined;
  }

  /** Whether a fixture reaches more than so many mm into the blank, each way. */
  holdsFixture(fixture, origin, depth) {
    const { min, max } = withSolids((own) =>
      own(own(solidOf(fixture, origin)).intersect(this.blank)).boundingBox(),
    );
    return max.every((high, axis) => high - min[axis] > depth + (fixture.cuttable ?? 0));
  }
}
