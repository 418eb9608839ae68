import { lastAtMost } from '@aircut/basics';
import type { Channel, SensorLog } from '@aircut/compare';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type uPlot from 'uplot';
import type { Session } from '../session.js';
import { Plot, seriesLine, type Range } from './plot.js';

const BINS = 300;
/** More would not be readable in a row of plots. */
const [MOST_SENSORS, MOST_LINES] = [3, 6];

interface Props {
  session: Session;
  range: Range;
  onZoom?: (range?: Range) => void;
}

/** The least and the greatest in each stretch of time, so that no spike is lost. A stretch with no reading is bridged. */
function readingsOver(channels: readonly Channel[], [from, to]: Range): uPlot.AlignedData {
  const span = (to - from) / BINS;
  const starts = Array.from({ length: BINS }, (_, bin) => from + bin * span);
  const extremes = ({ times, values }: Channel, start: number): (number | undefined)[] => {
    const within = values.slice(lastAtMost(times, start) + 1, lastAtMost(times, start + span) + 1);
    if (within.length === 0) return [undefined, undefined];
    const [low, high] = [Math.min, Math.max].map((pick) => within.reduce((a, b) => pick(a, b)));
    return within[0] > within[within.length - 1] ? [high, low] : [low, high];
  };
  return [
    starts.flatMap((start) => [start, start + span / 2]),
    ...channels.map((channel) => starts.flatMap((start) => extremes(channel, start))),
  ];
}

function SensorPlot({ channels, ...shared }: Props & { channels: readonly Channel[] }): VNode {
  const [{ sensor }] = channels;
  const rates = channels.filter(({ name }) => sensor === 'imu' && /^g[xyz]$/.test(name));
  const shown = rates.length > 0 ? rates : channels.slice(0, MOST_LINES);
  const data = useMemo(() => readingsOver(shown, shared.range), [shown.length, String(shared.range)]);
  return (
    <Plot
      key={shown.length}
      {...shared}
      title={rates.length > 0 ? 'Gyroscope, °/s' : shown.length > 1 ? sensor : `${sensor}, ${shown[0].name}`}
      lines={shown.map(({ name }, at) => seriesLine(name, at))}
      data={data}
    />
  );
}

/** A plot for each sensor that gave readings. Of a motion sensor, it shows the gyroscope. */
export function SensorPlots({ sensors, ...shared }: Props & { sensors: SensorLog }): VNode {
  const channels = [...sensors.channels.values()];
  const names = [...new Set(channels.map(({ sensor }) => sensor))].slice(0, MOST_SENSORS);
  return (
    <>
      {names.map((name) => (
        <SensorPlot key={name} {...shared} channels={channels.filter(({ sensor }) => sensor === name)} />
      ))}
    </>
  );
}
