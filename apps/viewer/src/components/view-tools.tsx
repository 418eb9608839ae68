import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { useKeys } from '../data/hooks.js';
import { VIEWS, type ViewName } from '../scene/camera-rig.js';
import type { Pick } from '../scene/pick.js';
import type { PickRequest } from '../scene/picker.js';
import type { SceneView } from '../scene/scene-view.js';
import type { Session } from '../session.js';
import { MeasureCard, withPick, type Measuring } from './measure-card.js';
import { SectionCard } from './section-card.js';
import { ViewMenu } from './view-menu.js';

const ORBITS: Record<string, [number, number, number]> = {
  a: [-0.15, 0, 1],
  d: [0.15, 0, 1],
  w: [0, 0.1, 1],
  s: [0, -0.1, 1],
  z: [0, 0, 0.8],
  x: [0, 0, 1.25],
};
/** As shares of the view's height. */
const PANS: Record<string, [number, number]> = { A: [-0.02, 0], D: [0.02, 0], W: [0, 0.02], S: [0, -0.02] };

interface Props {
  view: SceneView;
  session: Session;
  /** The page's own use for a click, which comes before measuring. */
  request: PickRequest | undefined;
}

/** The controls over the 3D view, and their keys. */
export function ViewTools({ view, session, request }: Props): VNode {
  const [measuring, setMeasuring] = useState<Measuring>();
  const cut = view.section.value;
  const isMeasuring = measuring !== undefined && request === undefined;
  // The work may have moved from under the picks.
  useLayoutEffect(() => setMeasuring((now) => now && { ...now, picks: [] }), [session]);
  useLayoutEffect(() => {
    const measure = (pick: Pick): void => setMeasuring((now) => now && withPick(now, pick, session));
    const showCut = (pick: Pick): void => void view.showCut(pick);
    view.picker.request.value =
      request ??
      (isMeasuring
        ? { onPick: measure, isMarked: true }
        : session.isLive
          ? undefined
          : { onPick: showCut, isMarked: false });
  }, [request, isMeasuring, session]);
  useLayoutEffect(() => {
    if (request !== undefined) view.keepWorkInSight();
  }, [request]);

  const toggleMeasuring = (): void =>
    setMeasuring(measuring ? undefined : { quantity: 'distance', picks: [] });
  const endSection = (): void => void (view.section.value = undefined);
  const names = Object.keys(VIEWS) as ViewName[];
  useKeys({
    ...Object.fromEntries(names.map((name, index) => [index + 1, () => view.rig.look(name)])),
    ...Object.fromEntries(
      Object.entries(ORBITS).map(([key, orbit]) => [key, () => view.rig.orbit(...orbit)]),
    ),
    ...Object.fromEntries(Object.entries(PANS).map(([key, pan]) => [key, () => view.rig.pan(...pan)])),
    f: () => view.fitWork(),
    m: () => view.fitMachine(),
    k: () => (cut ? endSection() : view.sectionAcross()),
    l: () => {
      toggleMeasuring();
      view.picker.focus();
    },
    ...(!request && (isMeasuring || cut) && { Escape: isMeasuring ? toggleMeasuring : endSection }),
  });
  return (
    <>
      <div class="view-tools">
        <div class="segmented" role="group" aria-label="Standard views">
          {names.map((name) => (
            <button type="button" onClick={() => view.rig.look(name)}>
              {name}
            </button>
          ))}
        </div>
        <div class="segmented" role="group" aria-label="Fit">
          <button type="button" onClick={() => view.fitWork()}>
            Fit work
          </button>
          <button type="button" onClick={() => view.fitMachine()}>
            Fit machine
          </button>
        </div>
        <div class="segmented" role="group" aria-label="Look closely">
          <button
            type="button"
            aria-pressed={cut !== undefined}
            onClick={() => (cut ? endSection() : view.sectionAcross())}
          >
            Section
          </button>
          <button
            type="button"
            aria-pressed={isMeasuring}
            disabled={request !== undefined}
            onClick={toggleMeasuring}
          >
            Measure
          </button>
        </div>
        <ViewMenu view={view} session={session} />
      </div>
      <div class="view-cards">
        {isMeasuring && (
          <MeasureCard view={view} session={session} measuring={measuring} onChange={setMeasuring} />
        )}
        {cut && <SectionCard view={view} session={session} cut={cut} />}
      </div>
    </>
  );
}
