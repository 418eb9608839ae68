import type { NewEvent } from '@aircut/store';
import type { Finding, TwinEvent } from '@aircut/twin';
import { Digest, sealAs } from '../log/seal.js';
import type { Fault } from '../results.js';
import type { EndMeta, StartMeta } from './catalogue.js';

export const isAcceptedError = ({ severity, accepted }: Pick<Finding, 'severity' | 'accepted'>): boolean =>
  severity === 'error' && accepted !== undefined;

/** Gives a new run's events their stored form, in order. The first names the run, and the last holds its digest. */
export class RunSealer {
  private readonly digest = new Digest();
  private acceptedErrors = 0;

  constructor(
    private readonly schema: number,
    private readonly run: string,
    private readonly meta: StartMeta,
  ) {}

  /** Counts an event that was sealed before, and is neither the first nor the last. */
  addSealed(bodyHash: string): void {
    this.digest.add(bodyHash);
  }

  /** `error` goes with a RunEnded whose program has a mistake. */
  seal(event: TwinEvent, error?: Fault): NewEvent {
    const { schema, digest } = this;
    const plain = sealAs(schema, event);
    digest.add(plain.bodyHash);
    if (event.type === 'RunStarted') return sealAs(schema, event, this.run, this.meta);
    if (event.type === 'FindingRaised' && !event.isRepeat && isAcceptedError(event.finding))
      this.acceptedErrors++;
    if (event.type !== 'RunEnded') return plain;
    const acceptedErrors = this.acceptedErrors || undefined;
    return sealAs(schema, event, undefined, {
      digest: digest.value,
      error,
      acceptedErrors,
    } satisfies EndMeta);
  }
}
