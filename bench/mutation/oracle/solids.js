// The job's tools and solids as manifold-3d builds them.
import Module from 'manifold-3d';

export const wasm = await Module();
wasm.setup();
const { Manifold, CrossSection } = wasm;

/** How far the flats of a round solid may lie inside it, in mm. */
const FLAT = 0.005;
const sidesFor = (radius, flat = FLAT) =>
  4 * Math.ceil(Math.PI / Math.acos(1 - Math.min(1, flat / radius)) / 4);

/** WebAssembly's memory is not collected, so all that one piece of work makes is freed together. */
export function withSolids(work) {
  const made = [];
  try {
    return work((solid) => (made.push(solid), solid));
  } finally {
    for (const solid of made) solid.delete();
  }
}

export function meshOf(solid) {
  const { vertProperties, triVerts } = solid.getMesh();
  return { vertices: Array.from(vertProperties), triangles: Array.from(triVerts) };
}

export function cornersOf(solid) {
  const { vertices } = meshOf(solid);
  return Array.from({ length: vertices.length / 3 }, (_, at) => vertices.slice(3 * at, 3 * at + 3));
}

/** A box, a cylinder or a hull of the job or the machine, shifted by `origin`. */
export function solidOf(
  { box, cylinder, hull, at = [0, 0, 0], rotate = [0, 0, 0] },
  origin = [0, 0, 0],
  flat = FLAT,
) {
  let corners = hull;
  if (box)
    corners = Array.from({ length: 8 }, (_, bits) =>
      [0, 1, 2].map((axis) => (bits & (1 << axis) ? box.max : box.min)[axis]),
    );
  if (cylinder) {
    const { base, axis, diameter, topDiameter = diameter, length } = cylinder;
    const up = axis.map((part) => part / Math.hypot(...axis));
    const cross = (a, b) =>
      a.map((_, i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
    const side = cross(up, Math.abs(up[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]);
    const u = side.map((part) => part / Math.hypot(...side));
    const [v, sides] = [cross(up, u), sidesFor(Math.max(diameter, topDiameter) / 2, flat)];
    corners = [
      [0, diameter],
      [length, topDiameter],
    ].flatMap(([height, width]) =>
      Array.from({ length: sides }, (_, step) => {
        const [cos, sin] = [Math.cos, Math.sin].map((of) => (width / 2) * of((2 * Math.PI * step) / sides));
        return base.map((start, i) => start + height * up[i] + cos * u[i] + sin * v[i]);
      }),
    );
  }
  if (corners === undefined) throw new Error('The oracle takes no meshes.');
  return withSolids((own) =>
    own(own(Manifold.hull(corners)).rotate(rotate)).translate(at.map((part, axis) => part + origin[axis])),
  );
}

/** A solid of the job that is given as a mesh, in mm. */
export function modelOf({ at = [0, 0, 0], rotate = [0, 0, 0] }, { vertices, triangles }, origin) {
  const mesh = new wasm.Mesh({
    numProp: 3,
    vertProperties: Float32Array.from(vertices),
    triVerts: triangles,
  });
  return withSolids((own) =>
    own(own(Manifold.ofMesh(mesh)).rotate(rotate)).translate(at.map((part, axis) => part + origin[axis])),
  );
}

/** The right half of a cutter's outline, as radii and heights. */
function cutterOutline({ shape, diameter, flute, cornerRadius = 0, angle, tipDiameter = 0 }) {
  const radius = diameter / 2;
  if (shape === 'drill' || shape === 'cone') {
    const slope = Math.tan((((angle ?? (shape === 'drill' ? 118 : 90)) / 2) * Math.PI) / 180);
    const nose = (radius - tipDiameter / 2) / slope;
    return [
      [tipDiameter / 2, 0],
      [radius, nose],
      [radius, Math.max(nose, flute)],
    ];
  }
  if (!['flat', 'ball', 'bull', 'face-mill', 'tap', 'reamer'].includes(shape))
    throw new Error(`The oracle has no ${shape}.`);
  const corner = shape === 'ball' ? radius : cornerRadius;
  const steps = corner === 0 ? 1 : sidesFor(corner) / 4;
  const arc = Array.from({ length: steps + 1 }, (_, step) => (step * Math.PI) / 2 / steps);
  return [
    ...arc.map((turn) => [radius - corner + corner * Math.sin(turn), corner - corner * Math.cos(turn)]),
    [radius, flute],
  ];
}

/** The corners of an outline that is made smaller all round by `inset`, and turned about Z. */
function revolved(outline, inset, shift, flat) {
  const whole = [...outline, ...outline.toReversed().map(([radius, height]) => [-radius, height])];
  const [points = []] = withSolids((own) =>
    own(own(CrossSection.hull([whole])).offset(-inset, 'Miter')).toPolygons(),
  );
  const sides = sidesFor(Math.max(...outline.map(([radius]) => radius)), flat);
  return points
    .filter(([radius]) => radius > -1e-6)
    .flatMap(([radius, height]) =>
      Array.from({ length: radius < 1e-6 ? 1 : sides }, (_, step) => {
        const turn = (2 * Math.PI * step) / sides;
        return [shift[0] + radius * Math.cos(turn), shift[1] + radius * Math.sin(turn), shift[2] + height];
      }),
    );
}

export const lengthOf = ({ stickout, holder }) => holder.reduce((sum, { length }) => sum + length, stickout);

/** A tool's convex pieces in the spindle's link, each as its corners. */
export function toolPieces(tool, [x, y, z], inset) {
  const { diameter, shank = diameter, flute, stickout, holder } = tool;
  const pieces = [{ name: 'cutter', outline: cutterOutline(tool) }];
  if (stickout > flute)
    pieces.push({
      name: 'shank',
      outline: [
        [shank / 2, flute],
        [shank / 2, stickout],
      ],
    });
  let face = stickout;
  for (const { diameter: width, topDiameter = width, length } of holder) {
    pieces.push({
      name: 'holder',
      outline: [
        [width / 2, face],
        [topDiameter / 2, face + length],
      ],
    });
    face += length;
  }
  return pieces
    .map(({ name, outline }) => ({
      name,
      corners: revolved(outline, inset, [x, y, z - lengthOf(tool)], name === 'holder' ? 4 * FLAT : FLAT),
    }))
    .filter(({ corners }) => corners.length > 3);
}
