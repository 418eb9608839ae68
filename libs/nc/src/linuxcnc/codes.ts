import { InputError } from '@aircut/basics';
import { turn } from '@aircut/geometry';
import { Halt } from '../core/actions.js';
import { drill } from '../core/drilling.js';
import type { Block } from '../iso/block.js';
import { at, each, harmless, Stage, type Code, type CodeTable } from '../iso/code.js';
import { COMMON_CODES, exactStop, motion, offset } from '../iso/common-codes.js';
import { cycleCodes, RECIPES, type Recipe } from '../iso/cycles.js';
import { declarePosition, setShift, shiftOf } from '../iso/frames.js';
import { probe, returnTo, takeAxes, takeTarget } from '../iso/motion.js';
import { SPLINE_CODES } from './splines.js';
import { noMotion, OFFSET_NAMES, type LinuxCncState } from './state.js';
import { setTool, TOOL_CODES } from './tools.js';

type State = LinuxCncState;
const NO_SHIFT = [0, 0, 0, 0, 0, 0];
export const MOTION_CODES = [0, 1, 2, 3, 5, 5.1, 5.2, 38.2, 38.3, 38.4, 38.5];

/** Here D is a tool's number, and not a spare register, so its radius cannot be that of the tool in the spindle. */
function doubtOtherRadius({ radiusRegister: id = '0', spindle, control }: State): void {
  if (
    id === '0' ||
    id === spindle.tool ||
    control.shop.hasTool(id) ||
    control.shop.toolIn(id, 'radius') !== undefined
  )
    return;
  control.warnOfGuess(
    `D${id} takes the radius of tool ${id}, which the job does not have`,
    'correct D, or add that tool',
    { check: 'tools' },
  );
}

function setOffset(iso: State, block: Block, isFromPosition: boolean): void {
  const { control } = iso;
  const active = control.coordinates.placement.offset;
  const name = [active, ...OFFSET_NAMES].at(block.takeWhole('P') ?? 0);
  if (name === undefined)
    throw new InputError('there is no such work offset', { remedy: 'P runs from 0 to 9.' });
  const given = takeAxes(iso);
  if (block.has('R') && shiftOf(iso).some(Boolean))
    control.warnOfGuess(
      'under a G92 shift, LinuxCNC 2.9 can move unbidden after this rotation',
      'put G92.1 before it',
    );
  if (block.has('R')) iso.rotations.set(name, block.take('R') ?? 0);
  if (isFromPosition) {
    iso.selectOffset(name);
    const excess = control.programmed().map((value, axis) => value - (given[axis] ?? value));
    [...turn(excess, [0, 0, 1], iso.rotations.get(name) ?? 0), ...excess.slice(3)].forEach((by, axis) =>
      control.offsets.shift(name, axis, by),
    );
  } else given.forEach((value, axis) => value !== undefined && control.offsets.write(name, axis, value));
  iso.selectOffset(active);
}

function setData(iso: State, block: Block): void {
  const table = block.takeWhole('L');
  if (table === 2 || table === 20) return setOffset(iso, block, table === 20);
  if (table !== 1 && table !== 10 && table !== 11) throw new Halt(`G10 L${table ?? ''} is not supported`);
  setTool(iso, table);
}

/** G33.1: taps to the given depth at K a turn, and comes back. */
function rigidTap(iso: State): void {
  const { control, spindle } = iso;
  const [start, end] = [control.programmed(), takeTarget(iso)];
  const axis = control.plane[2];
  control.shift('rapid', end.with(axis, start[axis]));
  const heights = { approach: start[axis], bottom: end[axis], retract: start[axis] };
  drill(control, spindle, {
    ...heights,
    tap: spindle.sense < 0 ? -1 : 1,
    feedIn: (iso.takeLength('K') ?? 0) * spindle.speed,
  });
}

const saveModes = (onReturn: boolean): Code<State> =>
  at(Stage.After, (iso) => {
    const { control, isIncremental, hasAbsoluteCentres, returnsToStart } = iso;
    const { unit, feedUnit, plane, feed, feedMode, exactStop: stops, tolerance } = control;
    const name = control.coordinates.placement.offset;
    const restore = (): void => {
      Object.assign(control, { unit, feedUnit, plane, feed, feedMode, exactStop: stops, tolerance });
      Object.assign(iso, { isIncremental, hasAbsoluteCentres, returnsToStart }).selectOffset(name);
    };
    iso.savedModes[control.flow.depth] = { restore, onReturn };
  });

const feedingRightOut =
  (recipe: Recipe): Recipe =>
  (iso, heights) => ({ ...recipe(iso, heights), pecking: undefined, feedsOutTo: heights.retract });

/** G87: I, J and K give the shift across the hole, and the top of the cut along it. */
const backBoring: Recipe = ({ cycleWords, control, isIncremental }, { bottom }) => {
  const words = [...'IJK'].map((letter) => cycleWords[letter]);
  if (words.includes(undefined))
    throw new InputError('G87 needs I, J and K', { remedy: 'Give them in its first block.' });
  const axis = control.plane[2];
  const shift = words.map((value, index) => (index === axis ? 0 : (value ?? 0)));
  return { backBore: { shift, upTo: (words[axis] ?? 0) + (isIncremental ? bottom : 0), feedsBack: true } };
};

/** M66. What it reads goes into #5399. L1 and L3 wait for an input to be on, L2 and L4 for it to be off, and L0 does not wait. */
function readInput(iso: State, block: Block): void {
  for (const letter of 'PEQ') block.take(letter);
  const mode = block.takeWhole('L') ?? 0;
  iso.awaitedInput = mode === 0 ? undefined : mode % 2;
  if (mode !== 0) iso.control.assume('The input that M66 waits for is taken to come at once.');
}

const toolTipMode = (followsPart: boolean): Code<State> =>
  at(Stage.Offsets, ({ control }) => control.place({ followsPart }));

export const LINUXCNC_CODES: CodeTable<State> = {
  ...COMMON_CODES,
  ...cycleCodes(
    {
      ...RECIPES,
      G74: feedingRightOut(RECIPES.G74),
      G84: feedingRightOut(RECIPES.G84),
      G87: backBoring,
      G88: ({ cycleWords }) => ({ dwell: cycleWords.P, isRetractedByHand: true }),
      G89: feedingRightOut(RECIPES.G89),
    },
    { isRepeatable: true, startsFromR: true, rereadsHeights: true },
  ),
  ...SPLINE_CODES,
  ...TOOL_CODES,
  G10: at(Stage.Once, setData),
  ...each<State>('G28 G30', (name) =>
    at(Stage.Once, (iso, block) => {
      if (block.has('Z') || !block.hasAxes) iso.isLiftInDoubt = false;
      returnTo(iso, iso.storedPlaces[name as 'G28']);
    }),
  ),
  ...each<State>('G28.1 G30.1', (name) =>
    at(Stage.Once, ({ control, storedPlaces }) => {
      const pose = control.coordinates.pose();
      storedPlaces[name.slice(0, 3) as 'G28'] = control.machine.programJoints.map((joint) => pose[joint]);
    }),
  ),
  'G33.1': at(Stage.Once, rigidTap),
  // In LinuxCNC, D is not modal: without it, the tool in the spindle is used.
  ...each<State>('G41 G42', (name) =>
    at(Stage.Offsets, (iso, block) => {
      if (iso.compensationSide !== 0)
        throw new InputError('LinuxCNC cannot turn cutter compensation on while it is on', {
          remedy: 'Give G40 first.',
        });
      iso.radiusRegister = iso.spindle.tool === undefined ? '0' : undefined;
      COMMON_CODES[name].run(iso, block);
      doubtOtherRadius(iso);
    }),
  ),
  ...each<State>('G41.1 G42.1', (_, index) =>
    at(Stage.Offsets, (iso) => iso.control.compensate(index === 0 ? 1 : -1, (iso.takeLength('D') ?? 0) / 2)),
  ),
  G52: at(Stage.Once, (iso) =>
    setShift(iso, (iso.savedShift = takeAxes(iso).map((value, axis) => value ?? shiftOf(iso)[axis]))),
  ),
  G53: at(Stage.Once, (iso, block) => {
    if (iso.motion === noMotion) return noMotion(iso);
    if (block.has('Z')) iso.isLiftInDoubt = false;
    COMMON_CODES.G53.run(iso, block);
  }),
  ...each('G59.1 G59.2 G59.3', offset),
  ...each('G61 G61.1', () => exactStop(true)),
  G64: at(Stage.Offsets, (iso, block) => {
    iso.control.exactStop = false;
    block.take('Q');
    iso.control.setTolerance(iso.takeLength('P') || undefined);
    iso.hasBareG64 = iso.control.tolerance === undefined;
  }),
  G80: at(Stage.Modes, (iso, block) => {
    iso.cycle = undefined;
    if (!block.gCodes.some((code) => MOTION_CODES.includes(code))) iso.motion = noMotion;
  }),
  ...each('G38.2 G38.3 G38.4 G38.5', (_, index) =>
    motion((iso) => probe(iso, { isLeaving: index > 1, mustTrip: index % 2 === 0 })),
  ),
  'G90.1': at(Stage.Modes, (iso) => (iso.hasAbsoluteCentres = true)),
  'G91.1': at(Stage.Modes, (iso) => (iso.hasAbsoluteCentres = false)),
  G92: at(Stage.Once, (iso, block) => {
    declarePosition.run(iso, block);
    iso.savedShift = shiftOf(iso);
  }),
  'G92.1': at(Stage.Once, (iso) => setShift(iso, (iso.savedShift = NO_SHIFT))),
  'G92.2': at(Stage.Once, (iso) => setShift(iso, NO_SHIFT)),
  'G92.3': at(Stage.Once, (iso) => setShift(iso, iso.savedShift)),
  M5: { ...COMMON_CODES.M5, stage: Stage.Spindle },
  M66: at(Stage.Modes, readInput),
  M70: saveModes(false),
  M71: at(Stage.After, ({ savedModes, control }) => (savedModes[control.flow.depth] = undefined)),
  M72: at(Stage.After, ({ savedModes, control }) => savedModes[control.flow.depth]?.restore()),
  M73: saveModes(true),
  M428: toolTipMode(true),
  M429: toolTipMode(false),
  ...harmless('G8'),
  // PathPilot's posts cancel its scaling, which is never on here.
  ...harmless('G50'),
  ...harmless('M50 M51 M52 M53 M62 M63 M64 M65', 'P'),
  ...harmless('M67 M68', 'EQ'),
};
