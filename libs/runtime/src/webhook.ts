import { setMaxListeners } from 'node:events';
import { passwordIn, pause, type Clock } from '@aircut/adapters';
import { z } from 'zod';
import type { Notice } from './twins/notices.js';

const ANSWER_MS = 10_000;
/** The waits between tries double up to the longest, and so last for about an hour in all. */
const [FIRST_WAIT, LONGEST_WAIT, MOST_TRIES] = [1, 300, 20];
/** Of notices that are being tried, and of those whose ids are remembered. */
const MOST_NOTICES = 1000;
const LAST_TRY_MS = 2000;

const url = z
  .url({ protocol: /^https?$/, error: 'expected a URL that starts with http:// or https://' })
  .refine((text) => !/^[^/]*\/\/[^/]*@/.test(text), 'it cannot hold a password\nUse tokenEnv.')
  .describe('Each notice is posted here as JSON');
export const webhookSchema = z.union([
  url,
  z.strictObject({
    url,
    tokenEnv: z
      .string()
      .min(1)
      .optional()
      .describe('The variable of the environment that holds a bearer token'),
  }),
]);
export type WebhookConfig = z.infer<typeof webhookSchema>;

/** Posts notices to the one address that the server's file names. */
export class Webhook {
  private readonly url: string;
  private readonly headers: Record<string, string> = { 'content-type': 'application/json' };
  private readonly trying = new Set<Promise<void>>();
  private readonly seen = new Set<string>();
  private readonly closing = new AbortController();
  private readonly cutOff = new AbortController();
  private trouble: string | undefined;
  /** Notices that were given up. */
  lost = 0;

  constructor(
    config: WebhookConfig,
    private readonly clock: Clock,
    /** The address may hold a secret, so no warning names it. */
    private readonly warn: (message: string) => void,
  ) {
    const { url, tokenEnv } = typeof config === 'string' ? { url: config, tokenEnv: undefined } : config;
    this.url = url;
    if (tokenEnv !== undefined) this.headers.authorization = `Bearer ${passwordIn(tokenEnv)}`;
    setMaxListeners(0, this.closing.signal, this.cutOff.signal);
  }

  /** Each is tried on its own, so that a new warning never waits behind an old one. */
  send(notice: Notice): void {
    const { seen, trying } = this;
    // A twin that is rebuilt after a failed write finds the same things again.
    if (seen.has(notice.id)) return;
    if (seen.add(notice.id).size > MOST_NOTICES) seen.delete(seen.values().next().value as string);
    if (trying.size >= MOST_NOTICES) return this.giveUp(notice, 'too many are waiting');
    const delivery = this.deliver(notice).finally(() => trying.delete(delivery));
    trying.add(delivery);
  }

  /** Gives each that is waiting one last try. */
  async close(): Promise<void> {
    const timer = setTimeout(() => this.cutOff.abort(), LAST_TRY_MS);
    this.closing.abort();
    await Promise.all(this.trying);
    clearTimeout(timer);
  }

  private async deliver(notice: Notice): Promise<void> {
    const { signal } = this.closing;
    for (let tries = 1, wait = FIRST_WAIT; ; tries++, wait = Math.min(LONGEST_WAIT, 2 * wait)) {
      const isLast = signal.aborted || tries === MOST_TRIES;
      const fault = await this.post(notice);
      if (fault === undefined) return void (this.trouble = undefined);
      if (isLast || fault.isFinal) return this.giveUp(notice, fault.reason);
      if (fault.reason !== this.trouble) this.warn(`the webhook will be tried again: ${fault.reason}`);
      this.trouble = fault.reason;
      await pause(this.clock, wait, signal);
    }
  }

  private async post(notice: Notice): Promise<{ reason: string; isFinal?: boolean } | undefined> {
    const abort = new AbortController();
    const stop = (): void => abort.abort();
    const timer = setTimeout(stop, ANSWER_MS);
    this.cutOff.signal.addEventListener('abort', stop);
    try {
      const { ok, status, body } = await fetch(this.url, {
        method: 'POST',
        headers: { ...this.headers, 'idempotency-key': notice.id },
        body: JSON.stringify(notice),
        // A redirect would let the receiver choose another address.
        redirect: 'manual',
        signal: abort.signal,
      });
      await body?.cancel();
      const mayPass = status >= 500 || status === 408 || status === 429;
      return ok ? undefined : { reason: `it answered ${status}`, isFinal: !mayPass };
    } catch (error) {
      const { code } = Object((error as Error).cause) as { code?: string };
      return { reason: `it does not answer${code === undefined ? '' : ` (${code})`}` };
    } finally {
      clearTimeout(timer);
      this.cutOff.signal.removeEventListener('abort', stop);
    }
  }

  private giveUp({ type, twin }: Notice, reason: string): void {
    this.lost++;
    this.warn(`the webhook was not told of ${type} on twin ${twin}: ${reason}`);
  }
}
