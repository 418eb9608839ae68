import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { ROOT } from '../support/cli.js';
import { CELL } from '../support/driving.js';
import { emulatedCell, expectSensorsMirrored } from '../support/emulated-cell.js';
import { folderWith } from '../support/folders.js';
import { emulator } from '../support/machines.js';
import { longTest } from '../support/quick.js';

const FILES = {
  'm.json': {
    extends: 'generic-3axis',
    id: 'tended',
    signals: { request: {}, loaded: {} },
    interlocks: [{ for: ['motion', 'spindle'], needs: { door: true } }],
    control: {
      codes: { M50: { sets: { request: true }, waits: { loaded: true } }, M51: { sets: { request: false } } },
    },
  },
  'job.json': { ...CELL, machine: 'm.json', program: 'p.nc', resolution: 2, tools: { 1: CELL.tools[1] } },
  'p.nc': 'G21 G90 G54\nT1 M6\nM50\nM51\nG0 X-70. Y0\nS3000 M3\nG43 H1 Z-2.\nG1 X-40. F1200.\nG0 Z50.\nM30\n',
};
const certificates = folderWith();

async function robot({ url }, task) {
  const child = fork(join(ROOT, 'test/support/robot-cell.js'), [url, certificates, task], {
    execArgv: [],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  return (await Promise.race([once(child, 'message'), once(child, 'close')]))[0];
}

longTest(
  'a cell controller loads a part, once correctly and once with the door left open',
  async () => {
    const { machine, cycle, stop } = await emulatedCell(
      FILES,
      'opcua',
      '--manual',
      '--speed',
      '3',
      '--rate',
      '100',
    );
    expect(await robot(machine, 'load')).toEqual({
      waitingFor: 'loaded',
      execution: 'PROGRAM_COMPLETED',
      alarm: '',
    });
    const good = await cycle(1);
    expect(good.coverage.filter(({ needed, state }) => needed && state !== 'checked')).toEqual([]);
    expect(good).toMatchObject({ status: 'completed', verdict: 'passed', findings: [] });

    const alarm = 'the machine moves while door is false, which an interlock forbids';
    expect(await robot(machine, 'forget-door')).toEqual({
      waitingFor: 'loaded',
      execution: 'STOPPED',
      alarm,
    });
    const verdict = await cycle(2);
    expect(verdict).toMatchObject({ status: 'halted', verdict: 'failed', alarms: [{ message: alarm }] });
    expect(verdict.findings.map(({ kind }) => kind).sort()).toEqual(['alarm', 'interlock']);

    expect(await robot(machine, 'panel')).toEqual([
      ...['BadInvalidState', 'Good READY', 'Good READY', 'Good ACTIVE', 'Good FEED_HOLD', 'Good ACTIVE'],
      ...['Good STOPPED', 'BadInvalidState STOPPED', 'BadTypeMismatch STOPPED'],
    ]);
    expect((await cycle(3)).alarms).toMatchObject([{ severity: 'emergency-stop' }]);
    await stop();
  },
  180_000,
);

test('an emulator that is not writable takes nothing', async () => {
  const machine = await emulator(folderWith(FILES), ['job.json', '--protocol', 'opcua', '--no-writable']);
  expect(await robot(machine, 'write')).toEqual(['BadNotWritable', 'BadNotWritable']);
  await machine.stop();
});

test(
  'a twin reads the touches, profiles and gyroscope over OPC UA',
  () => expectSensorsMirrored('opcua'),
  120_000,
);
