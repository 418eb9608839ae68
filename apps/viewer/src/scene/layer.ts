import type { Group, Object3D, Vector3 } from 'three';
import type { Session } from '../session.js';

/** The camera fits the first of these that there is. */
export type WorkRank = 'piece' | 'path' | 'fixture';

interface LayerContext {
  readonly session: Session;
  /** One group for each link of the machine, the base last. What is added to one moves with it. */
  readonly links: readonly Group[];
  /** Runs `update` now, and again whenever a signal that it read changes; then the picture is redrawn. */
  readonly watch: (update: () => void) => void;
  /** Counts an object as part of the work, which the camera can fit. */
  readonly markAsWork: (object: Object3D, rank: WorkRank) => void;
  /** Pins an element of the page to a point of a link, or else in the machine's fixed coordinates; without a point it is hidden. */
  readonly pin: (element: HTMLElement, point: Vector3 | undefined, link?: Group) => void;
}

/** Adds one kind of thing to the 3D view. List it in `layers/index.ts`. */
export type Layer = (context: LayerContext) => void;
