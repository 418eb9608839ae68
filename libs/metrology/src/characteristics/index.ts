export { assignPoints, bestFit } from './assign-points.js';
export { draftPlan } from './draft-plan.js';
export { planFeatureTouches } from './feature-touches.js';
export { FigureFormat } from './figure-format.js';
export {
  isInLimits,
  PartJudge,
  verdictOfPart,
  type Gauged,
  type JudgedCharacteristic,
} from './judge-part.js';
export type { PartReadings } from './measured-feature.js';
export {
  CHARACTERISTIC_TYPES,
  faultOf,
  featuresOf,
  nominalOf,
  takesKey,
  type Characteristic,
  type CharacteristicType,
  type InspectionPlan,
} from './plan.js';
export { steeringPointsOf } from './steering-points.js';
export { movedFeature, readingsOfTouches, type TouchList } from './touch-readings.js';
export { trendsOf, type Trend } from './trends.js';
