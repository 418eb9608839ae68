import { dirname, join, resolve } from 'node:path';
import {
  decodeDeclared,
  decodeLog,
  decodeTrace,
  readDevicesFile,
  recordingsOf,
  splitRuns,
  wholeRun,
  withPollsJoined,
  type Axes,
  type DecodedLog,
  type LoggedRun,
  type LogSource,
  type Reading,
} from '@aircut/adapters';
import { InputError, plural } from '@aircut/basics';
import { Limit, type FileSource } from '@aircut/formats';

const FOLDERS_UP = 3;
const SPLIT = 'Split it between two cycles.';
const SIZE = Limit.megabytes(200, 'a log', SPLIT);
const READINGS = Limit.of(4_000_000, 'readings in a log', SPLIT);
const RUNS = Limit.of(10_000, 'runs in a log', 'Split it, or keep it as one run with --whole.');
const USUAL_AXES: Axes = [...'XYZABC'].map((name, at) => ({ name, isRotary: at > 2 }));

export interface ReadLogOptions extends Pick<LogSource, 'device' | 'map' | 'units'> {
  /** The path of a Devices.xml. By default, one is looked for beside the log and above it. */
  devices?: string;
  /** The axes to look for; by default X, Y, Z, A, B and C. */
  axes?: Axes;
  /** Keep the log as one run, with what happened between cycles. */
  whole?: boolean;
}

export interface Log extends DecodedLog {
  /** In order of time. Each holds only what changed. Angles are as the control gave them, so they may wrap. */
  readonly readings: readonly Reading[];
  /** At least one. */
  readonly runs: readonly LoggedRun[];
}

function devicesNear(log: string, files: FileSource): string | undefined {
  let place = files.isDisk ? resolve(log) : log;
  for (let up = 0; up <= FOLDERS_UP; up++, place = dirname(place)) {
    const found = files
      .beside(place)
      .find((name) => name.toLowerCase() === join(dirname(place), 'devices.xml').toLowerCase());
    if (found !== undefined && files.has(found)) return found;
  }
  return undefined;
}

/** Reads an SHDR log, MTConnect streams or a CSV trace into timed readings, and finds the runs in it. */
export async function readLog(file: string, files: FileSource, options: ReadLogOptions = {}): Promise<Log> {
  const { device, map, units, axes = USUAL_AXES } = options;
  const text = decodeDeclared(files.read(file, SIZE), file);
  if (!/\S/.test(text))
    throw new InputError('the log is empty', { file, remedy: 'Check the name, or record it again.' });
  const model = options.devices ?? devicesNear(file, files);
  const devices =
    model === undefined
      ? undefined
      : { file: model, text: readDevicesFile(model, files), isGuess: options.devices === undefined };
  const source = { file, text, axes, devices, device, map, units };
  const log = (await decodeLog(source)) ?? (await decodeTrace(source));
  if (log.readings.length === 0)
    throw new InputError('the log holds no position, line, tool or state that is known by its name', {
      file,
      remedy: [
        ...log.notes.slice(0, 3),
        'Name its items or columns with --map X=NAME, or give its model with --devices.',
      ].join(' '),
    });
  READINGS.expect(log.readings.length, file);
  const recordings = recordingsOf(log).map((each) => ({ ...each, readings: withPollsJoined(each.readings) }));
  const cycles = options.whole ? [] : recordings.flatMap(splitRuns);
  RUNS.expect(Math.max(cycles.length, recordings.length), file);
  const setBacks = recordings.reduce((count, each) => count + each.setBacks.length, 0);
  const notes = [...log.notes];
  if (setBacks > 0)
    notes.push(
      `The log's clock is set back ${plural(setBacks, 'time')}. The readings keep their order, and each such step is taken to last the usual interval.`,
    );
  if (recordings.length > 1) notes.push("The log's time starts again; no run goes on across that.");
  return {
    ...log,
    notes,
    readings:
      recordings.length === 1 ? recordings[0].readings : recordings.flatMap(({ readings }) => readings),
    runs: cycles.length > 0 ? cycles : recordings.map(wholeRun),
  };
}
