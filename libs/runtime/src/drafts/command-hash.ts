import { createHash } from 'node:crypto';
import type { Move } from '@aircut/nc';

const BUFFER_NUMBERS = 8192;
/** More than a move takes. */
const MOVE_NUMBERS = 32;

enum Tag {
  Move,
  Number,
  Text,
  List,
  Fields,
  Other,
}
const MOVE_KINDS: Record<Move['kind'], number> = { rapid: 0, line: 1, arc: 2 };

type HashedField =
  | 'type'
  | 'kind'
  | 'file'
  | 'line'
  | 'start'
  | 'end'
  | 'placement'
  | 'arc'
  | 'via'
  | 'pose'
  | 'feed'
  | 'duration'
  | 'tolerance'
  | 'isSynchronised';
/** No move fits this type while `Move` has a field that `addMove` does not hash, so the build fails until it does. */
type HashedMove = Pick<Move, HashedField> & Record<Exclude<keyof Move, HashedField>, never>;

/** The SHA-256 of a series of plain values, with every number exact to the bit. */
export class CommandHash {
  private readonly hash = createHash('sha256');
  private readonly numbers = new Float64Array(BUFFER_NUMBERS);
  private count = 0;
  private placement: Move['placement'] | undefined;

  get value(): string {
    this.flush();
    return this.hash.copy().digest('hex');
  }

  add(value: unknown): void {
    if (typeof value === 'number') return this.push(Tag.Number, value);
    if (typeof value === 'string') return this.addText(Tag.Text, value);
    if (typeof value !== 'object' || value === null) return this.addText(Tag.Other, String(value));
    if (Symbol.iterator in value) {
      const items = [...(value as Iterable<unknown>)];
      this.push(Tag.List, items.length);
      for (const item of items) this.add(item);
      return;
    }
    const fields = Object.entries(value);
    this.push(Tag.Fields, fields.length);
    for (const [key, field] of fields) {
      this.add(key);
      this.add(field);
    }
  }

  /** Nearly all commands are moves, and this takes a tenth of the time that `add` would. */
  addMove(move: HashedMove): void {
    const { start, end, placement, arc, via, pose, tolerance } = move;
    if (this.count + MOVE_NUMBERS > BUFFER_NUMBERS) this.flush();
    const { numbers } = this;
    let { count } = this;
    numbers[count++] = Tag.Move;
    numbers[count++] =
      MOVE_KINDS[move.kind] + (move.isSynchronised ? 4 : 0) + (tolerance === undefined ? 8 : 0);
    numbers[count++] = move.file;
    numbers[count++] = move.line;
    numbers[count++] = move.feed;
    numbers[count++] = move.duration;
    numbers[count++] = tolerance ?? 0;
    for (let axis = 0; axis < 6; axis++) {
      numbers[count++] = start[axis];
      numbers[count++] = end[axis];
    }
    this.count = count;
    // A placement is never changed, only replaced.
    if (placement !== this.placement) this.add([placement]);
    this.placement = placement;
    if ((arc ?? via ?? pose) !== undefined) this.add([arc, via, pose]);
  }

  private addText(tag: Tag, text: string): void {
    this.push(tag, text.length);
    for (let at = 0; at < text.length; at += 2) this.push(text.charCodeAt(at), text.charCodeAt(at + 1) || 0);
  }

  private push(first: number, second: number): void {
    if (this.count + 2 > BUFFER_NUMBERS) this.flush();
    this.numbers[this.count++] = first;
    this.numbers[this.count++] = second;
  }

  private flush(): void {
    this.hash.update(this.numbers.subarray(0, this.count));
    this.count = 0;
  }
}
