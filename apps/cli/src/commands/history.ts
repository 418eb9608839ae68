import { formatDuration, InputError } from '@aircut/basics';
import {
  exportRun,
  listRuns,
  play,
  replay,
  type Replay,
  type RunFilter,
  type RunSummary,
} from '@aircut/workflows';
import { Option, type Command } from 'commander';
import { defineCommand, numberFrom, optionsOf } from '../options.js';
import { axesText, EXIT, interruption, print, printable, table, withProgress } from '../output.js';
import { resultText } from '../verdict-text.js';

function sourceOf({ twin, imported, driven }: RunSummary): string {
  if (driven !== undefined) return 'driven';
  return twin !== undefined ? 'mirrored' : imported !== undefined ? 'imported' : 'simulated';
}

function runRow(summary: RunSummary): string[] {
  const { run, startedAt, machine, cycleTime, program, twin } = summary;
  return [
    run,
    startedAt.slice(0, 19).replace('T', ' '),
    machine,
    twin ?? '',
    sourceOf(summary),
    resultText(summary),
    cycleTime === undefined ? '' : formatDuration(cycleTime),
    program,
  ];
}

function replayText(result: Replay): string[] {
  const { time, line, axes, tool, reportedTool, spindleSpeed, isSpindleKnown, errors, warnings } =
    result.state;
  const isNamed = tool === null && reportedTool !== null && reportedTool !== '0';
  const named = isNamed ? `${reportedTool}${isSpindleKnown ? ` at ${spindleSpeed} rpm` : ''}` : 'none';
  return table([
    ['run', `${result.run}: ${result.program} on ${result.machine}, ${resultText(result)}`],
    ...(result.twin === undefined ? [] : [['twin', result.twin]]),
    ['digest', result.digest ?? 'none yet'],
    ['time', `${formatDuration(time)}, at line ${line}`],
    ['machine', axesText(axes)],
    ['tool', tool === null ? named : `${tool.id} (${tool.diameter} mm ${tool.shape}) at ${spindleSpeed} rpm`],
    ['logged', `errors ${errors}, warnings ${warnings}`],
  ]);
}

export function addHistory(program: Command): void {
  addRuns(program);
  addReplay(program);
  addExport(program);
}

function addRuns(program: Command): void {
  const command = defineCommand(
    program,
    'runs',
    'list or search recorded runs, newest first',
    'runs --limit 5',
    'runs --twin cell-7 --verdict failed --since 2026-03-01',
  );
  command
    .option('--twin <id>', 'only those that this twin made')
    .option('--program <text>', "only those with this in their program's name")
    .option('--verdict <word>', 'passed, incomplete or failed')
    .option('--machine <id>', 'only those of this machine')
    .option('--since <date>', 'begun on or after this day in UTC, or this ISO 8601 time')
    .option('--until <date>', 'begun on or before this day or time')
    .option('--limit <count>', 'the most to list', numberFrom(1, 1e9, true), 1000)
    .action(async () => {
      const options = optionsOf<RunFilter & { limit: number }>(command);
      const runs = await listRuns(options);
      const head = ['RUN', 'STARTED (UTC)', 'MACHINE', 'TWIN', 'SOURCE', 'RESULT', 'TIME', 'PROGRAM'];
      const isSearch = Object.keys(command.opts()).some((name) => name !== 'limit');
      const none = isSearch ? 'No run fits.' : 'No runs yet: `aircut verify` records one.';
      print(options.json, { runs }, () => (runs.length === 0 ? [none] : table([head, ...runs.map(runRow)])));
    });
}

function addReplay(program: Command): void {
  const command = defineCommand(
    program,
    'replay <run>',
    "rebuild a run's state from its events, or play it into a server",
    'replay latest --at 12.5',
    'replay monday.mcap --to http://127.0.0.1:3000 --speed 10',
  );
  const speedFrom = (text: string): number => (text === 'max' ? Infinity : numberFrom(0.001, Infinity)(text));
  command
    .addOption(
      new Option('--at <seconds>', 'stop at this time in the run')
        .argParser(numberFrom(0, Infinity))
        .conflicts('to'),
    )
    .option('--to <url>', 'play it into this server, as if it were live')
    .option('--twin <id>', 'the twin to play it into; made if the server lacks it')
    .option('--speed <factor>', '1 is real time; or max', speedFrom)
    .action(async (run: string) => {
      const options = optionsOf<{ at?: number; to?: string; twin?: string; speed?: number }>(command);
      const { to, json } = options;
      if (to === undefined) {
        if (options.twin !== undefined || options.speed !== undefined)
          throw new InputError('--twin and --speed go with --to', { remedy: "Give the server's address." });
        const result = await replay(run, options);
        return print(json, result, () => replayText(result));
      }
      const signal = interruption();
      const played = await withProgress((onProgress) => play(run, { ...options, to, onProgress, signal }));
      print(json, played, () => [
        `${signal.aborted ? 'Stopped playing' : 'Played'} ${played.run} into twin ${played.twin}`,
      ]);
      if (signal.aborted) process.exitCode = EXIT.interrupted;
    });
}

function addExport(program: Command): void {
  const command = defineCommand(
    program,
    'export <run>',
    'write a run with all its inputs as MCAP, its samples as CSV, or its job as a zip',
    'export latest --out monday.mcap',
  );
  command
    .requiredOption('--out <file>', 'ends in .mcap, .csv or .zip')
    .option('--no-scene', 'leave out the topics for robotics tools')
    .action(async (run: string) => {
      const options = optionsOf<{ out: string; scene: boolean }>(command);
      const result = await exportRun(run, options.out, options);
      print(options.json, result, () => [printable(`Wrote run ${result.run} to ${result.file}`)]);
    });
}
