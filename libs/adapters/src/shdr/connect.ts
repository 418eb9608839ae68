import { createConnection } from 'node:net';
import { InputError } from '@aircut/basics';
import { Lifetime } from '../fields/lifetime.js';
import { LineSplitter } from '../fields/lines.js';
import { now } from '../fields/time.js';
import { chooseDevice, parseDevices, type Device } from '../mtconnect/device-model.js';
import { readDevicesFile } from '../mtconnect/devices-file.js';
import type { Connect } from '../source.js';
import type { ShdrConfig } from './config.js';
import { ShdrDecoder } from './decoder.js';
import { Hold } from './hold.js';
import { LINE_SIZE } from './line.js';
import { Pinger } from './pinger.js';

const CONNECT_SECONDS = 10;
const PING = '* PING\n';
/** Every connection reads into this, and has decoded it before the next one does. */
const RECEIVED = Buffer.allocUnsafe(1 << 16);

function deviceIn(file: string, name: string | undefined): Device {
  const text = readDevicesFile(file);
  try {
    return chooseDevice(parseDevices(text), name);
  } catch (error) {
    throw error instanceof InputError ? error.at({ file }) : error;
  }
}

export const connect: Connect<ShdrConfig> = async (config, session) => {
  const device = config.devices === undefined ? undefined : deviceIn(config.devices, config.device);
  if (session.signal.aborted) return;
  const decoder = new ShdrDecoder(device, session.axes, config, session);
  const lines = new LineSplitter(LINE_SIZE.most);
  const life = new Lifetime(session.signal);
  const pinger = new Pinger(session.heartbeat, () => socket.write(PING));
  const hold = new Hold(
    config.hold,
    life.guard(() => decoder.flush()),
  );
  let pause: NodeJS.Timeout | undefined;

  const take = life.guard((size: number) => {
    const arrival = now();
    const whole = lines.push(RECEIVED, size);
    life.heard();
    pinger.heard();
    if (whole.length > 0) session.heard();
    for (const line of whole) {
      // Skipping the line would leave stale values. Reconnecting makes the adapter send them all again.
      if (line === null) throw new Error(`the adapter sent a line of over ${LINE_SIZE.most} bytes`);
      if (line.startsWith('HTTP/1.'))
        throw new InputError('a web server answers at that port', {
          remedy: "Give the adapter's port, often 7878. To read an agent, use type: mtconnect.",
        });
      const period = line.startsWith('* PONG') ? pinger.startAt(line) : undefined;
      if (period !== undefined) life.expectWithin(2 * period, 'the adapter');
      decoder.push(line, arrival);
    }
    hold.restart();
  });
  const resume = (): void => {
    socket.resume();
    hold.resume();
  };
  /** One read of ten lines costs far less than ten reads, so under load the lines are left to gather in the kernel. */
  const onRead = (size: number): boolean => {
    take(size);
    // A line with no timestamp takes that of its arrival, and a full buffer means that more is waiting.
    const mayPause = decoder.isStamped && size < RECEIVED.length;
    const seconds = mayPause ? Math.min(session.gather(), life.patience / 2) : 0;
    if (seconds === 0) return true;
    hold.suspend();
    pause = setTimeout(resume, seconds * 1000);
    return false;
  };
  const { host, port } = config;
  const socket = createConnection({
    host,
    port,
    noDelay: true,
    onread: { buffer: RECEIVED, callback: onRead },
  });

  life.expectWithin(CONNECT_SECONDS, 'the adapter');
  socket.on('error', life.fail);
  socket.on('close', () => life.fail(new Error('the adapter closed the connection')));
  socket.on(
    'connect',
    life.guard(() => {
      session.opened();
      socket.write(PING);
      life.expectWithin(config.timeout, 'the adapter');
    }),
  );
  try {
    await life.ended;
  } finally {
    pinger.stop();
    hold.suspend();
    clearTimeout(pause);
    socket.destroy();
    if (!session.signal.aborted) decoder.end(lines.isMidLine);
  }
};
