export { parseCorrector, type SteeringPoint } from './incidence.js';
export { jobCorrections } from './job-corrections.js';
export { steerPoints, type Steering } from './steer.js';
export { partFindings, partReport, unjudgedNote } from './conformance.js';
export { loopDemoFiles } from './demo-pocket.js';
export { laserGauge, touchGauge, type Gauge } from './gauges.js';
export { loopTargets, OffsetCorrector, type LoopTarget } from './offset-corrector.js';
export { radiusNotes } from './radius-check.js';
export { referred, unseenNote } from './references.js';
