import type { SensorLog } from '@aircut/compare';
import { MILLIMETRES } from '@aircut/machine';
import { removalRates, seriesOf } from '@aircut/playback';
import { useComputed } from '@preact/signals';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type uPlot from 'uplot';
import { pause } from '../data/api.js';
import { useLoad } from '../data/hooks.js';
import type { Session } from '../session.js';
import { LoadPlot } from './load-plot.js';
import { Plot, seriesLine, type Range } from './plot.js';
import { SensorPlots } from './sensor-plots.js';

const LIVE_SECONDS = 30;
/** How a job's units show each quantity: the mm in a length, the cm3 in a volume, and the mm of clearance that are plotted. */
const SCALES = {
  mm: { unit: 'mm', length: 1, volumeUnit: 'cm³', volume: 1, farthest: 50 },
  inch: { unit: 'in', length: MILLIMETRES.inch, volumeUnit: 'in³', volume: 2.54 ** 3, farthest: 50.8 },
};

const scalesOf = ({ scene }: Session): typeof SCALES.mm => SCALES[scene.setup?.units ?? 'mm'];
const divided = (values: readonly (number | null)[], by: number): (number | null)[] =>
  values.map((value) => (value === null || Number.isNaN(value) ? null : value / by));

/** Sampled, with the findings' own instants put in, since samples alone would miss a brief strike. */
async function clearanceOver(
  session: Session,
  [from, to]: Range,
  stop: AbortSignal,
): Promise<uPlot.AlignedData> {
  const { trace, gauge, findings, isLive } = session;
  const { length, farthest } = scalesOf(session);
  const count = isLive ? 120 : 700;
  const points = findings.value
    .filter(({ bodies, time }) => bodies && time >= from && time <= to)
    .map(({ time, distance = 0 }) => [time, distance]);
  let restAt = performance.now() + 8;
  for (let step = 0; step <= count && !stop.aborted; step++) {
    const frame = trace.frameAt(from + ((to - from) * step) / count);
    points.push([frame.time, frame.pose.some(Number.isNaN) ? NaN : gauge.least(frame, farthest)]);
    if (performance.now() < restAt) continue;
    await pause();
    restAt = performance.now() + 8;
  }
  points.sort((a, b) => a[0] - b[0]);
  return [
    points.map(([time]) => time),
    divided(
      points.map(([, gap]) => gap),
      length,
    ),
  ];
}

export function Plots({ session, sensors }: { session: Session; sensors: SensorLog }): VNode {
  const { trace, isLive } = session;
  const { unit, length, volumeUnit, volume, farthest } = scalesOf(session);
  const [zoomed, setZoomed] = useState<Range>();
  // A live plot moves on twice a second, not with every event.
  const end = useComputed(
    () => (void session.revision.value, isLive ? Math.floor(trace.end * 2) / 2 : trace.end),
  ).value;
  const range: Range = zoomed ?? (isLive ? [end - LIVE_SECONDS, end] : [0, end || 1]);
  const covered: Range = [Math.min(range[1], Math.max(range[0], trace.start)), range[1]];
  const { machine } = session.scene;
  const joints = machine.programJoints.filter((joint) => joint >= 0);
  const [positions, feed] = useMemo((): uPlot.AlignedData[] => {
    const series = seriesOf(trace, ...covered, isLive ? 120 : 400);
    return [
      [
        series.times,
        ...joints.map((joint) => divided(series.axes[joint], machine.joints[joint].isRotary ? 1 : length)),
      ],
      [series.times, divided(series.feed, length)],
    ];
  }, [session, String(range)]);
  const clearance = useLoad(String(range), (stop) => clearanceOver(session, covered, stop)).value;
  const removal = useMemo((): uPlot.AlignedData => {
    const [times, rates] = removalRates(trace, ...covered, 200);
    return [times, divided(rates, volume)];
  }, [session, String(range)]);
  const nothing = useMemo((): uPlot.AlignedData => [[], []], []);

  const shared = { session, range, onZoom: isLive ? undefined : setZoomed };
  const axisLines = joints.map((joint, index) => ({
    ...seriesLine(machine.axes[joint], index),
    isAngle: machine.joints[joint].isRotary,
  }));
  const isSensorLog = useMemo(
    () =>
      !isLive &&
      sensors.channels.size > 0 &&
      trace.samples.poses.subarray(0, trace.count * machine.axes.length).every(Number.isNaN),
    [session],
  );
  if (isSensorLog)
    return (
      <div class="plots">
        <SensorPlots {...shared} sensors={sensors} />
      </div>
    );
  const hasLaser = Object.values(session.scene.setup?.tools ?? {}).some(({ sensor }) => sensor);
  return (
    <div class="plots">
      <Plot {...shared} title={`Position, ${unit}`} lines={axisLines} data={positions} />
      <Plot
        {...shared}
        title={`Feed at the ${hasLaser ? 'laser line or tip' : 'tip'}, ${unit}/min`}
        lines={[{ label: 'Feed', colour: 'feeds' }]}
        data={feed}
        fromZero
      />
      <Plot
        {...shared}
        title={`Clearance, up to ${farthest / length} ${unit}`}
        lines={[{ label: 'Clearance', colour: 'series-1' }]}
        data={clearance ?? nothing}
        fromZero
      />
      <LoadPlot {...shared} covered={covered} />
      <SensorPlots {...shared} sensors={sensors} />
      {trace.removed.size > 0 && (
        <Plot
          {...shared}
          title={`Removal, ${volumeUnit}/min`}
          lines={[{ label: 'Removal', colour: 'series-2' }]}
          data={removal}
          fromZero
        />
      )}
    </div>
  );
}
