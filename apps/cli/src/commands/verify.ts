import { InputError, verify, verifyOnChange, type VerifyOptions } from '@aircut/workflows';
import { Option, type Command } from 'commander';
import {
  defineCommand,
  jobRequest,
  numberFrom,
  optionsOf,
  withJobOptions,
  withVerdictOptions,
  type JobOptions,
} from '../options.js';
import { EXIT, exitCodeOf, interruption, print, printMistake, styled, withProgress } from '../output.js';
import { verdictText } from '../verdict-text.js';

type Options = VerifyOptions & { assumptions?: boolean; json?: boolean; watch?: boolean };

/** It goes on until Ctrl-C. */
async function watch(options: Options): Promise<void> {
  let showProgress: Options['onProgress'];
  const results = verifyOnChange({ ...options, onProgress: (share) => showProgress?.(share) });
  for (;;) {
    const { value: result } = await withProgress((onProgress) => {
      showProgress = onProgress;
      return results.next();
    });
    if (result === undefined) break;
    if (result instanceof InputError) printMistake(result);
    else print(options.json, result, () => verdictText(result, options.assumptions, false));
    const time = new Date().toTimeString().slice(0, 8);
    if (!options.json)
      console.log(styled('dim', `Checked at ${time}. Watching for changes; Ctrl-C ends it.\n`));
  }
  process.exitCode = EXIT.interrupted;
}

export function addVerify(program: Command): void {
  const examples = ['verify bracket.yaml', 'verify bracket.nc --machine generic-3axis'];
  const command = withJobOptions(
    defineCommand(
      program,
      'verify <job-or-program>',
      'check a program on a machine, and record the run',
      ...examples,
    ),
  );
  command.option('--resolution <mm>', "the stock's grid", numberFrom(0.005, 100));
  command.option('--stock-out <file.stl>', 'write the stock that is left');
  command.option('--threads <count>', 'how many threads to use (or AIRCUT_THREADS)', numberFrom(1, 16, true));
  withVerdictOptions(command).addOption(
    new Option('--watch', 'check again whenever a file of the job changes, and record nothing').conflicts([
      'stockOut',
      'report',
      'junit',
      'removalOut',
    ]),
  );
  command.action(async (file: string) => {
    const { setup, ...options } = optionsOf<JobOptions & Options>(command);
    const request = { ...options, ...jobRequest(file, { ...options, setup }), signal: interruption() };
    if (options.watch) return watch(request);
    const verdict = await withProgress((onProgress) => verify({ ...request, onProgress }));
    print(options.json, verdict, () => verdictText(verdict, options.assumptions));
    process.exitCode = verdict.status === 'cancelled' ? EXIT.interrupted : exitCodeOf(verdict);
  });
}
