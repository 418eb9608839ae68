import { request as plainRequest, type IncomingMessage } from 'node:http';
import { request as secureRequest } from 'node:https';
import { InputError } from '@aircut/basics';
import { passwordOf } from '../fields/password.js';
import { excerpt } from '../fields/faults.js';
import { Watchdog } from '../fields/watchdog.js';
import type { MtconnectConfig } from './config.js';
import { answerText, boundaryOf, MAX_DOCUMENT, PartSplitter } from './multipart.js';

/** The least seconds that an agent gets to start its answer. */
const ANSWER_TIME = 10;

const NO_AGENT = "Set url to the agent's root, such as http://mill.local:5000, with no device's name.";

/** Node's parser has refused the answer. The usual cause is the port of an adapter in place of its agent's. */
function explained(error: NodeJS.ErrnoException): Error {
  return error.code?.startsWith('HPE_')
    ? new InputError('the answer is not HTTP', {
        remedy: "Give the agent's port. To read an adapter's own port, often 7878, use type: shdr.",
      })
    : error;
}

async function bodyOf(response: IncomingMessage, chunks: AsyncIterable<Buffer>): Promise<string> {
  const { statusCode = 0, headers } = response;
  if (statusCode >= 300 && statusCode < 400) {
    throw new InputError(`the agent redirects to ${excerpt(headers.location)}, which is not followed`, {
      remedy: "Set url to the agent's own address.",
    });
  }
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > MAX_DOCUMENT) throw new Error(`the agent's answer is over ${MAX_DOCUMENT} bytes`);
    pieces.push(chunk);
  }
  const body = answerText(Buffer.concat(pieces));
  // An error document says more than its status does.
  if (statusCode !== 200 && !body.includes('MTConnectError'))
    throw new InputError(`the agent answered HTTP ${statusCode}`, {
      remedy: { 401: 'Check username and passwordEnv.', 404: NO_AGENT }[statusCode],
    });
  if (/^\s*<(?:!doctype\s+)?html/i.test(body))
    throw new InputError('the answer is a web page, and not MTConnect', { remedy: NO_AGENT });
  return body;
}

/** GETs a path under the agent's root, and gives the answer's one document, or each of a stream. */
export async function* documentsAt(
  config: MtconnectConfig,
  path: string,
  signal: AbortSignal,
): AsyncGenerator<string, void> {
  signal.throwIfAborted();
  const url = new URL(path, config.url.replace(/\/?$/, '/'));
  const password = passwordOf(config) ?? '';
  const auth = config.username === undefined ? undefined : `${config.username}:${password}`;
  const send = url.protocol === 'https:' ? secureRequest : plainRequest;
  const request = send(url, { auth, agent: false, headers: { accept: 'application/xml, text/xml' } });
  const abort = (): void => void request.destroy(new Error('the connection was closed'));
  signal.addEventListener('abort', abort);

  let watchdog: Watchdog | undefined;
  let silence: Error | undefined;
  const expectWithin = (seconds: number): void => {
    watchdog?.stop();
    watchdog = new Watchdog(seconds, () =>
      request.destroy((silence = new Error(`the agent was silent for ${seconds} s`))),
    );
  };
  async function* watched(response: IncomingMessage, seconds: number): AsyncGenerator<Buffer> {
    try {
      expectWithin(seconds);
      for await (const chunk of response) {
        // Time that the consumer spends on a chunk must not count as the agent's silence.
        watchdog?.stop();
        yield chunk as Buffer;
        expectWithin(seconds);
      }
    } catch (error) {
      throw silence ?? new Error('the link to the agent dropped', { cause: error });
    }
  }

  try {
    const limit = 2 * Math.max(config.heartbeat, config.interval);
    expectWithin(Math.max(limit, ANSWER_TIME));
    const response = await new Promise<IncomingMessage>((resolve, reject) =>
      request
        .on('response', resolve)
        .on('error', (error) => reject(explained(error)))
        .end(),
    );
    const boundary = response.statusCode === 200 ? boundaryOf(response.headers['content-type']) : undefined;
    if (boundary === undefined) {
      yield await bodyOf(response, watched(response, Math.max(limit, ANSWER_TIME)));
    } else {
      const parts = new PartSplitter(boundary);
      for await (const chunk of watched(response, limit)) yield* parts.push(chunk);
    }
  } finally {
    watchdog?.stop();
    signal.removeEventListener('abort', abort);
    request.destroy();
  }
}

export async function documentAt(
  config: MtconnectConfig,
  path: string,
  signal: AbortSignal,
): Promise<string> {
  for await (const document of documentsAt(config, path, signal)) return document;
  throw new Error('the agent sent no document');
}
