export { faceAt, type Face } from './face-at.js';
export { meshOfFeatures } from './feature-face.js';
export type { Feature } from './feature.js';
export { findFeatures } from './find-features.js';
export { FIT_METHODS, fitSurface } from './fit-surface.js';
export { circleThrough, onAxisOf, rimPoints, squareDistance, type Circle, type Datum } from './gauging.js';
export { SURFACE_SHAPES } from './surface.js';
