import { InputError, own } from '@aircut/basics';

export function passwordIn(variable: string): string {
  const password = own(process.env, variable);
  if (password === undefined)
    throw new InputError(`the environment variable ${variable} is not set`, {
      remedy: 'Set it to the password or token, and start the server again.',
    });
  return password;
}

export function passwordOf(login: { username?: string; passwordEnv?: string }): string | undefined {
  const { username, passwordEnv } = login;
  if (passwordEnv === undefined) return undefined;
  if (username === undefined)
    throw new InputError('a password needs a user name', { remedy: 'Add username beside passwordEnv.' });
  return passwordIn(passwordEnv);
}
