import { EMERGENCY_STOP } from '@aircut/machine';
import { oneForAlike } from '../fields/alike.js';
import { plainDecimal } from '../fields/decimal.js';
import type { Axes, Target } from '../fields/values.js';
import { statusTypeOf, targetNamedBy } from '../mtconnect/candidates.js';
import { itemsByKey, type DataItem, type Device } from '../mtconnect/device-model.js';
import type { ItemOptions } from '../mtconnect/items.js';
import { mapItems, type Mapping, type MappingOptions } from '../mtconnect/mapping.js';
import { usesDefaultKeys } from './config.js';

const MOST_GUESSED = 200;
const LONGEST_GUESSED = 100;

/** What the keys of an adapter's lines mean. */
export interface Keys extends Pick<Mapping, 'missing' | 'warnings'> {
  readonly widthOf: (key: string) => number | undefined;
  /** The name under which a condition's alarms go. Undefined if the key is another device's. */
  readonly sourceOf: (key: string) => string | undefined;
  readonly targetsOf: (key: string) => readonly Target[];
}

function defaultItems(axes: Axes): ItemOptions['items'] {
  return {
    axes: Object.fromEntries(axes.map(({ name }) => [name, `${name}pos`])),
    execution: 'execution',
    line: 'line',
    tool: 'tool',
    spindleSpeed: 'spindle_speed',
    spindleLoad: 'spindle_load',
    override: 'feed_override',
  };
}

function itemWidth({ category, type, representation }: DataItem): number {
  if (category === 'CONDITION' || type === 'ALARM') return 5;
  if (representation === 'TIME_SERIES') return 3;
  return type === 'MESSAGE' ? 2 : 1;
}

/** With no model, what a key's own name says that it holds. */
function targetOfName(key: string): Target | undefined {
  const type = statusTypeOf(key);
  if (type === 'AVAILABILITY') return { key: 'availability', factor: 1 };
  return type
    ? { key: 'signals', name: type === 'DOOR_STATE' ? 'door' : EMERGENCY_STOP, factor: 1 }
    : targetNamedBy(key);
}

function newKeys(device: Device | undefined, axes: Axes, options: MappingOptions): Keys {
  const isDefault = device === undefined && usesDefaultKeys(options);
  const items = isDefault ? { ...defaultItems(axes), ...options.items } : options.items;
  const { targets, missing, warnings } = mapItems(device, axes, { ...options, items });
  const known = new Map<string, { width: number; targets: readonly Target[] }>();
  if (device === undefined) {
    for (const [key, found] of targets) known.set(key, { width: 1, targets: found });
  } else {
    for (const [key, item] of itemsByKey(device))
      known.set(key, { width: itemWidth(item), targets: targets.get(item.id) ?? [] });
  }
  for (const [key, meaning] of [...known]) {
    for (const prefix of [options.device, device?.name, device?.uuid]) {
      if (prefix !== undefined) known.set(`${prefix}:${key}`, meaning);
    }
  }
  // Reading a key's name takes several patterns, and the same keys come in every line.
  const guessed = new Map<string, ReturnType<typeof known.get>>();
  const meaningOf = (key: string): ReturnType<typeof known.get> => {
    const listed = known.get(key);
    // A value is tried as a key when the fields may be out of step, and no key is a number.
    if (listed !== undefined || device !== undefined || plainDecimal(key) !== undefined) return listed;
    if (guessed.has(key)) return guessed.get(key);
    const target = targetOfName(key);
    const isOverridden =
      target?.key === 'signals'
        ? Object.hasOwn(options.items?.signals ?? {}, target.name)
        : target?.key === 'availability' && options.items?.availability === false;
    const meaning = target && !isOverridden ? { width: 1, targets: [target] } : undefined;
    if (guessed.size >= MOST_GUESSED) guessed.clear();
    if (key.length <= LONGEST_GUESSED) guessed.set(key, meaning);
    return meaning;
  };
  return {
    missing,
    warnings,
    sourceOf: (key) => {
      const [target] = known.get(key)?.targets ?? [];
      if (target?.key === 'alarms') return target.name;
      const [name, prefix] = key.split(':').reverse() as [string, string?];
      const isOurs = prefix === undefined || [options.device, device?.name, device?.uuid].includes(prefix);
      return isOurs && /^[A-Za-z][\w.-]{0,79}$/.test(name) ? name : undefined;
    },
    widthOf: (key) => meaningOf(key)?.width,
    targetsOf: (key) => meaningOf(key)?.targets ?? [],
  };
}

const sharedKeys = oneForAlike<Keys>();

export function keysFor(device: Device | undefined, axes: Axes, given: MappingOptions): Keys {
  const options = { items: given.items, device: given.device, isNative: given.isNative, isLog: given.isLog };
  const plainAxes = axes.map(({ name, isRotary }) => ({ name, isRotary }));
  return sharedKeys([device, plainAxes, options], () => newKeys(device, plainAxes, options));
}
