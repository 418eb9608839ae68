import { clamp, lastAtMost, round } from '@aircut/basics';
import { compose, Random, translation } from '@aircut/geometry';
import { IMU_CHANNELS, JitteryClock, Mpu6050 } from '@aircut/imu';
import { blendPoses, Kinematics, laserMount, poseOf, type JointPath } from '@aircut/machine';
import type { Scene } from '@aircut/scene';
import type { EventOf, TwinEvent } from '@aircut/twin';
import type { SimulatedLaser } from './simulated-laser.js';

const POLLS_IN_EVENT = 4096;
/** Seconds of motion that are kept, for a gyroscope whose readings are late. */
const HISTORY = 2;
/** Of the job's seed. */
const [CLOCK_STREAM, IMU_STREAM] = [1, 2];

/** A computer that polls a laser and the gyroscope on its bracket by its own timer, whatever the machine does. */
export class SensorPoller {
  private readonly clock: JitteryClock;
  private readonly kinematics: Kinematics;
  private readonly imu: Mpu6050;
  private readonly samples: { pose: Float64Array; line: number; file: number }[];
  private readonly times: number[];

  constructor(
    private readonly scene: Scene,
    private readonly laser: SimulatedLaser,
    time: number,
    pose: Float64Array,
  ) {
    const { machine, setup } = scene;
    const { laser: sensor } = laser.rig;
    const noise = (stream: number): Random => new Random(setup?.seed ?? 0, stream);
    this.kinematics = new Kinematics(machine);
    const mount = compose(translation(machine.description.spindle.gauge), laserMount(sensor));
    this.imu = new Mpu6050(
      (at) => compose(this.kinematics.pose(this.sampleAt(at - this.lag).pose)[machine.toolLink], mount),
      machine.description.up,
      noise(IMU_STREAM),
    );
    this.clock = new JitteryClock(noise(CLOCK_STREAM), 1 / sensor.rate, time);
    this.clock.tick();
    [this.times, this.samples] = [[time], [{ pose, line: 0, file: 0 }]];
  }

  follow(path: JointPath): TwinEvent[] {
    const { times, samples } = this;
    const old = Math.max(0, lastAtMost(times, this.clock.time - HISTORY));
    for (const column of [times, samples]) column.splice(0, old);
    for (let at = 0; at < path.count; at++) {
      times.push(path.time[at]);
      samples.push({ pose: poseOf(path, at), line: path.line[at], file: path.file[at] });
    }
    // Readings that come early need motion that is still to come.
    return this.pollUntil(times[times.length - 1] + Math.min(0, this.lag));
  }

  /** One more reading of the gyroscope, outside the timer. */
  readNow(time: number): TwinEvent[] {
    return [...this.pollUntil(time), imuEvent([time], [this.imu.read(time)])];
  }

  finish(): TwinEvent[] {
    return this.pollUntil(this.times[this.times.length - 1]);
  }

  private get lag(): number {
    return this.scene.setup?.errors?.lag ?? 0;
  }

  private pollUntil(end: number): TwinEvent[] {
    const { clock, laser } = this;
    const events: TwinEvent[] = [];
    while (clock.time < end) {
      const [times, counts]: [number[], number[][]] = [[], []];
      for (; clock.time < end && times.length < POLLS_IN_EVENT; clock.tick()) {
        const { pose, line, file } = this.sampleAt(clock.time);
        laser.read(clock.time, pose, line, file);
        times.push(clock.time);
        counts.push(this.imu.read(clock.time));
      }
      events.push(...laser.take(), imuEvent(times, counts));
    }
    return events;
  }

  private sampleAt(time: number): SensorPoller['samples'][number] {
    const { times, samples } = this;
    const from = Math.max(0, lastAtMost(times, time));
    const to = Math.min(from + 1, times.length - 1);
    const share = clamp((time - times[from]) / (times[to] - times[from]) || 0, 0, 1);
    return {
      ...samples[to],
      pose: blendPoses(samples[from].pose, samples[to].pose, share, samples[to].pose.slice()),
    };
  }
}

/** `age` is the seconds by which each sample comes before the event's time, so that it holds on any clock. */
function imuEvent(times: readonly number[], counts: readonly number[][]): EventOf<'SensorRead'> {
  const time = times[times.length - 1];
  const channels = IMU_CHANNELS.map(
    ({ name, perCount }, channel) =>
      [name, counts.map((each) => round(each[channel] * perCount, 6))] as const,
  );
  const age = times.map((each) => round(time - each, 9));
  return { type: 'SensorRead', time, sensor: 'imu', values: { age, ...Object.fromEntries(channels) } };
}
