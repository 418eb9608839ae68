import { InputError } from '@aircut/basics';
import { packageVersion } from '@aircut/formats';
import { Command, CommanderError } from 'commander';
import { commandsFor } from './command-table.js';
import { EXIT, printMistake } from './output.js';

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.fine : EXIT.badInput;
  if (!(error instanceof InputError)) {
    console.error('aircut: internal error, so there is no verdict. Please report it:', error);
    return EXIT.internal;
  }
  printMistake(error);
  return EXIT.badInput;
}

/** With the command that `first` names, or with all of them. */
export async function programFor(first?: string): Promise<Command> {
  const program = new Command('aircut')
    .description('Prove NC programs on a twin of the machine, mirror machines, and replay their runs.')
    .version(packageVersion())
    .option('--json', 'print one JSON object and nothing else')
    .option('--data <dir>', 'folder of the embedded store (or AIRCUT_DATA; default .aircut)')
    .option('--store <url>', 'a PostgreSQL database in place of the embedded store (or AIRCUT_STORE)')
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('Add --help for usage.')
    .addHelpText(
      'after',
      '\nExample:\n  aircut verify bracket.nc --machine generic-3axis\n  aircut verify --help',
    )
    .exitOverride();
  for (const add of await commandsFor(first)) add(program);
  return program;
}

export async function run(argv: string[]): Promise<void> {
  // A reader such as `head` may close the pipe early; the exit code must still be the verdict's.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    const cause = error.code === 'ENOSPC' ? 'the disk is full' : error.code;
    const code = report(new InputError(`standard output cannot be written: ${cause}`));
    process.once('exit', () => (process.exitCode = code));
  });
  // A log on a full disk must not end a server.
  process.stderr.on('error', () => {});
  const program = await programFor(argv[2]);
  try {
    await program.parseAsync(argv);
  } catch (error) {
    process.exitCode = report(error);
  }
}
