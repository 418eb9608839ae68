import { effect, type Signal } from '@preact/signals';
import { isReport } from './api.js';

const STORE = 'forms';
let database: Promise<IDBDatabase> | undefined;

const settled = <T>(request: IDBRequest<T>): Promise<T> =>
  new Promise((onSuccess, onError) =>
    Object.assign(request, { onsuccess: () => onSuccess(request.result), onerror: onError }),
  );

function open(): Promise<IDBDatabase> {
  const request = indexedDB.open('aircut-forms', 1);
  request.onupgradeneeded = () => request.result.createObjectStore(STORE);
  return settled(request);
}

/** Brings back a signal's last value unless it has changed meanwhile, and then stores each new one. */
export async function keepInBrowser<T>(name: string, kept: Signal<T>): Promise<void> {
  if (isReport) return;
  const first = kept.peek();
  try {
    const opened = await (database ??= open());
    const store = (): IDBObjectStore => opened.transaction(STORE, 'readwrite').objectStore(STORE);
    const stored = await settled(store().get(name) as IDBRequest<T | undefined>);
    if (stored !== undefined && kept.peek() === first) kept.value = stored;
    let last = stored ?? first;
    effect(() => {
      if (kept.value !== last) store().put(kept.value, name);
      last = kept.value;
    });
  } catch {
    // A browser that keeps nothing, as in a private window, still has a working form.
  }
}
