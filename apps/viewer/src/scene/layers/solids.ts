import type { Solid } from '@aircut/machine';
import { originOfSolids } from '@aircut/scene';
import { Body } from '../body.js';
import { FallingBody } from '../falling-body.js';
import { solidGeometry } from '../geometry.js';
import type { Layer } from '../layer.js';

export const COLOURS = {
  machine: '#b9c0c7',
  fixture: '#66788c',
  stock: '#d9bd85',
  loose: '#e0913a',
  part: '#5fae8b',
};

/** The machine's bodies, and the fixtures and part on its table. */
export const solidsLayer: Layer = ({ session, links, watch, markAsWork }) => {
  const { scene } = session;
  const { machine, setup } = scene;
  const bodies: Body[] = [];
  const falls: FallingBody[] = [];
  const add = (name: string, colour: string, solids: readonly Solid[], link: number): Body => {
    const body = new Body(
      name,
      colour,
      solids.map((solid) => solidGeometry(solid, scene)),
    );
    links[link].add(body);
    bodies.push(body);
    return body;
  };
  for (const [name, { colour = COLOURS.machine, solids, parent }] of Object.entries(
    machine.description.bodies,
  ))
    add(name, colour, solids, machine.linkOf(parent));
  const work = [
    ...(setup?.fixtures ?? []).map((solid) => ({ name: solid.name, colour: COLOURS.fixture, solid })),

    { name: 'part', colour: COLOURS.part, solid: setup?.part },
  ];
  for (const { name, colour, solid } of work) {
    if (solid === undefined) continue;
    const body = add(name, colour, [solid], machine.tableLink);
    body.position.fromArray(originOfSolids(scene, solid.offset) ?? [0, 0, 0]);
    markAsWork(body, name === 'part' ? 'piece' : 'fixture');
    const moved = session.trace.movedBodies.find((each) => each.name === name);
    if (moved !== undefined) falls.push(new FallingBody(body, moved));
  }
  for (const fall of falls) links[machine.tableLink].add(fall);
  watch(() => falls.forEach((fall) => fall.pose(session.time.value, session.trace.end)));
  watch(() => bodies.forEach((body) => body.paint(session)));
};
