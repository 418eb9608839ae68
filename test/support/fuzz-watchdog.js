// A thread of fuzz.ts. A reader that hangs never gives its own thread back, so only another can say which input did it.
import { writeSync } from 'node:fs';
import { parentPort } from 'node:worker_threads';

/** Processor time, which a busy machine does not stretch. A sound reading takes milliseconds. */
const MOST_SECONDS = 20;
const MOST_MEBIBYTES = 512;

const used = () => {
  const { user, system } = process.cpuUsage();
  return { seconds: (user + system) / 1e6, mebibytes: process.memoryUsage.rss() / 2 ** 20 };
};

let reading;
parentPort.on('message', (input) => (reading = { input, before: used() }));
setInterval(() => {
  if (reading === undefined) return;
  const now = used();
  const [seconds, mebibytes] = ['seconds', 'mebibytes'].map((key) => now[key] - reading.before[key]);
  if (seconds < MOST_SECONDS && mebibytes < MOST_MEBIBYTES) return;
  writeSync(2, `One input took ${seconds.toFixed(0)} s and ${mebibytes.toFixed(0)} MiB, ${reading.input}\n`);
  process.kill(process.pid, 'SIGKILL');
}, 100);
