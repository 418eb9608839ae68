import type { Units } from '@aircut/verify';

/** The coordinates and units that figures are given in. */
export interface WorkFrame {
  readonly name: string;
  readonly origin: readonly number[];
  readonly units: Units;
}
