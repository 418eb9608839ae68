import { Session } from 'node:inspector';
import { runInThisContext } from 'node:vm';
import { loadJob } from '@aircut/formats';
import { scalarKernels } from '@aircut/stock';
import { CheckedRun, ProgramRunner } from '@aircut/verify';
import { JOB_KINDS, sentWith } from '../../../../test/support/edits.js';
import { filesOf } from '../../../../test/support/jobs.js';
import { seeded } from '../../../../test/support/random.js';
import { thinned } from './checkpoints.js';
import { CannotSaveError, Snapshot } from './snapshot.js';

test('fields, collections and bytes go back into the same objects, in their old order', () => {
  const build = () => {
    const shared = { a: 1, b: -0, c: NaN };
    const long = Array.from({ length: 20_000 }, (_, at) => at);
    const state = {
      shared,
      long,
      map: new Map([
        [shared, [1]],
        ['k', 2],
      ]),
      set: new Set([2, 1]),
      reals: new Float64Array(20_000).fill(3),
      fixed: Object.freeze({ list: Object.freeze([1]) }),
    };
    return Object.assign(state, { self: state });
  };
  const state = build();
  const { shared } = state;
  const first = new Snapshot(state);
  state.long[19_000] = state.reals[19_000] = 7;
  const second = new Snapshot(state, undefined, first);
  expect(Snapshot.sizeOf([first, second])).toBeLessThan(1.3 * Snapshot.sizeOf([first]));
  delete shared.a;
  Object.assign(shared, { b: 0, a: 1, extra: 1 });
  state.map.get(shared).push(2);
  state.set.delete(2);
  state.set.add(2);
  state.long.length = 5;
  state.shared = {};

  second.restore();
  expect([state.long[19_000], state.reals[19_000]]).toEqual([7, 7]);
  first.restore();
  expect(state).toStrictEqual(build());
  expect(state.shared).toBe(shared);
  expect([Object.keys(shared), [...state.set]]).toEqual([
    ['a', 'b', 'c'],
    [2, 1],
  ]);
});

test('a heap is cleared beyond what was in use, and bytes beside a view are left alone', () => {
  const [heap, pool] = [new Uint8Array(100), new Uint8Array(8)];
  heap.fill(4, 0, 4);
  const snapshot = new Snapshot({ heap, view: pool.subarray(2, 4) }, new Map([[heap.buffer, () => heap[0]]]));
  heap.fill(9, 0, 9);
  pool.fill(1);
  snapshot.restore();
  expect([...heap.subarray(0, 10)]).toEqual([4, 4, 4, 4, 0, 0, 0, 0, 0, 0]);
  expect([...pool]).toEqual([1, 1, 0, 0, 1, 1, 1, 1]);
});

test.each([new WeakMap(), [1].values(), new Date(0)])('what it cannot read is refused: %p', (hidden) => {
  expect(() => new Snapshot({ deep: [{ hidden }] })).toThrow(CannotSaveError);
});

test('checkpoints are thinned most where much work follows them, and all go if one is too large', () => {
  const checkpointAt = (work) => ({ work, snapshot: new Snapshot({ bytes: new Uint8Array(10_000) }) });
  let kept = [];
  for (let work = 1; work <= 500; work++) kept = thinned([...kept, checkpointAt(work)]);
  expect(kept.length).toBe(24);
  // An edit anywhere costs at most about twice the work that comes after it.
  kept
    .slice(1)
    .forEach(({ work }, at) => expect(500 - kept[at].work).toBeLessThanOrEqual(2 * (500 - work) + 2));
  expect(thinned(kept, 35_000).map(({ work }) => work)).toEqual([
    expect.any(Number),
    expect.any(Number),
    500,
  ]);
  expect(thinned(kept, 5000)).toEqual([]);
});

function counter() {
  let count = 0;
  return { next: () => ++count };
}

describe('state that a snapshot cannot see', () => {
  const session = new Session();
  const outer = runInThisContext('globalThis');
  const heaps = new Map();
  beforeAll(() => session.connect());
  afterAll(() => session.disconnect());

  function ask(method, parameters) {
    let answer;
    session.post(method, parameters, (error, result) => (answer = result ?? error));
    return answer;
  }
  const partsOf = ({ objectId }) => ask('Runtime.getProperties', { objectId, ownProperties: true });
  function remote(value) {
    outer.handedOver = value;
    return ask('Runtime.evaluate', { expression: 'handedOver' }).result;
  }

  /** The variables that a function has captured, as the debugger shows them. Those of modules are left out. */
  function capturedBy(callback) {
    const scopes = partsOf(remote(callback)).internalProperties?.find(({ name }) => name === '[[Scopes]]');
    return (scopes === undefined ? [] : partsOf(scopes.value).result)
      .filter(({ value }) => /^(Closure|Block)/.test(value.description))
      .map(({ value: { objectId } }) => {
        const functionDeclaration = 'function () { handedOver = this.object; }';
        ask('Runtime.callFunctionOn', { objectId, functionDeclaration });
        return { ...outer.handedOver };
      });
  }

  /** A line for each value that can be reached, through closures too. */
  function describeAll(root) {
    const paths = new Map([[root, 'run']]);
    const classes = new Set();
    const lines = [];
    for (const [object, path] of paths) {
      if (ArrayBuffer.isView(object)) lines.push(`${path} = ${object.length > 1e5 ? '' : object.join()}`);
      if (ArrayBuffer.isView(object)) continue;
      if (classes.size < classes.add(object.constructor).size)
        expect([path, partsOf(remote(object)).privateProperties]).toEqual([path, undefined]);
      const inside =
        typeof object === 'function' ? capturedBy(object) : Symbol.iterator in object ? [...object] : object;
      for (const [key, value] of Object.entries(inside)) {
        if (Object(value) === value && !paths.has(value)) paths.set(value, `${path}.${key}`);
        lines.push(`${path}.${key} = ${paths.get(value) ?? String(value)}`);
      }
    }
    return lines;
  }

  function changedBy(root, work) {
    const [snapshot, before] = [new Snapshot(root, heaps), describeAll(root)];
    work();
    snapshot.restore();
    const after = new Set(describeAll(root));
    return before.filter((line) => !after.has(line));
  }

  test('is found by this test', () => {
    const root = counter();
    expect(changedBy(root, root.next)).toEqual([expect.stringMatching(/count = 0$/)]);
  });

  test.each(['milling', 'fiveAxis', 'scanning'])('does not change during a run: %s', (kind) => {
    const made = JOB_KINDS[kind](seeded(1));
    const job = loadJob({ job: 'job.json' }, filesOf(sentWith(made, made.programs)));
    const create = (bytes) => {
      const kernel = scalarKernels.create(bytes);
      heaps.set(kernel.buffer, () => bytes);
      return kernel;
    };
    const run = new CheckedRun(job, job.setupHash, { create });
    const runner = new ProgramRunner(job, run.machine);
    for (let line = 0; line < 40; line++) runner.step();
    const finish = () => {
      while (runner.step() === undefined);
      run.machine.rest();
      run.end('completed');
    };
    expect(changedBy(run, finish)).toEqual([]);
  });
});
