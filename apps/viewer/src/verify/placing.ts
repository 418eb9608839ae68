// Changes the job by what is picked in the 3D view.
import { add, across, scale, subtract, type Vec3 } from '@aircut/geometry';
import { offsetNamed } from '@aircut/nc';
import {
  laidOn,
  originOfSolids,
  placedSolids,
  shiftedBy,
  shiftToPlane,
  solidBounds,
  turnedAboutZ,
  turnedToFace,
  WORKHOLDING,
  type Face,
  type Pose,
  type Scene,
} from '@aircut/scene';
import { batch, computed, signal } from '@preact/signals';
import type { Pick } from '../scene/pick.js';
import { SOLID_KEYS } from './job-files.js';
import { jobForm, type Path } from './job-form.js';
import { liveCheck } from './live-check.js';

interface Step {
  readonly prompt: string;
  readonly pickable: (body: string) => boolean;
}

interface Placing {
  readonly steps: readonly Step[];
  readonly picks: readonly Pick[];
  readonly finish: (picks: readonly Pick[]) => void;
}

export const placing = signal<Placing | undefined>(undefined);
/** Undefined while the picture is of an earlier setup, in which a pick would mean another place. */
export const sceneOfJob = computed((): Scene | undefined => {
  const picture = liveCheck.picture.value;
  return picture?.job === jobForm.state.value ? picture.player.session.scene : undefined;
});

const pointAt = (path: Path): Vec3 =>
  [0, 1, 2].map((axis) => jobForm.millimetresAt([...path, axis]) ?? 0) as Vec3;
const setPoint = (path: Path, mm: readonly number[]): void =>
  jobForm.set(
    path,
    mm.map((each) => jobForm.length(each)),
  );
const offsetOf = (path: Path): string => offsetNamed(jobForm.textAt([...path, 'offset']) || 'G54');
const originOf = (scene: Scene, offset: string): Vec3 => originOfSolids(scene, offset) ?? [0, 0, 0];
const offsetKey = (offset: string): Path => [
  'offsets',
  jobForm.keysAt(['offsets']).find((key) => offsetNamed(key) === offset) ?? offset,
];

/** Shipped workholding is built round the stock, and so moves with it. */
export const isWorkholding = (path: Path): boolean =>
  WORKHOLDING.some((kind) => jobForm.has([...path, kind]));
/** `zero` places a solid by its bounds, which a turn would change. */
export const canTurn = (path: Path): boolean =>
  !isWorkholding(path) && !['zero', 'size'].some((key) => jobForm.has([...path, key]));

const bodyOf = (path: Path): string =>
  String(path[0] === 'fixtures' ? jobForm.get([...path, 'name']) : path[0]);
const isWork = ({ setup }: Scene, body: string): boolean =>
  body === 'stock' || body === 'part' || (setup?.fixtures.some(({ name }) => name === body) ?? false);

const poseAt = (path: Path): Pose => ({
  at: pointAt([...path, 'at']),
  rotate: [0, 1, 2].map((axis) => Number(jobForm.get([...path, 'rotate', axis]) ?? 0)) as Vec3,
});

function setPose(path: Path, { at, rotate }: Pose): void {
  setPoint([...path, 'at'], at);
  jobForm.set([...path, 'rotate'], rotate.some(Boolean) ? rotate : undefined);
}

function showBodies(isPickable: (body: string) => boolean): void {
  const session = liveCheck.session.value;
  if (session === undefined) return;
  // The part lies inside the stock, so only one of them can be seen at a time.
  const isPart = isPickable('part') && !isPickable('stock');
  const others = [...session.looks.value].filter(([body]) => body !== 'part' && body !== 'stock');
  session.looks.value = new Map(isPart ? [...others, ['part', 'solid'], ['stock', 'ghost']] : others);
}

function start(steps: Step[], finish: Placing['finish']): void {
  liveCheck.picture.value?.player.pause();
  liveCheck.session.value?.seek(0);
  showBodies(steps[0].pickable);
  placing.value = { steps, picks: [], finish };
}

export function endPlacing(): void {
  if (placing.value !== undefined) showBodies(() => true);
  placing.value = undefined;
}

export function takePick(pick: Pick): void {
  if (placing.value === undefined) return;
  const { steps, finish } = placing.value;
  const picks = [...placing.value.picks, pick];
  if (picks.length < steps.length) {
    showBodies(steps[picks.length].pickable);
    placing.value = { steps, picks, finish };
    return;
  }
  endPlacing();
  batch(() => finish(picks));
}

/** Nothing moves on the table: every figure in the offset is given anew from the new zero. */
function moveZero(scene: Scene, offset: string, shift: Vec3): void {
  const solids = Object.keys(SOLID_KEYS)
    .flatMap((key) => jobForm.entriesOf(key))
    .filter((path) => offsetOf(path) === offset);
  const moveAll = (list: Path, axes: number): void =>
    jobForm
      .keysAt(list)
      .forEach((_, at) => setPoint([...list, at], subtract(pointAt([...list, at]), shift).slice(0, axes)));
  for (const path of solids) {
    if (!isWorkholding(path)) setPose(path, shiftedBy(poseAt(path), scale(shift, -1)));
    moveAll([...path, 'held'], 3);
    moveAll([...path, 'toeClamps', 'at'], 2);
  }
  // An origin that follows from the solids would move them if it were fixed, and count as measured.
  if (solids.length === 0 || Array.isArray(jobForm.get(offsetKey(offset))))
    setPoint(offsetKey(offset), add(originOf(scene, offset), shift));
}

/** As with an edge finder, a flat face settles one axis, a round wall two, and a corner all three. */
function touchedOff({ kind, point, normal, centre, round }: Pick, zero: Vec3): Vec3 {
  if (kind === 'corner') return subtract(point, zero);
  return round ? across(subtract(centre, zero), round.axis) : shiftToPlane(zero, { point, normal });
}

export function pickZero(scene: Scene, offset: string, how: 'touch' | 'middle'): void {
  const prompt =
    how === 'middle'
      ? `Click the face whose middle is to be the zero of ${offset}.`
      : `Click a corner, a face or a round wall to touch off ${offset} on it.`;
  const hasStock = scene.setup?.stock !== undefined;
  const pickable = (body: string): boolean => isWork(scene, body) && !(hasStock && body === 'part');
  start([{ prompt, pickable }], ([pick]) => {
    const zero = originOf(scene, offset);
    moveZero(scene, offset, how === 'middle' ? subtract(pick.centre, zero) : touchedOff(pick, zero));
  });
}

export function pickPlaceOnTable(scene: Scene, offset: string): void {
  const { machine, setup } = scene;
  const solids = (setup ? placedSolids(setup) : []).filter((solid) => solid.offset === offset);
  const isOfTable = (body: string): boolean =>
    Object.hasOwn(machine.description.bodies, body) &&
    machine.linkOf(machine.description.bodies[body].parent) === machine.tableLink;
  start(
    [{ prompt: `Click the table where the work in ${offset} is to stand.`, pickable: isOfTable }],
    ([{ point }]) => {
      if (solids.length === 0) return setPoint(offsetKey(offset), point);
      const [minX, minY, , maxX, maxY] = solidBounds(
        scene,
        setup?.stock?.offset === offset ? [setup.stock] : solids,
      );
      const foot: Vec3 = [(minX + maxX) / 2, (minY + maxY) / 2, solidBounds(scene, solids)[2]];
      setPoint(offsetKey(offset), subtract(point, foot));
    },
  );
}

function faceIn(scene: Scene, path: Path, { point, normal }: Pick): Face {
  return { point: subtract(point, originOf(scene, offsetOf(path))), normal };
}

/** Corner goes to corner, and axis to axis. Face goes against face, but a part lies flush in its stock. */
export function pickMove(scene: Scene, path: Path): void {
  const body = bodyOf(path);
  const steps = [
    {
      prompt: `Click a corner, a face or a round wall of ${body}.`,
      pickable: (name: string) => name === body,
    },
    {
      prompt: 'Click the corner, face or round wall that it is to meet.',
      pickable: (name: string) => name !== body && (name !== 'part' || body === 'stock'),
    },
  ];
  start(steps, ([from, to]) => {
    const pose = poseAt(path);
    const [face, target] = [from, to].map((pick) => faceIn(scene, path, pick));
    const isFlush = [body, to.body].includes('part') && [body, to.body].includes('stock');
    const areFaces = from.kind === 'face' && to.kind === 'face';
    if (from.round && to.round)
      setPose(path, shiftedBy(pose, across(subtract(to.centre, from.centre), to.round.axis)));
    else if (areFaces && canTurn(path))
      setPose(path, laidOn(pose, face, target, isFlush ? 'flush' : 'against'));
    else if (to.kind === 'face') setPose(path, shiftedBy(pose, shiftToPlane(face.point, target)));
    else setPose(path, shiftedBy(pose, subtract(to.point, from.point)));
  });
}

export function pickTop(scene: Scene, path: Path): void {
  const body = bodyOf(path);
  start(
    [{ prompt: `Click the face of ${body} that is to be on top.`, pickable: (name) => name === body }],
    ([pick]) => {
      const face = faceIn(scene, path, { ...pick, point: pick.centre });
      setPose(path, turnedToFace(poseAt(path), face, [0, 0, 1]));
    },
  );
}

export function turnQuarter(scene: Scene, path: Path): void {
  const { stock, part, fixtures = [] } = scene.setup ?? {};
  const solid = { stock, part }[path[0]] ?? fixtures.find(({ name }) => name === bodyOf(path));
  const [minX, minY, , maxX, maxY] = solid ? solidBounds(scene, [solid]) : [0, 0, 0, 0, 0];
  batch(() => setPose(path, turnedAboutZ(poseAt(path), 90, [(minX + maxX) / 2, (minY + maxY) / 2, 0])));
}
