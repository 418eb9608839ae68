import { EMERGENCY_STOP } from '@aircut/machine';
import type { Axes, Target, ValueKey } from '../fields/values.js';
import type { Component, DataItem, Device } from './device-model.js';

const SPEEDS = ['ROTARY_VELOCITY', 'SPINDLE_SPEED'];

function firstOf(...choices: DataItem[][]): DataItem[] {
  return choices.find((items) => items.length > 0) ?? [];
}

function ofType({ items }: Device, type: string, ...subTypes: (string | undefined)[]): DataItem[] {
  const plain = items.filter(
    (item) =>
      item.type === type &&
      item.category !== 'CONDITION' &&
      item.statistic === undefined &&
      ['VALUE', 'DISCRETE'].includes(item.representation),
  );
  return subTypes.flatMap((subType) => plain.filter((item) => item.subType === subType));
}

/** Tells a spindle from a rotary axis. MTConnect models both as a Rotary, often named C, with an angle. */
function isSpindle({ items }: Device, component: Component): boolean {
  const mine = items.filter((item) => item.component === component);
  const modes = mine.find(({ type }) => type === 'ROTARY_MODE')?.allowed ?? [];
  if (modes.length > 0) return modes.every((mode) => mode === 'SPINDLE');
  return mine.some(({ type = '' }) => SPEEDS.includes(type));
}

/** The data items that are equally likely to be an axis's actual position in machine coordinates. */
export function axisCandidates(device: Device, { name, isRotary }: Axes[number]): DataItem[] {
  const positions = ofType(device, isRotary ? 'ANGLE' : 'POSITION', 'ACTUAL', undefined).filter(
    ({ component, coordinates = 'MACHINE' }) =>
      component.kind === (isRotary ? 'Rotary' : 'Linear') &&
      coordinates === 'MACHINE' &&
      !(isRotary && isSpindle(device, component)),
  );
  const named = firstOf(
    positions.filter(({ component }) => component.name === name),
    positions.filter(({ component }) => component.nativeName === name),
    positions.filter(({ component }) => component.name === `${name}1`),
  );
  const declared = firstOf(
    named.filter(({ coordinates }) => coordinates === 'MACHINE'),
    named,
  );
  return firstOf(
    declared.filter(({ subType }) => subType === 'ACTUAL'),
    declared,
  );
}

/** The signal that an item gives by its type. A chuck is left to the user: it may hold the tool, and not the work. */
export function signalCandidates(device: Device): Map<DataItem, string> {
  const [stop] = ofType(device, 'EMERGENCY_STOP', undefined);
  const doors = ofType(device, 'DOOR_STATE', undefined);
  return new Map([
    ...(stop === undefined ? [] : [[stop, EMERGENCY_STOP] as const]),
    ...(doors.length === 1 ? [[doors[0], 'door'] as const] : []),
  ]);
}

/** The item that says whether the machine itself can be read. A bar feeder or a sensor may have one too. */
export function availabilityOf(device: Device): DataItem | undefined {
  const items = ofType(device, 'AVAILABILITY', undefined);
  return ['Device', 'Controller', 'Path']
    .flatMap((kind) => items.filter(({ component }) => component.kind === kind))
    .at(0);
}

/** MTConnect has no types for these, so they go by the names that the emulator gives them. */
export function targetNamedBy(key: string): Target | undefined {
  if (key === 'probe_touch') return { key: 'touch', factor: 1 };
  if (key === 'laser_profile') return { key: 'profile', factor: 1 };
  const [, kind, name] = /^(signal|sensor)_([A-Za-z][\w.-]{0,63})$/.exec(key) ?? [];
  return kind === undefined ? undefined : { key: kind === 'signal' ? 'signals' : 'sensor', name, factor: 1 };
}

/** With no device model, the type that a key's name suggests for the machine's status. */
export function statusTypeOf(key: string): 'AVAILABILITY' | 'EMERGENCY_STOP' | 'DOOR_STATE' | undefined {
  const plain = key.toLowerCase().replace(/[^a-z]/g, '');
  if (/^(?:machine)?avail(?:ability)?$/.test(plain)) return 'AVAILABILITY';
  if (/^(?:e|emergency)stop(?:state)?$/.test(plain)) return 'EMERGENCY_STOP';
  return /^door(?:state)?$/.test(plain) ? 'DOOR_STATE' : undefined;
}

/** Before MTConnect 1.3, only its name told the override of rapids or jogs from that of feeds. */
function overridesOf(device: Device, motion: 'feed' | 'rapid'): DataItem[] {
  const motionOf = ({ id, name = id }: DataItem): string =>
    /rapid|jog/.exec(name.toLowerCase())?.[0] ?? 'feed';
  return firstOf(
    ...[
      ofType(device, 'PATH_FEEDRATE_OVERRIDE', 'PROGRAMMED', undefined, 'ACTUAL', 'OVERRIDE'),
      ofType(device, 'PATH_FEEDRATE', 'OVERRIDE'),
    ].map((items) => items.filter((item) => motionOf(item) === motion)),
  );
}

/** The items that could give one of the machine's other values, in the model's order. */
export function keyCandidates(device: Device, key: ValueKey): DataItem[] {
  switch (key) {
    case 'execution':
      return ofType(device, 'EXECUTION', undefined);
    case 'line':
      // An INCREMENTAL line number counts from the last label, not from the top of the file.
      return firstOf(
        ofType(device, 'LINE_NUMBER', 'ABSOLUTE'),
        ofType(device, 'LINE_NUMBER', undefined),
        ofType(device, 'LINE', undefined, 'ACTUAL'),
      );
    case 'block':
      return ofType(device, 'LINE_LABEL', undefined);
    case 'tool':
      return firstOf(ofType(device, 'TOOL_NUMBER', undefined), ofType(device, 'TOOL_ID', undefined));
    case 'spindleSpeed': {
      const speeds = SPEEDS.flatMap((type) => ofType(device, type, 'ACTUAL', undefined));
      return firstOf(
        speeds.filter(({ component }) => isSpindle(device, component)),
        speeds,
      );
    }
    case 'spindleLoad': {
      // Each axis has a load too. A log with no device model has all its items on the path.
      const spindle = keyCandidates(device, 'spindleSpeed').at(0)?.component;
      return ofType(device, 'LOAD', 'ACTUAL', undefined).filter(
        ({ component }) => component === spindle || component.kind === 'Path',
      );
    }
    case 'feed':
      return ofType(device, 'PATH_FEEDRATE', 'ACTUAL', undefined);
    case 'rapidOverride':
      return firstOf(ofType(device, 'PATH_FEEDRATE_OVERRIDE', 'RAPID'), overridesOf(device, 'rapid'));
    case 'program':
      return firstOf(ofType(device, 'PROGRAM', 'MAIN'), ofType(device, 'PROGRAM', undefined));
    case 'override':
      return overridesOf(device, 'feed');
  }
}
