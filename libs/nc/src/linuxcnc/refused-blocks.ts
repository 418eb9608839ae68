// Blocks that have a plain meaning, but at which LinuxCNC stops.
import { MOTION_CODES } from './codes.js';
import type { LinuxCncState } from './state.js';

const CYCLES = [73, 74, 81, 82, 83, 84, 85, 86, 87, 88, 89];
/** A block may have one code of each. G80 may stand beside a motion code. */
const GROUPS = [
  [...MOTION_CODES, ...CYCLES],
  [4, 10, 28, 30, 52, 53, 92],
  [17, 18, 19],
  [20, 21],
  [40, 41, 42],
  [43, 43.1, 49],
  [54, 55, 56, 57, 58, 59],
  [90, 91],
  [93, 94, 95],
  [98, 99],
];
const NEED_AXES = [...CYCLES, 52, 92];
/** These take the block's axis words, and so does a motion code. */
const TAKE_AXES = [10, 28, 30, 52, 92];
const DWELLING_CYCLES = [82, 86, 88, 89];
/** The codes that use a letter. */
const USERS = { D: [41, 42, 41.1, 42.1], H: [43, 43.2] };

/** Why LinuxCNC refuses a block, if it does. */
export function refusalOf({ block, control, cycle }: LinuxCncState): string | undefined {
  const { gCodes } = block;
  const has = (code: number): boolean => gCodes.includes(code);
  if (block.has('D') && !USERS.D.some(has)) return 'D without G41 or G42';
  if (block.has('H') && !USERS.H.some(has)) return 'H without G43';
  if (gCodes.length === 0) return undefined;
  for (const group of gCodes.length > 1 ? GROUPS : []) {
    const given = gCodes.filter((code) => group.includes(code));
    if (given.length > 1) return `G${given[0]} and G${given[1]} in one block`;
  }
  const motion = gCodes.find((code) => GROUPS[0].includes(code));
  const taker = motion === undefined ? undefined : gCodes.find((code) => TAKE_AXES.includes(code));
  if (taker !== undefined) return `G${motion} and G${taker} in one block`;
  const bare = block.hasAxes ? undefined : gCodes.find((code) => NEED_AXES.includes(code));
  if (bare !== undefined) return `G${bare} with no axis word`;
  if (has(53) && [2, 3, 80].some(has) && ![0, 1].some(has)) return 'G53 without G0 or G1';
  if (has(4) && !block.has('P')) return 'G4 with no P';
  // PathPilot's posts cancel its scaling in their first block, where it does no harm.
  if (has(50) && block.hasAxes) return 'G50';
  if (has(1) && !block.hasAxes && !block.has('F') && control.feed === 0) return 'G1 with no feed';
  if (motion !== undefined && CYCLES.includes(motion)) {
    if (has(93) || (control.feedMode === 'inverse-time' && !has(94) && !has(95))) return 'a cycle under G93';
    if (DWELLING_CYCLES.includes(motion) && cycle === undefined && !block.has('P'))
      return `G${motion} with no P`;
  }
  if (has(5) && !(block.has('P') && block.has('Q'))) return 'G5 without P and Q';
  if ((has(5) || has(5.1)) && block.has('Z')) return 'a spline that moves Z';
  return undefined;
}
