import { TOOL_BODIES, toolLength, toolOutlines, toolSolids, type Tool } from '@aircut/machine';
import type { VNode } from 'preact';

/** How much of the holder is drawn, as a share of the stickout, so that a small cutter can still be seen. */
const OF_HOLDER = 0.6;

/** A tool from the side, to scale. */
export function ToolDrawing({ tool, label }: { tool: Tool; label: string }): VNode {
  const solids = toolSolids(tool, tool.diameter / 500);
  const bodies = TOOL_BODIES.flatMap((body) => solids[body].map(() => body));
  const height = Math.min(toolLength(tool), tool.stickout * (1 + OF_HOLDER));
  const outlines = toolOutlines(tool);
  const half = Math.max(
    ...outlines.flatMap((points) => (points[0].height < height ? points.map(({ radius }) => radius) : [])),
  );
  const mirrored = (points: (typeof outlines)[number]): string =>
    [
      ...points.map((point) => [point.radius, point.height]),
      ...points.toReversed().map((point) => [-point.radius, point.height]),
    ]
      .map(([x, z]) => `${x},${height - Math.min(z, height)}`)
      .join(' ');
  return (
    <svg
      class="tool-drawing"
      role="img"
      aria-label={label}
      viewBox={`${-half} 0 ${2 * half} ${height}`}
      preserveAspectRatio="xMidYMin meet"
    >
      {outlines.map(
        (points, at) => points[0].height < height && <polygon class={bodies[at]} points={mirrored(points)} />,
      )}
    </svg>
  );
}
