import { Word } from './layout.js';

export interface Kernel {
  readonly buffer: ArrayBufferLike;
  /**
   * Begins to apply the first `count` sweeps in order, and then, with `measures`, to measure the first of the dirty
   * bricks. The rays must be left alone until `finish`.
   */
  start(count: number, measures: boolean): void;
  /** Waits for that batch, and may be called again. Gives how many lanes of results it wrote. */
  finish(): number;
  /** Measures the boxes of as many dirty bricks as there is room for, from the `first` in their list. */
  measureBricks(first: number): void;
  /** Whether a sweep overlaps any material. */
  touches(sweep: number): boolean;
}

export interface KernelFactory {
  /** `bytes` is enough at first. More is better, if memory that is not touched costs nothing. */
  create(bytes: number): Kernel;
}

/** All of a kernel's memory after this is still zero. */
export function bytesInUse({ buffer }: Kernel): number {
  return new Int32Array(buffer)[Word.HeapTop];
}
