// Blocks that have a plain meaning, but at which LinuxCNC stops.
import type { Block } from '../iso/block.js';
import { MOTION_CODES } from './codes.js';

const CYCLES = [73, 81, 82, 83, 84, 85, 86, 87, 88, 89];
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

/** Why LinuxCNC refuses a block, if it does. */
export function refusalOf(block: Block): string | undefined {
  const { gCodes } = block;
  const has = (code: number): boolean => gCodes.includes(code);
  if (gCodes.length === 0) return undefined;
  for (const group of gCodes.length > 1 ? GROUPS : []) {
    const given = gCodes.filter((code) => group.includes(code));
    if (given.length > 1) return `G${given[0]} and G${given[1]} in one block`;
  }
  const bare = block.hasAxes ? undefined : gCodes.find((code) => NEED_AXES.includes(code));
  if (bare !== undefined) return `G${bare} with no axis word`;
  if (has(53) && [2, 3, 80].some(has) && ![0, 1].some(has)) return 'G53 without G0 or G1';
  if (has(4) && !block.has('P')) return 'G4 with no P';
  if ((has(5) || has(5.1)) && block.has('Z')) return 'a spline that moves Z';
  return undefined;
}
