// The package's API. Every name here is kept in all later releases.
export { defineAdapter, type Adapter, type AdapterReading, type AdapterSession } from '@aircut/adapters';
export { InputError } from '@aircut/basics';
export type {
  Coverage,
  DraftVerdict,
  LocatedFinding as Finding,
  Replay,
  RunSummary,
  Verdict,
} from '@aircut/runtime';
export * from './library/connect.js';
export * from './library/drive.js';
export * from './library/measure.js';
export * from './library/prove.js';
export * from './library/replay.js';
export * from './library/verify-on-change.js';
