import type { Mesh } from '@aircut/geometry';
import type { JointPath } from '@aircut/machine';
import type { Scene } from '@aircut/scene';
import { SimulatedMachine } from '@aircut/simulation';
import type { KernelFactory } from '@aircut/stock';
import {
  assumptionMade,
  decide,
  evolve,
  findingRaised,
  INITIAL_STATE,
  type Command,
  type EventOf,
  type Finding,
  type Outcome,
  type TwinEvent,
  type TwinState,
} from '@aircut/twin';
import { Inspector } from './check/inspector.js';
import { Judge } from './judge/judge.js';
import { caveatsOf } from './resolve/caveats.js';

/** Seconds to load a blank. It keeps the last instant of one part apart from the first of the next. */
const LOADING_TIME = 1;

interface Ending extends Partial<Pick<EventOf<'RunEnded'>, 'time' | 'units'>> {
  /** The last events before RunEnded. */
  readonly closing?: readonly TwinEvent[];
}

/** One run of a simulated machine, with its events checked as they come. A program or a caller commands the machine. */
export class CheckedRun {
  readonly machine: SimulatedMachine;
  state: TwinState = INITIAL_STATE;
  /** Adds to a finding what only the program can tell of its cause. */
  explain = (finding: Finding): Finding => finding;
  private events: TwinEvent[] = [];
  private inspector: Inspector;
  private readonly judge: Judge;

  /** `setupHash` is the content hash of the job's setup. Without `kernels`, the stock is left out. */
  constructor(
    // It must learn of the program only through the machine's commands, or an edit could not be resumed.
    private readonly job: Required<Scene>,
    setupHash: string,
    kernels?: KernelFactory,
    isDriven = false,
  ) {
    this.judge = new Judge(job.setup);
    this.decide({ type: 'start-run', description: job.setup.machine, setup: setupHash });
    this.inspector = new Inspector(job, this.state, kernels);
    this.inspector.isDriven = isDriven;
    this.machine = new SimulatedMachine(job, this.state, {
      observe: (event, path) => this.record(event, path),
      stockSurface: (box) => this.inspector.workpiece?.surface(box),
    });
    this.admit(caveatsOf(job).map(assumptionMade));
    this.admit(this.inspector.checkSetup());
    this.machine.powerOn();
  }

  get isOver(): boolean {
    return this.state.outcome !== null;
  }

  /** How many events wait to be taken. */
  get backlog(): number {
    return this.events.length;
  }

  /** The least gap of any near miss so far. */
  get closestMiss(): number {
    return this.inspector.closestMiss;
  }

  /** The events since the last call. */
  take(): TwinEvent[] {
    const { events } = this;
    this.events = [];
    return events;
  }

  /** As it is now, in the work offset that it was placed in. */
  stockMesh(): Mesh | undefined {
    return this.inspector.workpiece?.mesh();
  }

  /** The stock as it is cut, if there is any. */
  get workpiece(): Inspector['workpiece'] {
    return this.inspector.workpiece;
  }

  /** Gives out the repeats of a finding that are held back to keep the log short. */
  releaseRepeats(): void {
    this.append(this.judge.releaseRepeats());
  }

  record(event: TwinEvent, path?: JointPath): void {
    this.admit([event]);
    this.admit(this.inspector.observe(event, path));
    if (event.type === 'ToolChanged') this.releaseRepeats();
  }

  /** Adds events that need no checking. */
  admit(events: readonly TwinEvent[]): void {
    for (const event of events)
      this.append(
        this.judge.admit(
          event.type === 'FindingRaised'
            ? { ...event, finding: this.machine.definitions.explain(this.explain(event.finding)) }
            : event,
        ),
      );
  }

  raise(findings: readonly Finding[]): void {
    this.admit(findings.map(findingRaised));
  }

  /** Reports the contacts and near misses that are still going on. */
  settle(): void {
    this.admit(this.inspector.settle());
  }

  loadBlank(part: number, kernels: KernelFactory): void {
    this.machine.execute({ type: 'dwell', seconds: LOADING_TIME, line: 0, file: 0 });
    this.machine.rest();
    this.admit(this.inspector.reportCoverage());
    this.inspector = new Inspector(this.job, this.state, kernels);
    this.record({ type: 'BlankLoaded', time: this.state.time, part });
  }

  /**
   * Compares the stock with the part. Stock that is left over counts only if the cutting `isComplete`. A trial part
   * is cut to find the machine's errors, so its gouges are only warnings.
   */
  inspectStock(isComplete: boolean, isTrial = false): void {
    this.admit(
      this.inspector
        .finish(isComplete)
        .map((event) =>
          isTrial && event.type === 'FindingRaised' && event.finding.kind === 'gouge'
            ? { ...event, finding: { ...event.finding, severity: 'warning' } }
            : event,
        ),
    );
  }

  /** Ends a run whose machine is at rest, after a last look at the sensor and the stock. */
  end(outcome: Outcome, ending?: Ending): void {
    this.machine.endScan(outcome === 'completed');
    this.inspectStock(outcome === 'completed');
    this.close(outcome, ending);
  }

  /** Ends the run as it stands. */
  close(outcome: Outcome, { closing = [], time = this.state.time, units }: Ending = {}): void {
    const { judge } = this;
    this.machine.flushFeeds();
    this.admit([...closing, ...this.inspector.reportCoverage()]);
    if (outcome === 'completed') this.raise(judge.unusedAcceptances(time));
    this.append(judge.conclude());
    this.decide({ type: 'end-run', outcome, time, units, coverage: judge.coverage(outcome) });
  }

  private decide(command: Command): void {
    this.append(decide(command, this.state, this.job.machine));
  }

  private append(events: readonly TwinEvent[]): void {
    for (const event of events) {
      this.events.push(event);
      this.state = evolve(this.state, event);
    }
  }
}
