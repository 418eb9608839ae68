import { InputError } from '@aircut/basics';

const PROGRAM = /\.(?:nc|ngc|cnc|tap|gcode|eia|min|mpf|spf|h)$/i;

/** A program in place of its job would otherwise be reported as bad YAML. */
export function expectJobFile(name: string): void {
  if (PROGRAM.test(name))
    throw new InputError(`${name} is a program, and a job file is needed here`, {
      remedy: `Write one with \`aircut init\`, or by hand with "machine" and "program".`,
    });
}
