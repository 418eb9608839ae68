import { InputError } from '@aircut/basics';
import type { Call, Flow } from '../core/flow.js';
import { MAX_CALL_DEPTH } from '../core/limits.js';

/** Starts a call, which runs `onReturn` when it is over. */
export type StartCall = (onReturn?: () => void) => void;

/** A call that starts with its arguments as its local variables, and gives the caller's back when it returns. */
export function callWithLocals<Key, Value>(
  flow: Flow,
  call: Pick<Call, 'target' | 'repeats'>,
  variables: { locals: Map<Key, Value> },
  given: ReadonlyMap<Key, Value>,
): StartCall {
  return (afterwards) => {
    const { locals } = variables;
    variables.locals = new Map(given);
    const onReturn = (): void => {
      variables.locals = locals;
      afterwards?.();
    };
    flow.call({ ...call, onReturn });
  };
}

/** Calls that follow each move: G66, and Okuma's MODIN. A move within the latest one sets off the one before it. */
export class ModalCalls {
  private readonly calls: StartCall[] = [];
  /** Within one of the calls, how many were made before it. */
  private outer: number | undefined;

  get isOn(): boolean {
    return this.calls.length > 0;
  }

  add(call: StartCall): void {
    if (this.calls.push(call) > MAX_CALL_DEPTH)
      throw new InputError(`more than ${MAX_CALL_DEPTH} modal calls are on`, {
        remedy: 'Cancel each before the next.',
      });
  }

  cancel(): void {
    this.calls.pop();
  }

  followMove(): void {
    const { calls, outer } = this;
    const at = Math.min(outer ?? Infinity, calls.length) - 1;
    if (at < 0) return;
    this.outer = at;
    calls[at](() => (this.outer = outer));
  }
}
