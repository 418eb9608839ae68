import type { Vec3 } from '@aircut/geometry';
import { cutListOf, lastChange, type CutList, type StockFrame, type Trace } from '@aircut/playback';
import type { Scene } from '@aircut/scene';
import { signal } from '@preact/signals';
import type { Answer, FrameRequest } from './worker.js';
import StockWorker from './worker.js?worker&inline';

/** Holds the stock as it is at the time being shown. A worker does the cutting, one request at a time. */
export class StockView {
  /** Undefined while the stock is as it was at first. */
  readonly frame = signal<StockFrame | undefined>(undefined);
  readonly status = signal<'current' | 'behind' | 'failed'>('current');
  readonly showsDeviation = signal(false);
  private readonly cuts: CutList | undefined;
  private worker: Worker | undefined;
  private wanted: FrameRequest = { time: -Infinity, wantsDeviation: false };
  private asked: FrameRequest | undefined;
  /** Those who wait to hear which cut left a point. The worker answers in order. */
  private readonly waiting: ((cut: number | undefined) => void)[] = [];

  constructor(scene: Scene, trace: Trace) {
    this.cuts = cutListOf(scene, trace);
  }

  show(time: number): void {
    if (this.cuts === undefined) return;
    this.wanted = { time: lastChange(this.cuts, time), wantsDeviation: this.showsDeviation.value };
    if (this.asked === undefined && this.status.peek() !== 'failed') this.ask();
  }

  /** The sample whose move left the surface at a point of the stock as it is shown. Undefined where nothing has cut. */
  async sampleThatCut(point: Vec3): Promise<number | undefined> {
    const { worker } = this;
    if (worker === undefined || this.frame.peek() === undefined) return undefined;
    worker.postMessage({ point });
    const cut = await new Promise<number | undefined>((resolve) => this.waiting.push(resolve));
    return cut === undefined ? undefined : this.cuts?.samples[cut];
  }

  dispose(): void {
    this.worker?.terminate();
    for (const resolve of this.waiting.splice(0)) resolve(undefined);
    this.worker = this.asked = undefined;
  }

  private ask(): void {
    const { wanted, cuts } = this;
    if (wanted.time === -Infinity && !wanted.wantsDeviation) this.frame.value = undefined;
    else if (!this.isShown(wanted)) {
      const isFirst = this.worker === undefined;
      this.worker ??= this.startWorker();
      this.worker.postMessage({ ...(this.asked = wanted), cuts: isFirst ? cuts : undefined });
    }
    this.status.value = this.asked === undefined ? 'current' : 'behind';
  }

  private isShown({ time, wantsDeviation }: FrameRequest): boolean {
    const shown = this.frame.peek();
    return shown?.time === time && (shown.deviation !== undefined) === wantsDeviation;
  }

  private startWorker(): Worker {
    const worker = new StockWorker();
    worker.onmessage = ({ data }: MessageEvent<Answer>) => {
      if ('cut' in data) return this.waiting.shift()?.(data.cut);
      this.asked = undefined;
      this.frame.value = data;
      this.ask();
    };
    worker.onerror = () => (this.status.value = 'failed');
    return worker;
  }
}
