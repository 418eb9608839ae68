export { EXPORTS, type ExportFormat } from './jobs/exports.js';
export { importArchive } from './archive/keep-run.js';
export { withRun, type OpenRun, type Sources } from './archive/with-run.js';
export { streamArchive, type ArchiveOptions } from './archive/write-archive.js';
export type { BusStatus } from './bus/bus-service.js';
export { Draft } from './drafts/draft.js';
export { openLocalMachine } from './drive/local-machine.js';
export { openRecordedMachine } from './drive/recorded-machine.js';
export { storedJob } from './jobs/stored-job.js';
export { openJob } from './jobs/open-job.js';
export { stockLastScanned } from './jobs/stock-of-run.js';
export { MAX_BATCH_BYTES, MAX_BODY_BYTES, MAX_JSON_BYTES, readJsonMessage } from './json-message.js';
export { withKernels } from './kernels/simd-kernels.js';
export { readChecked } from './log/chain-check.js';
export type { KeptDigest } from './log/digest-kept.js';
export { present, readAll, unseal, type LoggedEvent } from './log/records.js';
export { inputsOf, storedScene, storedText } from './log/stored-inputs.js';
export { readingStore, withScratchStore, withStore } from './log/with-store.js';
export { Plant } from './plant.js';
export type {
  Coverage,
  Dialect,
  DraftVerdict,
  Fault,
  LocatedFinding,
  Point,
  Replay,
  RunSummary,
  Verdict,
} from './results.js';
export { BatchRun, type Watcher } from './runs/batch-run.js';
export {
  faultOf,
  faultSchema,
  findRun,
  isRecording,
  runSummarySchema,
  startOf,
  summarise,
} from './runs/catalogue.js';
export { recordRun } from './runs/record-run.js';
export { replayRun } from './runs/replay-run.js';
export { stateAtStart, visitRun } from './runs/run-log.js';
export { runFilterSchema, searchRuns, type RunFilter } from './runs/search-runs.js';
export { RunWriter } from './runs/run-writer.js';
export { locate, readVerdict, verdictSchema } from './runs/verdict.js';
export { plantConfigSchema, type PlantConfig, type TwinEntry } from './server-file.js';
export { batchSchema, eventId, IDENTIFIED_COMMANDS, twinId } from './twins/requests.js';
export { storedPlan } from './twins/stored-plan.js';
export { HEALTH_STATES, healthSchema, staleAfterSchema, type TwinHealth } from './twins/health.js';
export type { NamedTwin, OperatorCommand } from './twins/twin-hosts.js';
export type { OpenFindings } from './twins/twin-service.js';
export { troubleSchema } from './twins/trouble.js';
export type { Warning } from './twins/unstored.js';
export { copyStore } from './upkeep/copy-store.js';
export { pruneStore, type PruneOptions } from './upkeep/prune-store.js';
export { serveTask } from './workers/serve-task.js';
export { BusyError, type Work, type WorkerPool } from './workers/worker-pool.js';
export {
  decodeFiles,
  filesSchema,
  jobAmong,
  MAX_FILES,
  submissionSchema,
  toSubmission,
  withUsualMachine,
  type SubmissionBody,
  type Upload,
} from './workers/submission.js';
export { scanSoFarSchema, type ScanSoFar } from './twins/scan-so-far.js';
export { judgeAgain } from './twins/judge-again.js';
export { writeRun } from './runs/with-writer.js';
