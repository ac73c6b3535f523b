// The rows that the hinge is fitted to: preprocessed, in memory, and of a length of about 1.
import type { Backend } from '../../backend/backend.js';
import { centerColumns, combine, multiply } from '../../backend/algebra.js';
import { addToRows } from '../../backend/kernels/elementwise.js';
import type { EncodedLabels } from '../../core/labels.js';
import {
  countingUp,
  type Data,
  isSparse,
  type Matrix,
  rowVector,
  type SparseMatrix,
} from '../../core/matrix.js';
import type { RowWeights } from '../../core/weights.js';
import { energyOf } from '../../backend/row-lengths.js';
import { learnStages } from '../../features/passes.js';
import type { LearntStage, Recipe } from '../../features/stage.js';
import { copyViewed } from '../../operator/viewed.js';
import type { FitSetup } from '../../search/setup.js';
import { countCopies } from './copies.js';

export interface HingeRows {
  stages: LearntStage[];
  /** (The rows after those stages − mean)/√energy. */
  x: Matrix | SparseMatrix;
  /** How many rows each stands for. Default 1. */
  copies: Float64Array | undefined;
  /** Undefined for sparse rows, which are not centred. */
  mean: Float64Array | undefined;
  /** The mean squared length of the rows before they were scaled. 0 if they are all alike. */
  energy: number;
}

/** Takes the columns' means from the rows, and gives them. */
async function centerRows(
  backend: Backend,
  x: Matrix,
  weights?: RowWeights,
): Promise<Float64Array> {
  const firstRow = x.data.slice(0, x.cols);
  if (weights) {
    const sums = await multiply(backend, rowVector(weights.each), x);
    await backend.run(addToRows, { m: x, row: sums.data, factor: -1 / weights.total });
  } else await centerColumns(backend, x);
  return firstRow.map((value, j) => value - x.data[j]);
}

/** `damping` multiplies the columns that records have beside their texts. */
export async function hingeRows(
  backend: Backend,
  { setup, labels }: { setup: FitSetup; labels?: EncodedLabels },
  recipe: Pick<Recipe, 'stages'>,
  damping: number,
): Promise<HingeRows> {
  const { x: raw, profile, groups, firstTextColumn = 0 } = setup;
  const copiesIn = async (x: Data): Promise<Float64Array | undefined> =>
    labels && backend.perform(countCopies(x, groups, labels));
  if (!profile) {
    const x = raw as SparseMatrix;
    return { stages: [], x, copies: await copiesIn(x), mean: undefined, energy: 1 };
  }
  const { stages, ...viewed } = await learnStages(backend, recipe, {
    x: raw,
    profile,
  });
  // The view shares these with its stage.
  for (let j = 0; j < firstTextColumn; j++) viewed.view.weights[j] *= damping;
  const x = (await copyViewed(backend, { ...viewed, rows: countingUp(viewed.x.rows) })) as Matrix;
  // Before the rows are centred, whose rounding may tell copies apart.
  const copies = await copiesIn(x);
  const { weights } = profile;
  const mean = isSparse(x) ? undefined : await centerRows(backend, x, weights);
  const energy = await backend.perform(energyOf(x, weights));
  const values = rowVector(x.data);
  if (energy > 0) await combine(backend, [1 / Math.sqrt(energy), values], [0], values);
  return { stages, x, copies, mean, energy };
}
