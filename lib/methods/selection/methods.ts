// The ways to choose features. Each sees only the columns that are not empty.
import { transpose } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { denseDoubles } from '../../backend/copies.js';
import { pivotRows } from '../../backend/kernels/decompositions.js';
import { requireMemory } from '../../backend/memory.js';
import { squaredRowNorms } from '../../backend/row-lengths.js';
import { argumentError } from '../../core/errors.js';
import { countingUp, type Data, type Matrix, placesWhere } from '../../core/matrix.js';
import { shuffledRange, streams } from '../../core/random.js';
import { drawSample } from '../../sketch/sampling.js';
import type { ClassCodes, SvmSettings, SvmSolution } from '../svm/solver.js';
import { sparsify } from './bss.js';
import { mergeDraws, ranked, takeColumns, unweighted, type WeightedSample } from './columns.js';
import { oneNormWeights } from './one-norm-svm.js';

// The share of the remaining features that a round of elimination keeps.
const survivingShare = 0.9;

/** What the methods that work on a basis are given. */
export interface Span {
  backend: Backend;
  count: number;
  seed: number;
  /** The support vectors, or all rows. */
  rows: Data;
  basis: Matrix;
}

/** What the methods that train are given. */
export interface SelectionProblem {
  backend: Backend;
  count: number;
  x: Data;
  labels: ClassCodes;
  settings: SvmSettings;
  train: (x: Data) => Promise<SvmSolution>;
}

/** Takes `method` unless there is room for all columns that count, which is exact. */
async function unlessAllFit(
  { backend, basis, count }: Span,
  method: (leverages: Float64Array) => Promise<WeightedSample>,
): Promise<WeightedSample> {
  const leverages = await backend.perform(squaredRowNorms(basis));
  const counting = await backend.perform(placesWhere(basis.rows, (j) => leverages[j] > 0));
  return counting.length <= count ? unweighted(counting) : method(leverages);
}

export function byBss(span: Span): Promise<WeightedSample> {
  const { backend, basis, count } = span;
  if (count > basis.cols) return unlessAllFit(span, () => sparsify(backend, basis, count));
  const remedy =
    "Ask for more features, or use the method 'approximate-bss'; or, with labels, 'discriminant'.";
  throw argumentError('count', `above the rank, which is ${basis.cols}`, count, remedy);
}

export function byLeverage(span: Span): Promise<WeightedSample> {
  const { backend, basis, count: size, seed } = span;
  return unlessAllFit(span, async (probabilities) => {
    const spec = { dimension: basis.rows, size, seed, draw: 0, probabilities };
    const { picks, weights } = await backend.perform(drawSample({ kind: 'leverage', ...spec }));
    return backend.perform(mergeDraws(picks, weights));
  });
}

export async function atRandom({
  backend,
  rows: { cols },
  count,
  seed,
}: Span): Promise<WeightedSample> {
  const key = { seed, stream: streams.randomFeatures, draw: 0 };
  return unweighted(await backend.perform(shuffledRange(key, cols, Math.min(count, cols))));
}

export async function byPivoting({ backend, rows, basis, count }: Span): Promise<WeightedSample> {
  const task = `A pivoted QR of ${rows.rows}×${rows.cols} data`;
  requireMemory(24 * rows.rows * rows.cols, task, 'Choose another method');
  backend.progress.enter('selecting', 1);
  const m = await transpose(backend, await backend.perform(denseDoubles(rows)));
  const order = new Int32Array(Math.min(count, basis.cols));
  await backend.run(pivotRows, { m, order });
  return unweighted(order);
}

/** Each feature's squared weight, summed over the classifiers. */
async function strengthsOf(backend: Backend, weights: Matrix): Promise<Float64Array> {
  return backend.perform(squaredRowNorms(await transpose(backend, weights)));
}

export async function byElimination({
  backend,
  x,
  count,
  train,
}: SelectionProblem): Promise<WeightedSample> {
  let kept = countingUp(x.cols);
  while (kept.length > count) {
    const size = Math.max(count, Math.floor(survivingShare * kept.length));
    const done = Math.log(x.cols / size) / Math.log(x.cols / count);
    const rest = await takeColumns(backend, x, unweighted(kept));
    const { weights } = await backend.progress.within(done, () => train(rest));
    const order = await backend.perform(ranked(await strengthsOf(backend, weights), -1));
    const before = kept;
    kept = order.subarray(0, size).map((place) => before[place]);
  }
  return unweighted(kept);
}

export async function byOneNorm(problem: SelectionProblem): Promise<WeightedSample> {
  const { backend, x, labels, settings, count } = problem;
  const strengths = await strengthsOf(backend, await oneNormWeights(backend, x, labels, settings));
  const order = await backend.perform(ranked(strengths));
  if (order.length > 0) return unweighted(order.slice(0, count));
  const expected = 'large enough for the 1-norm SVM to use a feature';
  throw argumentError('C', expected, settings.C, 'Raise it, or scale X up.');
}
