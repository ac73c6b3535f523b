// Rows that come and go, against fitting them all again.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  type Accumulator,
  createAccumulator,
  fitRfda,
  loadModel,
  openMatrix,
  relativeError,
  type RfdaModel,
  saveModel,
} from 'fisher-sketch';
import { trainingLabels } from '../../dist/core/encode-labels.js';
import { type DenseData, rowRange } from '../../dist/core/matrix.js';
import { finish } from '../../dist/core/steps.js';
import { inChild } from '../in-child.js';
import { npyBytes } from '../npy.js';
import type { Row, Suite } from '../suite.js';
import { race, timed, timing } from '../timing.js';
import { denseWorkload, type Workload } from '../workloads.js';

type Shape = [rows: number, cols: number, classes: number];

const blockRows = 1000;
// Many short calls feel a virtual machine's noise more than one long one does.
const rounds = 15;
const embeddings: Shape = [50_000, 384, 10];
const shapes: Shape[] = [
  embeddings,
  [50_000, 384, 150],
  [50_000, 200, 10],
  [200_000, 64, 10],
  [20_000, 1024, 10],
];

const secondsOf = (work: () => unknown): Promise<number> => timing(work)();

async function addInBlocks(rows: Accumulator, { X, y }: Workload<DenseData>): Promise<Accumulator> {
  for (let top = 0; top < X.rows; top += blockRows) {
    const end = Math.min(X.rows, top + blockRows);
    await rows.add(rowRange(X, top, end), y.subarray(top, end));
  }
  return rows;
}

async function againstRefit([n, d, c]: Shape): Promise<Row> {
  const { X, y } = await denseWorkload(n, d, c);
  const exact = await fitRfda(X, y, { solver: 'exact' });
  const checked = async (fit: () => Promise<RfdaModel>): Promise<number> => {
    const { seconds, result } = await timed(fit);
    if (relativeError(result.projection, exact.projection) < 1e-6) return seconds;
    throw new Error('The model is not that of the exact solver.');
  };
  const [rows, first] = [await addInBlocks(createAccumulator(), { X, y }), rowRange(X, 0, 1)];
  const { refit, blocks, oneRow } = await race(
    {
      refit: () => checked(() => fitRfda(X, y)),
      blocks: () => checked(async () => (await addInBlocks(createAccumulator(), { X, y })).fit()),
      async oneRow() {
        await rows.remove(first, [y[0]]);
        return checked(() => rows.add(first, [y[0]]).then(() => rows.fit()));
      },
    },
    rounds,
  );
  return {
    workload: `${n.toLocaleString('en-US')}×${d}, ${c}`,
    'fitRfda (ms)': 1000 * refit,
    'in blocks (ms)': 1000 * blocks,
    'speed-up': refit / blocks,
    target: 0.8,
    'one more row (ms)': 1000 * oneRow,
    'times as fast as fitRfda': refit / oneRow,
  };
}

/** For a fresh process. The same 50,000 rows go in 200 times. */
export async function tenMillionRows(): Promise<Row[]> {
  const [data, rows] = [await denseWorkload(...embeddings), createAccumulator()];
  const table: Row[] = [];
  let [seconds, peak] = [0, 0];
  while (rows.count < 1e7) {
    seconds += await secondsOf(() => addInBlocks(rows, data));
    peak = Math.max(peak, process.memoryUsage.rss());
    if ([1e6, 5e6, 1e7].includes(rows.count))
      table.push({
        rows: rows.count,
        seconds,
        'peak memory, with 154 MB of data (MB)': peak / 1e6,
      });
  }
  return table;
}

/** What a worker and the submitter do in a fit by rows, without the queue. */
async function shardCosts(folder: string): Promise<Row[]> {
  const { X, y } = await denseWorkload(500_000, 384, 10);
  const [shard, result] = ['x.npy', 'rows.model'].map((name) => join(folder, name));
  await writeFile(shard, npyBytes(X));
  const all = createAccumulator();
  const times = await race({
    'a worker gathers and saves 500,000 rows of 384 doubles': () =>
      secondsOf(async () => {
        const rows = createAccumulator();
        await rows.add(await openMatrix(shard), y);
        await saveModel(rows, result);
      }),
    'the submitter checks their labels': () => secondsOf(() => finish(trainingLabels(y, y.length))),
    'it reads and merges the result': () =>
      secondsOf(async () => all.merge((await loadModel(result)) as Accumulator)),
    'it fits the model': () => secondsOf(() => all.fit()),
  });
  return Object.entries(times).map(([step, seconds], k) => ({
    step,
    ms: 1000 * seconds,
    'MB written': k === 0 ? statSync(result).size / 1e6 : '',
  }));
}

export const suite: Suite = {
  slow: true,
  async run({ shape }) {
    const rows: Row[] = [];
    for (const each of shape ? [shape] : shapes) rows.push(await againstRefit(each));
    const speeds = {
      title: 'Adding in blocks of 1,000 rows, and adding one row; each with its fit',
      rows,
      highlights: [
        {
          what: 'Adding blocks of 1,000 rows and fitting, against `fitRfda`: 64 to 1,024 columns',
          column: 'speed-up',
          unit: '×',
          atLeast: 0.8,
        },
        {
          what: 'One more row of 384 and a new model, against a refit of 50,000',
          column: 'times as fast as fitRfda',
          unit: '×',
          rows: rows.slice(0, 1),
          atLeast: 10,
        },
      ],
    };
    if (shape) return [speeds];
    const folder = mkdtempSync(join(tmpdir(), 'fisher-bench-'));
    try {
      const [long, steps] = [
        inChild(import.meta.url, 'tenMillionRows') as Row[],
        await shardCosts(folder),
      ];
      return [
        speeds,
        {
          title: 'Ten million rows of 384, in such blocks',
          rows: long,
        },
        {
          title: 'The steps of a fit by rows, from the page cache',
          rows: steps,
          highlights: [
            {
              what: 'A worker gathers a file of 500,000 rows of 384 doubles',
              column: 'ms',
              unit: ' ms',
              rows: steps.slice(0, 1),
            },
            {
              what: 'The submitter checks their labels, merges the result or fits',
              column: 'ms',
              unit: ' ms',
              rows: steps.slice(1),
            },
          ],
        },
      ];
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
};
