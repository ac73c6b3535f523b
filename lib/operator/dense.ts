import { blameNonFinite } from '../backend/inspect.js';
import type { DenseView } from '../backend/kernels/blocked-product.js';
import {
  columnMoments,
  denseColumnGram,
  denseRowGram,
  type Moments,
  roughRowGram,
} from '../backend/kernels/dense-gram.js';
import {
  denseSweep,
  denseTimes,
  denseTransposeTimes,
  roughSweep,
} from '../backend/kernels/dense-products.js';
import { type DenseData, type Matrix, zeros } from '../core/matrix.js';
import { applySketch } from '../sketch/sketch.js';
import type { SketchSpec } from '../sketch/spec.js';
import { DenseBase } from './dense-base.js';
import type { DataOperator, DenseStorage } from './operator.js';
import { sampleVariance, unexplainedShare } from './sample.js';
import { emptyMoments } from './statistics.js';

type GramPass = (
  input: Partial<Moments> & { x: DenseData; scale?: Float64Array; out: Matrix },
) => Promise<unknown>;

/** Dense data in memory, borrowed from the caller and centred panel by panel as it is read. */
export class DenseOperator extends DenseBase<DenseData> implements DataOperator {
  readonly storage: DenseStorage = {
    kind: 'dense',
    itemBytes: this.x.data.BYTES_PER_ELEMENT,
    hasWholeGram: this.isWholeGram(this.x.data.BYTES_PER_ELEMENT),
    roughRowGram: (how) =>
      this.#gram((input) => this.backend.run(roughRowGram, { ...input, ...how })),
    // Each thread keeps a panel of all the rows, which only wide data makes small.
    roughSweep: this.rows <= this.cols ? (p, out) => this.#roughSweep(p, out) : undefined,
    roughColumnGram: () => this.columnGram({ rough: true }),
    byRows: this.rowReader((visit) => visit(this.x, 0)),
    whole: {
      x: this.x,
      awaitsMoments: () => this.gramGathersMoments,
      statisticsFrom: (moments) => this.statisticsFrom(moments),
    },
  };
  #unexplainedShare: number | undefined;

  rowEnergy(): number {
    return this.cols * (this.standardized ? 1 : sampleVariance(this.x));
  }

  unexplainedShare(): number | undefined {
    // Standardising changes the spectrum in a way that no sample of raw entries shows.
    if (this.standardized) return undefined;
    this.#unexplainedShare ??= this.backend.performSync(unexplainedShare(this.x));
    return this.#unexplainedShare > 0 ? this.#unexplainedShare : undefined;
  }

  rowGram(room?: Matrix): Promise<Matrix> {
    const center = this.centered;
    return this.#gram((input) => this.backend.run(denseRowGram, { ...input, center }), room);
  }

  async columnGram({ rough = false } = {}): Promise<Matrix> {
    const out = zeros(this.cols, this.cols);
    await this.backend.run(denseColumnGram, { ...(await this.#view()), rough, out });
    return out;
  }

  async sketched(sketch: SketchSpec): Promise<Matrix> {
    return applySketch(this.backend, sketch, await this.#view());
  }

  async times(m: Matrix): Promise<Matrix> {
    const out = zeros(this.rows, m.cols);
    await this.backend.run(denseTimes, { ...(await this.#view()), m, out });
    return out;
  }

  async transposeTimes(p: Matrix): Promise<Matrix> {
    const out = zeros(this.cols, p.cols);
    await this.backend.run(denseTransposeTimes, { ...(await this.#view()), p, out });
    return out;
  }

  async sweep(
    p: Matrix,
    { out = zeros(p.rows, p.cols), projection }: { out?: Matrix; projection?: Matrix } = {},
  ): Promise<Matrix> {
    await this.backend.run(denseSweep, { ...(await this.#view()), p, out, projection });
    return out;
  }

  protected async readMoments(): Promise<Moments> {
    const moments = emptyMoments(this.cols);
    await this.backend.run(columnMoments, { x: this.x, ...moments });
    return moments;
  }

  protected blame(): Promise<never> {
    return this.backend.perform(blameNonFinite(this.x, 'X'));
  }

  async #roughSweep(p: Matrix, out: Matrix): Promise<Matrix> {
    const { squaredNorm } = await this.statistics();
    const unit = Math.sqrt(squaredNorm / (this.rows * this.cols)) || 1;
    await this.backend.run(roughSweep, { ...(await this.#view()), unit, p, out });
    return out;
  }

  async #view(): Promise<DenseView> {
    return { x: this.x, ...(await this.shiftAndScale()) };
  }

  async #gram(pass: GramPass, out = zeros(this.rows, this.rows)): Promise<Matrix> {
    if (this.gramGathersMoments) {
      const moments = emptyMoments(this.cols);
      await pass({ x: this.x, ...moments, out });
      await this.keep(moments);
    } else {
      await pass({ x: this.x, scale: (await this.statistics()).scale, out });
    }
    return out;
  }
}
