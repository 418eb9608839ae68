import { createHash } from 'node:crypto';
import { canonicalJson, utf8Pieces } from '@aircut/basics';
import { meshToBytes, type Mesh } from '@aircut/geometry';
import type { Solid } from '@aircut/machine';
import type { Document } from '../document/document.js';
import { Limit } from '../source/limit.js';
import { Waiting } from '../source/waiting.js';
import { isStep, meshBytes, readMesh } from '../mesh/mesh-file.js';
import type { KeyPath } from '../document/schema-errors.js';
import type { MeshCache, StoredMesh } from './mesh-cache.js';

const TRIANGLES = Limit.of(10_000_000, "triangles in all of a job's meshes", 'Export them more coarsely.');

function storedForm(mesh: Mesh): StoredMesh {
  const bytes = meshToBytes(mesh);
  return { mesh, bytes, hash: createHash('sha256').update(bytes).digest('hex') };
}

/** Gathers what a job reads, in the forms that are stored, under the hashes of their content. */
export class Inputs {
  /** A text stands for its UTF-8 bytes. */
  readonly blobs = new Map<string, Uint8Array | string>();
  readonly meshes = new Map<string, Mesh>();
  /** The hash of each mesh file, so that one which is placed many times is read once. */
  private readonly hashes = new Map<string, string>();
  private triangles = 0;

  constructor(
    readonly waiting = new Waiting(),
    private readonly cache?: MeshCache,
  ) {}

  addText(text: string): string {
    return this.add(text);
  }

  addJson(value: unknown): string {
    return this.add(Buffer.from(canonicalJson(value)));
  }

  /** Reads the mesh that a solid names, if any, and puts its hash in place of its path. */
  loadMesh(solid: Pick<Solid, 'mesh' | 'units' | 'parts'>, document: Document, path: KeyPath): void {
    if (solid.mesh === undefined) return;
    const file = document.source.resolve(document.file, solid.mesh);
    solid.mesh = document.blame([...path, 'mesh'], () => {
      const key = JSON.stringify([file, solid.parts]);
      const hash =
        this.hashes.get(key) ?? this.addMeshFile(meshBytes(document.source, file), file, solid.parts);
      this.hashes.set(key, hash);
      TRIANGLES.expect((this.triangles += (this.meshes.get(hash) as Mesh).triangles.length / 3));
      return hash;
    });
    if (isStep(file)) solid.units = 'mm';
    delete solid.parts;
  }

  addMesh(mesh: Mesh): string {
    return this.addStored(storedForm(mesh));
  }

  private addMeshFile(content: Uint8Array, file: string, parts: readonly string[] | undefined): string {
    const read = (waiting: Waiting): StoredMesh => storedForm(readMesh(content, file, waiting, parts));
    return this.addStored(this.cache?.get(file, content, parts, read) ?? read(this.waiting));
  }

  private addStored({ mesh, bytes, hash }: StoredMesh): string {
    this.blobs.set(hash, bytes);
    this.meshes.set(hash, mesh);
    return hash;
  }

  private add(content: Uint8Array | string): string {
    const hasher = createHash('sha256');
    for (const piece of typeof content === 'string' ? utf8Pieces(content) : [content]) hasher.update(piece);
    const hash = hasher.digest('hex');
    this.blobs.set(hash, content);
    return hash;
  }
}
