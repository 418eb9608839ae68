import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { clamp } from '@aircut/basics';
import { packageFile } from '@aircut/formats';
import { MAX_LANES, scalarKernels, type Kernel, type KernelFactory } from '@aircut/stock';
import { Counter, instantiate, takeTasks, waitUntil, wake, type HelperData } from './lanes.js';

const PAGE = 65_536;
const MOST_PAGES = 32_000;
/** Pages that are never touched cost nothing, so there is room for a very ragged stock. */
const SPARE_FACTOR = 8;
/** A thread takes about this many milliseconds to start, so none is started until the kernel has worked as long. */
const THREAD_START_MS = 30;
/** The main thread joins each batch late, so there are more lanes than threads, to even out the work. Their number is a power of two. */
const LANES_FOR_THREAD = 2;

const pagesFor = (bytes: number): number => Math.min(MOST_PAGES, Math.ceil((bytes * SPARE_FACTOR) / PAGE));

let compiled: WebAssembly.Module | undefined;

/** The WebAssembly SIMD kernel, with its tiles shared among threads. */
class SimdKernels implements KernelFactory {
  private readonly helpers: Worker[] = [];
  private readonly threads: number;

  constructor(threads = Number(process.env.AIRCUT_THREADS) || Math.min(8, availableParallelism())) {
    this.threads = clamp(Math.floor(threads), 1, MAX_LANES);
  }

  create(bytes: number): Kernel {
    const lanes =
      this.threads === 1
        ? 1
        : Math.min(MAX_LANES, 1 << (32 - Math.clz32(this.threads * LANES_FOR_THREAD - 1)));
    const memory = new WebAssembly.Memory({ initial: pagesFor(bytes), maximum: MOST_PAGES, shared: true });
    const module = (compiled ??= new WebAssembly.Module(readFileSync(packageFile('dist/kernel.wasm'))));
    const data: HelperData = { module, memory, lanes, counters: new Int32Array(new SharedArrayBuffer(20)) };
    const { counters } = data;
    const kernel = instantiate(data);
    let worked = 0;

    const start = (count: number, measures: boolean): void => {
      const tasks = measures ? 2 * lanes : lanes;
      Atomics.store(counters, Counter.Sweeps, count);
      Atomics.store(counters, Counter.Measures, tasks - lanes);
      Atomics.store(counters, Counter.Unfinished, tasks);
      Atomics.store(counters, Counter.Untaken, tasks);
      wake(counters, Counter.Untaken);
    };
    const finish = (): number => {
      const began = performance.now();
      takeTasks(kernel, data);
      if (worked < THREAD_START_MS && (worked += performance.now() - began) >= THREAD_START_MS)
        this.startHelpers(data);
      waitUntil(counters, Counter.Unfinished, 0, 0);
      return lanes;
    };
    return {
      buffer: memory.buffer,
      start,
      finish,
      measureBricks: (first) => kernel.measureBricks(first, 0, 1),
      touches: (sweep) => kernel.touches(sweep) !== 0,
    };
  }

  async close(): Promise<void> {
    await Promise.all(this.helpers.splice(0).map((helper) => helper.terminate()));
  }

  private startHelpers(workerData: HelperData): void {
    for (let thread = 1; thread < this.threads; thread++) {
      // A helper that cannot start takes no lane, so the work is only slower.
      const helper = new Worker(packageFile('dist/libs/runtime/src/kernels/kernel-worker.js'), {
        workerData,
        execArgv: [],
      }).on('error', () => {});
      helper.unref();
      this.helpers.push(helper);
    }
  }
}

/** AIRCUT_KERNEL=scalar puts the TypeScript kernel in its place, to compare the two. */
const isScalar = (): boolean => process.env.AIRCUT_KERNEL === 'scalar';

/** With no helper threads there is nothing to close, which suits a machine that stays open between commands. */
export const oneThreadKernels = (): KernelFactory => (isScalar() ? scalarKernels : new SimdKernels(1));

/**
 * For live twins. Each WebAssembly memory reserves gigabytes of addresses, which a thousand twins may run out of. The
 * scalar kernel then takes over, with a memory of the same size, and gives the same results.
 */
export const liveKernels: KernelFactory = {
  create(bytes) {
    try {
      return oneThreadKernels().create(bytes);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      return scalarKernels.create(pagesFor(bytes) * PAGE);
    }
  },
};

export type OpenKernels = KernelFactory & { close(): Promise<void> };

export function openKernels(threads: number | undefined): OpenKernels {
  return isScalar() ? { ...scalarKernels, close: async () => {} } : new SimdKernels(threads);
}

export async function withKernels<T>(
  threads: number | undefined,
  use: (kernels: KernelFactory) => Promise<T>,
): Promise<T> {
  const kernels = openKernels(threads);
  try {
    return await use(kernels);
  } finally {
    await kernels.close();
  }
}
