// One good job, and what Aircut and the oracle each make of its mutants.
import { EmulatedMachine } from '../../dist/libs/adapters/src/emulate/emulated-machine.js';
import { Translator } from '../../dist/libs/adapters/src/index.js';
import { decodeText, InputError } from '../../dist/libs/basics/src/index.js';
import { ComparedRun, comparisonOf } from '../../dist/libs/compare/src/index.js';
import { loadJob, MeshCache, sentFiles, whenReady, writeStl } from '../../dist/libs/formats/src/index.js';
import { Mirror, VerifiedPlan } from '../../dist/libs/mirror/src/index.js';
import { evolve, INITIAL_STATE } from '../../dist/libs/twin/src/index.js';
import { errorsAmong, Rehearsal, resultOf, Verification } from '../../dist/libs/verify/src/index.js';
import { movesOfEvents, movesOfRs274 } from './oracle/moves.js';
import { MARGINS, Oracle } from './oracle/oracle.js';
import { meshOf, withSolids } from './oracle/solids.js';

/** Of the part, in mm. */
const TOLERANCE = 0.1;
/** Seconds between the emulator's reports. */
const TICK = 0.05;
/** A slip in a feed can make a cycle last for days. One that is this many times as long is not mirrored. */
const SLOWEST = 3;
const EXECUTIONS = { READY: 'idle', ACTIVE: 'running', PROGRAM_COMPLETED: 'completed', STOPPED: 'idle' };

const wordsOf = (findings) =>
  errorsAmong(findings)
    .map(({ kind, line, message }) => `${kind} at line ${line}: ${message}`)
    .slice(0, 3);
const timeOf = (events) => events.at(-1).time;

function stlOf(solid, origin) {
  const { vertices, triangles } = withSolids((own) =>
    meshOf(own(own(solid.translate(origin.map((mm) => -mm))).simplify(0.002))),
  );
  return writeStl({ vertices: Float64Array.from(vertices), triangles: Uint32Array.from(triangles) });
}

export class Trial {
  /** `withKernels` runs some work with the stock's kernels. */
  static async of({ job, files, makesPart }, withKernels) {
    const trial = Object.assign(new Trial(), { files, withKernels, meshCache: new MeshCache() });
    const lines = decodeText(files[job.program], job.program).split('\n');
    const { setup } = await trial.load({ job, lines });
    // A second work offset is set up, so that a program which takes it by mistake has somewhere to go.
    const [[name, origin]] = Object.entries(setup.offsets);
    const shifted = (shift) => origin.map((mm, axis) => `${mm + shift[axis]} mm`);
    // The real blank does not change with a slip in the program's BLK FORM.
    const stock = job.stock ?? { box: setup.stock.box };
    const placed = {
      job: {
        ...job,
        stock,
        offsets: { ...job.offsets, [name]: shifted([0, 0, 0]), G55: shifted([12, -7, 0]) },
      },
      lines,
    };
    const bare = await trial.verify(placed);
    trial.oracle = new Oracle(bare.job, trial.movesOf(bare), TOLERANCE, makesPart);
    if (makesPart) trial.files = { ...files, 'part.stl': stlOf(trial.oracle.part, origin) };
    const part = makesPart
      ? { mesh: 'part.stl', offset: name, tolerance: `${TOLERANCE} mm`, final: true }
      : job.part;
    trial.subject = { job: { ...placed.job, part }, lines, setup, dialect: setup.dialect };
    const good = (trial.good = await trial.verify(trial.subject));
    const harm = trial.oracle.crashIn(good.job, trial.oracle.moves, trial.oracle.moves, MARGINS.sure);
    if (good.result.verdict !== 'passed' || harm) {
      const lacking = good.result.coverage.filter(({ needed, state }) => needed && state !== 'checked');
      throw new Error(
        `The good job does not pass: ${[harm, ...wordsOf(good.result.findings), ...lacking.map(({ reason }) => reason)].join(' ')}`,
      );
    }
    trial.plan = new VerifiedPlan(good.job.machine, good.events[0], good.job.programs[0].text);
    for (const event of good.events.slice(1)) trial.plan.append(event);
    return trial;
  }

  load({ job, lines }) {
    const texts = { 'job.json': JSON.stringify(job), [job.program]: lines.join('\n') };
    const files = Object.entries({ ...this.files, ...texts }).map(([name, content]) => [
      name,
      Buffer.from(content),
    ]);
    const source = sentFiles(new Map(files));
    return whenReady((waiting) =>
      loadJob({ job: 'job.json' }, source, { meshCache: this.meshCache, waiting }),
    );
  }

  async verify(subject) {
    const job = await this.load(subject);
    return this.withKernels((kernels) => {
      const verification = new Verification(job, job.setupHash, kernels);
      const events = [];
      while (!verification.isOver) events.push(...verification.step());
      return { job, events, failure: verification.failure, result: resultOf(events, job.setup) };
    });
  }

  movesOf({ job, events }) {
    return job.setup.dialect === 'linuxcnc' ? movesOfRs274(job) : movesOfEvents(events, job.machine);
  }

  /** As `regress` compares a job with its baseline. */
  differsFromBaseline(run) {
    const [before, after] = [this.good, run].map(({ job, events }) => {
      const compared = new ComparedRun(
        job,
        evolve(INITIAL_STATE, events[0]),
        job.programs.map(({ text }) => text),
      );
      for (const event of events) compared.append(event);
      return compared;
    });
    return comparisonOf(before, after, {})
      .differences.map(({ kind, message }) => `${kind}: ${message}`)
      .slice(0, 6);
  }

  /** A twin that has the good job is fed by an emulator that runs the mutant. */
  async mirror(job) {
    // No job probes, so the emulator needs no stock.
    const bare = { ...job, setup: { ...job.setup, stock: undefined, part: undefined } };
    const machine = new EmulatedMachine({ job: bare, cycle: Rehearsal.ofProgram(bare), hasInputs: false });
    const translator = new Translator(job.machine, {}, () => undefined);
    const reports = [];
    let time = 0;
    const report = ({ axes, execution, line, tool, spindleSpeed }) =>
      reports.push(
        ...translator.translate({
          time: (time += TICK),
          axes,
          line,
          tool,
          spindleSpeed,
          execution: EXECUTIONS[execution],
        }),
      );
    report(machine.state);
    machine.obey({ type: 'cycleStart' });
    while (machine.state.execution === 'ACTIVE') report((await machine.advance(TICK)).at(-1).state);
    return this.withKernels((kernels) => {
      const start = { ...INITIAL_STATE, axes: job.machine.named(job.machine.home) };
      const mirror = new Mirror(this.good.job, start, this.plan, undefined, true, kernels);
      const told = reports
        .flatMap((event) => [...mirror.observe(event), ...mirror.urgent()])
        .map(([event]) => event);
      const findings = told.flatMap(({ type, finding }) => (type === 'FindingRaised' ? finding : []));
      const doubts = told.filter(({ type, state }) => type === 'AssumptionMade' && state !== undefined);
      const errors = errorsAmong(findings);
      return {
        verdict:
          errors.length > 0
            ? 'failed'
            : doubts.some(({ check }) => check !== 'load')
              ? 'incomplete'
              : 'passed',
        claimsHarm: errors.some(({ kind }) => kind !== 'divergence'),
        words: [
          ...wordsOf(errors.toSorted((a, b) => (a.kind === 'divergence') - (b.kind === 'divergence'))),
          ...doubts.map(({ message }) => message),
        ].slice(0, 3),
      };
    });
  }

  /** `harm` is `harmful`, `borderline`, `harmless`, or `refused` if the program does not run to its end. */
  async judge(mutant, mayMirror) {
    let run;
    try {
      run = await this.verify({ ...this.subject, ...mutant });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { harm: 'refused', verify: { verdict: 'failed', words: [error.reason] } };
    }
    const { job, events, result, failure } = run;
    const lacking = result.coverage
      .filter(({ needed, state }) => needed && state !== 'checked')
      .map(({ reason }) => reason);
    const verify = {
      verdict: result.verdict,
      words: failure ? [failure.reason] : [...wordsOf(result.findings), ...lacking].slice(0, 3),
    };
    const isWhole = events.at(-1).outcome === 'completed';
    const moves = isWhole || job.setup.dialect === 'linuxcnc' ? this.movesOf(run) : undefined;
    if (moves === undefined) return { harm: 'refused', verify };

    const differences = isWhole ? this.differsFromBaseline(run) : ['it does not run to its end'];
    const isMirrored =
      mayMirror &&
      isWhole &&
      mutant.lines !== undefined &&
      timeOf(events) < SLOWEST * timeOf(this.good.events);
    const mirror = isMirrored ? await this.mirror(job) : undefined;
    const sure = this.oracle.harmOf(job, moves, MARGINS.sure);
    const isAccused = verify.verdict === 'failed' || mirror?.claimsHarm;
    const slight =
      sure === undefined && isAccused ? this.oracle.harmOf(job, moves, MARGINS.borderline) : undefined;
    const motionOf = (each) => each.map(({ key, rpm, feed }) => [key, rpm, feed.toFixed(1)]).join();
    const isUnchanged =
      mutant.job === undefined &&
      motionOf(moves) === motionOf(this.oracle.moves) &&
      Math.abs(timeOf(events) - timeOf(this.good.events)) < 0.01;
    return {
      harm: sure ? 'harmful' : slight ? 'borderline' : 'harmless',
      why: sure ?? slight,
      isUnchanged,
      verify,
      differences,
      mirror,
    };
  }
}
