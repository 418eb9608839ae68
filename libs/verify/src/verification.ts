import { InputError } from '@aircut/basics';
import type { Job } from '@aircut/scene';
import type { SimulatedMachine } from '@aircut/simulation';
import { scalarKernels, type KernelFactory } from '@aircut/stock';
import { type Outcome, type TwinEvent, type TwinState } from '@aircut/twin';
import { CheckedRun } from './checked-run.js';
import { endProgram, reportCoverage } from './end-program.js';
import { ProgramRunner } from './interpret/program-runner.js';
import { setupWarnings } from './resolve/setup-warnings.js';

const LINES_IN_STEP = 500;
const EVENTS_IN_STEP = 4;

/**
 * Verifies a job, and tells it as the events of one run. The same job gives the same events. In a batch, the machine
 * goes home after each program and waits for the next, so that one run holds many programs and blanks.
 */
export class Verification {
  readonly run: CheckedRun;
  /** The mistake in the program that ended the run, if one did. */
  failure: InputError | undefined;
  /** In a batch, the last program has run to its end. */
  isWaiting = false;
  private runner: ProgramRunner;

  /** `setupHash` is the content hash of the job's setup. */
  constructor(
    job: Job,
    setupHash: string,
    kernels: KernelFactory = scalarKernels,
    private readonly isBatch = false,
    openRunner = (machine: SimulatedMachine): ProgramRunner => new ProgramRunner(job, machine),
  ) {
    this.run = new CheckedRun(job, setupHash, kernels);
    this.runner = openRunner(this.run.machine);
    this.run.explain = (finding) => this.runner.explain(finding);
    this.run.admit(setupWarnings(job, this.runner.units === 'inch'));
  }

  get state(): TwinState {
    return this.run.state;
  }

  get progress(): number {
    return this.runner.progress;
  }

  get isOver(): boolean {
    return this.run.isOver;
  }

  /** Does a bounded amount of work, and gives the events that it led to. */
  step(mostLines = LINES_IN_STEP): TwinEvent[] {
    const { run, runner } = this;
    try {
      let outcome: Outcome | undefined;
      for (let line = 0; !outcome && line < mostLines && run.backlog < EVENTS_IN_STEP; line++) {
        outcome = runner.step();
        // Nobody can set a signal during a verification, so the wait is reported and the rest is checked.
        if (run.machine.waiting !== undefined && run.machine.settleWaits()) run.machine.abandonWaits();
      }
      if (outcome === 'completed' && this.isBatch) this.goHome();
      else if (outcome !== undefined) this.end(outcome);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.failure = error;
      this.end('failed');
    }
    return run.take();
  }

  cancel(): TwinEvent[] {
    this.end('cancelled');
    return this.run.take();
  }

  /** For a run that has been put back to an earlier line. The runner has read as far as that line, and no further. */
  goOnWith(runner: ProgramRunner): void {
    this.runner = runner;
    this.failure = undefined;
  }

  /** Starts a batch's next program, on the stock as it is. Its files come after `firstFile` others in the run's setup. */
  start(job: Job, firstFile = 0): void {
    this.isWaiting = false;
    this.runner = new ProgramRunner(job, this.run.machine, firstFile);
  }

  /** Ends a batch that is waiting. */
  close(outcome: Outcome): TwinEvent[] {
    this.run.close(outcome, { closing: this.runner.offsetsLeft, units: this.runner.units });
    return this.run.take();
  }

  private goHome(): void {
    const { run } = this;
    this.runner.returnHome();
    run.machine.stopSpindle();
    run.machine.endScan();
    reportCoverage(run, this.runner, true);
    this.isWaiting = true;
  }

  private end(outcome: Outcome): void {
    endProgram(this.run, this.runner, outcome);
  }
}
