import { InputError, own, suggest } from '@aircut/basics';
import { counted, excerpt, type Warn } from '../fields/faults.js';
import { factorOf, type Quantity } from '../fields/units.js';
import {
  axisQuantity,
  factorFor,
  keyQuantity,
  LOG_KEYS,
  MACHINE_KEYS,
  nameOf,
  valueOf,
  type Axes,
  type Target,
  type Value,
} from '../fields/values.js';
import {
  availabilityOf,
  axisCandidates,
  keyCandidates,
  signalCandidates,
  targetNamedBy,
} from './candidates.js';
import { itemsByKey, type DataItem, type Device } from './device-model.js';
import type { ItemChoice, ItemOptions } from './items.js';

export interface Mapping {
  /** The fields that each data item fills, by its id, or by its key if there is no device model. */
  readonly targets: ReadonlyMap<string, readonly Target[]>;
  /** The twin's axes for which there is no data item. */
  readonly missing: readonly Target[];
  readonly warnings: readonly string[];
}

export interface MappingOptions extends ItemOptions {
  /** Whether values are in native units, as they are before an agent converts them. */
  readonly isNative?: boolean;
  /** Whether to read the extra values of a recorded log too. */
  readonly isLog?: boolean;
}

interface Slot {
  readonly target: Target;
  readonly quantity: Quantity | undefined;
  readonly choice: ItemChoice | undefined;
  readonly candidates: readonly DataItem[];
}

function slotsOf(device: Device | undefined, axes: Axes, { items = {}, isLog }: MappingOptions): Slot[] {
  for (const name of Object.keys(items.axes ?? {})) axisQuantity(axes, name);
  const hasLine =
    items.line === undefined
      ? device !== undefined && keyCandidates(device, 'line').length > 0
      : items.line !== false;
  // A control is followed by line or by block, not by both.
  const unwanted = items.block ? 'line' : hasLine ? 'block' : undefined;
  return [
    ...axes.map((axis): Slot => ({
      target: { key: 'axes', axis: axis.name, factor: 1 },
      quantity: axisQuantity(axes, axis.name),
      choice: own(items.axes, axis.name),
      candidates: device === undefined ? [] : axisCandidates(device, axis),
    })),
    ...MACHINE_KEYS.map((key): Slot => ({
      target: { key, factor: 1 },
      quantity: keyQuantity(key),
      choice: items[key],
      candidates: device === undefined || key === unwanted ? [] : keyCandidates(device, key),
    })),
    ...(isLog && device !== undefined ? LOG_KEYS : []).map((key): Slot => ({
      target: { key, factor: 1 },
      quantity: keyQuantity(key),
      choice: (items as Record<string, ItemChoice | undefined>)[key],
      candidates: keyCandidates(device as Device, key),
    })),
  ];
}

function namedItem(device: Device, key: string): DataItem {
  const known = itemsByKey(device);
  const item = known.get(key);
  if (item === undefined) {
    throw new InputError(`${device.name} has no data item "${key}"`, {
      remedy: suggest(key, [...known.keys()]),
    });
  }
  if (item.category === 'CONDITION' || !['VALUE', 'DISCRETE'].includes(item.representation)) {
    throw new InputError(`the data item "${key}" is not a single value`, {
      remedy: 'Name a plain sample or event.',
    });
  }
  return item;
}

/** The factor from the item's units to the twin's; undefined if they do not measure this quantity. */
function itemFactor(
  item: DataItem | undefined,
  quantity: Quantity | undefined,
  isNative = false,
): number | undefined {
  if (quantity === undefined) return 1;
  const units = (isNative ? item?.nativeUnits : undefined) ?? item?.units;
  const standard = quantity === 'ratio' ? 0.01 : quantity === 'feed' ? 60 : 1;
  const factor = units === undefined ? standard : factorOf(units, quantity);
  const divisor = isNative ? (item?.nativeScale ?? 1) : 1;
  return factor !== undefined && divisor !== 0 ? factor / divisor : undefined;
}

/** The signals that the user names, and the other signals, conditions and sensors that the model has. */
function statusTargets(device: Device | undefined, { items }: MappingOptions): [id: string, Target][] {
  const named = Object.entries(items?.signals ?? {}).map(([name, choice]): [string, Target] => {
    const { item, invert } = typeof choice === 'string' ? { item: choice, invert: false } : choice;
    return [device ? namedItem(device, item).id : item, { key: 'signals', name, factor: invert ? -1 : 1 }];
  });
  if (device === undefined) return named;
  const known = itemsByKey(device);
  const typed = signalCandidates(device);
  const availability = items?.availability === false ? undefined : availabilityOf(device);
  const found = device.items.flatMap((item): [string, Target][] => {
    const { id, name = id } = item;
    if (item === availability) return [[id, { key: 'availability', factor: 1 }]];
    if (item.category === 'CONDITION')
      return [[id, { key: 'alarms', name: known.get(name) === item ? name : id, factor: 1 }]];
    const signal = typed.get(item);
    const target: Target | undefined = signal
      ? { key: 'signals', name: signal, factor: 1 }
      : targetNamedBy(name);
    return target && !(target.key === 'signals' && own(items?.signals, target.name)) ? [[id, target]] : [];
  });
  return [...named, ...found];
}

/** Decides which data item gives each of the twin's values. It does not guess between two positions. */
export function mapItems(device: Device | undefined, axes: Axes, options: MappingOptions = {}): Mapping {
  const targets = new Map<string, Target[]>();
  const add = (id: string, target: Target): void =>
    void targets.set(id, [...(targets.get(id) ?? []), target]);
  const missing: Target[] = [];
  const warnings: string[] = [];
  for (const { target, quantity, choice, candidates } of slotsOf(device, axes, options)) {
    const name = nameOf(target);
    const isAxis = target.key === 'axes';
    const giveUp = (reason: string): void => {
      warnings.push(`${name} stays unknown: ${reason}`);
      if (isAxis) missing.push(target);
    };
    if (choice === false) continue;
    if (choice === undefined && candidates.length !== 1) {
      const ids = candidates.map(({ id }) => id).join(', ');
      if (isAxis) {
        const reason =
          ids === '' ? 'no actual position in machine coordinates was found' : `it could be any of ${ids}`;
        giveUp(`${reason}; name its data item under items.axes`);
      }
      if (isAxis || ids === '') continue;
      warnings.push(`${name} is read from the first of ${ids}; choose another under items`);
    }
    const given =
      typeof choice === 'object' ? choice : { item: choice ?? candidates[0].id, units: undefined, scale: 1 };
    const item = choice === undefined ? candidates[0] : device && namedItem(device, given.item);
    const id = item?.id ?? given.item;
    const implied = given.units === undefined ? itemFactor(item, quantity, options.isNative) : 1;
    if (implied === undefined) {
      giveUp(`the units of ${id} cannot be converted; give its units under items`);
      continue;
    }
    if (isAxis && (item?.coordinates ?? 'MACHINE') !== 'MACHINE') {
      warnings.push(`${name} is read from ${id}, which is not in machine coordinates`);
    }
    // The standard divides by the scale, but the reference agent has multiplied by it since its version 2.0.
    if (isAxis && options.isNative && given.units === undefined && (item?.nativeScale ?? 1) !== 1) {
      warnings.push(
        `${name} is divided by the nativeScale of ${id}, ${item?.nativeScale}, by which a version 2 agent would multiply; check its position, and give its units under items to set the scale aside`,
      );
    }
    const factor = implied * factorFor(given, name, quantity);
    add(id, { ...target, factor });
  }
  for (const [id, target] of statusTargets(device, options)) add(id, target);
  return { targets, missing, warnings };
}

/** Returns a parser of item values. A value that it cannot parse causes a warning, and becomes unknown. */
export function valueReader(
  { decimalComma }: ItemOptions,
  warn: Warn,
): (target: Target, text: string) => Value {
  const unreadable = counted(warn);
  return (target, text) => {
    const hasComma = text.includes(',') && /^[+-]?\d+,\d+$/.test(text);
    const value = valueOf(target, hasComma && decimalComma ? text.replace(',', '.') : text);
    if (value !== undefined) return value;
    const hint = hasComma && !decimalComma ? '; set decimalComma if that is a decimal mark' : '';
    unreadable(`${nameOf(target)} cannot be ${excerpt(text)}, and is unknown${hint}`);
    return null;
  };
}
