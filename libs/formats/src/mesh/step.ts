import { decodeText } from '@aircut/basics';
import { weld, type Mesh } from '@aircut/geometry';
import type { FileSource } from '../source/file-source.js';
import { Limit } from '../source/limit.js';
import { expectInstalled } from '../source/optional-packages.js';
import type { Waiting } from '../source/waiting.js';
import { bodiesIn } from './step-bodies.js';
import { cornersOf, expectAllMeshed, meshesNamed, type Imported } from './step-meshes.js';
import { meshStep } from './step-thread.js';

export const STEP_SIZE = Limit.megabytes(
  100,
  'a STEP file',
  'Export only the parts that matter, or export it as STL.',
);

/**
 * In mm whatever unit the file uses. The importer passes over what it cannot read
 * and still reports success, so its meshes are held against the bodies that the file lists.
 */
async function importStep(bytes: Uint8Array, file: string): Promise<Imported> {
  STEP_SIZE.expect(bytes.length, file);
  expectInstalled('reading STEP');
  const text = decodeText(bytes, file);
  const bodies = bodiesIn(text, file);
  const result = await meshStep(text, file);
  expectAllMeshed(bodies, result, file);
  return result;
}

/** Nine numbers for each triangle: of the named `parts`, or else of all. */
export function readStep(
  bytes: Uint8Array,
  file: string,
  waiting: Waiting,
  parts?: readonly string[],
): Float64Array {
  const imported = waiting.for(`step ${file}`, () => importStep(bytes, file));
  return cornersOf(parts === undefined ? imported.meshes : meshesNamed(imported, parts, file), file);
}

/** A mesh for each face of each body. */
export async function readStepFaces(source: FileSource, file: string): Promise<Mesh[]> {
  const { meshes } = await importStep(source.read(file, STEP_SIZE), file);
  return meshes
    .flatMap((mesh) =>
      mesh.brep_faces.map(({ first, last }) =>
        weld(
          cornersOf([{ ...mesh, index: { array: mesh.index.array.slice(3 * first, 3 * last + 3) } }], file),
        ),
      ),
    )
    .filter(({ triangles }) => triangles.length > 0);
}
