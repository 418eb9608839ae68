import { lengthInUnits } from '@aircut/verify';
import type { Advice } from '@aircut/workflows';
import type { VNode } from 'preact';
import { applyAdvice } from '../server-aids.js';

export function AdviceTable({ advice: { tools, placement, notes, jobUnits } }: { advice: Advice }): VNode {
  const figure = (mm: number): number => lengthInUnits(mm, jobUnits);
  const cell = (id: string, key: 'stickout' | 'flute', now: number, least: number | null): VNode => (
    <td>
      {least === null ? 'none' : figure(least)}{' '}
      {least !== null && least > now + 0.1 && (
        <button
          type="button"
          aria-label={`Lengthen the ${key} of tool ${id}`}
          onClick={() => applyAdvice(id, key, least)}
        >
          Lengthen
        </button>
      )}
    </td>
  );
  const ranges = (['x', 'y', 'z'] as const).map(
    (axis) => `${axis.toUpperCase()} ${placement?.[axis]?.map(figure).join(' to ') ?? 'nowhere'}`,
  );
  return (
    <>
      <table class="advice" aria-label="Advice">
        <thead>
          <tr>
            {['Tool', 'Shortest stickout', 'Shortest flute'].map((title) => (
              <th scope="col">{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {tools.map(({ id, stickout, flute, shortestStickout, shortestFlute }) => (
            <tr>
              <th scope="row">{id}</th>
              {cell(id, 'stickout', stickout, shortestStickout)}
              {cell(id, 'flute', flute, shortestFlute)}
            </tr>
          ))}
        </tbody>
      </table>
      {placement !== null && <p>{`${placement.offset} may be at ${ranges.join(', ')}.`}</p>}
      {notes.map((note) => (
        <p class="quiet">{note}</p>
      ))}
    </>
  );
}
