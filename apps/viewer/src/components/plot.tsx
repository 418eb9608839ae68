import { effect } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import { formatInstant } from '../format.js';
import type { Session } from '../session.js';
import { theme, themeColour } from '../theme.js';

export type Range = readonly [number, number];

interface PlotLine {
  readonly label: string;
  /** A colour of the style sheet. */
  readonly colour: string;
  readonly dash?: number[];
  /** Read against a second scale, on the right. */
  readonly isAngle?: boolean;
}

const DASHES = [undefined, [7, 2], [2, 2], [9, 2, 2, 2], [4, 4], [1, 3]];

/** One of up to six lines of a plot, which differ in their dashes as well as their colours. */
export const seriesLine = (label: string, at: number): PlotLine => ({
  label,
  colour: `series-${at}`,
  dash: DASHES[at],
});

interface Props {
  session: Session;
  title: string;
  lines: readonly PlotLine[];
  data: uPlot.AlignedData;
  range: Range;
  fromZero?: boolean;
  /** With no range, zooms out. */
  onZoom?: (range?: Range) => void;
}

function optionsFor({ lines, fromZero, onZoom }: Props, host: HTMLElement): uPlot.Options {
  const axis = {
    stroke: themeColour('quiet'),
    font: `10px ${themeColour('sans')}`,
    grid: { stroke: themeColour('rule'), width: 1 },
    ticks: { show: false },
    gap: 3,
  };
  const zoom = (plot: uPlot): void => {
    const { left, width } = plot.select;
    if (width > 4) onZoom?.([plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x')]);
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  };
  return {
    width: host.clientWidth,
    height: host.clientHeight,
    padding: [6, 10, 0, 0],
    legend: { show: false },
    cursor: {
      show: onZoom !== undefined,
      y: false,
      points: { show: false },
      drag: { setScale: false },
      bind: { dblclick: () => null },
    },
    scales: { x: { time: false }, y: fromZero ? { range: (_, __, high) => [0, 1.08 * (high || 1)] } : {} },
    axes: [
      {
        ...axis,
        size: 18,
        space: 56,
        incrs: [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 36_000, 360_000],
        values: (_, times) => times.map((time) => (time < 0 ? '' : formatInstant(time).replace(/\.0$/, ''))),
      },
      { ...axis, size: 42, space: 22, values: (_, values) => values.map(String) },
      {
        ...axis,
        scale: 'angle',
        side: 1,
        show: lines.some(({ isAngle }) => isAngle),
        grid: { show: false },
        size: 38,
        space: 22,
        values: (_, values) => values.map((value) => `${value}°`),
      },
    ],
    series: [
      {},
      ...lines.map(({ colour, dash, isAngle }) => ({
        scale: isAngle ? 'angle' : 'y',
        stroke: themeColour(colour),
        dash,
        width: 1.25,
        points: { show: false },
      })),
    ],
    hooks: { setSelect: [zoom] },
  };
}

/** Click to go to a time, drag to zoom, and double-click to zoom out. */
export function Plot(props: Props): VNode {
  const { session, title, lines, data, range, onZoom } = props;
  const host = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const playhead = useRef(Object.assign(document.createElement('div'), { className: 'playhead' })).current;

  useEffect(() => {
    const element = host.current as HTMLElement;
    const made = (plot.current = new uPlot(optionsFor(props, element), data, element));
    made.over.append(playhead);
    if (onZoom !== undefined) {
      made.over.onclick = () => session.seek(made.posToVal(made.cursor.left ?? 0, 'x'));
      made.over.ondblclick = () => onZoom();
    }
    const observer = new ResizeObserver(() =>
      made.setSize({ width: element.clientWidth, height: element.clientHeight }),
    );
    observer.observe(element);
    return () => (observer.disconnect(), made.destroy());
  }, [session, theme.value]);

  useEffect(() => {
    plot.current?.setData(data, false);
    plot.current?.setScale('x', { min: range[0], max: range[1] });
    return effect(() => {
      const share = (session.time.value - range[0]) / (range[1] - range[0]);
      playhead.hidden = session.isLive || !(share >= 0 && share <= 1);
      playhead.style.left = `${100 * share}%`;
    });
  }, [data, theme.value]);

  return (
    <figure class="plot">
      <figcaption>
        {title}
        {lines.length > 1 &&
          lines.map(({ label, colour, dash }) => (
            <span class="key">
              <svg width="16" height="4" aria-hidden="true">
                <path
                  d="M0 2h16"
                  style={{ stroke: `var(--${colour})` }}
                  stroke-width="2"
                  stroke-dasharray={dash?.join(' ')}
                />
              </svg>
              {label}
            </span>
          ))}
      </figcaption>
      <div ref={host} />
    </figure>
  );
}
