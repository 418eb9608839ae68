import { hash } from 'node:crypto';
import type { Mesh } from '@aircut/geometry';
import { Waiting } from '../source/waiting.js';

/** A file is forgotten once this many jobs in a row have not used it. Undoing a change or two then reads nothing. */
const KEPT_JOBS = 3;

export interface StoredMesh {
  readonly mesh: Mesh;
  /** Its stored form, and the hash of that. */
  readonly bytes: Uint8Array;
  readonly hash: string;
}

interface MeshFile {
  /** Holds what the STEP importer made of it. */
  readonly waiting: Waiting;
  /** By the parts that were picked from it. */
  readonly meshes: Map<string, StoredMesh>;
  lastJob: number;
}

/** Keeps the meshes of a job that is loaded again and again, by the content of their files. */
export class MeshCache {
  private readonly files = new Map<string, MeshFile>();
  private job = 0;

  /** Calls `read` unless these parts of this content are kept. */
  get(
    file: string,
    content: Uint8Array,
    parts: readonly string[] | undefined,
    read: (waiting: Waiting) => StoredMesh,
  ): StoredMesh {
    const [key, picked] = [`${hash('sha256', content, 'hex')} ${file}`, JSON.stringify(parts ?? null)];
    const entry: MeshFile = this.files.get(key) ?? { waiting: new Waiting(), meshes: new Map(), lastJob: 0 };
    entry.lastJob = this.job;
    this.files.set(key, entry);
    const stored = entry.meshes.get(picked) ?? read(entry.waiting);
    entry.meshes.set(picked, stored);
    return stored;
  }

  /** Call it after each job that loads, to forget what is no longer used. */
  endJob(): void {
    this.job++;
    for (const [key, { lastJob }] of this.files) if (this.job - lastJob > KEPT_JOBS) this.files.delete(key);
  }
}
