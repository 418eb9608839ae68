import { own } from '@aircut/basics';
import { signalsOf, type MachineDescription, type Signal } from '@aircut/machine';

/** Seconds within which two times differ only by rounding. */
export const SAME_TIME = 1e-9;

export interface SignalChange {
  readonly time: number;
  readonly name: string;
  readonly value: boolean;
}

/** A simulated machine's signals, and the changes that are on their way to those that follow others. */
export class SignalBank {
  readonly values: Record<string, boolean> = {};
  private readonly signals: Record<string, Signal>;
  /** In order of time. */
  private pending: SignalChange[] = [];

  constructor(description: MachineDescription, start: Readonly<Record<string, boolean>> = {}) {
    this.signals = signalsOf(description);
    // A switch whose valve is on from the start would otherwise never come on.
    const startsTrue = (name: string): boolean => {
      const { initial, follows } = this.signals[name];
      return own(start, name) ?? (initial || (follows !== undefined && startsTrue(follows)));
    };
    for (const name of Object.keys(this.signals)) this.values[name] = startsTrue(name);
  }

  /** When the next follower changes; Infinity if none will. */
  get nextChange(): number {
    return this.pending[0]?.time ?? Infinity;
  }

  holds(wanted: Readonly<Record<string, boolean>>): boolean {
    return Object.entries(wanted).every(([name, value]) => this.values[name] === value);
  }

  /** False if it has that value already. */
  set({ time, name, value }: SignalChange): boolean {
    if (this.values[name] === value) return false;
    this.values[name] = value;
    const followers = Object.entries(this.signals).filter(([, { follows }]) => follows === name);
    // A valve that is turned back never brings its switch to the first position.
    this.pending = [
      ...this.pending.filter((change) => followers.every(([follower]) => follower !== change.name)),
      ...followers.map(([follower, { after }]) => ({ time: time + after, name: follower, value })),
    ].sort((a, b) => a.time - b.time);
    return true;
  }

  takeDue(time: number): SignalChange | undefined {
    return this.nextChange <= time + SAME_TIME ? this.pending.shift() : undefined;
  }
}
