import { join } from 'node:path';
import { diskFiles } from '@aircut/formats';
import { folderWith } from '../../../../test/support/folders.js';
import { readPlantConfig } from './plant-config.js';

test.each([
  ['    job: O1001.NC', /cell\.yaml:4: O1001\.NC is a program/],
  [
    'webhook: { url: "http://127.0.0.1/", tokenEnv: AIRCUT_UNSET }',
    /cell\.yaml:4: .*AIRCUT_UNSET is not set/,
  ],
  ['webhook: pager.example', /cell\.yaml:4: .*starts with http/],
])('%j is refused at its line', (line, message) => {
  const folder = folderWith({ 'cell.yaml': `twins:\n  - id: a\n    machine: generic-3axis\n${line}\n` });
  expect(() => readPlantConfig(join(folder, 'cell.yaml'), diskFiles)).toThrow(message);
});
