import {
  across,
  cross,
  facetCorners,
  facetNormal,
  facetVector,
  length,
  placement,
  subtract,
  transformDirection,
  transformMesh,
  transformPoint,
  weld,
} from '@aircut/geometry';
import { freeMachine } from '@aircut/nc';
import { Machine, solidMesh } from '@aircut/machine';
import { scalarKernels, Stock, surfaceOf, ToolMotion } from '@aircut/stock';
import { expectClose, TOOL } from '../../../../test/support/jobs.js';
import { seeded } from '../../../../test/support/random.js';
import { faceAt } from './face-at.js';

/** A convex outline, raised from Z0. Side `n` has the facets `4 * n` and `4 * n + 1`, and the top has `4 * n + 2`. */
function prism(outline, height) {
  const facets = outline.flatMap((here, at) => {
    const next = outline[(at + 1) % outline.length];
    const [a, b, c, d] = [
      [...here, 0],
      [...next, 0],
      [...next, height],
      [...here, height],
    ];
    return [a, b, c, a, c, d, [0, 0, height], d, c, [0, 0, 0], b, a];
  });
  return weld(facets.flat());
}

const arc = ([x, y], radius, from, to, flats) =>
  Array.from({ length: flats + 1 }, (_, at) => {
    const angle = ((from + ((to - from) * at) / flats) * Math.PI) / 180;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });

test('a rounded plate has flats with corners, and fillets with their diameter, however it lies', () => {
  const random = seeded(1);
  for (let trial = 0; trial < 12; trial++) {
    const [x, y, radius, height] = [0, 0, 0, 0].map(() => random.between(2, 40));
    const flats = random.integer(4, 24);
    const centres = [
      [x, y],
      [-x, y],
      [-x, -y],
      [x, -y],
    ];
    const outline = centres.flatMap((centre, at) => arc(centre, radius, 90 * at, 90 * at + 90, flats));
    const pose = placement(random.vector(200), random.vector(180));
    const mesh = transformMesh(prism(outline, height), pose);

    for (const side of [0, random.integer(0, flats - 1), flats - 1]) {
      const fillet = faceAt(mesh, 4 * side, 0.003);
      expect(fillet.diameter).toBeCloseTo(2 * radius, 4);
      expectClose(fillet.centre, transformPoint(pose, [x, y, height / 2]), 1e-4);
    }
    const flat = faceAt(mesh, 4 * flats, 0.003);
    expect([flat.diameter, flat.corners.length]).toEqual([undefined, 4]);
    expectClose(flat.centre, transformPoint(pose, [0, y + radius, height / 2]));
    expectClose(flat.direction, transformDirection(pose, [0, 1, 0]));
    expect(faceAt(mesh, 2, 0.003)).toMatchObject({ corners: [], facets: { length: outline.length } });
  }
});

test.each([6, 8])('a bar with %i flats is not round', (flats) => {
  const face = faceAt(prism(arc([0, 0], 10, 0, 360, flats).slice(1), 20), 0, 0.003);
  expect([face.diameter, face.facets.length]).toEqual([undefined, 2]);
});

test("a hole in the stock's grid has the tool's diameter to a tenth of a cell, upright or tilted", () => {
  const random = seeded(2);
  for (let trial = 0; trial < 4; trial++) {
    const cell = random.pick([0.25, 0.5, 1]);
    const diameter = random.between(6, 16);
    const stock = new Stock(
      solidMesh({ box: { min: [-15, -15, -8], max: [15, 15, 8] } }),
      cell,
      scalarKernels,
    );
    const tool = { ...TOOL, diameter, flute: 60, stickout: 60, holder: [] };
    const { cutter } = new ToolMotion(new Machine(freeMachine()), stock.lattice, tool);
    const axis = transformDirection(placement([0, 0, 0], random.vector(trial % 2 ? 25 : 0)), [0, 0, 1]);
    const centre = random.vector(1);
    const [from, to] = [25, -25].map((along) => ({
      axis,
      tip: centre.map((value, at) => value + along * axis[at] - stock.lattice.origin[at]),
    }));
    stock.cut(cutter, from, to, 0);
    stock.flush();
    const mesh = surfaceOf(stock.grid);
    const all = Array.from({ length: mesh.triangles.length / 3 }, (_, facet) => facet);
    // A sliver has no true normal, and is too small to click.
    const wall = all.filter((facet) => {
      if (length(facetVector(mesh, facet)) < (cell * cell) / 5) return false;
      const [corner] = facetCorners(mesh, facet);
      return Math.abs(corner[2]) < 5 && length(across(subtract(corner, centre), axis)) < diameter / 2 + 0.1;
    });

    const faces = Array.from({ length: 5 }, () => faceAt(mesh, random.pick(wall), cell / 20));
    for (const face of faces) {
      expect(Math.abs(face.diameter - diameter)).toBeLessThan(cell / 10);
      expect(length(across(subtract(face.centre, centre), axis))).toBeLessThan(cell / 10);
      expect(length(cross(face.direction, axis))).toBeLessThan(0.005);
    }
    const bevels = all.filter(
      (facet) => facetNormal(mesh, facet).filter((part) => Math.abs(part) > 0.3).length > 1,
    );
    const rim = bevels.filter((facet) => Math.abs(facetCorners(mesh, facet)[0][2]) > 7.9);
    const others = Array.from(
      { length: 12 },
      () => faceAt(mesh, random.pick(rim), cell / 20).diameter ?? diameter,
    );
    expect(others.filter((other) => Math.abs(other - diameter) > cell / 10)).toEqual([]);
    const top = faceAt(
      mesh,
      random.pick(all.filter((facet) => facetNormal(mesh, facet)[2] > 0.99999)),
      cell / 20,
    );
    expect([top.diameter, top.centre[2]]).toEqual([undefined, expect.closeTo(8, 2)]);
  }
});
