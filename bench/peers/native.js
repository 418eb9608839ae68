// Builds and runs the peers that are written in C++. They share the input and output of peer.h.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { timeCommand, write } from '../support.js';

const CACHE = fileURLToPath(new URL('../../node_modules/.cache/aircut-peers', import.meta.url));

/** The program built from NAME.cpp, or undefined if there is no compiler. It is kept, since FCL is slow to compile. */
export function compiled(name, flags, optimising = '-O3') {
  const [source, header] = [`${name}.cpp`, 'peer.h'].map((file) =>
    fileURLToPath(new URL(file, import.meta.url)),
  );
  const version = createHash('sha256')
    .update(readFileSync(source))
    .update(readFileSync(header))
    .digest('hex');
  const program = join(CACHE, `${name}-${version.slice(0, 12)}`);
  if (existsSync(program)) return program;
  mkdirSync(CACHE, { recursive: true });
  return (
    timeCommand('g++', [optimising, '-DNDEBUG', source, '-o', program, ...flags, '-std=c++17'], 1) && program
  );
}

/** Lists of numbers, as peer.h reads them. */
export function bytesOfLists(lists) {
  const parts = lists.flatMap((list) => [Float64Array.of(list.length), Float64Array.from(list)]);
  return Buffer.concat(parts.map(({ buffer }) => Buffer.from(buffer)));
}

/** Runs a program on lists of numbers, and gives the time and answers of its quickest setting. */
export function timeNative(program, words, lists, runs) {
  const file = write('peer.bin', bytesOfLists(lists));
  const lines = timeCommand(program, [...words, file, String(runs)], 1)
    .stdout.trim()
    .split('\n');
  return lines.map((line) => JSON.parse(line)).sort((a, b) => a.seconds - b.seconds)[0];
}
