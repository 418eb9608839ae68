import { fromBase64, lastAtMost } from '@aircut/basics';
import { Sight } from '@aircut/laser';
import { poseOf, type Laser } from '@aircut/machine';
import { unpackPath, type Answer, type EventOf, type TwinEvent, type TwinState } from '@aircut/twin';
import type { Spot } from './comparison.js';

/** As float32, these take 200 MB. */
const MOST_HEIGHTS = 50_000_000;
/** An array of no more values than this, with no ages, is a vector. Each of its parts is a channel. */
const LONGEST_VECTOR = 16;

export interface LoggedProfile extends Spot {
  readonly pose: Float64Array;
  /** NaN where a ray saw nothing. */
  readonly heights: Float32Array;
  readonly laser: Laser | undefined;
}

export interface Channel {
  readonly sensor: string;
  readonly name: string;
  readonly times: number[];
  readonly values: number[];
}

/** A signal or an alarm takes a value. */
export interface Switch extends Spot {
  readonly to: string;
}

/** What the sensors and the control of one run said. */
export class SensorLog {
  readonly profiles: LoggedProfile[] = [];
  /** There were more profiles than are kept. */
  isCutShort = false;
  readonly channels = new Map<string, Channel>();
  readonly answers: (Spot & {
    readonly command: EventOf<'CommandGiven'>['command'];
    readonly answer: Answer;
  })[] = [];
  readonly signals = new Map<string, Switch[]>();
  readonly alarms = new Map<string, Switch[]>();
  private given: EventOf<'CommandGiven'> | undefined;
  private heights = 0;

  constructor(private readonly axes: readonly string[]) {}

  append(event: TwinEvent, { program, line, time, tool }: TwinState): void {
    const { given } = this;
    const note = (log: Map<string, Switch[]>, name: string, to: string, usual?: string): void => {
      const changes = log.get(name) ?? [];
      if ((changes.at(-1)?.to ?? usual) === to) return;
      changes.push({ program, line: given?.line ?? line, time, to });
      log.set(name, changes);
    };
    if (event.type === 'ProfilesRead') this.addProfiles(event, tool?.sensor);
    else if (event.type === 'SensorRead') this.addReadings(event);
    else if (event.type === 'CommandGiven') this.given = event;
    else if (event.type === 'CommandAnswered' && given !== undefined)
      this.answers.push({
        program: 0,
        line: given.line,
        time: given.time,
        command: given.command,
        answer: event.answer,
      });
    else if (event.type === 'SignalChanged' && event.value !== null)
      note(this.signals, event.name, event.value ? 'on' : 'off');
    else if (event.type === 'AlarmChanged')
      note(
        this.alarms,
        event.name,
        event.severity === null ? 'cleared' : `raised (${event.severity})`,
        'cleared',
      );
  }

  /** Forgets the older readings, so that a live twin's log stays bounded. */
  dropReadingsBefore(time: number): void {
    for (const { times, values } of this.channels.values()) {
      const count = Math.max(0, lastAtMost(times, time));
      for (const column of [times, values]) column.splice(0, count);
    }
  }

  private addProfiles(event: EventOf<'ProfilesRead'>, laser: Laser | undefined): void {
    if ((this.isCutShort ||= this.heights > MOST_HEIGHTS)) return;
    const path = unpackPath(event, this.axes);
    const sights = fromBase64(event.sights);
    const heights = new Float32Array(fromBase64(event.heights).buffer);
    sights.forEach((sight, ray) => sight !== Sight.Seen && (heights[ray] = NaN));
    this.heights += heights.length;
    const rays = heights.length / path.count;
    for (let at = 0; at < path.count; at++)
      this.profiles.push({
        program: path.file[at],
        line: path.line[at] || (this.given?.line ?? 0),
        time: path.time[at],
        pose: poseOf(path, at),
        heights: heights.subarray(at * rays, (at + 1) * rays),
        laser,
      });
  }

  private addReadings({ time, sensor, values: { age, ...values } }: EventOf<'SensorRead'>): void {
    const add = (name: string, at: number, value: number | null): void => {
      if (value === null) return;
      const key = `${name} of ${sensor}`;
      const channel = this.channels.get(key) ?? { sensor, name, times: [], values: [] };
      this.channels.set(key, channel);
      channel.times.push(Math.max(at, channel.times.at(-1) ?? at));
      channel.values.push(value);
    };
    const ages = Array.isArray(age) ? age : undefined;
    if (typeof age === 'number') add('age', time, age);
    for (const [name, value] of Object.entries(values)) {
      if (!Array.isArray(value)) add(name, time, value);
      else if (ages === undefined && value.length <= LONGEST_VECTOR)
        value.forEach((part, at) => add(`${name}[${at}]`, time, part));
      else value.forEach((sample, at) => add(name, time - (ages?.[at] ?? 0), sample));
    }
  }
}
