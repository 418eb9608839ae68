import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { InputError } from '@aircut/basics';
import { packageFile } from '../source/package-files.js';
import type { Imported } from './step-meshes.js';
import type { MeshingAnswer, MeshingTask } from './step-worker.js';

/** Real files take about 2 s a megabyte, and a small one with large curved faces takes far more for its size. */
const secondsFor = (text: string): number => 300 + 10 * Math.floor(text.length / 1e6);

/** Kept, since compiling it takes longer than meshing a small file. */
let code: WebAssembly.Module | undefined;

/**
 * One wrong radius can keep the importer busy for many minutes, in a single call. So it has a thread of its own, which can be
 * stopped. The caller's thread meanwhile stays free, and on a server that one may be watching machines.
 */
export async function meshStep(text: string, file: string, seconds = secondsFor(text)): Promise<Imported> {
  const worker = new Worker(packageFile('dist/libs/formats/src/mesh/step-worker.js'), {
    workerData: { text, code } satisfies MeshingTask,
    execArgv: [],
  });
  const signal = AbortSignal.timeout(seconds * 1000);
  let answer: MeshingAnswer = {};
  try {
    [answer] = (await once(worker, 'message', { signal })) as [MeshingAnswer];
  } catch (error) {
    if (signal.aborted)
      throw new InputError(
        `meshing this STEP file was stopped after ${seconds} s, so it is damaged or has very large curved faces`,
        {
          file,
          remedy: 'Check its size and heal it in CAD, or export it as STL.',
        },
      );
    if ((error as NodeJS.ErrnoException).code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
  } finally {
    void worker.terminate();
  }
  code ??= answer.code;
  const { imported, fault } = answer;
  if (fault !== undefined) throw new InputError(fault.reason, fault);
  if (imported?.success) return imported;
  throw new InputError('this is not a STEP file that can be read', {
    file,
    remedy: 'Export it again, as AP203 or AP214, or as STL.',
  });
}
