import { StaleNotices } from './stale-notices.js';

/** Reviews a twin once in each of the states, and gives what was sent at each review. */
async function noticesOf(states, isInCycle) {
  const sent = states.map(() => '');
  let at = 0;
  const twins = {
    healthOf: () => ({ state: states[at], reason: 'Adapter shdr is down.' }),
    isInCycle: async () => isInCycle(at),
  };
  const notices = new StaleNotices(['mill'], twins, ({ type }) => (sent[at] += type));
  for (; at < states.length; at++) await notices.review();
  return sent;
}

test.each([
  [
    'a link lost in a cycle',
    'live stale stale stale live live',
    () => true,
    ['', '', 'stale', '', 'live', ''],
  ],
  ['short losses', 'stale live stale lagging', () => true, ['', '', '', '']],
  ['a machine that is off', 'stale stale stale live', () => false, ['', '', '', '']],
  ['a cycle that starts unseen', 'stale stale stale', (at) => at === 2, ['', '', 'stale']],
  ['a full disk meanwhile', 'stale stale unrecorded stale', () => true, ['', 'stale', '', '']],
])('%s', async (_, states, isInCycle, sent) =>
  expect(await noticesOf(states.split(' '), isInCycle)).toEqual(sent),
);
