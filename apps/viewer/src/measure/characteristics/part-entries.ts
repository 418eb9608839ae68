import { Entries } from '../entries.js';
import type { Field } from '../field.js';

/** The three steps share one plan, so that a tolerance that is changed in one holds in the others. */
export const entries = new Entries('characteristics');

export const PLAN_FIELD: Field = {
  ...{ kind: 'files', key: 'plan', label: 'Inspection plan' },
  ...{ accepts: ['.yaml', '.yml', '.json'], holds: 'one' },
};
export const [PLAN, TOUCHES, PRINTOUT] = ['plan.yaml', 'plan.touches.json', 'simulated-printout.txt'];
