import { isUnavailable, type PendingReading, type Target, type Value } from '../fields/values.js';

type AxisTarget = Extract<Target, { key: 'axes' }>;

/**
 * An adapter that has lost its control goes on answering, and may say only that the device is UNAVAILABLE. Its
 * positions are unknown until it says otherwise. They then hold again, since an adapter sends only what has changed.
 */
export class Availability {
  private readonly positions = new Map<string, Value>();
  private said: boolean | undefined;
  /** Some adapters never set the item, so until one has, motion shows that the device is there. */
  private isMaintained = false;
  private isAvailable = true;

  /** Takes the value of the AVAILABILITY item. */
  note(text: string, pending: PendingReading): void {
    const word = text.trim();
    const said = !isUnavailable(word);
    if (word === '' || said === this.said) return;
    this.said = said;
    this.isMaintained ||= said;
    this.change(said, pending);
  }

  setPosition(target: AxisTarget, value: Value, pending: PendingReading): void {
    const last = this.positions.get(target.axis);
    this.positions.set(target.axis, value);
    const hasMoved = typeof value === 'number' && typeof last === 'number' && value !== last;
    if (hasMoved && !this.isMaintained) this.change(true, pending);
    // Where there was a position, it has been reported as unknown already.
    if (this.isAvailable) pending.set(target, value);
    else if (typeof last !== 'number') pending.set(target, null);
  }

  private change(isAvailable: boolean, pending: PendingReading): void {
    if (isAvailable === this.isAvailable) return;
    this.isAvailable = isAvailable;
    for (const [axis, value] of this.positions)
      if (value !== null) pending.set({ key: 'axes', axis, factor: 1 }, isAvailable ? value : null);
  }
}
