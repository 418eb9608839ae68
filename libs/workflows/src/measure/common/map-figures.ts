import { round } from '@aircut/basics';

/** The least, greatest and RMS of the values that were measured, if any were. Each counts for its area, if given. */
export function figuresOf(
  values: ArrayLike<number>,
  areas?: ArrayLike<number>,
): { min: number; max: number; rms: number } | undefined {
  let [min, max, squares, area] = [Infinity, -Infinity, 0, 0];
  for (let at = 0; at < values.length; at++) {
    const [value, size] = [values[at], areas?.[at] ?? 1];
    if (Number.isNaN(value)) continue;
    [min, max] = [Math.min(min, value), Math.max(max, value)];
    squares += value * value * size;
    area += size;
  }
  if (area === 0) return undefined;
  return { min: round(min, 5), max: round(max, 5), rms: round(Math.sqrt(squares / area), 5) };
}
