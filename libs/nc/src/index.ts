export { Halt, type Action, type VerdictImpact, type Move } from './core/actions.js';
export { TipPath } from './core/arc.js';
export { lineAt, type ProgramFile } from './core/cursor.js';
export { lengthOf, programmedSeconds } from './core/feed.js';
export { MAX_BLOCK_SECONDS } from './core/limits.js';
export { MACHINE_ZERO } from './core/offset-table.js';
export { toPose, toPosition, type Position } from './core/placement.js';
export {
  panelSchema,
  type ActionSink,
  type Panel,
  type ProbeRequest,
  type ControlTables,
  type ToolCall,
  type ToolFigure,
} from './core/control-tables.js';
export { descriptionFields, descriptionSchema, usualDialect } from './machine-schema.js';
export { refuseOtherKinds } from './other-kinds.js';
export { evidenceSchema, mayBeCalled, recogniseDialect, type Evidence } from './recognise.js';
export { startingUnits } from './units.js';
export { DIALECT_TABLE, DIALECTS, type DialectName } from './registry.js';
export { freeMachine } from './free-machine.js';
export { Interpreter, openManualInput, openProgram, type Program } from './interpreter.js';
export { writeCorrections, type Correction, type SnippetOptions } from './post/corrections.js';
export { RENISHAW_SWITCH } from './post/renishaw-calls.js';
export { writeProgram, writesInches, type PostStep } from './post/post-processor.js';
export { readProgram } from './read-program.js';
export { skim } from './skim.js';
export { calledPrograms, programKey, statedStock, toolId } from './search.js';
export { findToolComment, findToolType, listTools } from './tool-comments.js';
export { commentedMaterial } from './header-comments.js';
export { readToolText } from './tool-text.js';
export { toolTypeIn } from './tool-types.js';
export { offsetNamed } from './offset-name.js';
export type { AppliedRegisters } from './core/control-tables.js';
