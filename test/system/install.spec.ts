import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { env, ROOT } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { Terminal } from '../support/terminal.js';
import { gitUrl, npm, tarball } from '../support/npm.js';
import { IS_QUICK } from '../support/quick.js';
import { testTutorials } from '../support/tutorials.js';

const DEMO = 'node_modules/aircut/twin-models/fadal-vmc/demo-crash.yaml';
const PROGRAM = `
import { InputError, verify, type Finding } from 'aircut';
import { matchers } from 'aircut/jest';

const { ok, findings } = await verify('${DEMO}');
const first: Finding = findings[0];
// @ts-expect-error If the types were lost, this would compile.
const wrong: string = first.line;
const refusal = await verify('none.yaml').catch((error: unknown) => error instanceof InputError);
console.log(ok, first.kind, wrong, refusal, typeof matchers.toMatchBaseline);
`;
const INSTALL_MS = 900_000;

function installed(source) {
  const folder = folderWith({ 'package.json': { private: true } });
  npm(folder, 'install', source);
  return folder;
}

const inFolder = (cwd, program, ...args) =>
  spawnSync(program, args, { cwd, env, encoding: 'utf8', timeout: 100_000 });
const aircut = (cwd, ...args) => inFolder(cwd, join(cwd, 'node_modules/.bin/aircut'), ...args);

function testInstall(folder) {
  test('verify finds the crash in a demo', () => {
    expect(aircut(folder(), 'verify', DEMO)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('cutter hits right-clamp'),
    });
  });

  test('serve has its viewer and API page, and verifies on a worker', async () => {
    const terminal = new Terminal(folder());
    try {
      const { url } = JSON.parse(await terminal.startUntil('aircut serve --port 0 --json', /\n/));
      const page = await (await fetch(url)).text();
      const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)[1], url));
      expect(await script.text()).toContain('WebGLRenderer');
      expect((await fetch(`${url}/api/docs/swagger-ui-bundle.js`)).status).toBe(200);

      const verdict = await fetch(`${url}/api/runs?wait=true`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ machine: 'generic-3axis', files: { 'a.nc': 'G21 G90 G53 G0 X2000.\nM30\n' } }),
      });
      expect((await verdict.json()).findings).toContainEqual(expect.objectContaining({ kind: 'overtravel' }));
    } finally {
      await terminal.close();
    }
  });

  test('a TypeScript program compiles against its types alone, and runs', () => {
    writeFileSync(join(folder(), 'use.mts'), PROGRAM);
    const tsc = join(ROOT, 'node_modules/.bin/tsc');
    const compiled = inFolder(
      folder(),
      tsc,
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      'use.mts',
    );
    expect(compiled).toMatchObject({ status: 0, stdout: '' });
    expect(inFolder(folder(), process.execPath, 'use.mjs').stdout).toBe('false collision 46 true function\n');
  });
}

describe('installed from a tarball', () => {
  let folder;
  beforeAll(() => void (folder = installed(tarball())), INSTALL_MS);

  testInstall(() => folder);
  if (!IS_QUICK) testTutorials(() => join(folder, 'node_modules/aircut'));

  test.each([
    ['mqtt', { type: 'mqtt', url: 'mqtt://127.0.0.1:1', topics: [{ topic: 'a', axes: { X: 'x' } }] }],
    ['serialport', { type: 'serial', path: 'none', sensor: 'a', columns: [{ value: 'a' }] }],
    ['node-opcua-client', { type: 'opcua', url: 'opc.tcp://127.0.0.1:1', preset: 'sinumerik-840d' }],
  ])('%s is left out, and a server that needs it says how to install it', (name, adapter) => {
    const { peerDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    expect(
      Object.keys(peerDependencies).filter((peer) => existsSync(join(folder, 'node_modules', peer))),
    ).toEqual([]);
    writeFileSync(
      join(folder, 'cell.json'),
      JSON.stringify({ twins: [{ id: 'a', machine: 'generic-3axis', adapters: [adapter] }] }),
    );
    expect(aircut(folder, 'serve', '--config', 'cell.json', '--port', '0')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(new RegExp(`npm install .*${name}@`)),
    });
  });

  test('a STEP file is read once the command in the refusal has been run', () => {
    const cube = join(ROOT, 'node_modules/occt-import-js/test/testfiles/cube-10x10mm/Cube 10x10.stp');
    const job = { machine: 'generic-3axis', program: 'home.nc', fixtures: [{ name: 'cube', mesh: cube }] };
    writeFileSync(join(folder, 'step.json'), JSON.stringify(job));
    writeFileSync(join(folder, 'home.nc'), 'G21 G90 G53 G0 Z0.\nM30\n');
    const { status, stderr } = aircut(folder, 'verify', 'step.json');
    expect(status).toBe(2);
    npm(folder, .../npm (install .*)/.exec(stderr)[1].replaceAll('"', '').split(' '));
    expect(aircut(folder, 'verify', 'step.json').status).toBe(0);
  });
});

if (!IS_QUICK)
  describe('installed from a git URL', () => {
    let folder;
    beforeAll(() => void (folder = installed(gitUrl())), INSTALL_MS);

    testInstall(() => folder);
    testTutorials(() => join(folder, 'node_modules/aircut'));
  });
