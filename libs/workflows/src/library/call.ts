import { diskFiles, diskSink } from '@aircut/formats';
import type { StoreLocation } from '@aircut/store';
import { z } from 'zod';
import { callback, checkFlags, checkOptions, optionalPath } from '../common/arguments.js';
import { Outputs } from '../common/outputs.js';
import type { Watching } from '../common/types.js';
import type { Context, Workflow } from '../common/workflow.js';

/** Every function of the library takes these, beside the input of its workflow. */
export const CALLER_FIELDS = {
  data: optionalPath,
  store: optionalPath,
  onProgress: callback<Watching['onProgress']>(),
  signal: z
    .custom<AbortSignal>(
      (value) => typeof (Object(value) as AbortSignal).aborted === 'boolean',
      'must be an AbortSignal',
    )
    .optional(),
};

export function diskContext({ data, store, signal, onProgress }: StoreLocation & Watching): Context {
  const progress = onProgress ?? ((): void => {});
  return { files: diskFiles, outputs: new Outputs(diskSink), store: { data, store }, signal, progress };
}

/** Runs a workflow on this computer's files. `named` holds the arguments that its function takes before the options. */
export async function call<Result>(
  load: () => Promise<Workflow<never, Result>>,
  options: unknown,
  named: object = {},
): Promise<Result> {
  const workflow = await load();
  const schema = workflow.input.extend(CALLER_FIELDS);
  const given = { ...checkOptions(z.looseObject({}), options), ...named };
  const { data, store, signal, onProgress, ...input } = workflow.operands
    ? checkFlags(schema, given, [...workflow.operands, 'onProgress', 'signal'])
    : checkOptions(schema, given);
  return workflow.run(
    input as never,
    diskContext({ data, store, signal, onProgress } as StoreLocation & Watching),
  );
}
