// A snapshot finds what to save by following every field, so a field that is added later cannot be left out. It is put
// back into the same objects, so callbacks between them stay true. It cannot see a variable that only a closure holds,
// nor a #private field: snapshot.spec.ts fails if one of those changes during a run.

/** Long contents are kept in pages of this many bytes or items. A page that has not changed is shared with the last snapshot. */
const PAGE_BYTES = 65_536;
const PAGE_ITEMS = 8192;
/** Rough figures, for the memory that a snapshot holds. */
const ITEM_BYTES = 16;
const OBJECT_BYTES = 100;

/** The part of a buffer that is in use. All after it must be zero. */
export type BytesInUse = () => number;

type Page = Uint8Array | unknown[];

/** Something that is reachable keeps its state where it cannot be read, as a WeakMap or a generator does. */
export class CannotSaveError extends Error {}

function kindOf(object: object): string {
  return Object.prototype.toString.call(object).slice('[object '.length, -1);
}

function isSameRun(items: readonly unknown[], start: number, page: readonly unknown[]): boolean {
  for (let at = 0; at < page.length; at++) if (!Object.is(items[start + at], page[at])) return false;
  return true;
}

function pagesOfItems(items: readonly unknown[], before: readonly Page[] = []): unknown[][] {
  const pages: unknown[][] = [];
  for (let start = 0; start < items.length; start += PAGE_ITEMS) {
    const [old, length] = [before[pages.length] as unknown[], Math.min(PAGE_ITEMS, items.length - start)];
    pages.push(
      old?.length === length && isSameRun(items, start, old) ? old : items.slice(start, start + length),
    );
  }
  return pages;
}

function pagesOfBytes(bytes: Uint8Array, before: readonly Page[] = []): Uint8Array[] {
  const pages: Uint8Array[] = [];
  for (let start = 0; start < bytes.length; start += PAGE_BYTES) {
    const [old, now] = [before[pages.length] as Uint8Array, bytes.subarray(start, start + PAGE_BYTES)];
    pages.push(old !== undefined && Buffer.compare(old, now) === 0 ? old : now.slice());
  }
  return pages;
}

/** What an object holds, as one list: an array's or set's items, or else each key followed by its value. */
function itemsOf(object: object): unknown[] {
  if (Array.isArray(object)) return object;
  const kind = kindOf(object);
  if (kind === 'Set') return [...(object as Set<unknown>)];
  if (kind === 'Map') return [...(object as Map<unknown, unknown>)].flat();
  if (kind !== 'Object') throw new CannotSaveError(`a ${kind} cannot be saved`);
  const items: unknown[] = [];
  for (const key of Reflect.ownKeys(object)) {
    const field = Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
    if ('value' in field) items.push(key, field.value);
  }
  return items;
}

function putFields(
  object: Record<PropertyKey, unknown>,
  now: readonly unknown[],
  items: readonly unknown[],
): void {
  const hasSameKeys =
    now.length === items.length && now.every((key, at) => at % 2 === 1 || key === items[at]);
  // All are removed, so that they come back in their old order.
  if (!hasSameKeys) for (let at = 0; at < now.length; at += 2) delete object[now[at] as PropertyKey];
  for (let at = 0; at < items.length; at += 2) object[items[at] as PropertyKey] = items[at + 1];
}

function putArray(array: unknown[], pages: readonly unknown[][]): void {
  const length = pages.reduce((sum, page) => sum + page.length, 0);
  if (array.length > length) array.length = length;
  pages.forEach((page, place) => {
    const start = place * PAGE_ITEMS;
    for (let at = 0; at < page.length; at++)
      if (start + at >= array.length || !Object.is(array[start + at], page[at])) array[start + at] = page[at];
  });
}

/** It writes only what has changed, since some objects are frozen. */
function putItems(object: object, pages: readonly unknown[][]): void {
  if (Array.isArray(object)) return putArray(object, pages);
  const [now, items, kind] = [itemsOf(object), pages.length === 1 ? pages[0] : pages.flat(), kindOf(object)];
  if (now.length === items.length && isSameRun(now, 0, items)) return;
  if (kind === 'Object') return putFields(object as Record<PropertyKey, unknown>, now, items);
  (object as Set<unknown>).clear();
  if (kind === 'Set') for (const item of items) (object as Set<unknown>).add(item);
  else
    for (let at = 0; at < items.length; at += 2)
      (object as Map<unknown, unknown>).set(items[at], items[at + 1]);
}

/** The state of all that can be reached from one object, which can be put back any number of times. */
export class Snapshot {
  private readonly items = new Map<object, unknown[][]>();
  private readonly bytes = new Map<object, Uint8Array[]>();

  /** Of the `heaps`, only the part that is in use is saved. Throws a CannotSaveError if anything cannot be. */
  constructor(
    root: object,
    private readonly heaps: ReadonlyMap<object, BytesInUse> = new Map(),
    before?: Snapshot,
  ) {
    const reached = new Set<object>([root]);
    for (const object of reached) {
      if (ArrayBuffer.isView(object) && heaps.has(object.buffer)) reached.add(object.buffer);
      else if (ArrayBuffer.isView(object) || heaps.has(object))
        this.bytes.set(object, pagesOfBytes(this.bytesOf(object), before?.bytes.get(object)));
      else {
        const items = itemsOf(object);
        this.items.set(object, pagesOfItems(items, before?.items.get(object)));
        for (let at = 0; at < items.length; at++) {
          const item = items[at];
          if (typeof item === 'object' && item !== null) reached.add(item);
        }
      }
    }
  }

  /** About how many bytes they hold together. */
  static sizeOf(snapshots: readonly Snapshot[]): number {
    const counted = new Set<Page>();
    let size = 0;
    for (const { items, bytes } of snapshots) {
      size += (items.size + bytes.size) * OBJECT_BYTES;
      for (const [saved, itemBytes] of [
        [items, ITEM_BYTES],
        [bytes, 1],
      ] as const)
        for (const pages of saved.values())
          for (const page of pages) {
            if (!counted.has(page)) size += page.length * itemBytes;
            counted.add(page);
          }
    }
    return size;
  }

  restore(): void {
    for (const [object, pages] of this.items) putItems(object, pages);
    for (const [object, pages] of this.bytes) {
      const length = pages.reduce((sum, page) => sum + page.length, 0);
      const whole = this.bytesOf(object, length);
      whole.fill(0, length);
      pages.forEach((page, place) => whole.set(page, place * PAGE_BYTES));
    }
  }

  /** Of a view, only its own range: Node puts unrelated small buffers side by side in one. */
  private bytesOf(object: object, atLeast = 0): Uint8Array {
    if (ArrayBuffer.isView(object))
      return new Uint8Array(object.buffer, object.byteOffset, object.byteLength);
    const inUse = this.heaps.get(object) as BytesInUse;
    return new Uint8Array(object as ArrayBufferLike, 0, Math.max(inUse(), atLeast));
  }
}
