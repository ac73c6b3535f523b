import type { Matrix } from '../core/matrix.js';
import { weightOfAll } from '../core/total-weight.js';
import { type DataOperator, replacing } from '../operator/operator.js';
import { type PathMemory, RidgePath } from './path.js';
import { ResidualMap, type ScoredRows, type TallData } from './residuals.js';

/** The path of AᵀA, the inner products of the columns, for tall data. */
export class ColumnPath extends RidgePath {
  readonly #data: TallData;

  /** Rows can be held out one by one. To hold out groups, give those rows as `scored`. */
  constructor(operator: DataOperator, gram: Matrix, memory?: PathMemory, scored?: ScoredRows) {
    super(operator, gram, memory);
    this.#data = { operator, scored, moments: new WeakMap() };
  }

  pendingAt(lambda: number): ResidualMap {
    const { operator, scored } = this.#data;
    const terms = {
      identity: 1,
      weight: -1,
      constant: this.centered ? 1 / weightOfAll(operator) : 0,
    };
    const work = this.whiteningAt(lambda, false, scored?.values);
    const weights = scored ? scored.weights : operator.weights;
    return new ResidualMap(this.backend, terms, work, { tall: this.#data, weights });
  }

  /** Cholesky does not mind the columns' units, but a pivot lost in rounding would hide an error. */
  pivotsHold({ rows, data }: Matrix): boolean {
    const diagonal = Array.from({ length: rows }, (_, j) => j * rows + j);
    return diagonal.every((at) => data[at] ** 2 > 1e-12 * this.gram.data[at]);
  }

  momentsOf(targets: Matrix): Promise<Matrix> {
    return this.#data.operator.transposeTimes(targets);
  }

  serving(operator: DataOperator): DataOperator {
    return replacing(operator, { columnGram: () => this.copy(), holdsColumnGram: true });
  }

  /** A column that was dropped is no weak direction. */
  protected async withoutEmptyDirections(room: Matrix): Promise<Matrix> {
    const { rows, data } = await this.copy(room);
    for (let j = 0; j < rows; j++) data[j * rows + j] ||= this.rowEnergy;
    return room;
  }
}
