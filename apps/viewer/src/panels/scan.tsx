import { capitalised } from '@aircut/basics';
import { meshArea } from '@aircut/geometry';
import { placedMesh, standingPart } from '@aircut/scene';
import { scanPercent } from '@aircut/simulation';
import type { Verdict } from '@aircut/workflows';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { areaIn, brief, unitName } from '../measure/figures.js';
import { gapsOf } from '../scan/gaps.js';
import { MapFigures } from '../scan/map-figures.js';
import { CLOUD_COLOUR } from '../scene/layers/scan.js';
import type { ScanShown, Session } from '../session.js';
import { Legend } from './legend.js';
import { Panel } from './panel.js';

/** What the laser missed, by cause. Stock changes as it is cut, so only a part that stands alone has an area. */
function Gaps({
  session: { scene },
  scan,
}: {
  session: Session;
  scan: NonNullable<Verdict['scan']>;
}): VNode | null {
  const area = useMemo(() => {
    const part = scene.setup && standingPart(scene.setup);
    return part && meshArea(placedMesh(scene, part));
  }, [scene]);
  const gaps = gapsOf(scan);
  if (gaps.length === 0) return null;
  return (
    <dl class="facts gaps">
      {gaps.map(({ cause, share }) => [
        <dt>Gap: {cause}</dt>,
        <dd>
          {area !== undefined && `${areaIn(area * share, scene.setup?.units)}, `}
          {scanPercent(share)}
        </dd>,
      ])}
    </dl>
  );
}

export function ScanPanel({ session, scan }: { session: Session; scan?: Verdict['scan'] }): VNode | null {
  const { cloud, maps, scanShown } = session;
  void session.revision.value;
  if (cloud.seen === 0 && maps.length === 0) return null;
  const map = session.map.value;
  const units = session.scene.setup?.units;
  const choices = maps.map(({ name }, at): [ScanShown, string] => {
    const before = maps.slice(0, at).filter((other) => other.name === name).length;
    return [
      at,
      `${capitalised(name)}${before > 0 ? ` ${before + 1}` : ''}${session.isLive ? ', as the job expects it' : ''}`,
    ];
  });
  if (cloud.seen > 0 || session.isLive) choices.unshift(['cloud', 'Point cloud']);
  const live = session.liveScan.value;
  const figures = scan ?? live;
  if (live?.map !== undefined) choices.splice(1, 0, ['covered', 'Coverage so far']);
  choices.push(['nothing', 'Nothing']);
  const drawn = cloud.count < cloud.seen ? `, ${cloud.count.toLocaleString('en')} drawn` : '';
  const cloudKey = [{ label: `${cloud.seen.toLocaleString('en')} points${drawn}`, colour: CLOUD_COLOUR }];
  return (
    <Panel
      title="Scan"
      note={map?.limit === undefined ? undefined : `limit ${brief(map.limit, units)} ${unitName(units)}`}
    >
      {map && <MapFigures figures={map.figures} coverage={map.coverage} units={units} />}
      {figures?.coverage !== undefined && (
        <dl class="facts">
          {(['coverage', 'overlap', 'poor'] as const).map((figure, at) => [
            <dt>{['Seen, by area', 'Seen more than once', 'Seen poorly'][at]}</dt>,
            <dd>{scanPercent(figures[figure] ?? 0)}</dd>,
          ])}
        </dl>
      )}
      {scan && <Gaps session={session} scan={scan} />}
      <div role="radiogroup" aria-label="Shown on the work">
        {choices.map(([choice, label]) => (
          <label class="deviation">
            <input
              type="radio"
              name="scan"
              checked={scanShown.value === choice}
              onChange={() => (scanShown.value = choice)}
            />
            {label}
          </label>
        ))}
      </div>
      <Legend name="Legend" entries={scanShown.value === 'cloud' ? cloudKey : (map?.entries ?? [])} />
    </Panel>
  );
}
