// Each kind of sketch against the Gaussian, and the memory of a very large Gaussian.
import { createSketch, type DenseMatrix, type ObliviousKind } from 'fisher-sketch';
import type { Suite, Table } from '../suite.js';
import { type Contender, race, timed } from '../timing.js';
import { normalMatrix, uniformSource } from '../workloads.js';

const kinds: ObliviousKind[] = [
  'gaussian',
  'rademacher',
  'srht',
  'fourier',
  'circulant',
  'toeplitz',
  'sparse-sign',
  'countsketch',
  'uniform',
];

async function compare(
  method: 'apply' | 'applyLeft',
  x: DenseMatrix,
  size: number,
): Promise<Table> {
  const dimension = method === 'apply' ? x.cols : x.rows;
  const squares = ({ data }: DenseMatrix): number => {
    let sum = 0;
    for (let at = 0; at < data.length; at++) sum += data[at] ** 2;
    return sum;
  };
  const expected = squares(x);
  const contender =
    (kind: ObliviousKind): Contender =>
    async () => {
      const { seconds, result } = await timed(() =>
        createSketch({ kind, dimension, size })[method](x),
      );
      if (Math.abs(squares(result) / expected - 1) < 0.2) return seconds;
      throw new Error(`The ${kind} sketch changed the norm of the data.`);
    };
  const times = await race(Object.fromEntries(kinds.map((kind) => [kind, contender(kind)])));
  const rows = kinds.map((kind) => ({
    kind,
    ms: 1000 * times[kind],
    'times the Gaussian': times.gaussian / times[kind],
  }));
  return { title: `${method} on ${x.rows}×${x.cols}, to size ${size}`, rows };
}

async function gaussianMemory(x: DenseMatrix, size: number): Promise<Table> {
  const before = process.memoryUsage.rss();
  let peak = before;
  const onProgress = (): void => {
    peak = Math.max(peak, process.memoryUsage.rss());
  };
  const sketch = createSketch({ kind: 'gaussian', dimension: x.cols, size });
  const { seconds } = await timed(() => sketch.apply(x, { onProgress }));
  const row = { seconds, 'MB beyond the input': (peak - before) / 1e6, 'at most': 200 };
  return { title: `A Gaussian sketch of ${x.cols}×${size}, on ${x.rows} rows`, rows: [row] };
}

export const suite: Suite = {
  slow: true,
  async run({ smoke, only = '' }) {
    const shrunk = (count: number): number => (smoke ? Math.ceil(count / 100) : count);
    const data = (rows: number, cols: number): DenseMatrix =>
      normalMatrix(rows, cols, uniformSource(1));
    const parts = {
      memory: () => gaussianMemory(data(16, shrunk(1_000_000)), shrunk(2000)),
      wide: () => compare('apply', data(256, shrunk(32_256)), shrunk(10_000)),
      tall: () => compare('applyLeft', data(shrunk(100_000), 500), shrunk(2000)),
    };
    const tables: Table[] = [];
    for (const [name, measure] of Object.entries(parts))
      if (name.includes(only)) tables.push(await measure());
    return tables;
  },
};
