// A small sample of `npm run bench -- mutation`. It needs FCL and rs274.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../support/cli.js';
import { IS_QUICK } from '../support/quick.js';

const COUNT = IS_QUICK ? 12 : 80;

test.each(['flange', 'block'])(
  'no harmful slip in the %s job passes, and no harmless one fails',
  (name) => {
    const script = join(ROOT, 'bench/mutation/one-job.js');
    const printed = execFileSync(process.execPath, [script, name, '1', String(COUNT), '3'], {
      encoding: 'utf8',
    });
    const outcomes = printed
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(outcomes.map(({ harm }) => harm)).toEqual(expect.arrayContaining(['harmful', 'harmless']));
    expect(outcomes.filter(({ faults }) => faults.verify ?? faults.regress)).toEqual([]);
  },
  600_000,
);
