import { MILLIMETRES } from '@aircut/machine';
import type { EventOf } from '@aircut/twin';
import type { Units } from '@aircut/verify';
import type { VNode } from 'preact';
import { brief, placeIn, signed, unitName, unitWord } from '../measure/figures.js';

type Measured = EventOf<'PartMeasured'>;

const [WIDTH, HEIGHT] = [320, 170];
const [LEFT, TOP, BOTTOM] = [40, 8, 20];

/** Each point's deviation on two parts, over its surface's tolerance band. */
export function DeviationChart({
  before,
  after,
  units,
}: {
  before: Measured;
  after: Measured | undefined;
  units: Units;
}): VNode {
  const { points } = before;
  const reach = [...points, ...(after?.points ?? [])].reduce(
    (most, { deviation, tolerance }) => Math.max(most, Math.abs(deviation), tolerance / 2),
    0,
  );
  const unit = MILLIMETRES[units ?? 'mm'];
  const tick = unit * Number((reach / unit).toPrecision(1));
  const y = (mm: number): number =>
    TOP + ((HEIGHT - TOP - BOTTOM) / 2) * (1 - mm / (1.08 * Math.max(reach, tick)));
  const names = [...new Set(points.map(({ surface }) => surface))];
  const step = (WIDTH - LEFT) / (points.length + names.length / 2);
  let edge = LEFT;
  const surfaces = names.map((name) => {
    const members = points.flatMap(({ surface }, at) => (surface === name ? [at] : []));
    const left = edge;
    edge += step * (members.length + 0.5);
    return { name, members, left, width: step * members.length, half: points[members[0]].tolerance / 2 };
  });
  const dot = (measured: Measured, at: number, x: number, kind: string): VNode => {
    const { deviation, tolerance, position } = measured.points[at];
    return (
      <circle
        class={`${kind} ${Math.abs(deviation) > tolerance / 2 ? 'outside' : ''}`}
        cx={x}
        cy={y(deviation)}
        r={Math.min(3.5, 1 + step / 4)}
      >
        <title>{`Part ${measured.part} at ${placeIn(position, units)}: ${signed(deviation, units)} ${unitName(units)}`}</title>
      </circle>
    );
  };
  return (
    <figure class="deviations">
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        role="img"
        aria-label="Deviations before and after, with the tolerance bands"
      >
        {surfaces.map(({ name, left, width, half }) => (
          <g>
            <rect class="band" x={left} width={width} y={y(half)} height={y(-half) - y(half)} />
            <text x={left + width / 2} y={HEIGHT - 5} text-anchor="middle">
              {`${name} ±${brief(half, units)}`.slice(0, Math.floor(width / 5))}
              <title>{`${name} ±${brief(half, units)}`}</title>
            </text>
          </g>
        ))}
        {[-1, -0.5, 0, 0.5, 1].map((share) => (
          <g>
            <line x1={LEFT} x2={WIDTH} y1={y(share * tick)} y2={y(share * tick)} />
            <text x={LEFT - 5} y={y(share * tick) + 3} text-anchor="end">
              {brief(share * tick, units)}
            </text>
          </g>
        ))}
        {surfaces.map(({ members, left }) =>
          members.map((at, place) => [
            dot(before, at, left + step * (place + 0.5), 'before'),
            after && dot(after, at, left + step * (place + 0.5), 'after'),
          ]),
        )}
      </svg>
      <figcaption class="quiet">
        ○ part {before.part}
        {after && `, ● part ${after.part}`}. In {unitWord(units)}; + is material left.
      </figcaption>
    </figure>
  );
}
