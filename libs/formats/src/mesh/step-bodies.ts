import { InputError } from '@aircut/basics';
import { distance, type Vec3 } from '@aircut/geometry';
import { Entities, isA, type Entity } from './step-entities.js';
import { partsOf, type Part } from './step-parts.js';

/** A solid or a surface that a STEP file lists, and so must be among its meshes. */
export interface Body {
  readonly part: string;
  readonly faces: number;
  /** How many times it is placed. */
  readonly count: number;
  /** The importer gives each solid and shell a mesh of its own, and puts loose faces together. */
  readonly isLoose: boolean;
}

const BREP = 'MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP';
const TESSELLATED_BODY = 'TESSELLATED_(SOLID|SHELL)';
/** Annotations are tessellated too, but they come in a TESSELLATED_GEOMETRIC_SET. */
const TESSELLATED = `${TESSELLATED_BODY}|(COMPLEX_)?TRIANGULATED_(FACE|SURFACE_SET)`;
const OTHER_SOLID =
  '\\w*SOLID\\w*|BOOLEAN_RESULT|BLOCK|SPHERE|TORUS|RIGHT_CIRCULAR_(CONE|CYLINDER)|RIGHT_ANGULAR_WEDGE';
const FACE = 'ADVANCED_FACE|FACE_SURFACE';
/** A surface with no bounds is a datum, such as a plane, and no part of a body. */
const BOUNDED_SURFACE = '(CURVE_BOUNDED|RECTANGULAR_TRIMMED|RECTANGULAR_COMPOSITE|B_SPLINE)_SURFACE\\w*';
const FRAME = 'AXIS2_PLACEMENT_3D';
const AS_SOLIDS = 'Export it again with exact (B-rep) solids, or as STL.';

/** The number of faces under a solid or shell. Any that the file lacks are counted too. */
function facesUnder(entities: Entities, entity: Entity, depth = 0, seen = new Set<number>()): number {
  if (depth > 2 || seen.has(entity.id)) return 1;
  seen.add(entity.id);
  return isA(entity, '(CLOSED|OPEN)_SHELL|CONNECTED_FACE_SET')
    ? new Set(entity.refs).size
    : [...new Set(entity.refs)].reduce(
        (sum, id) => sum + facesUnder(entities, entities.get(id), depth + 1, seen),
        0,
      ) || 1;
}

function bodiesOf(entities: Entities, item: Entity, part: string, count: number): Body[] {
  const body = (faces: number, isLoose: boolean): Body => ({ part, count, faces, isLoose });
  if (isA(item, BREP)) return [body(facesUnder(entities, item), false)];
  if (isA(item, '(SHELL|FACE)_BASED_SURFACE_MODEL'))
    return entities.under(item).map((shell) => body(facesUnder(entities, shell), false));
  if (isA(item, FACE)) return [body(1, true)];
  return isA(item, 'GEOMETRIC_SET') ? entities.under(item, BOUNDED_SURFACE).map(() => body(1, true)) : [];
}

/** The records of a type that lie under `top`, or the first `most` of them. */
function allUnder(entities: Entities, top: Entity, type: string, most = Infinity): Entity[] {
  const found: Entity[] = [];
  const reached = new Set([top.id]);
  for (const id of reached) {
    const entity = entities.get(id);
    if (!isA(entity, type)) entity.refs.forEach((ref) => reached.add(ref));
    else if (found.push(entity) >= most) break;
  }
  return found;
}

const pointsIn = ({ text }: Entity): Vec3[] =>
  [...text.matchAll(/\(([^(),]+),([^(),]+),([^(),]+)\)/g)].map(([, x, y, z]) => [
    Number(x),
    Number(y),
    Number(z),
  ]);

/** Some exporters write a body both exactly and tessellated. The copy has a node at each of the body's corners. */
function isCopyOfExact(entities: Entities, tessellated: Entity, exact: readonly Entity[]): boolean {
  if (exact.some(({ id }) => tessellated.refs.includes(id))) return true;
  if (exact.length === 0) return false;
  const nodes = allUnder(entities, tessellated, 'COORDINATES_LIST').flatMap(pointsIn);
  const size = nodes.reduce((most, node) => Math.max(most, distance(node, nodes[0])), 0);
  return exact.some((body) => {
    const corners = allUnder(entities, body, 'VERTEX_POINT|POLY_LOOP', 50)
      .flatMap((holder) => entities.under(holder))
      .flatMap(pointsIn);
    return (
      corners.length > 0 &&
      corners.every((corner) => nodes.some((node) => distance(node, corner) <= 1e-4 * size))
    );
  });
}

/** Why the importer is sure to drop some or all of a part, and the remedy. */
function faultOf(entities: Entities, part: Part, exact: readonly Entity[]): [string, string] | undefined {
  const { items, otherFile, isAssembly, isComponent } = part;
  if (items.some(({ types }) => types.length === 0))
    return ['has a shape that is missing from the file', 'Export or copy it again.'];
  if (items.some((item) => isA(item, TESSELLATED) && !isCopyOfExact(entities, item, exact)))
    return ['is tessellated, and only exact geometry can be read from STEP', AS_SOLIDS];
  const other = items.find((item) => isA(item, OTHER_SOLID) && !isA(item, `${BREP}|${TESSELLATED}`));
  if (other !== undefined) return [`is a ${other.types[0]}, which cannot be read`, AS_SOLIDS];
  if (exact.length > 0 || isAssembly) return undefined;
  if (otherFile !== undefined)
    return [
      `is in another file, ${otherFile}`,
      'Export the assembly as one file with its parts inside, or as STL.',
    ];
  // A part of curves and points alone, such as a layout sketch, has nothing to hit.
  if (isComponent && items.every((item) => isA(item, FRAME)))
    return [
      'has no shape',
      'Load it fully and export again, or leave it out of the export if it has no body.',
    ];
  return undefined;
}

/** What the importer must give meshes for. A file with a part that it is sure to drop is refused. */
export function bodiesIn(text: string, file: string): Body[] {
  const entities = new Entities(text);
  const endless = (): InputError =>
    new InputError('its assemblies hold themselves, or are too large', {
      file,
      remedy: 'Export it again, or as STL.',
    });
  const parts = partsOf(entities, endless);

  // A solid that no product leads to is still meant to be there, unless it is construction geometry.
  const held = new Set([
    ...parts.flatMap(({ items }) => items.map(({ id }) => id)),
    ...entities.all('CONSTRUCTIVE_GEOMETRY_REPRESENTATION').flatMap(({ refs }) => refs),
  ]);
  const solids = entities.all(`${BREP}|${TESSELLATED_BODY}`);
  const strays = solids
    .filter(({ id }) => !held.has(id))
    .filter(
      (solid) =>
        isA(solid, BREP) ||
        !isCopyOfExact(
          entities,
          solid,
          solids.filter((other) => isA(other, BREP)),
        ),
    )
    .map((solid): Part => ({
      name: solid.strings[0]?.trim() || `#${solid.id}`,
      count: 1,
      isAssembly: false,
      isComponent: false,
      items: [solid],
      otherFile: undefined,
    }));

  const atTop = new Set<number>();
  return [...parts, ...strays].flatMap((part) => {
    const listed = part.items.map((item) => ({
      item,
      bodies: bodiesOf(entities, item, part.name, part.count),
    }));
    const exact = listed.filter(({ bodies }) => bodies.length > 0).map(({ item }) => item);
    const [cause, remedy] = faultOf(entities, part, exact) ?? [];
    if (cause !== undefined) throw new InputError(`the part "${part.name}" ${cause}`, { file, remedy });
    if (part.isComponent) return listed.flatMap(({ bodies }) => bodies);
    // Two views of one product may share a shape, which is then read once.
    const fresh = listed.filter(({ item }) => !atTop.has(item.id));
    for (const { item } of fresh) atTop.add(item.id);
    return fresh.flatMap(({ bodies }) => bodies);
  });
}
