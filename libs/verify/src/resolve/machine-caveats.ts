import { listOf, own, round } from '@aircut/basics';
import { closureOf, PointDistance, shapeContains } from '@aircut/geometry';
import { shapesOf, TOOL_BODIES, type Machine } from '@aircut/machine';
import { meshOf, type Scene } from '@aircut/scene';
import type { Caveat } from '@aircut/twin';

/** Bodies with more joints than this between them do not slide or turn on each other: a touch is a crash. */
const MOST_JOINTS_BETWEEN_NEIGHBOURS = 2;
/** mm. A mesh of a spindle may have its taper's bore, which leaves the gauge point this far from the metal. */
const MOST_GAUGE_GAP = 40;

function jointsApart(machine: Machine, first: number, second: number): number {
  return machine.jointsBetween(first, second).filter((joint) => joint !== machine.spindleJoint).length;
}

/** Without a body on the spindle or the table, no collision with it could be found, and the run would falsely pass. */
function missingBodies(machine: Machine): Caveat[] {
  const links = Object.values(machine.description.bodies).map(({ parent }) => machine.linkOf(parent));
  const ends = [
    ['spindle', machine.toolLink],
    ['table', machine.tableLink],
  ] as const;
  return ends
    .filter(([, end]) => !links.some((link) => jointsApart(machine, link, end) === 0))
    .map(([name]) => ({
      check: 'machine',
      state: 'not-checked',
      message: `The machine file draws no body on its ${name}, so strikes on the ${name} are not checked.`,
      remedy: 'Add it under "bodies" in the machine file.',
    }));
}

/** A control's machine coordinates grow with the program's. Against that, travel would be checked at its wrong end. */
function reversedAxes({ joints }: Machine): Caveat[] {
  return joints
    .filter(({ direction }, axis) => axis < 3 && direction[axis] < 0)
    .map(({ name }) => ({
      check: 'travel',
      state: 'assumed',
      message: `The machine file's ${name} runs against the program's ${name}, so its travel is checked in mirror image.`,
      remedy: `Give its "direction" as the way that the tool moves relative to the part, even if the table moves.`,
    }));
}

/** A spindle that is drawn away from its tools is not checked where it really is. */
function strayGauge(scene: Scene): Caveat[] {
  const { machine } = scene;
  const { bodies, spindle } = machine.description;
  const solids = Object.values(bodies)
    .filter(({ parent }) => jointsApart(machine, machine.linkOf(parent), machine.toolLink) === 0)
    .flatMap((body) => body.solids);
  const gaps = shapesOf(solids, (hash) => meshOf(scene, hash)).map((shape) =>
    shapeContains(shape, spindle.gauge) ? 0 : new PointDistance(shape).from(spindle.gauge),
  );
  const gap = Math.min(...gaps);
  if (gap <= MOST_GAUGE_GAP || gap === Infinity) return [];
  return [
    {
      check: 'machine',
      state: 'assumed',
      message: `The spindle's gauge is ${round(gap, 0)} mm from the nearest body that moves with it, so strikes on the spindle may be missed.`,
      remedy: 'Correct "spindle.gauge", or draw the spindle down to it.',
    },
  ];
}

function excusedContacts(machine: Machine): Caveat[] {
  const { allowedContacts, bodies } = machine.description;
  const areNeighbours = (pair: readonly string[]): boolean => {
    if (TOOL_BODIES.some((name) => pair.includes(name))) return false;
    const [first, second] = pair.map((name) => machine.linkOf(bodies[name].parent));
    return jointsApart(machine, first, second) <= MOST_JOINTS_BETWEEN_NEIGHBOURS;
  };
  const excusing = (pairs: readonly (readonly string[])[]): string =>
    `The machine file lets these touch, at any depth, so they are not checked: ${listOf(pairs.map((pair) => pair.join(' with ')))}.`;
  const [usual, risky] = [true, false].map((wanted) =>
    allowedContacts.filter((pair) => areNeighbours(pair) === wanted),
  );
  const caveats: Caveat[] = usual.length > 0 ? [{ check: 'machine', message: excusing(usual) }] : [];
  if (risky.length > 0)
    caveats.push({
      check: 'machine',
      state: 'assumed',
      message: excusing(risky),
      remedy: 'Take them out of "allowedContacts", and "accept" in the job any contact that is planned.',
    });
  return caveats;
}

function openBodies(scene: Scene): Caveat[] {
  return Object.entries(scene.machine.description.bodies)
    .filter(([, { solids }]) =>
      solids.some(({ mesh }) => mesh !== undefined && closureOf(meshOf(scene, mesh)) === 'open'),
    )
    .map(([name]) => name)
    .sort()
    .map((name) => ({
      check: 'machine',
      state: 'assumed',
      message: `The mesh of the machine's ${name} is not closed, so it is checked as a surface with no inside.`,
      remedy: 'Export it as a closed solid.',
    }));
}

/** Whether rapids are simulated as straight lines on a kind of control that often moves each axis on its own. */
export function mayDogleg({ machine, setup }: Scene): boolean {
  const { control, provenance } = machine.description;
  const isPublished =
    own(provenance.published, 'control.rapids') !== undefined ||
    (provenance.others === 'published' && !setup?.hasDefaultRapids);
  return (
    control.rapids === 'straight' &&
    !isPublished &&
    ['fanuc', 'haas', 'brother', 'okuma', 'fadal'].includes(setup?.dialect ?? '')
  );
}

/** What the machine's file leaves unchecked, with or without a job. */
export function machineCaveats(scene: Scene): Caveat[] {
  const { machine, setup } = scene;
  const { id, provenance } = machine.description;
  const hasSolids = setup !== undefined && (setup.stock !== undefined || setup.fixtures.length > 0);
  const notes = [
    provenance.others === 'estimated' &&
      `The figures and shapes of ${id} are estimates, except those that its file lists as published${provenance.fitted ? ' or fitted' : ''}.`,
    hasSolids &&
      mayDogleg(scene) &&
      'Rapids are taken as straight. A Haas, a Fadal and many Fanucs move each axis at its own speed: for those, give the machine "rapids: dogleg".',
  ];
  return [
    ...notes.filter((note) => note !== false).map((message): Caveat => ({ check: 'machine', message })),
    ...missingBodies(machine),
    ...strayGauge(scene),
    ...reversedAxes(machine),
    ...excusedContacts(machine),
    ...openBodies(scene),
  ];
}
