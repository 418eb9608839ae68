import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { aircut, env, ROOT, until } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { TOOL } from '../support/jobs.js';
import { CLAMP, HEAD, SLOT } from '../support/verdicts.js';

const JOB = {
  machine: 'generic-3axis',
  program: 'p.nc',
  offsets: { G54: [0, 0, 100] },
  tools: { 1: TOOL },
  fixtures: [CLAMP],
};

test('verify --watch answers each saved change, outlives mistakes, and records nothing', async () => {
  const cwd = folderWith({ 'job.json': JSON.stringify(JOB), 'p.nc': `${HEAD}${SLOT}M30\n` });
  const words = [join(ROOT, 'dist/apps/cli/src/main.js'), 'verify', 'job.json', '--watch', '--json'];
  const child = spawn(process.execPath, words, { cwd, env });
  const closed = once(child, 'close');
  const printed = { stdout: '', stderr: '' };
  for (const name of Object.keys(printed)) child[name].on('data', (chunk) => (printed[name] += chunk));
  let seen = 0;
  const nextVerdict = async () => {
    await until(() => printed.stdout.split('\n').length > seen + 1);
    return JSON.parse(printed.stdout.split('\n')[seen++]);
  };
  /** As an editor does it, by putting a new file in the old one's place. */
  const save = (name, text) => {
    writeFileSync(join(cwd, '.saving'), text);
    renameSync(join(cwd, '.saving'), join(cwd, name));
  };
  let last;
  try {
    expect((await nextVerdict()).errors).toBe(0);
    save('p.nc', `${HEAD}M98 P2000\nM30\n`);
    expect((await nextVerdict()).verdict).toBe('failed');
    save('O2000.nc', `O2000\n${SLOT}M99\n`);
    expect(await nextVerdict()).toMatchObject({ errors: 0, programs: ['p.nc', 'O2000.nc'] });
    save('job.json', JSON.stringify({ ...JOB, fixtures: 3 }));
    await until(() => /job\.json:1: error: fixtures/.test(printed.stderr));
    save('job.json', JSON.stringify(JOB));
    expect((await nextVerdict()).errors).toBe(0);
    save('O2000.nc', `O2000\n${SLOT.replace('X36.', 'X50.')}M99\n`);
    last = await nextVerdict();
    expect(last.findings).toContainEqual(
      expect.objectContaining({ kind: 'collision', file: 'O2000.nc', line: 3 }),
    );
  } finally {
    child.kill('SIGINT');
  }
  expect((await closed)[0]).toBe(130);
  expect(aircut(cwd, 'runs', '--json').json.runs).toEqual([]);
  expect(aircut(cwd, 'verify', 'job.json', '--json').json.digest).toBe(last.digest);
  expect(aircut(cwd, 'verify', 'job.json', '--watch', '--report', 'r.html').status).toBe(2);
});
