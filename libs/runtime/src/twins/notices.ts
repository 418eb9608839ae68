import { plural } from '@aircut/basics';
import type { Step } from '@aircut/mirror';
import { sha256 } from '@aircut/store';
import type { Finding, TwinEvent, TwinState } from '@aircut/twin';

const CRASHES: readonly Finding['kind'][] = [
  'collision',
  'rapid-into-stock',
  'spindle-off-cut',
  'overtravel',
];

/** Findings within this many seconds are one crash, which brings several bodies into contact. */
const ONE_CRASH = 10;

/** What a webhook is sent. */
export interface Notice {
  /** The same each time that this notice is sent. */
  readonly id: string;
  readonly type: 'crash-foreseen' | 'crash' | 'cycle-failed' | 'stale' | 'live';
  readonly twin: string;
  readonly at: string;
  readonly text: string;
  readonly finding?: Finding;
  readonly seconds?: number;
  readonly errors?: number;
}

type Gist = Omit<Notice, 'id' | 'twin' | 'at'>;

/** Picks out of a twin's events what a person should be called for: once for each, and not for each second of a countdown. */
export class Notices {
  private waiting: Notice[] = [];
  private foreseen: string | undefined;
  private lastCrashAt = -Infinity;
  private firstError: string | undefined;
  /** A jog ends with the same event as a cycle does. */
  private isJog = false;

  constructor(private readonly twin: string) {}

  /** A program that drives a twin has its findings in its answers, and calls nobody. */
  add(steps: readonly Step[]): void {
    for (const [event, state] of steps) {
      const gist = state.isDriven ? undefined : this.gistOf(event, state);
      if (gist === undefined) continue;
      const { twin } = this;
      const id = sha256(JSON.stringify([twin, event])).slice(0, 24);
      this.waiting.push({ id, twin, at: new Date().toISOString(), ...gist, text: `${twin}: ${gist.text}` });
    }
  }

  take(): Notice[] {
    return this.waiting.splice(0);
  }

  private gistOf(event: TwinEvent, { errors }: TwinState): Gist | undefined {
    switch (event.type) {
      case 'JogStarted':
      case 'CycleStarted':
        [this.foreseen, this.lastCrashAt, this.isJog] = [undefined, -Infinity, event.type === 'JogStarted'];
        this.firstError = undefined;
        return undefined;
      case 'CrashForeseen': {
        const { finding, seconds } = event;
        const what = `${finding.message}, at line ${finding.line}`;
        if (what === this.foreseen) return undefined;
        this.foreseen = what;
        return {
          type: 'crash-foreseen',
          text: `in about ${Math.ceil(seconds)} s, ${what}`,
          finding,
          seconds,
        };
      }
      case 'FindingRaised': {
        const { finding } = event;
        if (finding.severity !== 'error' || finding.accepted) return undefined;
        this.firstError ??= finding.message;
        if (!CRASHES.includes(finding.kind) || Math.abs(finding.time - this.lastCrashAt) < ONE_CRASH)
          return undefined;
        this.lastCrashAt = finding.time;
        return { type: 'crash', text: finding.message, finding };
      }
      case 'CycleEnded': {
        if (errors === 0 || this.isJog) return undefined;
        // After a restart in the cycle, its errors may have been found by an earlier server.
        const cause = this.firstError === undefined ? '' : `: ${this.firstError}`;
        return {
          type: 'cycle-failed',
          text: `a cycle failed, with ${plural(errors, 'error')}${cause}`,
          errors,
        };
      }
      default:
        return undefined;
    }
  }
}
