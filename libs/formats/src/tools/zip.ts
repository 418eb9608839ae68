import { crc32 } from 'node:zlib';
import { InputError } from '@aircut/basics';
import { Unzip, UnzipInflate } from 'fflate';
import { Limit } from '../source/limit.js';

const UNPACKED = Limit.megabytes(30, 'what is read from a zip', 'Export only the tools that you use.');
const ENTRIES = Limit.of(10_000, 'files in a zip', 'Check the name.');
/** Deflate packs at most about a thousand to one, so a piece of this many bytes cannot swell far past the limit. */
const PIECE = 4096;

export const isZip = (bytes: Uint8Array): boolean => bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3;

/** The library neither checks a file's sum nor gives it. The zip states it before or after the file, and again in its index. */
function statesSumOf(zip: Uint8Array, content: Uint8Array): boolean {
  const sum = Buffer.alloc(4);
  sum.writeUInt32LE(crc32(content));
  return Buffer.from(zip.buffer, zip.byteOffset, zip.length).includes(sum);
}

/** The wanted files of a zip, in memory. Its own claims of their sizes are not believed, and its names reach no disk. */
export function unzip(bytes: Uint8Array, file: string, wanted: RegExp): Map<string, Uint8Array> {
  const found = new Map<string, Uint8Array>();
  const damaged = (): InputError =>
    new InputError('the zip is damaged or cut short', { file, remedy: 'Export it again.' });
  let [entries, size, open] = [0, 0, 0];
  const zip = new Unzip((entry) => {
    ENTRIES.expect(++entries, file);
    if (!wanted.test(entry.name)) return;
    const pieces: Uint8Array[] = [];
    open++;
    entry.ondata = (error, piece, isLast) => {
      if (error) throw error;
      UNPACKED.expect((size += piece.length), file);
      pieces.push(piece);
      if (!isLast) return;
      found.set(entry.name, Buffer.concat(pieces));
      open--;
    };
    entry.start();
  });
  zip.register(UnzipInflate);
  try {
    for (let at = 0; at < bytes.length; at += PIECE)
      zip.push(bytes.subarray(at, at + PIECE), at + PIECE >= bytes.length);
  } catch (error) {
    throw error instanceof InputError ? error : damaged();
  }
  if (open > 0 || ![...found.values()].every((content) => statesSumOf(bytes, content))) throw damaged();
  return found;
}
