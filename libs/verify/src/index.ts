export { AlarmWatch } from './check/alarm-watch.js';
export { Inspector } from './check/inspector.js';
export { InterlockDoubts } from './check/interlock-doubts.js';
export { LIVE_MARGIN } from './check/workpiece.js';
export { checkSetup } from './check-setup.js';
export { CheckedRun } from './checked-run.js';
export { ProgramRunner } from './interpret/program-runner.js';
export { readMoves, registersApplied } from './interpret/read-moves.js';
export { TurnedFrames } from './interpret/turned-frames.js';
export {
  findingInUnits,
  leastInUnits,
  lengthInUnits,
  lengthText,
  textInUnits,
  verdictInUnits,
  type Units,
} from './judge/in-units.js';
export { Judge } from './judge/judge.js';
export { withPolicy } from './judge/policy.js';
export { errorsAmong, RESULT_EVENTS, resultOf } from './judge/run-result.js';
export { isLacking, verdictOf, VERDICTS } from './judge/verdict.js';
export { coverageSummary, errorsFirst, findingFacts, findingLabel } from './judge/wording.js';
export { machineCaveats } from './resolve/machine-caveats.js';
export { surveyProgram, type FeedExtent, type ProgramSurvey } from './resolve/program-survey.js';
export { setupWarnings } from './resolve/setup-warnings.js';
export { withUsualLengths } from './resolve/tools.js';
export { Verification } from './verification.js';
export { DrivenRun, TRANSCRIPT } from './drive/driven-run.js';
export { Rehearsal, type Leg } from './drive/rehearsal.js';
export { InterlockWatch } from './check/interlock-watch.js';
export { stepOf, transcriptOf } from './drive/step-of.js';
