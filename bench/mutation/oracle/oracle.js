// Says whether a mutant does harm. It shares the job's readers and the planned path with Aircut, and none of its checks.
import { Vector3 } from 'three';
import { Contacts } from './contacts.js';
import { Frames } from './frames.js';
import { Removal } from './removal.js';
import { modelOf } from './solids.js';

/**
 * In mm. Harm is `sure` if it shows with these margins against it, and `borderline` if only with these in its favour.
 * A tool is grown for FCL, and shrunk for the stock. The part's tolerance is changed by `part`, and a limit on a
 * feed is multiplied by `rate`. A jaw may `bite` so deep into the stock. A drill's flutes are `sunk` so far into its hole.
 */
export const MARGINS = {
  sure: { grown: -0.02, shrunk: 0.1, part: 0.05, rate: 1.1, bite: 0.65, sunk: 0.8 },
  borderline: { grown: 0.25, shrunk: 0.01, part: -0.03, rate: 0.9, bite: 0.1, sunk: -0.2 },
};

const HOLE_TOOLS = ['drill', 'tap', 'reamer'];

/** The short sweeps of a curve overlap nearly whole, so one is tried only if it is a mm from the last of its line. */
function spacedOut() {
  const last = new Map();
  return ({ piece, box, move }) => {
    const before = last.get(piece);
    if (
      before?.line === move.line &&
      Math.max(before.box.min.distanceTo(box.min), before.box.max.distanceTo(box.max)) < 1
    )
      return false;
    last.set(piece, { box, line: move.line });
    return true;
  };
}

export class Oracle {
  /** With `makesPart`, the design part is what the good program leaves, and so no stock may be left on it. */
  constructor(job, moves, tolerance, makesPart) {
    this.frames = new Frames(job.machine.description, job.machine.axes);
    this.removal = new Removal(job, this.frames);
    const { part, offsets } = job.setup;
    this.part = makesPart
      ? this.removal.leftBy(moves)
      : part && modelOf(part, job.meshes.get(part.mesh), offsets[part.offset]);
    Object.assign(this, { moves, tolerance, makesPart, fixtures: JSON.stringify(job.setup.fixtures) });
    this.keys = new Set(moves.map(({ key }) => key));
  }

  /** Why a cutter must not meet stock in this move, if it must not. */
  faultOf({ from, to, tool, isFeed, rpm, feed }, { rate }) {
    const { shape, diameter, shank = diameter, pitch, teeth } = tool;
    const [start, end] = [from, to].map((pose) => this.frames.at(pose)[this.frames.spindle]);
    const way = new Vector3(...this.frames.gauge)
      .applyMatrix4(end)
      .applyMatrix4(start.invert())
      .sub(new Vector3(...this.frames.gauge));
    const across = Math.hypot(way.x, way.y);
    // Lifted along its axis, a cutter goes only where it and its shank have been.
    if (across < 0.001 && way.z > 0 && shank >= diameter && shape !== 'tap') return undefined;
    if (!isFeed) return 'a rapid';
    if (rpm === 0) return 'a stopped spindle';
    if (rpm < 0 && !(shape === 'tap' && way.z > 0)) return 'a reversed spindle';
    if (HOLE_TOOLS.includes(shape) && across > 0.1 * rate) return `a ${shape} that is fed sideways`;
    if (shape === 'face-mill' && -way.z > across * 0.14 * rate && -way.z > 0.5 * rate)
      return 'a face mill that plunges';
    const perTurn = feed / Math.abs(rpm);
    if (shape === 'tap')
      return Math.abs(perTurn / pitch - 1) > (rate > 1 ? 0.07 : 0.01)
        ? 'a tap that is out of step'
        : undefined;
    const chip = perTurn / (teeth ?? { drill: 2, reamer: 6, 'face-mill': 6 }[shape] ?? 4);
    return chip > rate * Math.min(4, diameter * (HOLE_TOOLS.includes(shape) ? 0.05 : 0.1))
      ? 'a chip that no tooth can take'
      : undefined;
  }

  /** What is wrong with the hole that a feed goes into, as the earlier `cuts` have left it. */
  holeFaultOf(move, cuts, { sunk }) {
    const { tool } = move;
    if (!move.isFeed || !HOLE_TOOLS.includes(tool?.shape)) return undefined;
    const wall = 0.6 * tool.diameter;
    const round = [
      [wall, 0],
      [-wall, 0],
      [0, wall],
      [0, -wall],
    ].map((place) => [...place, tool.flute + sunk]);
    // A tap's or a reamer's own tip is taken to be clear of the bottom of its hole.
    const points =
      tool.shape === 'drill' ? [...round, [0, 0, Math.max(0, sunk)]] : [[0, 0, 0.5 * tool.diameter + sunk]];
    const isMet = this.frames
      .steps(move, 0.5, 1)
      .some((pose) => points.every((point) => this.removal.isStockAt(point, tool, pose, cuts)));
    if (!isMet) return undefined;
    return tool.shape === 'drill' ? "a drill's flutes are buried" : `a ${tool.shape} has no hole`;
  }

  strikeIn(moves, margins) {
    const { removal } = this;
    const cuts = [];
    const isNew = spacedOut();
    for (const move of moves) {
      const sweeps = removal.sweepsOf(move, margins.shrunk);
      const own = removal.cutsOf([move], 0);
      const fault = sweeps.some(({ piece }) => piece.name === 'cutter') && this.faultOf(move, margins);
      const cutting =
        fault &&
        sweeps.find(
          (sweep) => sweep.piece.name === 'cutter' && isNew(sweep) && removal.meetsStock(sweep, cuts),
        );
      if (cutting) return `${fault} cuts at line ${move.line}`;
      const misuse = this.holeFaultOf(move, cuts, margins);
      if (misuse) return `${misuse} at line ${move.line}`;
      cuts.push(...own);
      const struck = sweeps.find(
        (sweep) => sweep.piece.name !== 'cutter' && isNew(sweep) && removal.meetsStock(sweep, cuts),
      );
      if (struck) return `${struck.piece.name} hits the stock at line ${move.line}`;
    }
    return undefined;
  }

  /** The first harm that is found, in words. */
  harmOf(job, moves, margins) {
    const { frames, removal } = this;
    const { fixtures, offsets } = job.setup;
    const isSameSetup = JSON.stringify(fixtures) === this.fixtures;
    const added = moves.filter(({ key }) => !this.keys.has(key));
    const past = added.find((move) => frames.axisPastLimit(move));
    if (past) return `${frames.axisPastLimit(past)} passes its limit at line ${past.line}`;
    const sunk = isSameSetup
      ? undefined
      : fixtures.find((each) => removal.holdsFixture(each, offsets[each.offset], margins.bite));
    if (sunk) return `${sunk.name} is inside the stock`;

    return this.deviationOf(moves, margins) ?? this.crashIn(job, moves, isSameSetup ? added : moves, margins);
  }

  /** Only the `untried` moves can meet a fixture or the machine. */
  crashIn(job, moves, untried, margins) {
    return new Contacts(job, this.frames, margins.grown).find(untried) ?? this.strikeIn(moves, margins);
  }

  /** A point that lies within a cutter that is shrunk by some depth is at least that far from what the cutter leaves. */
  deviationOf(moves, margins) {
    const { removal, part, tolerance } = this;
    if (part === undefined) return undefined;
    const depth = tolerance + margins.part;
    const [ours, good] = [moves, this.moves].map((each) =>
      each.flatMap((move) => removal.cutsOf([move], depth + (move.tool?.allowance ?? 0))),
    );
    const without = (cuts, others) => {
      const keys = new Set(others.map(({ key }) => key));
      return cuts.filter(({ key }) => !keys.has(key));
    };
    const gouge = removal.firstInto(part, without(ours, good));
    if (gouge) return `the part is gouged from line ${gouge.move.line}`;
    if (!this.makesPart) return undefined;
    const [lost, cuts] = [without(good, ours), removal.cutsOf(moves, 0)];
    const left = lost.filter(spacedOut()).find((cut) => removal.meetsStock(cut, cuts));
    return left && `stock is left that line ${left.move.line} of the good program cuts`;
  }
}
