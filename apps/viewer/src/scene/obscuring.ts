import { Box2, Ray, Vector2, Vector3, type Box3 } from 'three';
import type { Body } from './body.js';
import type { CameraRig } from './camera-rig.js';
import type { MachineView } from './machine-view.js';
import { hitsOn } from './pick.js';

/** The work is looked at along this many rays each way. */
const RAYS_ACROSS = 6;
/**
 * The share of the work that a body must hide to turn transparent, and below which it turns solid again. Jaws always hide
 * some of the stock, and a struck body is what the user came to see, so those must hide more. A holder hides the cut itself.
 */
const SHARES = { holder: [0.08, 0.02], usual: [0.25, 0.1], kept: [0.7, 0.5] };
/** What lies within this many mm of a finding is part of it. */
export const AROUND_FINDING = 30;
const NEVER_OBSCURING = ['cutter', 'shank'];
const WORK = ['stock', 'part', 'loose piece'];

function cornersOf({ min, max }: Box3): Vector3[] {
  return [min.x, max.x].flatMap((x) =>
    [min.y, max.y].flatMap((y) => [min.z, max.z].map((z) => new Vector3(x, y, z))),
  );
}

/** Rays from the camera to as much of the work's bounds as is in view, each with its length. */
function sightLines(view: MachineView, rig: CameraRig): { ray: Ray; length: number }[] {
  const bounds = view.workOnTable()?.expandByScalar(1);
  if (bounds === undefined) return [];
  const toTable = view.table.matrixWorld.clone().invert();
  const corners = cornersOf(bounds).map((corner) => view.table.localToWorld(corner).project(rig.camera));
  const area = new Box2(new Vector2(-1, -1), new Vector2(1, 1));
  // A corner behind the camera has no place in the view.
  if (corners.every(({ z }) => Math.abs(z) < 1))
    area.intersect(new Box2().setFromPoints(corners.map(({ x, y }) => new Vector2(x, y))));
  if (area.isEmpty()) return [];
  return Array.from({ length: RAYS_ACROSS * RAYS_ACROSS }, (_, at) => {
    const share = new Vector2(at % RAYS_ACROSS, Math.floor(at / RAYS_ACROSS))
      .addScalar(0.5)
      .divideScalar(RAYS_ACROSS);
    const ray = rig.rayThrough(area.getSize(new Vector2()).multiply(share).add(area.min));
    const local = new Ray().copy(ray).applyMatrix4(toTable);
    const entry = bounds.containsPoint(local.origin) ? null : local.intersectBox(bounds, new Vector3());
    return entry === null ? [] : { ray, length: entry.distanceTo(local.origin) };
  }).flat();
}

/** The names of the bodies that hide the work, or the selected finding, from the camera. */
export function obscuringBodies(view: MachineView, rig: CameraRig): string[] {
  const { session } = view;
  const before = session.obscuring.peek();
  const struck = session.active.peek().flatMap(({ point, bodies = [] }) => (point ? bodies : []));
  const kept = [...struck, ...(session.scene.setup?.fixtures.map(({ name }) => name) ?? [])];
  const solid = view
    .bodies()
    .filter(({ name, isGhost }) => !NEVER_OBSCURING.includes(name) && (!isGhost || before.includes(name)));
  const namesAlong = (bodies: Body[], ray: Ray, length: number): string[] => [
    ...new Set(hitsOn(bodies, ray, length).map(({ body }) => body.name)),
  ];

  const others = solid.filter(({ name }) => !WORK.includes(name));
  const lines = sightLines(view, rig);
  const met = lines.flatMap(({ ray, length }) => namesAlong(others, ray, length));
  const overWork = [...new Set(met)].filter((name) => {
    const [turnsClear, turnsSolid] = kept.includes(name)
      ? SHARES.kept
      : name === 'holder'
        ? SHARES.holder
        : SHARES.usual;
    const share = met.filter((each) => each === name).length / lines.length;
    return share >= (before.includes(name) ? turnsSolid : turnsClear);
  });

  const finding = session.selected.peek();
  const overFinding = (finding === undefined ? [] : view.pointsOf(finding)).flatMap((point) => {
    const { x, y } = point.clone().project(rig.camera);
    const ray = rig.rayThrough(new Vector2(x, y));
    const bodies = solid.filter(
      ({ name }) => !finding?.bodies?.includes(name) && !(finding?.place && WORK.includes(name)),
    );
    return namesAlong(bodies, ray, ray.origin.distanceTo(point) - AROUND_FINDING);
  });
  return [...new Set([...overWork, ...overFinding])].sort();
}
