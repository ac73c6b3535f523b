// Dense data whose rows count unequally. A is X less its weighted means, with each row multiplied by the
// root of its weight, so that AᵀA is what copies of the rows would give.
import { scaleRows } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { addToRows, mirror } from '../backend/kernels/elementwise.js';
import { centerWeighedGram, scaleGram, weighRows } from '../backend/weighted-algebra.js';
import type { Matrix } from '../core/matrix.js';
import type { RowWeights } from '../core/weights.js';
import type { SketchSpec } from '../sketch/spec.js';
import type { DenseOperator } from './dense.js';
import type { ExternalOperator } from './external.js';
import { type DataOperator, type DenseStorage, keepCentered, type RowReader } from './operator.js';
import { type Panel, type Paneled, runOnPanels } from './panels.js';
import { type ColumnStatistics, weighedStatistics } from './statistics.js';
import { denseMoments } from './weighted-moments.js';

type Base = DenseOperator | ExternalOperator;

export class WeightedOperator implements DataOperator {
  readonly backend: Backend;
  readonly rows: number;
  readonly cols: number;
  readonly centered = true;
  readonly weights: RowWeights;
  readonly storage: DenseStorage;
  readonly #base: Base;
  readonly #copies: Paneled;
  readonly #statistics: ColumnStatistics;

  /** `base` is the same data's centred operator, still unused. `copies` gives its panels as doubles that may be overwritten. */
  static async open(base: Base, copies: Paneled, weights: RowWeights): Promise<WeightedOperator> {
    const { backend, storage, cols } = base;
    const eachBlock: RowReader['eachBlock'] = async (visit) => storage.byRows?.eachBlock(visit);
    const moments = await backend.progress.quietly(() =>
      denseMoments(backend, { cols, eachBlock }, weights),
    );
    // From here on, the base centres and scales by these.
    const statistics = weighedStatistics(
      await base.statisticsFrom(moments),
      base.rows,
      weights.total,
    );
    return new WeightedOperator(base, copies, weights, statistics);
  }

  private constructor(
    base: Base,
    copies: Paneled,
    weights: RowWeights,
    statistics: ColumnStatistics,
  ) {
    const { backend, storage } = base;
    this.backend = backend;
    this.rows = base.rows;
    this.cols = base.cols;
    this.weights = weights;
    this.#base = base;
    this.#copies = copies;
    this.#statistics = statistics;
    this.storage = {
      kind: 'dense',
      itemBytes: storage.itemBytes,
      bufferBytes: storage.bufferBytes,
      async roughRowGram(how) {
        const gram = await storage.roughRowGram(how);
        await scaleGram(backend, gram, weights.roots);
        return centerWeighedGram(backend, gram, weights);
      },
    };
  }

  rowEnergy(): number {
    return this.#statistics.squaredNorm / this.rows;
  }

  statistics(): Promise<ColumnStatistics> {
    return Promise.resolve(this.#statistics);
  }

  async rowGram(): Promise<Matrix> {
    return centerWeighedGram(this.backend, await this.#gram('rowGram'), this.weights);
  }

  columnGram(): Promise<Matrix> {
    return this.#gram('columnGram');
  }

  async sketched(sketch: SketchSpec): Promise<Matrix> {
    return this.#weighed(await this.#base.sketched(sketch));
  }

  async times(m: Matrix): Promise<Matrix> {
    return this.#weighed(await this.#base.times(m));
  }

  async transposeTimes(p: Matrix): Promise<Matrix> {
    return this.#base.transposeTimes(await weighRows(this.backend, p, this.weights));
  }

  async sweep(p: Matrix, into?: { out?: Matrix; projection?: Matrix }): Promise<Matrix> {
    const weighed = await weighRows(this.backend, p, this.weights);
    return this.#weighed(await this.#base.sweep(weighed, into));
  }

  async #weighed(m: Matrix): Promise<Matrix> {
    return keepCentered(this, await weighRows(this.backend, m, this.weights, m));
  }

  /** Not from the base's matrix, in whose rounding a far row of little weight could drown the others. */
  async #gram(kind: 'rowGram' | 'columnGram'): Promise<Matrix> {
    const { backend, weights } = this;
    const { mean, scale } = this.#statistics;
    const { byRow, byColumn } = await this.#copies.withPanels(backend, (reader) => {
      const read = async (panel: Panel, slot: number): Promise<Matrix> => {
        const { top, left, rows, cols } = panel;
        const m = (await reader.read(panel, slot)) as Matrix;
        await backend.run(addToRows, { m, row: mean.subarray(left, left + cols), factor: -1 });
        return scaleRows(backend, weights.roots.subarray(top, top + rows), m, m);
      };
      return runOnPanels(backend, { kind, scale }, { ...reader, read });
    });
    const gram = kind === 'rowGram' ? byRow : byColumn;
    await backend.run(mirror, { m: gram });
    return gram;
  }
}
