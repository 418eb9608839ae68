export { isEnclosed, meshContains } from './distance/containment.js';
export { ClearanceProof } from './distance/clearance-proof.js';
export { Convex, type Ring } from './distance/convex.js';
export { meshFromBytes, meshToBytes } from './meshes/mesh-bytes.js';
export { closureOf, edgeFacts, mayHaveBuriedFaces } from './meshes/mesh-topology.js';
export { measureFacets, meshBounds } from './meshes/facet-measures.js';
export { facetNormal, patchAround, rimOf } from './meshes/facet-patches.js';
export { mendMesh } from './mending/mend-mesh.js';
export {
  joinMeshes,
  meshVolume,
  placeMesh,
  transformMesh,
  vertexAt,
  weld,
  type Mesh,
} from './meshes/mesh.js';
export * from './maths/portable-math.js';
export { ShapeDistance, type DistanceField } from './distance/shape-distance.js';
export { NodeView, Shape } from './distance/shape.js';
export * from './maths/transform.js';
export * from './maths/vector.js';
export { ConvexDistance } from './distance/convex-distance.js';
export { PointDistance, shapeContains } from './distance/point-distance.js';
export { insetMesh } from './distance/inset-mesh.js';
export { hullMesh } from './meshes/hull-mesh.js';
export { buildBoundingTree, triangleBoxes, type BoundingTree } from './trees/bounding-tree.js';
export { itemsInBox } from './trees/box-query.js';
export { Random } from './maths/random.js';
export { RayCaster } from './rays/ray-caster.js';
export * from './meshes/surface-samples.js';
export { approximateSpline, BSpline, chordParameters, interpolateSpline } from './maths/b-spline.js';
export { SparseMatrix } from './maths/sparse-solver.js';
export * from './maths/least-squares.js';
