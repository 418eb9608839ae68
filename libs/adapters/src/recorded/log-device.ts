import { InputError, own, suggest } from '@aircut/basics';
import { LOG_KEYS, MACHINE_KEYS, type Axes, type Target, type ValueKey } from '../fields/values.js';
import { axisCandidates, statusTypeOf } from '../mtconnect/candidates.js';
import {
  chooseDevice,
  itemsByKey,
  parseDevices,
  type DataItem,
  type Device,
} from '../mtconnect/device-model.js';
import { mapItems, type Mapping, type MappingOptions } from '../mtconnect/mapping.js';
import type { LogSource } from './decoded-log.js';
import { meaningOf } from './names.js';

const TYPES: Record<ValueKey, readonly [type: string, subType?: string]> = {
  execution: ['EXECUTION'],
  line: ['LINE'],
  block: ['LINE_LABEL'],
  tool: ['TOOL_NUMBER'],
  spindleSpeed: ['ROTARY_VELOCITY'],
  spindleLoad: ['LOAD'],
  override: ['PATH_FEEDRATE_OVERRIDE'],
  rapidOverride: ['PATH_FEEDRATE_OVERRIDE', 'RAPID'],
  feed: ['PATH_FEEDRATE'],
  program: ['PROGRAM'],
};

const SIGNAL_ROLE = /^signals\.([A-Za-z][\w.-]{0,63})$/;
const KEYS = [...MACHINE_KEYS, ...LOG_KEYS];

export const PLAIN_ITEM = { representation: 'VALUE', nativeScale: 1, allowed: [] } as const;

/** A device with the items that the keys' names suggest. */
export function deviceOfNames(keys: readonly string[], axes: Axes): Device {
  const items = keys.map((id): DataItem => {
    const meaning = meaningOf(id, axes);
    if (meaning?.key !== 'axes') {
      const [type, subType] = meaning === undefined ? [statusTypeOf(id)] : TYPES[meaning.key];
      return { ...PLAIN_ITEM, id, type, subType, component: { kind: 'Path' } };
    }
    const isRotary = axes.some(({ name, isRotary }) => isRotary && name === meaning.axis);
    const component = { kind: isRotary ? 'Rotary' : 'Linear', name: meaning.axis };
    return { ...PLAIN_ITEM, id, type: isRotary ? 'ANGLE' : 'POSITION', component };
  });
  return { name: '', items };
}

/** Drops the items that the log never mentions, which could otherwise be chosen over those that it has. */
function asLogged(device: Device, keys: readonly string[]): Device {
  const known = itemsByKey(device);
  const bare = (key: string): string =>
    [device.name, device.uuid].includes(key.split(':')[0]) ? key.slice(key.indexOf(':') + 1) : key;
  const seen = new Set(keys.map((key) => known.get(key) ?? known.get(bare(key))));
  return { ...device, items: device.items.filter((item) => seen.has(item)) };
}

/** The name of a field in `--map`. Alarms and sensors have none, since there is nothing to choose. */
function roleOf(target: Target): string | undefined {
  if (target.key === 'axes') return target.axis;
  return target.key === 'signals' ? `signals.${target.name}` : KEYS.find((key) => key === target.key);
}

/** A key that is equal for two devices if they would read the log in the same way. */
function signatureOf(device: Device, axes: Axes): string {
  const { targets } = mapItems(device, axes, { isLog: true, isNative: true });
  return String(
    device.items
      .flatMap(({ id, name }) =>
        targets.get(id)?.some(roleOf) ? JSON.stringify([name, targets.get(id)]) : [],
      )
      .sort(),
  );
}

/** The device of the model that knows most of the log's keys; undefined if there is no model that does. */
export function findDevice(source: LogSource, keys: readonly string[], notes: string[]): Device | undefined {
  const { devices, device: wanted, axes } = source;
  if (devices === undefined) return undefined;
  try {
    const model = parseDevices(devices.text);
    const all = (wanted === undefined ? model.devices : [chooseDevice(model, wanted)]).map((device) =>
      asLogged(device, keys),
    );
    const most = Math.max(0, ...all.map(({ items }) => items.length));
    if (most === 0 || (devices.isGuess && most < keys.length / 2))
      throw new InputError(
        `${wanted === undefined ? 'no device here has' : `${wanted} does not have`} the log's items, such as "${keys[0]}"`,
        { remedy: 'Check --devices and --device.' },
      );
    const best = all.filter(({ items }) => items.length === most);
    const names = best.map(({ name }) => name).join(', ');
    if (new Set(best.map((device) => signatureOf(device, axes))).size > 1)
      throw new AmbiguousDevice(`the log could be from any of ${names}, which read it differently`, {
        file: source.file,
        remedy: 'Name one with --device.',
      });
    if (best.length > 1) notes.push(`The log could be from any of ${names}, which all read it alike.`);
    return best[0];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (!devices.isGuess || error instanceof AmbiguousDevice) throw error.at({ file: devices.file });
    notes.push(`${devices.file} was passed over: ${error.reason}.`);
    return undefined;
  }
}

class AmbiguousDevice extends InputError {}

/** Picks between equally likely position items by name, such as Xabs over Xpos. */
function namedAsMachine(device: Device, axis: Axes[number]): string | undefined {
  const rivals = axisCandidates(device, axis);
  const named = rivals.filter(({ id, name }) => meaningOf(name ?? id, [axis])?.rank === 0);
  return rivals.length > 1 && named.length === 1 ? named[0].id : undefined;
}

export interface LogMapping {
  readonly device: Device;
  /** The axes that the log reports. */
  readonly axes: Axes;
  readonly options: MappingOptions;
  readonly mapping: Mapping;
  readonly map: Record<string, string>;
}

/** Decides which data item fills each field: as the device model says, unless the user's map overrides it. */
export function mapLog(
  source: LogSource,
  described: Device,
  valued: ReadonlySet<string>,
  isNative: boolean,
  notes: string[],
): LogMapping {
  const { map: given = {} } = source;
  const units = source.units && { units: source.units, nativeUnits: source.units, nativeScale: 1 };
  const live = new Set(asLogged(described, [...valued]).items);
  const isHiding = (item: DataItem): boolean =>
    !live.has(item) &&
    [...live].some(({ component, type }) => component === item.component && type === item.type);
  const device = {
    ...described,
    // An item that is never available must not hide one that is.
    items: described.items.map((item) =>
      isHiding(item) ? { ...item, type: undefined } : item.type === 'POSITION' ? { ...item, ...units } : item,
    ),
  };
  const roles = [...source.axes.map(({ name }) => name), ...KEYS];
  const stray = Object.keys(given).find((role) => !roles.includes(role) && !SIGNAL_ROLE.test(role));
  if (stray !== undefined)
    throw new InputError(`"${stray}" cannot be mapped`, { remedy: suggest(stray, roles) });
  const axes = source.axes.filter((axis) => own(given, axis.name) ?? axisCandidates(device, axis).length > 0);
  const tip = device.items.find(({ type }) => type === 'PATH_POSITION');
  if (axes.length === 0 && tip !== undefined)
    notes.push(
      `${tip.name ?? tip.id} is not read, because it is the tool's position in the work. Record each axis's machine position.`,
    );
  const chosen = axes.flatMap((axis) => {
    const item = own(given, axis.name) ?? namedAsMachine(device, axis);
    return item === undefined ? [] : [[axis.name, item] as const];
  });
  const items = {
    ...Object.fromEntries(KEYS.map((key) => [key, given[key]])),
    axes: Object.fromEntries(chosen),
    signals: Object.fromEntries(
      Object.entries(given).flatMap(([role, item]) =>
        SIGNAL_ROLE.test(role) ? [[role.replace(SIGNAL_ROLE, '$1'), item]] : [],
      ),
    ),
  };
  // No MTConnect value has a comma between thousands, so one between digits is a decimal mark.
  const options = { items, isNative, isLog: true, decimalComma: true, device: source.device };
  const mapping = mapItems(device, axes, options);
  notes.push(
    ...mapping.warnings.map((warning) => `${warning.replace(/under items(?:\.axes)?/, 'with --map')}.`),
  );
  const map = device.items.flatMap(({ id, name }) =>
    (mapping.targets.get(id) ?? [])
      .flatMap((target) => roleOf(target) ?? [])
      .map((role) => [role, name ?? id] as const),
  );
  return { device, axes, options, mapping, map: Object.fromEntries(map) };
}
