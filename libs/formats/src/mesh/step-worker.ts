// Meshes one STEP file, and answers once.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '@aircut/basics';
import { loadOptional } from '../source/optional-packages.js';
import type { Imported } from './step-meshes.js';

interface Importer {
  ReadStepFile(bytes: Uint8Array, options: object): Imported;
}

export interface MeshingTask {
  readonly text: string;
  /** The importer's code, if an earlier thread has compiled it. */
  readonly code?: WebAssembly.Module;
}

export interface MeshingAnswer {
  readonly code?: WebAssembly.Module;
  readonly imported?: Imported;
  /** Why the importer could not be loaded. */
  readonly fault?: Pick<InputError, 'reason' | 'remedy'>;
}

const MESHING = {
  linearUnit: 'millimeter',
  linearDeflectionType: 'absolute_value',
  /** How far the triangles may stray from the true faces, in mm: well inside any usual tolerance. */
  linearDeflection: 0.005,
  angularDeflection: 0.3,
};

function compiledImporter(): WebAssembly.Module {
  const file = createRequire(import.meta.url).resolve('occt-import-js/dist/occt-import-js.wasm');
  return new WebAssembly.Module(readFileSync(file));
}

async function mesh(task: MeshingTask): Promise<MeshingAnswer> {
  try {
    const start = loadOptional('reading STEP', 'occt-import-js') as (options: object) => Promise<Importer>;
    const code = task.code ?? compiledImporter();
    const importer = await start({
      instantiateWasm: (imports: WebAssembly.Imports, take: (instance: WebAssembly.Instance) => unknown) =>
        take(new WebAssembly.Instance(code, imports)),
      // It would otherwise write to standard output, which belongs to the result.
      print: () => {},
      printErr: () => {},
    });
    return { code, imported: importer.ReadStepFile(Buffer.from(task.text), MESHING) };
  } catch (error) {
    // The importer throws whatever its C++ did, and aborts when its own memory is full.
    return error instanceof InputError ? { fault: { reason: error.reason, remedy: error.remedy } } : {};
  }
}

parentPort?.postMessage(await mesh(workerData as MeshingTask));
