export { obstaclesOf } from './laser/obstacles.js';
export { pointsOnTable, profilesOf, seenPoints } from './laser/profiles.js';
export { workSurface } from './laser/laser-monitor.js';
export { CLASS_COLOURS, surfaceMap } from './laser/surface-map.js';
export { SCAN_CLASSES, scanPercent } from './laser/scan-coverage.js';
export { isRapid, needsSpindle, ActionScheduler } from './action-scheduler.js';
export { SignalBank } from './signal-bank.js';
export { findingOf, SimulatedMachine, type MachineCommand } from './simulated-machine.js';
export { LiveScan, MOST_LIVE_POINTS } from './laser/live-scan.js';
