// Collisions of the machine, the tool and the fixtures, found by FCL at closely spaced poses.
import { execFileSync } from 'node:child_process';
import { withFcl } from '../../peers/fcl.js';
import { bytesOfLists } from '../../peers/native.js';
import { meshOf, solidOf, toolPieces, wasm, withSolids } from './solids.js';

/** Between two poses, in mm and degrees. */
const [STEP, TURN] = [0.5, 0.2];
const STRETCHES_A_CALL = 400;

let program;
export function poseChecker() {
  program ??= withFcl('fcl-poses', '-O1');
  if (program === undefined) throw new Error('Install libfcl-dev, g++ and pkg-config.');
  return program;
}

const meshes = new Map();
function meshFor(key, make) {
  if (!meshes.has(key))
    meshes.set(
      key,
      withSolids((own) => meshOf(own(make()))),
    );
  return meshes.get(key);
}

export class Contacts {
  /** Tools are made larger by `margin`. */
  constructor({ machine, setup }, frames, margin) {
    Object.assign(this, { frames, margin, allowed: machine.description.allowedContacts });
    const body = (name, link, solid, origin) => ({
      name,
      link,
      mesh: meshFor(JSON.stringify([solid, origin]), () => solidOf(solid, origin, 0.05)),
    });
    const ofMachine = Object.entries(machine.description.bodies).flatMap(([name, { parent, solids }]) =>
      solids.map((solid) => body(name, frames.linkOf(parent), solid)),
    );
    const fixtures = setup.fixtures.flatMap((fixture) => {
      const { name, box, cuttable, offset } = fixture;
      const whole = body(name, frames.table, fixture, setup.offsets[offset]);
      if (!cuttable) return [whole];
      // A cutter that is fed may go so deep into the top of a spoilboard.
      const core = { ...fixture, box: { ...box, max: box.max.with(2, box.max[2] - cuttable) } };
      return [
        { ...whole, isSoft: true },
        { ...body(name, frames.table, core, setup.offsets[offset]), isCore: true },
      ];
    });
    this.bodies = [...ofMachine, ...fixtures];
    this.pairLists = new Map();
  }

  pairsFor(move) {
    const { tool, from, to } = move;
    // It may also be lifted straight out of its own cut. Z is the third axis of every machine.
    const isFeed =
      move.isFeed || to.every((value, axis) => (axis === 2 ? value > from[2] : value === from[axis]));
    const id = tool && JSON.stringify(tool);
    if (tool && !this.bodies.some((body) => body.tool === id))
      toolPieces(tool, this.frames.gauge, -this.margin).forEach(({ name, corners }, at) =>
        this.bodies.push({
          name,
          tool: id,
          link: this.frames.spindle,
          mesh: meshFor([id, this.margin, at, this.frames.gauge].join(), () => wasm.Manifold.hull(corners)),
        }),
      );
    const key = `${id} ${isFeed}`;
    const present = this.bodies.flatMap((body, at) =>
      body.tool === undefined || body.tool === id ? [[body, at]] : [],
    );
    const mayMeet = (a, b) =>
      a.link !== b.link &&
      !this.allowed.some((pair) => pair.includes(a.name) && pair.includes(b.name)) &&
      !(isFeed && b.name === 'cutter' ? a.isSoft : a.isCore);
    if (!this.pairLists.has(key))
      this.pairLists.set(
        key,
        present.flatMap(([a, i]) => present.flatMap(([b, j]) => (i < j && mayMeet(a, b) ? [i, j] : []))),
      );
    return this.pairLists.get(key);
  }

  /** The first collision in these moves, in words. */
  find(moves) {
    const { frames, bodies } = this;
    for (let first = 0; first < moves.length; first += STRETCHES_A_CALL) {
      const some = moves.slice(first, first + STRETCHES_A_CALL);
      const stretches = some.flatMap((move) => [
        this.pairsFor(move),
        frames.steps(move, STEP, TURN).flatMap((pose) => frames.at(pose).flatMap(({ elements }) => elements)),
      ]);
      const shapes = bodies.flatMap(({ mesh }) => [mesh.vertices, mesh.triangles]);
      const input = bytesOfLists([
        [frames.joints.length + 1],
        bodies.map(({ link }) => link),
        ...shapes,
        ...stretches,
      ]);
      const found = JSON.parse(collide(input));
      if (found !== null)
        return `${bodies[found[2]].name} hits ${bodies[found[1]].name} at line ${some[found[0]].line}`;
    }
    return undefined;
  }
}

/** The checker stops reading at the first collision, which breaks the pipe. */
function collide(input) {
  try {
    return execFileSync(poseChecker(), { input, encoding: 'utf8' });
  } catch (error) {
    if (error.code === 'EPIPE' && error.stdout) return error.stdout;
    throw error;
  }
}
