export { align } from './calibration/align.js';
export {
  fitTiming,
  type CalibratedFigure,
  type LoggedProgram,
  type PairResult,
} from './calibration/fit-timing.js';
export type { LoggedCycle } from './calibration/logged-cycles.js';
export { ProgramTimer } from './calibration/program-timer.js';
export { TimedRun } from './calibration/timed-run.js';
export { comparisonOf } from './compare-runs.js';
export type { Comparison, Difference, Spot, Tolerances } from './comparison.js';
export { ComparedRun } from './compared-run.js';
export { bareText, lineMapOf, type LineMap } from './line-map.js';
export { headlineOf, placeText } from './wording.js';
export { SensorLog, type Channel } from './sensor-log.js';
