import { round } from '@aircut/basics';
import { length, type Mesh } from '@aircut/geometry';

/** Neither turning a cloud nor a little of the table changes its size this much. The nearest units differ by 10. */
const MOST_RATIO = 4;

function diagonalOf(points: ArrayLike<number>): number {
  const spans = [0, 1, 2].map((axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (let at = axis; at < points.length; at += 3) {
      low = Math.min(low, points[at]);
      high = Math.max(high, points[at]);
    }
    return high - low;
  });
  return length(spans);
}

/** For a cloud that does not fit its model: a sentence with both sizes, if they suggest a wrong unit. */
export function sizeMismatch(cloud: Float64Array, { vertices }: Mesh): string[] {
  const [ofCloud, ofModel] = [cloud, vertices].map(diagonalOf);
  return Math.max(ofCloud / ofModel, ofModel / ofCloud) > MOST_RATIO
    ? [
        `The cloud is ${round(ofCloud, 2)} mm across and the model ${round(ofModel, 2)} mm, so one may be in another unit.`,
      ]
    : [];
}
