import { effect, type Signal } from '@preact/signals';
import { isReport } from './api.js';
import { openStore, readKept } from './browser-store.js';

/** Brings back a signal's last value unless it has changed meanwhile, and then stores each new one. */
export async function keepInBrowser<T>(name: string, kept: Signal<T>): Promise<void> {
  if (isReport) return;
  const first = kept.peek();
  try {
    const key = `form ${name}`;
    const stored = await readKept<T>(key);
    if (stored !== undefined && kept.peek() === first) kept.value = stored;
    let last = stored ?? first;
    effect(() => {
      const { value } = kept;
      if (value !== last) void openStore().then((store) => store.put(value, key));
      last = value;
    });
  } catch {
    // A browser that keeps nothing, as in a private window, still has a working form.
  }
}
