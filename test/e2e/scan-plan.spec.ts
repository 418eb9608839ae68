import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { aircut } from '../support/cli.js';
import { folderWith } from '../support/folders.js';
import { binaryStl, boxCorners } from '../support/meshes.js';
import { MIKRON, plan } from '../support/scan-plans.js';

test('the folder stands alone, with a machine of its own and a mesh in inches', () => {
  const folder = folderWith({
    'a.stl': binaryStl(boxCorners([0, 0, 0], [2, 1, 0.5])),
    'm.yaml': 'extends: generic-3axis\nid: mine',
  });
  const report = plan(folder, 'a.stl', '--machine', 'm.yaml', '--units', 'inch', '--method', 'zigzag');
  expect(report.coverage).toBeCloseTo(2 / 7, 2);
  // With no rotary axes, another setup shows one more face, and not the walls round it.
  expect(report.nextSetup.share).toBeCloseTo(2 / 7, 1);
  for (const name of ['a.stl', 'm.yaml']) rmSync(join(folder, name));
  renameSync(join(folder, 'scan'), join(folder, 'moved'));
  expect(JSON.parse(aircut(folder, 'verify', 'moved/job.yaml', '--json').stdout)).toMatchObject({
    ok: true,
    cycleTime: report.cycleTime,
  });
});

test.each([
  [['--demo', '--machine', 'generic-3axis'], '--method zigzag'],
  [['--demo', '--machine', 'generic-xyzac', '--index', '90'], 'cannot hold its spindle'],
  [['--demo', ...MIKRON, '--units', 'm'], 'units'],
  [['--demo', ...MIKRON, '--facing', '0,0,-1'], 'no face'],
  [['tiny.stl', ...MIKRON], '--units'],
  [MIKRON, 'a mesh or --demo'],
  [['--demo', ...MIKRON, '--out', '.'], 'not overwritten'],
])('%j is refused', (args, remedy) => {
  const folder = folderWith({
    'tiny.stl': binaryStl(boxCorners([0, 0, 0], [0.05, 0.05, 0.02])),
    'job.yaml': 'machine: mine',
  });
  const { status, stderr } = aircut(folder, 'scan', 'plan', '--out', 'scan', ...args);
  expect([status, stderr]).toEqual([2, expect.stringContaining(remedy)]);
  expect(existsSync(join(folder, 'scan'))).toBe(false);
});
