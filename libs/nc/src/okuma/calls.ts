import { Halt } from '../core/actions.js';
import { callWithLocals, type StartCall } from '../fanuc/modal-calls.js';
import { Inputs } from '../renishaw/inputs.js';
import { InspectionPlus } from '../renishaw/inspection-plus.js';
import { programKey } from '../search.js';
import { offsetOf, type OkumaState } from './state.js';
import type { Locals, TaskVariables } from './variables.js';

/** The number that Renishaw's programs count from, and the first VS variable of their results. */
const RENISHAW = { programs: 9800, results: 75 };

/** What CALL and MODIN run: a program that comes with the job, or else one that the control is known to have. */
export class Subprograms {
  private readonly probing: InspectionPlus;

  constructor(
    private readonly iso: OkumaState,
    private readonly variables: TaskVariables,
  ) {
    this.probing = new InspectionPlus(iso.control, iso.spindle, {
      offsetNamed: (number) => (Number.isInteger(number) && number > 0 ? offsetOf(number) : undefined),
      writeResult: (place, value) => variables.write(`VS${RENISHAW.results + place}`, undefined, value),
    });
  }

  /** `name` starts with its O. */
  find(name: string, repeats: number, given: Locals): StartCall {
    const { variables } = this;
    const { flow } = this.iso.control;
    const target = flow.findProgram(String.raw`^[ \t]*${name}(?![A-Z\d])`, programKey(name));
    if (target === undefined) {
      const run = this.builtIn(name, given);
      return (afterwards) => {
        run();
        afterwards?.();
      };
    }
    return callWithLocals(flow, { target, repeats }, variables, given);
  }

  private builtIn(name: string, given: Locals): () => void {
    const argument = (letter: string, set = 0): number | undefined =>
      set === 0 ? (given.get(`P${letter}`) ?? undefined) : undefined;
    const cycle = Number(name.slice(1)) - RENISHAW.programs;
    if (this.probing.has(cycle))
      return () => this.probing.run(cycle, new Inputs(name, this.iso.control.unit, argument));
    if (name === 'OO88') return () => this.carryOffset(argument);
    throw new Halt(`program ${name} is neither in this file nor beside it`);
  }

  /** OO88 fills offset PP with where offset PH is carried when the table stands at PA, PB and PC. */
  private carryOffset(argument: (letter: string) => number | undefined): void {
    const [from, to] = [argument('H'), argument('P')];
    if (!from || !to || [...'XYZ'].some((letter) => argument(letter)))
      throw new Halt('OO88 is supported only with PH and PP, and with PX, PY and PZ at zero');
    this.iso.control.assume('OO88 is taken to put the work origin where the table carries it.');
    const angles = [...'ABC'].map((letter) => argument(letter) ?? 0);
    this.iso.carried.set(Math.round(to), { offset: offsetOf(Math.round(from)), angles });
  }
}
