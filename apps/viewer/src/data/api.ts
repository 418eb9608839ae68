import { fromBase64, InputError } from '@aircut/basics';
import { signal } from '@preact/signals';
import { standing } from './access.js';

// An HTML report has no server, so the answers to its requests are embedded in the page.
const embedded = new Map(
  [...document.querySelectorAll<HTMLElement>('script[data-resource]')].map((script) => [
    script.dataset.resource,
    script,
  ]),
);
export const isReport = embedded.size > 0;

interface TokenPrompt {
  /** The browser has a token already, but one that may only read. */
  readonly isReadOnly: boolean;
  readonly answered: Promise<boolean>;
  answer(isSignedIn: boolean): void;
}

/** Set while requests wait for someone to give a token. */
export const tokenPrompt = signal<TokenPrompt | undefined>(undefined);

function askForToken(isReadOnly: boolean): Promise<boolean> {
  if (tokenPrompt.value === undefined) {
    let answer: TokenPrompt['answer'] = () => {};
    const answered = new Promise<boolean>((resolve) => (answer = resolve));
    tokenPrompt.value = {
      isReadOnly,
      answered: answered.finally(() => (tokenPrompt.value = undefined)),
      answer,
    };
  }
  return tokenPrompt.value.answered;
}

/** The server answers with a cookie that scripts cannot read, so the page keeps no token. */
export async function signIn(token: string): Promise<void> {
  if (!/^[!-~]+$/.test(token))
    throw new InputError('this is not a token', { remedy: 'Check what you pasted.' });
  await request('sign-in', { method: 'POST', headers: { authorization: `Bearer ${token}` } });
  await readStanding();
}

/** It stays unknown until someone has signed in, if the server needs that. */
export async function readStanding(): Promise<void> {
  standing.value = await get<typeof standing.value>('sign-in').catch(() => undefined);
}

/** The page is loaded afresh, so that it keeps no socket and nothing that the token let it read. */
export async function signOut(): Promise<void> {
  await request('sign-in', { method: 'DELETE' });
  location.reload();
}

async function request(route: string, init?: RequestInit): Promise<Response> {
  const script = embedded.get(route);
  if (script !== undefined)
    return new Response(
      new Blob([fromBase64(script.textContent)]).stream().pipeThrough(new DecompressionStream('gzip')),
    );
  const response = await fetch(`api/${route}`, init).catch((error: unknown) => {
    throw init?.signal?.aborted
      ? error
      : new InputError('the server cannot be reached', { remedy: 'Check that it is running.' });
  });
  if (response.ok) return response;
  const wantsToken = route !== 'sign-in' && response.headers.get('www-authenticate')?.startsWith('Bearer');
  if (wantsToken && (await askForToken(response.status === 403))) return request(route, init);
  const problem = (await response.json().catch(() => ({}))) as {
    detail?: string;
    file?: string;
    line?: number;
    remedy?: string;
  };
  throw new InputError(problem.detail ?? response.statusText, problem);
}

export async function get<T>(route: string, signal?: AbortSignal): Promise<T> {
  return (await request(route, { signal })).json() as Promise<T>;
}

export async function post<T>(route: string, body: object = {}): Promise<T> {
  const init =
    body instanceof FormData
      ? { body }
      : { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
  return (await request(route, { method: 'POST', ...init })).json() as Promise<T>;
}

export async function getBytes(route: string): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await (await request(route)).arrayBuffer());
}

export const input = (hash: string): Promise<Uint8Array> => getBytes(`inputs/${hash}`);

/** Lets the page draw and take input before going on. */
export function pause(milliseconds = 0): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
