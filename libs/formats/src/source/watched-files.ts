import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { diskFiles, type FileSource } from './file-source.js';

function fileStamp(name: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(name);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return 'missing';
  }
}

/** An editor's hidden working files come and go, and no job reads them. */
function folderStamp(name: string): string {
  return diskFiles
    .beside(name)
    .filter((other) => !/^[.~#]|~$/.test(basename(other)))
    .join('\n');
}

/**
 * The disk, with a note of all that a job has looked for on it. It is polled, because a file system's own notices miss
 * changes on network shares, and lose a file that an editor saves by replacing it.
 */
export class WatchedFiles {
  readonly source: FileSource = {
    ...diskFiles,
    read: (name, limit) => {
      this.note(`file ${name}`, () => fileStamp(name));
      return diskFiles.read(name, limit);
    },
    has: (name) => {
      this.note(`has ${name}`, () => String(diskFiles.has(name)));
      return diskFiles.has(name);
    },
    beside: (name) => {
      this.note(`beside ${name}`, () => folderStamp(name));
      return diskFiles.beside(name);
    },
  };
  private readonly seen = new Map<string, { readonly stamp: () => string; readonly first: string }>();

  /** How the files that have changed since they were read are now. It is empty if none has. */
  changes(): string {
    return [...this.seen]
      .flatMap(([key, { stamp, first }]) => {
        const now = stamp();
        return now === first ? [] : `${key} ${now}`;
      })
      .join('\n');
  }

  private note(key: string, stamp: () => string): void {
    if (!this.seen.has(key)) this.seen.set(key, { stamp, first: stamp() });
  }
}
