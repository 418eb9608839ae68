import { add, placeMesh, RADIANS, type Mesh, type Ring, type Transform } from '@aircut/geometry';
import {
  laserMount,
  solidCorners,
  solidPose,
  TOOL_BODIES,
  toolLength,
  toolSolids,
  type Laser,
  type Solid,
  type Tool,
} from '@aircut/machine';
import { meshOf, originOfSolids, type Scene } from '@aircut/scene';
import type { Finding } from '@aircut/twin';
import { BufferAttribute, BufferGeometry, LatheGeometry, Matrix4, Quaternion, Vector2, Vector3 } from 'three';
import { ConvexGeometry } from 'three/addons/geometries/ConvexGeometry.js';
import { toCreasedNormals } from 'three/addons/utils/BufferGeometryUtils.js';

export const CREASE_DEGREES = 28;

export function toMatrix(t: Transform, out = new Matrix4()): Matrix4 {
  return out.set(t[0], t[1], t[2], t[3], t[4], t[5], t[6], t[7], t[8], t[9], t[10], t[11], 0, 0, 0, 1);
}

/** Where a gouge, an excess or a loose body is. */
export function placeOnTable(scene: Scene, { place, offset = 'G54' }: Finding): Vector3 | undefined {
  return place && new Vector3(...add(place, originOfSolids(scene, offset) ?? [0, 0, 0]));
}

/** About Z. */
function revolvedGeometry(rings: readonly Ring[]): BufferGeometry {
  const outline = rings.flatMap(({ radius, height, rounding = 0 }) => {
    const angles =
      rounding === 0
        ? [0]
        : Array.from({ length: rings.length === 1 ? 17 : 9 }, (_, step) => (step * 11.25 - 90) * RADIANS);
    return angles.map(
      (angle) => new Vector2(radius + rounding * Math.cos(angle), height + rounding * Math.sin(angle)),
    );
  });
  const closed = [new Vector2(0, outline[0].y), ...outline, new Vector2(0, outline[outline.length - 1].y)];
  return toCreasedNormals(new LatheGeometry(closed, 48).rotateX(Math.PI / 2), CREASE_DEGREES * RADIANS);
}

export function meshGeometry({ vertices, triangles }: Mesh): BufferGeometry {
  return new BufferGeometry()
    .setAttribute('position', new BufferAttribute(Float32Array.from(vertices), 3))
    .setIndex(new BufferAttribute(triangles, 1));
}

const models = new WeakMap<Mesh, BufferGeometry>();

/** A large model takes long to shade, and most edits of a job leave it as it was. */
function modelGeometry(mesh: Mesh): BufferGeometry {
  const geometry = models.get(mesh) ?? toCreasedNormals(meshGeometry(mesh), CREASE_DEGREES * RADIANS);
  models.set(mesh, geometry);
  return geometry;
}

/** In the frame that the solid is placed in. That of a model is shared, and must not be changed. */
export function solidGeometry(solid: Solid, scene: Scene): BufferGeometry {
  const pose = toMatrix(solidPose(solid));
  if (solid.mesh !== undefined) return modelGeometry(placeMesh(meshOf(scene, solid.mesh), solidPose(solid)));
  if (solid.cylinder === undefined)
    return new ConvexGeometry(solidCorners(solid).map((corner) => new Vector3(...corner))).applyMatrix4(pose);
  const { base, axis, diameter, topDiameter = diameter, length } = solid.cylinder;
  return revolvedGeometry([
    { radius: diameter / 2, height: 0 },
    { radius: topDiameter / 2, height: length },
  ])
    .applyQuaternion(
      new Quaternion().setFromUnitVectors(new Vector3(0, 0, 1), new Vector3(...axis).normalize()),
    )
    .translate(...base)
    .applyMatrix4(pose);
}

/** From a sensor's frame to that of the link that carries the spindle. */
export function sensorMatrix({ machine, setup }: Scene, sensor: Laser): Matrix4 {
  return new Matrix4()
    .makeTranslation(...machine.description.spindle.gauge)
    .multiply(toMatrix(laserMount(sensor, setup?.errors?.mount)));
}

/** In the frame of the link that carries the spindle. A sensor's housing counts as its holder. */
export function toolGeometries(scene: Scene, tool: Tool): Record<string, BufferGeometry[]> {
  const { sensor } = tool;
  if (sensor !== undefined) {
    const holder = sensor.housing.map((solid) =>
      solidGeometry(solid, scene).applyMatrix4(sensorMatrix(scene, sensor)),
    );
    return { cutter: [], shank: [], holder };
  }
  const [x, y, z] = scene.machine.description.spindle.gauge;
  const profiles = toolSolids(tool, tool.diameter / 500);
  return Object.fromEntries(
    TOOL_BODIES.map((name) => [
      name,
      profiles[name].map((rings) => revolvedGeometry(rings).translate(x, y, z - toolLength(tool))),
    ]),
  );
}
