import type { Backend } from '../../backend/backend.js';
import type { Matrix } from '../../core/matrix.js';
import { philox } from '../../core/philox.js';
import { streams, unitNumber } from '../../core/random.js';
import { eachIndex, type Steps } from '../../core/steps.js';

const restarts = 12;

function squaredDistance(a: number[], b: number[]): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += (a[k] - b[k]) ** 2;
  return sum;
}

/** k-means++. The library's own blocks the event loop. The first draw takes the farthest points. */
function* seedCentres(
  points: number[][],
  count: number,
  seed: number,
  draw: number,
): Steps<number[][]> {
  const gaps = new Float64Array(points.length).fill(1e3);
  const words = new Uint32Array(4);
  const centres: number[][] = [];
  while (centres.length < count) {
    philox({ seed, stream: streams.centres, draw }, centres.length, words);
    let left = unitNumber(words[0], words[1]) * gaps.reduce((sum, gap) => sum + gap);
    const drawn =
      draw === 0
        ? gaps.indexOf(gaps.reduce((a, b) => Math.max(a, b)))
        : gaps.findIndex((gap) => (left -= gap) < 0);
    const centre = points[Math.max(0, drawn)];
    centres.push(centre);
    yield* eachIndex(
      points.length,
      4 * count,
      (i) => (gaps[i] = Math.min(gaps[i], squaredDistance(points[i], centre))),
    );
  }
  return centres;
}

/** The best of several runs, as a cluster number for each row. */
export async function kMeans(
  backend: Backend,
  { rows, cols, data }: Matrix,
  count: number,
  seed: number,
): Promise<Int32Array> {
  const { kmeansGenerator } = await import('ml-kmeans');
  const points: number[][] = [];
  await backend.forEach(rows, 16 * cols, (i) =>
    points.push(Array.from(data.subarray(i * cols, (i + 1) * cols))),
  );
  let best = { cost: Infinity, labels: new Int32Array(rows) };
  for (let draw = 0; draw < restarts; draw++) {
    const initialization = await backend.perform(seedCentres(points, count, seed, draw));
    for (const { clusters, centroids } of kmeansGenerator(points, count, { initialization })) {
      const cost = points.reduce(
        (sum, point, i) => sum + squaredDistance(point, centroids[clusters[i]]),
        0,
      );
      if (cost < best.cost * (1 - 1e-9)) best = { cost, labels: Int32Array.from(clusters) };
      await backend.breathe();
    }
    backend.progress.advance((draw + 1) / restarts);
  }
  return best.labels;
}
