export { coreName, cuttableCores } from './cuttable.js';
export type { Acceptance } from './policy.js';
export { readScene, readSetup } from './scene-inputs.js';
export {
  fixedBodies,
  HEADROOM,
  originOfSolids,
  placedMesh,
  resolutionOf,
  solidBounds,
  toolBodies,
  topOfSolids,
  type Scene,
} from './scene.js';
export {
  evidenceOf,
  fixtureFields,
  meshOf,
  partFields,
  placedSolids,
  setupFields,
  setupSchema,
  standingPart,
  stockFields,
  type ExcusedRegion,
  type Job,
  type PlacedSolid,
  type Setup,
} from './setup.js';
export { WORKHOLDING, workholdingFields, workholdingOf, type Workholding } from './workholding.js';
export {
  laidOn,
  shiftedBy,
  shiftToPlane,
  turnedAboutZ,
  turnedToFace,
  type Face,
  type Pose,
} from './placing.js';
