// It needs nothing of Node's, so the page uses it too, as `@aircut/formats/unzip`.
import { InputError } from '@aircut/basics';
import { Inflate, ZipPassThrough } from 'fflate';
import { Limit } from '../source/limit.js';
import { ZipIndex, type ZipEntry } from './zip-index.js';

export { Limit };

type Content = Uint8Array<ArrayBuffer>;

const ENTRIES = Limit.of(10_000, 'files in a zip', 'Pack only the files that are needed.');
const [STORED, DEFLATED] = [0, 8];
/** Deflate packs at most about a thousand to one, so a small piece cannot swell far past its file's stated size. */
const SMALLEST_PIECE = 4096;
/** fflate copies all that follows an early end again with each piece. */
const MOST_PIECES = 500;

export const isZip = (bytes: Uint8Array): boolean => bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3;

/** fflate works out a CRC-32 only for a file that it is packing. */
function checksumOf(content: Uint8Array): number {
  const stream = new ZipPassThrough('');
  stream.ondata = () => {};
  stream.push(content, true);
  return stream.crc >>> 0;
}

/** It throws as soon as more comes out than the index states. */
function inflated({ packed, size }: ZipEntry): Content {
  const content = new Uint8Array(size);
  let filled = 0;
  const stream = new Inflate((piece) => {
    content.set(piece, filled);
    filled += piece.length;
  });
  const step = Math.max(SMALLEST_PIECE, Math.ceil(packed.length / MOST_PIECES));
  for (let at = 0; at < packed.length; at += step)
    stream.push(packed.subarray(at, at + step), at + step >= packed.length);
  return content.subarray(0, filled);
}

/** Undefined unless it has the size and the checksum that the index states. */
function contentOf(entry: ZipEntry): Content | undefined {
  try {
    const content = entry.method === STORED ? new Uint8Array(entry.packed) : inflated(entry);
    return content.length === entry.size && checksumOf(content) === entry.checksum ? content : undefined;
  } catch {
    return undefined;
  }
}

/** The wanted files of a zip, which together may be no larger than `most`. They stay in memory, so no name reaches a disk. */
export function unzip(
  bytes: Uint8Array,
  file: string,
  isWanted: (name: string) => boolean,
  most: Limit,
): Map<string, Content> {
  const refuse = (reason: string, remedy = 'Copy or save it again.'): InputError =>
    new InputError(reason, { file, remedy });
  let entries;
  try {
    const index = new ZipIndex(bytes);
    ENTRIES.expect(index.count, file);
    entries = index.entries().filter(({ name }) => isWanted(name));
  } catch (error) {
    throw error instanceof InputError ? error : refuse('the zip is damaged or cut short');
  }
  const size = entries.reduce((sum, entry) => sum + entry.size, 0);
  most.expect(size, file);
  const files = new Map<string, Content>();
  for (const entry of entries) {
    const { name, method, isEncrypted } = entry;
    if (isEncrypted) throw refuse(`${name} in the zip needs a password`, 'Save it without one.');
    if (method !== STORED && method !== DEFLATED)
      throw refuse(
        `${name} in the zip is packed by a method that is not read`,
        'Pack it again with Deflate.',
      );
    const content = contentOf(entry);
    if (content === undefined) throw refuse(`${name} in the zip is damaged`);
    files.set(name, content);
  }
  return files;
}
