import { sha256 } from '@aircut/store';
import type { TwinHealth } from './twins/health.js';
import type { Notice } from './twins/notices.js';

/** Seconds between reviews. A twin must be stale at two in a row, so a link that reconnects at once calls nobody. */
export const REVIEW_EVERY = 5;

interface Twins {
  healthOf(id: string): TwinHealth;
  isInCycle(id: string): Promise<boolean>;
}

/**
 * Tells when a machine in a cycle can no longer be seen, since silence would otherwise read as all clear. A machine
 * that is switched off between cycles calls nobody.
 */
export class StaleNotices {
  private readonly standing = new Map<string, 'stale' | 'told'>();

  constructor(
    private readonly ids: readonly string[],
    private readonly twins: Twins,
    private readonly send: (notice: Notice) => void,
  ) {}

  async review(): Promise<void> {
    const { standing, twins } = this;
    for (const id of this.ids) {
      const { state, reason } = twins.healthOf(id);
      const before = standing.get(id);
      if (state === 'live' || state === 'lagging') {
        standing.delete(id);
        if (before === 'told') this.tell(id, 'live', 'it is watched again');
      } else if (state === 'stale' && before === undefined) {
        standing.set(id, 'stale');
      } else if (state === 'stale' && before === 'stale' && (await twins.isInCycle(id))) {
        standing.set(id, 'told');
        this.tell(id, 'stale', `it is in a cycle, and is not being watched. ${reason}`);
      }
    }
  }

  private tell(twin: string, type: Notice['type'], text: string): void {
    const at = new Date().toISOString();
    this.send({ id: sha256(`${twin} ${type} ${at}`).slice(0, 24), twin, at, type, text: `${twin}: ${text}` });
  }
}
