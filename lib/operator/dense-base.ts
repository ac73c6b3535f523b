import type { Backend } from '../backend/backend.js';
import type { Moments } from '../backend/kernels/dense-gram.js';
import type { DenseStorage, RowReader } from './operator.js';
import { type ColumnStatistics, type Preparation, summarize } from './statistics.js';

/** What the operators of dense data share, in memory or not: statistics that some pass gathers. */
export abstract class DenseBase<X extends { rows: number; cols: number }> {
  readonly backend: Backend;
  readonly rows: number;
  readonly cols: number;
  readonly centered: boolean;
  abstract readonly storage: DenseStorage;
  protected readonly x: X;
  readonly #preparation: Preparation;
  #statistics: ColumnStatistics | undefined;

  constructor(backend: Backend, x: X, preparation: Preparation) {
    this.backend = backend;
    this.rows = x.rows;
    this.cols = x.cols;
    this.centered = preparation.center;
    this.x = x;
    this.#preparation = preparation;
  }

  /** A pass for the moments alone. */
  protected abstract readMoments(): Promise<Moments>;

  /** For moments that are not finite: names the value to blame, or else the overflow. */
  protected abstract blame(): Promise<never>;

  async statistics(): Promise<ColumnStatistics> {
    return this.#statistics ?? this.keep(await this.readMoments());
  }

  /** For a pass of the caller's own, which has gathered the moments. */
  async statisticsFrom(moments: Moments): Promise<ColumnStatistics> {
    return this.#statistics ?? this.keep(moments);
  }

  protected get standardized(): boolean {
    return this.#preparation.standardize;
  }

  /** A row Gram's pass can give the statistics too, unless that matrix itself depends on them. */
  protected get gramGathersMoments(): boolean {
    return !this.#statistics && this.centered && !this.standardized;
  }

  /** `DenseStorage.hasWholeGram`. AᵀA is scaled after it is summed, and AAᵀ cannot be. */
  protected isWholeGram(itemBytes: number): boolean {
    return itemBytes === 1 && (this.rows > this.cols || !this.standardized);
  }

  /** What turns X into A, column by column. */
  protected async shiftAndScale(): Promise<{ mean?: Float64Array; scale?: Float64Array }> {
    const { mean, scale } = await this.statistics();
    return { mean: this.centered ? mean : undefined, scale };
  }

  protected rowReader(eachBlock: RowReader['eachBlock']): RowReader {
    return { eachBlock, statisticsFrom: (moments) => this.statisticsFrom(moments) };
  }

  protected async keep({ means, variances }: Moments): Promise<ColumnStatistics> {
    const { byRows } = this.storage;
    this.#statistics = await summarize(this.backend, { means, variances }, this.#preparation, {
      rows: this.rows,
      blame: () => this.blame(),
      eachBlock: byRows && ((visit) => byRows.eachBlock(visit)),
    });
    return this.#statistics;
  }
}
