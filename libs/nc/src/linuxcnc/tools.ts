import { z } from 'zod';
import { Halt } from '../core/actions.js';
import { readOptions } from '../core/options.js';
import { at, Stage, type CodeTable } from '../iso/code.js';
import type { LinuxCncState } from './state.js';

type State = LinuxCncState;

/** X and Y offsets, which only a lathe or an angle head has, may be given as zero. */
function refuseSideways({ block }: State): void {
  if ([...'XY'].some((letter) => block.take(letter)))
    throw new Halt('a tool offset across the spindle is not supported');
}

/**
 * G10 L1 gives a tool's length. L10 and L11 work it out so that, with it, the present position would read Z: in the
 * active coordinates, or in G59.3 with no G92 shift. None applies it.
 */
export function setTool(iso: State, table: 1 | 10 | 11): void {
  const { block, control, spindle } = iso;
  const register = String(block.takeWhole('P'));
  refuseSideways(iso);
  // A lathe tool's angles and orientation.
  for (const letter of 'IJQ') block.take(letter);
  if (block.has('R')) spindle.write(register, 'radius', iso.takeLength('R') ?? 0);
  const z = iso.takeLength('Z');
  if (z === undefined) return;
  if (table === 1) return spindle.write(register, 'length', z);
  const programmed = control.programmed()[2];
  const { placement, position } = control.coordinates;
  const height =
    table === 10 ? programmed : position[2] + placement.origin[2] - control.offsets.origin('G59.3')[2];
  spindle.write(register, 'length', height + placement.length - z);
}

/** G43.2 adds a table's entry, or a Z, to the offset that is on. */
function addLength(iso: State): void {
  const { control, spindle } = iso;
  refuseSideways(iso);
  const register = iso.takeToolEntry('H');
  const added = register === undefined ? (iso.takeLength('Z') ?? 0) : spindle.read(register, 'length');
  if (register !== undefined && register !== '0' && added === 0)
    control.guess(
      `G43.2 adds entry ${register} of the tool table, which is taken as zero.`,
      `Set it with G10 L1 P${register}.`,
      {
        check: 'tools',
      },
    );
  control.place({ length: control.coordinates.placement.length + added });
}

/** M6 keeps the length offset, and moves the machine only if the INI file says so. A machine file for another control cannot tell. */
function changeTool(iso: State): void {
  const { control, spindle, ini } = iso;
  const isOwnControl =
    readOptions(control.settings, { dialect: z.string().optional() }).dialect === 'linuxcnc';
  const before = control.movesInBlock;
  spindle.changeTool({ moves: ini.toolChangeMoves ?? true, cancelsLength: false });
  iso.noteToolChange();
  if (control.movesInBlock > before && ini.toolChangeMoves === undefined && !isOwnControl)
    iso.isLiftInDoubt = true;
}

export const TOOL_CODES: CodeTable<State> = {
  // Unlike the common G43, this leaves tool-tip mode alone. Only M428 and M429 change that.
  G43: at(Stage.Offsets, (iso) =>
    iso.spindle.applyLength(iso.takeToolEntry('H') ?? (iso.spindle.tool === undefined ? '0' : undefined)),
  ),
  'G43.1': at(Stage.Offsets, (iso) => {
    refuseSideways(iso);
    iso.control.place({ length: iso.takeLength('Z') ?? iso.control.coordinates.placement.length });
  }),
  'G43.2': at(Stage.Offsets, addLength),
  G49: at(Stage.Offsets, ({ spindle }) => spindle.cancelLength()),
  M6: at(Stage.Tool, changeTool),
  M61: at(Stage.Tool, ({ spindle }, block) =>
    spindle.load(block.takeWhole('Q')?.toString().replace(/^0$/, '') || undefined),
  ),
};
