import type { Vec3 } from '@aircut/geometry';
import { StockPlayback, type CutList, type StockFrame } from '@aircut/playback';

export interface FrameRequest {
  readonly time: number;
  readonly wantsDeviation: boolean;
  /** Sent with the first request only. */
  readonly cuts?: CutList;
}

/** Asks which cut left the surface at a point of the last frame. */
interface CutRequest {
  readonly point: Vec3;
}

export type Answer = StockFrame | { readonly cut: number | undefined };

/** A long seek sends a frame this often, so that the page shows progress. */
const SEEK_MILLISECONDS = 600;

let playback: StockPlayback;

function answer(request: FrameRequest | CutRequest): Answer {
  if ('point' in request) return { cut: playback.cutAt(request.point) };
  if (request.cuts !== undefined) playback = new StockPlayback(request.cuts, () => performance.now());
  playback.seek(request.time, SEEK_MILLISECONDS);
  return playback.frame(request.wantsDeviation);
}

onmessage = ({ data }: MessageEvent<FrameRequest | CutRequest>) => postMessage(answer(data));
