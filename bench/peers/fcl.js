import { spawnSync } from 'node:child_process';
import { compiled, timeNative } from './native.js';

/** The program built from NAME.cpp, or undefined if FCL is not installed. */
export function withFcl(name, optimising) {
  const flags = spawnSync('pkg-config', ['--cflags', '--libs', 'fcl'], { encoding: 'utf8' });
  return flags.status === 0 ? compiled(name, flags.stdout.trim().split(/\s+/), optimising) : undefined;
}

/** The time and answers of FCL at its quickest setting, or undefined if it is not installed. */
export function timeFcl(task, mesh, poses, ...more) {
  const program = withFcl('fcl');
  const lists = [mesh.vertices, mesh.triangles, poses.flatMap((pose) => [...pose]), ...more];
  return program && timeNative(program, [task], lists, 3);
}
