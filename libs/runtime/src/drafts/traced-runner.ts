import type { ProbeRequest } from '@aircut/nc';
import type { Job } from '@aircut/scene';
import type { MachineCommand, SimulatedMachine } from '@aircut/simulation';
import type { Finding } from '@aircut/twin';
import { ProgramRunner } from '@aircut/verify';
import { CommandHash } from './command-hash.js';

type Machine = Pick<SimulatedMachine, 'execute' | 'probe'>;

/**
 * All that has passed between a program and its checked machine. If two programs have the same hash after as many
 * lines, they have left the machine and its checks in the same state, whatever their texts.
 *
 * Until it is given a machine, an earlier trace stands in for one: it gives the same answers to probing moves, and asks
 * for the same findings to be explained. Those are right for as long as the hashes agree.
 */
export class CommandTrace implements Machine {
  readonly hash = new CommandHash();
  lines = 0;
  /** The machine has refused a command. A stand-in would not, so nothing after that can be compared. */
  hasRefusal = false;
  private machine: Machine | undefined;
  private earlier: CommandTrace | undefined;
  private explain: ((finding: Finding) => Finding) | undefined;
  private entries = 0;
  private readonly touches: (number | undefined)[] = [];
  private readonly explained: { readonly afterEntry: number; readonly finding: Finding }[] = [];

  constructor(partner: Machine | CommandTrace) {
    if (partner instanceof CommandTrace) this.earlier = partner;
    else this.machine = partner;
  }

  /** From here on, commands go to a machine, which must be in the state that those so far would have left it in. */
  connect(machine: Machine): void {
    this.machine = machine;
    this.earlier = undefined;
  }

  execute(command: MachineCommand): void {
    if (command.type === 'move') this.hash.addMove(command);
    else this.hash.add(command);
    this.endEntry();
    try {
      this.machine?.execute(command);
    } catch (error) {
      this.hasRefusal = true;
      throw error;
    }
  }

  probe(request: ProbeRequest): number | undefined {
    const { machine, earlier, touches } = this;
    this.hash.add(request);
    this.endEntry();
    try {
      const share = machine === undefined ? earlier?.touches[touches.length] : machine.probe(request);
      touches.push(share);
      return share;
    } catch (error) {
      this.hasRefusal = true;
      throw error;
    }
  }

  /** The setup's warnings, which come next, depend on the program's units. */
  noteOpened(units: string, explain: (finding: Finding) => Finding): void {
    this.explain = explain;
    this.hash.add(units);
    this.endEntry();
  }

  /** The machine settles its waits at the end of each line. */
  noteLine(): void {
    this.hash.add(++this.lines);
    this.endEntry();
  }

  noteExplained(finding: Finding, explanation: Finding): void {
    this.explained.push({ afterEntry: this.entries, finding });
    this.hash.add(explanation === finding ? 0 : explanation);
  }

  private endEntry(): void {
    const { earlier, explained, explain } = this;
    this.entries++;
    if (earlier === undefined || explain === undefined) return;
    while (earlier.explained[explained.length]?.afterEntry === this.entries)
      explain(earlier.explained[explained.length].finding);
  }
}

/** A program runner whose every exchange with the machine goes through a trace. */
export class TracedRunner extends ProgramRunner {
  constructor(
    job: Job,
    readonly trace: CommandTrace,
  ) {
    super(job, trace);
    trace.noteOpened(this.units, (finding) => this.explain(finding));
  }

  override step(): ReturnType<ProgramRunner['step']> {
    const outcome = super.step();
    this.trace.noteLine();
    return outcome;
  }

  override explain(finding: Finding): Finding {
    const explanation = super.explain(finding);
    this.trace.noteExplained(finding, explanation);
    return explanation;
  }
}
