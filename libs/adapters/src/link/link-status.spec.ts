import { INITIAL_STATE } from '@aircut/twin';
import { linkedTwin, pass } from '../../../../test/support/links.js';

const HOME = { X: 0, Y: 0, Z: 0 };

function opened(options = {}) {
  const twin = linkedTwin([options]);
  twin.sources[0].session.opened();
  return { twin, ...twin.sources[0] };
}

it('is not heard for having connected, and has positions only while it knows all its axes', async () => {
  const { link, session, drop } = linkedTwin([{}]).sources[0];
  const unheard = {
    name: 'a',
    givesAxes: undefined,
    silentFor: Infinity,
    hasPositions: false,
    unknownAxes: [],
    waitingFor: 0,
  };
  expect(link.status).toEqual({ ...unheard, isUp: false, reason: 'not connected yet' });
  session.opened();
  expect(link.status).toEqual({ ...unheard, isUp: true });
  session.read({ time: 0, axes: HOME });
  await pass(3);
  expect(link.status).toMatchObject({ givesAxes: true, hasPositions: true, silentFor: 3 });
  session.heard();
  await pass(1);
  expect(link.status.silentFor).toBe(1);
  const after = (change) => (change(), link.status.hasPositions);
  expect([
    after(() => session.read({ time: 1, axes: { Z: null } })),
    after(() => session.read({ time: 2, axes: { Z: 0 } })),
    after(() => session.lost('overrun')),
    after(() => session.read({ time: 3, axes: { X: 0 } })),
    after(() => session.read({ time: 4, axes: HOME })),
  ]).toEqual([false, true, false, false, true]);
  drop();
  await pass(0);
  expect(link.status).toMatchObject({ givesAxes: true, isUp: false, reason: 'dropped', hasPositions: false });
});

it.each([true, false])('has positions after a restart only if it resumed: %s', (isResumed) => {
  const state = { ...INITIAL_STATE, axes: HOME, isLocated: true, links: { a: { cursor: '7' } } };
  const { link, session } = linkedTwin([{}], state).sources[0];
  session.opened(isResumed);
  expect([session.cursor, link.status.hasPositions]).toEqual(['7', isResumed]);
});

it('gives the age of the oldest reading that the twin has not finished with', async () => {
  const { twin, link, session } = opened();
  let finish;
  twin.busy = new Promise((resolve) => (finish = resolve));
  for (const X of [1, 2]) {
    session.read({ time: X, axes: { ...HOME, X } });
    await pass(2);
  }
  expect(link.status.waitingFor).toBe(4);
  finish();
  await pass(0);
  expect([link.status.waitingFor, twin.state().axes.X]).toEqual([0, 2]);
});

it.each([
  ['is told to gather', (link) => link.gather(0.1), 40],
  ['sheds', (link) => link.shed(2), 10],
])('hands over ten times a second when it %s, and at once when that ends', async (_, slow, samples) => {
  const { twin, link, session } = opened();
  session.read({ time: 0, axes: HOME });
  slow(link);
  await pass(0.005);
  twin.batches.length = 0;
  for (let X = 1; X <= 40; X++) {
    session.read({ time: X / 40, axes: { X } });
    await pass(0.025);
  }
  expect([twin.batches.length, twin.events().length, twin.state().axes.X]).toEqual([10, samples, 40]);
  session.read({ time: 2, axes: { X: 0 } });
  await pass(0);
  link.shed(0);
  link.gather(0);
  await pass(0);
  expect(twin.state().axes.X).toBe(0);
});

it('takes an absurd spindle speed or override to be unknown, and warns', async () => {
  const { twin, session } = opened();
  session.read({ time: 0, spindleSpeed: -9000, override: 0.5 });
  session.read({ time: 1, spindleSpeed: 1e300 });
  await pass(10);
  session.read({ time: 2, override: -3 });
  await pass(0);
  expect(twin.events('SpindleChanged').map(({ speed }) => speed)).toEqual([-9000, null]);
  expect(twin.events('OverrideChanged').map(({ factor }) => factor)).toEqual([0.5, 1]);
  expect(twin.warnings).toEqual(
    ['spindleSpeed cannot be 1e+300', 'override cannot be -3'].map((text) => expect.stringContaining(text)),
  );
});

it('drops what waits for a twin that takes nothing, and tells the whole position after the gap', async () => {
  const { twin, session } = opened();
  for (let X = 0; X <= 100_000; X++) session.read({ time: X, axes: { ...HOME, X } });
  await pass(0);
  expect(twin.events().slice(0, 3)).toMatchObject([
    { type: 'LinkChanged', isUp: true },
    { type: 'GapNoted', axes: ['X', 'Y', 'Z'] },
    { type: 'AxesSampled', axes: { Y: 0, Z: 0 } },
  ]);
  expect(twin.state().axes.X).toBe(100_000);
});
