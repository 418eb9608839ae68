import { own, suggest } from '@aircut/basics';
import { cross, dot, length, unit } from '@aircut/geometry';
import type { z } from 'zod';
import type { MachineDescription } from './description.js';
import { ancestry, orientationNames } from './machine.js';
import { TOOL_BODIES } from './tool.js';
import { GUARDED, signalsOf } from './signals.js';

type Refuse = (path: (string | number)[], message: string) => void;

/** Limits, because checking costs grow with every pair of bodies and every joint between them. */
const MOST = { joints: 24, bodies: 200, signals: 200 };

function checkCounts(machine: MachineDescription, refuse: Refuse): void {
  for (const group of ['joints', 'bodies'] as const) {
    const { length: count } = Object.keys(machine[group]);
    if (count > MOST[group]) refuse([group], `has ${count} entries, and the limit is ${MOST[group]}`);
  }
}

function checkNames(machine: MachineDescription, refuse: Refuse): void {
  const joints = Object.keys(machine.joints);
  const links = ['base', ...joints];
  const bodies = Object.keys(machine.bodies);
  const expect = (path: (string | number)[], name: string | undefined, known: string[]): void => {
    if (name !== undefined && !known.includes(name))
      refuse(path, `there is no "${name}". ${suggest(name, known)}`);
  };
  for (const group of ['joints', 'bodies'] as const) {
    for (const [name, { parent }] of Object.entries<{ parent: string }>(machine[group]))
      expect([group, name, 'parent'], parent, links);
  }
  expect(['table', 'parent'], machine.table.parent, links);
  expect(['spindle', 'parent'], machine.spindle.parent, links);
  expect(['spindle', 'index'], machine.spindle.index, joints);
  machine.orientation?.forEach((name, index) => expect(['orientation', index], name, joints));
  for (const name of Object.keys(machine.toolChange.position))
    expect(['toolChange', 'position', name], name, joints);
  machine.allowedContacts.forEach((pair, index) => {
    for (const name of pair) expect(['allowedContacts', index], name, [...bodies, ...TOOL_BODIES]);
  });
  for (const name of [...TOOL_BODIES, 'stock']) {
    if (bodies.includes(name)) refuse(['bodies', name], 'this name is taken by a body of the job');
  }
  for (const list of ['published', 'fitted'] as const) {
    for (const path of Object.keys(machine.provenance[list] ?? {})) {
      const figure = path
        .split('.')
        .reduce<unknown>((node, key) => own(Object(node) as Record<string, unknown>, key), machine);
      if (figure === undefined) refuse(['provenance', list, path], 'names no figure of this file');
    }
  }
}

function checkSignals(machine: MachineDescription, refuse: Refuse): void {
  const signals = signalsOf(machine);
  const expect = (
    path: (string | number)[],
    names: readonly string[],
    known = Object.keys(signals),
  ): void => {
    for (const name of names)
      if (!known.includes(name)) refuse(path, `there is no "${name}". ${suggest(name, known)}`);
  };
  if (Object.keys(signals).length > MOST.signals) return refuse(['signals'], `the limit is ${MOST.signals}`);
  for (const [name, { follows }] of Object.entries(signals)) {
    if (follows === undefined) continue;
    expect(['signals', name, 'follows'], [follows]);
    let leader: string | undefined = follows;
    for (let hops = 0; hops < MOST.signals && leader !== undefined; hops++)
      leader = own(signals, leader)?.follows;
    if (leader !== undefined)
      refuse(['signals', name, 'follows'], 'these signals follow each other in a ring');
  }
  for (const [code, { sets = {}, waits = {} }] of Object.entries(machine.control.codes)) {
    expect(['control', 'codes', code, 'sets'], Object.keys(sets));
    expect(['control', 'codes', code, 'waits'], Object.keys(waits));
  }
  machine.interlocks?.forEach((interlock, at) => {
    expect(['interlocks', at, 'for'], interlock.for, [...GUARDED, ...Object.keys(machine.joints)]);
    expect(['interlocks', at, 'needs'], Object.keys(interlock.needs));
  });
}

function checkJoints(machine: MachineDescription, refuse: Refuse): void {
  for (const [name, joint] of Object.entries(machine.joints)) {
    const [low, high] = joint.travel ?? [-Infinity, Infinity];
    const change = own(machine.toolChange.position, name) ?? joint.home;
    const expected = /^[XYZ]$/.test(name) ? 'linear' : /^[ABC]$/.test(name) ? 'rotary' : joint.type;
    if (ancestry(machine, joint.parent).includes(name))
      refuse(['joints', name, 'parent'], 'the joint carries itself');
    if (joint.type !== expected) refuse(['joints', name, 'type'], `axis ${name} is ${expected}`);
    if (joint.type === 'linear' && !joint.travel) refuse(['joints', name], 'a linear joint needs its travel');
    if (joint.rollover && joint.travel) refuse(['joints', name, 'rollover'], 'is for an endless axis');
    if (joint.home < low || joint.home > high) refuse(['joints', name, 'home'], 'is outside the travel');
    else if (change < low || change > high) refuse(['toolChange', 'position', name], 'is outside the travel');
  }
}

function checkChain(machine: MachineDescription, refuse: Refuse): void {
  const toolSide = ancestry(machine, machine.spindle.parent);
  const tableSide = ancestry(machine, machine.table.parent);
  const movesTool = (name: string): boolean => toolSide.includes(name) !== tableSide.includes(name);
  const aiming = orientationNames(machine);
  const missing = [...'XYZ'].find((name) => own(machine.joints, name) === undefined);
  if (missing !== undefined)
    return refuse(['joints'], `there is no ${missing}, and a machine needs X, Y and Z`);
  const idle = [...'XYZ', ...aiming].find((name) => !movesTool(name));
  if (idle !== undefined) {
    const carried = toolSide.includes(idle) ? 'both the spindle and' : 'neither the spindle nor';
    const chain = (side: string[]): string => [...side, 'base'].join(' on ');
    return refuse(
      ['joints', idle],
      `carries ${carried} the table: the spindle is on ${chain(toolSide)}, and the table on ${chain(tableSide)}. Check the "parent" of each.`,
    );
  }
  const [x, y, z] = [...'XYZ'].map((name) => unit(machine.joints[name].direction));
  if (Math.abs(dot(x, cross(y, z))) < 0.01) refuse(['joints'], 'X, Y and Z must not lie in one plane');
  if (aiming.length > 2)
    refuse(['joints'], `name the two of ${aiming.join(', ')} that aim the tool, under "orientation"`);
  else if (!aiming.every((name) => /^[ABC]$/.test(name))) {
    refuse(['orientation'], 'these must be among A, B and C');
  } else if (aiming.length === 2) {
    const [first, second] = aiming.map((name) => unit(machine.joints[name].direction));
    if (length(cross(first, second)) < 0.01)
      refuse(['joints'], `${aiming.join(' and ')} are parallel, so cannot aim the tool`);
  }
  const { index, parent } = machine.spindle;
  if (index !== undefined && (index !== parent || machine.joints[index].type !== 'rotary')) {
    refuse(['spindle', 'index'], "must be a rotary joint, and the spindle's parent");
  }
}

export function checkDescription(machine: MachineDescription, context: z.RefinementCtx): void {
  let isSound = true;
  const refuse: Refuse = (path, message) => {
    isSound = false;
    context.addIssue({ code: 'custom', path, message });
  };
  // Each check relies on those before it.
  for (const check of [checkCounts, checkNames, checkJoints, checkChain, checkSignals])
    if (isSound) check(machine, refuse);
}
