// What the machine does, as straight moves between poses: from a run's events, or from LinuxCNC's own interpreter.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { evolve, INITIAL_STATE, isMotion, pathOf } from '../../../dist/libs/twin/src/index.js';
import { scratch } from '../../support.js';
import { lengthOf } from './solids.js';

const [FEED, WAIT, JUMP] = [0, 2, 3];
/** How far a move may be from the poses that it stands for, in mm. A degree counts as 2 mm. */
const CHORD = 0.004;

const moveOf = (from, to, facts) => ({
  ...{ from, to, ...facts },
  key: [
    facts.tool && JSON.stringify(facts.tool),
    facts.isFeed,
    Math.sign(facts.rpm),
    ...[...from, ...to].map((value) => value.toFixed(3)),
  ].join(),
});

/** Douglas and Peucker's simplification, which gives the places of the poses that are kept. */
function corners(poses, weights, first = 0, last = poses.length - 1) {
  const offset = (at) => poses[at].map((value, axis) => (value - poses[first][axis]) * weights[axis]);
  const line = offset(last);
  const squared = line.reduce((sum, part) => sum + part * part, 0) || 1;
  let [worst, most] = [-1, CHORD];
  for (let at = first + 1; at < last; at++) {
    const point = offset(at);
    const share = Math.min(
      1,
      Math.max(0, point.reduce((sum, part, axis) => sum + part * line[axis], 0) / squared),
    );
    const away = Math.hypot(...point.map((part, axis) => part - share * line[axis]));
    if (away > most) [worst, most] = [at, away];
  }
  return worst < 0
    ? [last]
    : [...corners(poses, weights, first, worst), ...corners(poses, weights, worst, last)];
}

export function movesOfEvents(events, { axes, joints }) {
  const blocks = [];
  let state = INITIAL_STATE;
  let pose;
  for (const event of events) {
    const path = isMotion(event) ? pathOf(event, state, axes) : { count: 0 };
    pose ??= path.count > 0 ? axes.map((name) => state.axes[name]) : undefined;
    for (let at = 0; at < path.count; at++) {
      const [from, kind] = [pose, path.kind[at]];
      pose = Array.from(path.poses.subarray(at * axes.length, (at + 1) * axes.length));
      if (kind === WAIT) continue;
      const facts = { line: path.line[at], isFeed: kind === FEED, tool: state.tool, rpm: state.spindleSpeed };
      const last = blocks.at(-1);
      const goesOn =
        kind !== JUMP &&
        last?.poses.at(-1).join() === from.join() &&
        Object.keys(facts).every((key) => last.facts[key] === facts[key]);
      if (!goesOn) blocks.push({ facts, poses: [kind === JUMP ? pose : from], feed: 0 });
      const block = blocks.at(-1);
      block.poses.push(pose);
      const seconds = path.time[at] - (at > 0 ? path.time[at - 1] : state.time);
      const mm = Math.hypot(...pose.map((value, axis) => (joints[axis].isRotary ? 0 : value - from[axis])));
      if (seconds > 1e-3) block.feed = Math.max(block.feed, (60 * mm) / seconds);
    }
    state = evolve(state, event);
  }
  const weights = joints.map(({ isRotary }) => (isRotary ? 2 : 1));
  return blocks.flatMap(({ facts, poses, feed }) =>
    corners(poses, weights).map((end, at, ends) =>
      moveOf(poses[ends[at - 1] ?? 0], poses[end], { ...facts, feed }),
    ),
  );
}

const PLANES = { XY: [0, 1, 2], XZ: [2, 0, 1], YZ: [1, 2, 0] };
let folder;

function arcPoints(from, to, centre, turns, [first, second, third]) {
  const angleOf = (point) => Math.atan2(point[second] - centre[1], point[first] - centre[0]);
  const radius = Math.hypot(from[first] - centre[0], from[second] - centre[1]);
  const way = Math.sign(turns);
  const part = (way * (angleOf(to) - angleOf(from)) + 4 * Math.PI - 1e-6) % (2 * Math.PI);
  const sweep = way * (part + 2 * Math.PI * (Math.abs(turns) - 1));
  const count = Math.ceil(Math.abs(sweep) / (2 * Math.acos(1 - Math.min(1, CHORD / radius))));
  return Array.from({ length: count }, (_, step) => {
    const [share, point] = [(step + 1) / count, []];
    point[first] = centre[0] + radius * Math.cos(angleOf(from) + share * sweep);
    point[second] = centre[1] + radius * Math.sin(angleOf(from) + share * sweep);
    point[third] = from[third] + share * (to[third] - from[third]);
    return step === count - 1 ? to : point;
  });
}

/** For a mill whose X, Y and Z all carry the spindle, and start at zero. Undefined if rs274 refuses the program. */
export function movesOfRs274({ programs, setup, machine }) {
  folder ??= mkdtempSync(join(scratch, 'rs274-'));
  const { gauge } = machine.description.spindle;
  // Its files are in inches.
  const table = Object.entries(setup.tools).map(
    ([id, tool]) => `T${id} P${id} D${tool.diameter / 25.4} Z${lengthOf(tool) / 25.4}\n`,
  );
  const offsets = Object.entries(setup.offsets).flatMap(([name, origin]) =>
    origin.map(
      (mm, axis) => `${5221 + 20 * (Number(name.slice(1)) - 54) + axis} ${(mm - gauge[axis]) / 25.4}\n`,
    ),
  );
  const files = {
    'tool.tbl': table.join(''),
    'mill.var': `5220 1\n${offsets.join('')}`,
    'program.ngc': programs[0].text,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const options = {
    cwd: folder,
    env: { ...process.env, HOME: folder },
    encoding: 'utf8',
    // Long enough for a busy computer. Only an endless loop takes it.
    timeout: 10_000,
    maxBuffer: 2e7,
  };
  const { status, stdout, error } = spawnSync(
    'rs274',
    ['-t', 'tool.tbl', '-v', 'mill.var', '-g', 'program.ngc'],
    options,
  );
  if (error?.code === 'ENOENT') throw new Error("Install LinuxCNC's rs274.");
  if (status !== 0) return undefined;

  const moves = [];
  let count = 0;
  const shifts = { SET_G5X_OFFSET: [0, 0, 0], SET_G92_OFFSET: [0, 0, 0], USE_TOOL_LENGTH_OFFSET: [0, 0, 0] };
  let [pose, unit, plane, tool, speed, way, feed] = [[0, 0, 0], 25.4, PLANES.XY, null, 0, 0, 0];
  const placed = (point) =>
    point.map((value, axis) => Object.values(shifts).reduce((sum, shift) => sum + shift[axis], value * unit));
  const goTo = (points, isFeed) => {
    const line = `(move ${++count})`;
    for (const to of points) {
      moves.push(moveOf(pose, to, { line, isFeed, tool, rpm: way * speed, feed }));
      pose = to;
    }
  };
  for (const [, name, text] of stdout.matchAll(/^ *\d+ N\S* +(\w+)\((.*)\)$/gm)) {
    const values = text.split(/[, ]+/).map(Number);
    if (name === 'USE_LENGTH_UNITS') unit = text.endsWith('MM') ? 1 : 25.4;
    else if (name === 'SELECT_PLANE') plane = PLANES[text.slice(-2)];
    else if (name in shifts)
      shifts[name] = values
        .slice(name === 'SET_G5X_OFFSET' ? 1 : 0)
        .slice(0, 3)
        .map((value) => value * unit);
    else if (name === 'CHANGE_TOOL') tool = setup.tools[values[0]] ?? null;
    else if (name === 'SET_SPINDLE_SPEED') speed = values[1];
    else if (name === 'SET_FEED_RATE') feed = values[0] * unit;
    else if (/^(START_SPINDLE|STOP_SPINDLE_T)/.test(name))
      way = name.includes('COUNTER') ? -1 : Number(name.startsWith('START'));
    else if (name === 'STRAIGHT_TRAVERSE' || name === 'STRAIGHT_FEED')
      goTo([placed(values.slice(0, 3))], name === 'STRAIGHT_FEED');
    else if (name === 'ARC_FEED') {
      const inPlane = (first, second) =>
        placed([0, 1, 2].map((axis) => [first, second, values[5]][plane.indexOf(axis)]));
      const centre = inPlane(values[2], values[3]);
      goTo(
        arcPoints(
          pose,
          inPlane(values[0], values[1]),
          [centre[plane[0]], centre[plane[1]]],
          values[4],
          plane,
        ),
        true,
      );
    }
  }
  return moves;
}
