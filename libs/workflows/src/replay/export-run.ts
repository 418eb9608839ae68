import { InputError } from '@aircut/basics';
import { EXPORTS, summarise, withRun, type ExportFormat, type RunSummary } from '@aircut/runtime';
import { z } from 'zod';
import { path } from '../common/arguments.js';
import type { Context } from '../common/workflow.js';

export const input = z.object({ run: path, file: path, scene: z.boolean().optional() });

export async function run(
  request: z.output<typeof input>,
  context: Context,
): Promise<RunSummary & { file: string }> {
  const { file, scene } = request;
  const format = /\.(mcap|csv|zip)$/i.exec(file)?.[1].toLowerCase() as ExportFormat | undefined;
  if (format === undefined)
    throw new InputError('its name does not say which format to write', {
      file,
      remedy: 'End it in .mcap or .csv, or in .zip for the job with its files.',
    });
  return withRun(request.run, context, async (open) => {
    await context.outputs.stream(file, (sink) => EXPORTS[format].stream(open, sink, { scene }));
    return { ...summarise(open.record), file };
  });
}
