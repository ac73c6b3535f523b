// Refits the planner's rates for the engine in use, in the units that lib/solve/costs.ts gives them.
// FISHER_SKETCH_BACKEND and FISHER_SKETCH_ISA choose another engine.
import { configure } from 'fisher-sketch';
import { multiply } from '../../dist/backend/algebra.js';
import { Backend } from '../../dist/backend/backend.js';
import type { Rates } from '../../dist/backend/rates.js';
import { DenseOperator } from '../../dist/operator/dense.js';
import { SparseOperator } from '../../dist/operator/sparse.js';
import { work } from '../../dist/solve/cost-constants.js';
import type { Suite } from '../suite.js';
import { timed } from '../timing.js';
import { denseWorkload, normalMatrix, sparseWorkload, uniformSource } from '../workloads.js';

const centred = { center: true, standardize: false };
// Large enough to leave the caches, and with so many sides that multiplying outlasts reading.
const [rows, cols, sides] = [600, 20_000, 12];

async function quickest(run: () => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  while (times.length < 4) times.push((await timed(run)).seconds);
  return Math.min(...times);
}

async function measureRates(backend: Backend): Promise<Rates> {
  const { X } = await denseWorkload(rows, cols, 5);
  const open = (): DenseOperator => new DenseOperator(backend, X, centred);
  const dense = open();
  const text = await SparseOperator.open(backend, sparseWorkload(8000, 50_000, 5).X, centred);
  // So few columns keep their Gram matrix small beside the pairs that are summed into it.
  const rare = await SparseOperator.open(backend, sparseWorkload(8000, 1500, 5).X, centred);
  const block = (height: number, width = sides): ReturnType<typeof normalMatrix> =>
    normalMatrix(height, width, uniformSource(1));
  const [p, textP, tall, square] = [block(rows), block(text.rows), block(4000, 40), block(40, 40)];
  const signs = { seed: 0, stream: 0, draw: 0 };

  const read = await quickest(() => open().statistics());
  const gram = await quickest(() => dense.rowGram());
  const rough = await quickest(() => dense.storage.roughRowGram({ size: cols, bits: 16, signs }));
  const sweep = await quickest(() => dense.sweep(p));
  const sparseSweep = await quickest(() => text.sweep(textP));
  const sparseGram = await quickest(() => rare.columnGram());
  const product = await quickest(() => multiply(backend, tall, square));
  const { stored } = rare.storage;
  return {
    gram: (rows ** 2 * cols) / 2 / (gram - read),
    roughGram: (rows ** 2 * cols) / 2 / (rough - read),
    thin: (2 * rows * cols * sides) / (sweep - read / 2),
    blas: (tall.data.length * square.cols) / product,
    sparse: (2 * text.storage.stored * (sides + work.sidesPerEntry)) / sparseSweep,
    scalar: (stored ** 2 / rare.rows + (work.productsPerIndexing * stored) / 2) / sparseGram,
    stream: X.data.byteLength / read,
  };
}

export const suite: Suite = {
  internal: true,
  async run() {
    const backend = new Backend();
    const { name, instructionSet, rates, threads } = backend.info();
    configure({ threads: 1 });
    const measured = await measureRates(backend).finally(() => {
      configure({ threads });
    });
    const kinds = Object.keys(rates) as (keyof Rates)[];
    const entries = kinds.map((kind) => `${kind}: ${(measured[kind] / 1e9).toPrecision(2)}e9`);
    console.log(
      `For lib/backend/rates.ts: ${instructionSet ?? name}: { ${entries.join(', ')} },\n`,
    );
    const table = kinds.map((kind) => ({
      rate: kind,
      'assumed (G/s)': rates[kind] / 1e9,
      'measured (G/s)': measured[kind] / 1e9,
    }));
    return [{ title: "The planner's rates, on one thread", rows: table }];
  },
};
