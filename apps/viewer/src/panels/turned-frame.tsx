import { lengthInUnits, TurnedFrames } from '@aircut/verify';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { pause } from '../data/api.js';
import { formatPoint } from '../format.js';
import type { Session } from '../session.js';

/** The page gets a turn after this many lines. */
const LINES_IN_TURN = 2000;

async function framesOf(
  { scene, programs, trace, isLive }: Session,
  stop: AbortSignal,
): Promise<TurnedFrames | undefined> {
  const { setup } = scene;
  if (setup === undefined || isLive) return undefined;
  const files = programs.map(({ name, text }, at) => ({ name, text, key: setup.programs.at(at)?.key }));
  const frames = new TurnedFrames({ ...scene, setup, programs: files }, trace);
  do await pause();
  while (!stop.aborted && frames.read(LINES_IN_TURN));
  return frames;
}

/** The tip as the program's blocks give it, while a tilted plane or a rotation is on. It is a row of a list of facts. */
export function TurnedFrameReadout({ session }: { session: Session }): VNode | null {
  const [known, setKnown] = useState<{ session: Session; frames: TurnedFrames | undefined }>();
  useEffect(() => {
    const stop = new AbortController();
    void framesOf(session, stop.signal).then(
      (frames) => stop.signal.aborted || setKnown({ session, frames }),
    );
    return () => stop.abort();
  }, [session]);
  const readout = known?.session === session ? known.frames?.tipAt(session.frame.value) : undefined;
  if (readout === undefined) return null;
  const units = session.scene.setup?.units;
  const tip = readout.tip.map((mm) => lengthInUnits(mm, units));
  return (
    <>
      <dt>{readout.isTilted ? 'Tilted plane' : 'Rotated frame'}</dt>
      <dd data-frame="turned">{formatPoint(tip, units === 'inch' ? 4 : 3)}</dd>
    </>
  );
}
