import { createHash } from 'node:crypto';
import { canonicalJson, InputError } from '@aircut/basics';
import { loadJob } from '@aircut/formats';
import { JOB_KINDS, sentWith, withEdit } from '../../../../test/support/edits.js';
import { filesOf, simulateJob } from '../../../../test/support/jobs.js';
import { IS_QUICK } from '../../../../test/support/quick.js';
import { seeded } from '../../../../test/support/random.js';
import { oneThreadKernels } from '../kernels/simd-kernels.js';
import { DraftLog } from './draft-log.js';
import { Draft } from './draft.js';

const REQUEST = { job: 'job.json' };
const FUZZ = Number(process.env.AIRCUT_FUZZ ?? 1);
const [JOBS, EDITS] = IS_QUICK ? [1, 6] : [2 * FUZZ, 12];
const sha256 = (text) => createHash('sha256').update(text).digest('hex');

/** A draft, with its events gathered as a server gathers them. */
function followed(settings) {
  const [draft, log] = [new Draft(settings), new DraftLog()];
  return {
    close: () => draft.close(),
    /** It is cancelled at its `lastUpdate`, if it has so many. */
    async check(files, lastUpdate = Infinity) {
      const cancellation = new AbortController();
      const onUpdate = ({ after, events }) => {
        log.add(after, events);
        if (--lastUpdate === 0) cancellation.abort('cancelled');
      };
      const sources = { files: filesOf(files), store: {} };
      const verdict = await draft.check(REQUEST, sources, { onUpdate, signal: cancellation.signal });
      const events = [];
      for (let page; page?.length !== 0; events.push(...page))
        page = log.read({ after: events.length, limit: 1000 });
      const logOnly = { version: undefined, id: undefined, recordedAt: undefined, hash: undefined };
      return { verdict, bodies: events.map((event) => canonicalJson({ ...event, ...logOnly })) };
    },
  };
}

/** By the plain verifier, which knows nothing of checkpoints. */
function inFull(files) {
  const { events, failure } = simulateJob(loadJob(REQUEST, filesOf(files)), oneThreadKernels());
  const bodies = events.map((event) => canonicalJson(event));
  return { bodies, digest: sha256(bodies.map(sha256).join('')), line: failure?.line, ended: events.at(-1) };
}

function expectAsInFull({ verdict, bodies }, files) {
  const full = inFull(files);
  expect(bodies).toEqual(full.bodies);
  const { outcome: status, errors, warnings, coverage } = full.ended;
  expect(verdict).toMatchObject({ digest: full.digest, status, errors, warnings, coverage });
  expect(verdict.error?.line).toBe(full.line);
}

const comparable = (verdict) => ({ ...verdict, run: '', startedAt: '', resumedAt: undefined });

test.each(Object.keys(JOB_KINDS))(
  'after each of a chain of seeded edits, a resumed check equals a full one: %s',
  async (kind) => {
    let [checks, resumed] = [0, 0];
    const digests = new Set();
    for (let seed = 0; seed < JOBS; seed++) {
      const random = seeded(2900 + seed);
      const job = JOB_KINDS[kind](random);
      const draft = followed({ threads: random.pick([1, 2]), checkpointLines: random.integer(3, 9) });
      let sound = job.programs;
      await draft.check(sentWith(job, sound));
      for (let edit = 1; edit <= EDITS; edit++) {
        const refused = (error) => expect(error === 'cancelled' || error instanceof InputError).toBe(true);
        if (random.chance(0.25))
          await draft.check(sentWith(job, withEdit(sound, random)), random.integer(1, 4)).catch(refused);
        const programs = withEdit(sound, random);
        const files = sentWith(job, programs);
        const result = await draft.check(files);
        expectAsInFull(result, files);
        const { verdict } = result;
        if (edit % 6 === 0)
          expect(comparable(verdict)).toEqual(
            comparable((await followed({ threads: 1 }).check(files)).verdict),
          );
        // An edit that breaks the program is undone by the next, so that the rest of it stays in play.
        if (verdict.status === 'completed') sound = programs;
        checks++;
        if (verdict.resumedAt !== undefined) resumed++;
        digests.add(verdict.digest);
      }
      await draft.close();
    }
    expect(resumed / checks).toBeGreaterThanOrEqual(IS_QUICK ? 1 / 3 : 0.5);
    expect(digests.size / checks).toBeGreaterThanOrEqual(0.5);
  },
  120_000 * FUZZ,
);

describe('an edit that bears on earlier lines', () => {
  const SETUP = { machine: 'generic-3axis', offsets: { G54: [0, 0, 100] }, dialect: 'fanuc' };
  const moves = (count) =>
    Array.from({ length: count }, (_, at) => `G1 X${at}. Y${at % 2}. F500.\nS${1000 + at}`).join('\n');
  const around = (ending, opening = '') =>
    `G21 G90\nT1 M6\nM3 S900\nG43 H1 Z5.\n${opening}\n${moves(20)}\n${ending}\nM30\n`;

  async function resumedLine(job, before, after, changedJob = job) {
    const draft = followed({ threads: 1, checkpointLines: 1 });
    await draft.check(sentWith({ job }, { 'p.nc': before }));
    const files = sentWith({ job: changedJob }, { 'p.nc': after });
    const result = await draft.check(files);
    expectAsInFull(result, files);
    return result.verdict.resumedAt?.line ?? 0;
  }

  test('is not what a changed last move is', async () => {
    expect(await resumedLine(SETUP, around('X50.'), around('X51.'))).toBeGreaterThan(40);
  });

  test.each([
    ['a guessed origin', { ...SETUP, offsets: {} }, around('X50.'), around('X250.')],
    [
      'a subprogram that was called early',
      SETUP,
      around('M30\nO9\nG0 X1.\nM99', 'M98 P9'),
      around('M30\nO9\nG0 X2.\nM99', 'M98 P9'),
    ],
    [
      'a label that was jumped to early',
      SETUP,
      around('N7', 'GOTO7\nG0 X9.\nN8'),
      around('N8', 'GOTO7\nG0 X9.\nN7'),
    ],
    ['the units', SETUP, around('X1.').replace('G21', ''), around('G20 X1.').replace('G21', '')],
  ])('%s', async (_, job, before, after) => {
    expect(await resumedLine(job, before, after)).toBeLessThan(7);
  });

  test('a changed setup', async () => {
    expect(await resumedLine(SETUP, around(''), around(''), { ...SETUP, clearance: 40 })).toBe(0);
  });
});
