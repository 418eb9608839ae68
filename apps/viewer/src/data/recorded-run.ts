import { ComparedRun } from '@aircut/compare';
import type { Trace } from '@aircut/playback';
import { readScene, type Scene } from '@aircut/scene';
import { evolve, INITIAL_STATE, type EventOf } from '@aircut/twin';
import type { LoggedEvent } from '@aircut/runtime';
import { transcriptOf } from '@aircut/verify';
import type { Verdict } from '@aircut/workflows';
import { Cloud } from '../scan/cloud.js';
import { get, getBytes, pause } from './api.js';
import { ProgramText } from './program-text.js';

/** What `aircut loop` recorded: each part as measured, and the corrections that followed it. */
export interface LoopResults {
  readonly parts: EventOf<'PartMeasured'>[];
  readonly corrections: EventOf<'CorrectionsApplied'>[];
}

export interface RecordedRun {
  readonly verdict: Verdict;
  readonly scene: Scene;
  readonly trace: Trace;
  readonly compared: ComparedRun;
  readonly programs: readonly ProgramText[];
  readonly cloud: Cloud;
  readonly maps: readonly EventOf<'SurfaceMapped'>[];
  readonly loop: LoopResults;
}

/** The page gets a turn after this many milliseconds of work. */
const LONGEST_TURN = 50;

/** Waits for a run that this server is working on. */
export async function awaitVerdict(
  id: string,
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<Verdict> {
  for (;;) {
    const verdict = await get<Verdict & { progress?: number }>(`runs/${id}`, signal);
    if (verdict.progress === undefined) return verdict;
    onProgress(verdict.progress);
    await pause(150);
  }
}

/** Where a run's events and inputs are. Inputs that are `known` are not fetched, and all are put in `read`. */
export interface RunRoutes {
  readonly run: string;
  readonly inputs: string;
  readonly known?: ReadonlyMap<string, Uint8Array>;
  readonly read?: Map<string, Uint8Array>;
}

export async function loadRun(
  id: string,
  signal: AbortSignal,
  onProgress: (share: number) => void = () => {},
): Promise<RecordedRun> {
  const verdict = await awaitVerdict(id, signal, onProgress);
  return readRun(verdict, { run: `runs/${verdict.run}`, inputs: 'inputs' }, signal, onProgress);
}

/** Reads a page of events at a time, so that a long run does not freeze the page. */
export async function readRun(
  verdict: Verdict,
  routes: RunRoutes,
  signal: AbortSignal,
  onProgress: (share: number) => void = () => {},
): Promise<RecordedRun> {
  const input = async (hash: string): Promise<Uint8Array> => {
    const bytes = routes.known?.get(hash) ?? (await getBytes(`${routes.inputs}/${hash}`));
    routes.read?.set(hash, bytes);
    return bytes;
  };
  const page = async (from: number): Promise<LoggedEvent[]> =>
    (await get<{ events: LoggedEvent[] }>(`${routes.run}/events?from=${from}`, signal)).events;
  let events = await page(0);
  const start = evolve(INITIAL_STATE, events[0]);
  const scene = await readScene(start, input);
  const texts = await Promise.all(
    (scene.setup?.programs ?? []).map(async ({ hash }) => new TextDecoder().decode(await input(hash))),
  );
  const compared = new ComparedRun(scene, start, texts);
  const { trace } = compared;
  const cloud = new Cloud(scene.machine);
  const maps: EventOf<'SurfaceMapped'>[] = [];
  const loop: LoopResults = { parts: [], corrections: [] };
  const commands: EventOf<'CommandGiven'>[] = [];
  let turnBegan = performance.now();
  while (events.length > 0) {
    for (const event of events) {
      compared.append(event);
      cloud.observe(event, trace.state);
      if (event.type === 'CommandGiven') commands.push(event);
      if (event.type === 'SurfaceMapped') maps.push(event);
      if (event.type === 'PartMeasured') loop.parts.push(event);
      if (event.type === 'CorrectionsApplied') loop.corrections.push(event);
      if (performance.now() - turnBegan < LONGEST_TURN) continue;
      await pause();
      turnBegan = performance.now();
    }
    onProgress(trace.end / (verdict.cycleTime || Infinity));
    events = await page(events[events.length - 1].version);
  }
  if (verdict.driven) texts[0] = transcriptOf(commands);
  const programs = texts.map((text, index) => new ProgramText(verdict.programs[index], text));
  return { verdict, scene, trace, compared, programs, cloud, maps, loop };
}
