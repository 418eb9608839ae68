export {
  diskFiles,
  expectDistinctNames,
  openFile,
  sentFiles,
  twoFilesNamed,
  type FileSource,
} from './source/file-source.js';
export { isCloudFileName, readCloud } from './mesh/cloud-file.js';
export { lengthScales, type LengthUnit } from './table/length-units.js';
export { Inputs } from './job/inputs.js';
export { MeshCache } from './job/mesh-cache.js';
export { jobFileSchema } from './job/job-schema.js';
export * from './mcap/index.js';
export { jobTemplate } from './job/job-template.js';
export { junitXml, type TestCase } from './report/junit.js';
export { isJobFileName, loadJob, type JobRequest, type LoadedJob, type LoadOptions } from './job/load-job.js';
export { loadMachine, machineFileSchema, openMachine } from './job/machine-file.js';
export { rewriteMachine } from './job/machine-rewrite.js';
export { isStep, readMesh } from './mesh/mesh-file.js';
export { readStepFaces } from './mesh/step.js';
export * from './inspection/index.js';
export { writeOutput } from './output-file.js';
export { diskSink, memorySink, type FileSink } from './file-sink.js';
export { packageFile, packageVersion, shippedDemos, shippedMachineIds } from './source/package-files.js';
export { loadSensor, sensorFileSchema, shippedSensorIds } from './job/sensor-file.js';
export { checkValue } from './document/schema-errors.js';
export { Document } from './document/document.js';
export { htmlReport } from './report/html-report.js';
export { plyHeader, writePlyMesh } from './mesh/ply-writer.js';
export { readPointTable } from './table/point-table.js';
export { writeStl } from './mesh/stl.js';
export { WatchedFiles } from './source/watched-files.js';
export { whenReady } from './source/waiting.js';
export { csvCell, escapeMarkup } from './report/markup.js';
export { readTable, type Table, type TableColumn, type TableRow } from './table/table.js';
export { readTrials, withSweepLog } from './sweep/open-sweep-log.js';
export { loadSweep, sweepFileSchema, type SweepFile } from './sweep/sweep-file.js';
export { heightStep, SweepLogWriter, type SensorRecord } from './sweep/sweep-log.js';
export { bytesInMemory, type ByteSource } from './source/byte-source.js';
export { Limit } from './source/limit.js';
export { expectInstalled, loadOptional, type OptionalFeature } from './source/optional-packages.js';
export type { Figure } from './report/picture.js';
export { setupSheetHtml, type SetupSheet } from './report/setup-sheet.js';
export { jobZipOf } from './job/write-job.js';
