// RFDA in a permutation test. All that depends on X is made once a fold, and labels then cost little.
import { multiply, scaleRows } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { fitsInMemory } from '../../backend/memory.js';
import { labelsAmong } from '../../core/encode-labels.js';
import type { EncodedLabels } from '../../core/labels.js';
import { countingUp, type Data, type Matrix } from '../../core/matrix.js';
import type { Priors } from '../../data/priors.js';
import type { TrainingSet } from '../../data/training-set.js';
import { rowsIn } from '../../evaluation/folds.js';
import type { Guesses, Shortcut } from '../../evaluation/learner.js';
import type { Split } from '../../evaluation/splits.js';
import { ExternalMatrix } from '../../operator/external.js';
import { type InputMatrix, openOperator } from '../../operator/open.js';
import { type DataOperator, isWide } from '../../operator/operator.js';
import { onlyCentered } from '../../operator/statistics.js';
import { openViewed } from '../../operator/viewed.js';
import { highestScores } from '../../predict/labeler.js';
import { Projector } from '../../predict/projector.js';
import { ColumnPath } from '../../ridge/column-path.js';
import { defaultLambda } from '../../ridge/default-lambda.js';
import { openRowPath } from '../../ridge/open-path.js';
import type { ResidualMap } from '../../ridge/residuals.js';
import type { RowPath } from '../../ridge/row-path.js';
import { solvesExactly } from './folds.js';
import type { RfdaSettings } from './options.js';
import { regressClasses, scoresOfOutputs } from './regression-scores.js';

/** A fold's ridge regression on any labels. The test rows' outputs are `test` times their coordinates. */
interface FoldBasis {
  map: ResidualMap;
  test: Matrix;
}

// Beyond this order, factoring a Gram matrix takes longer than many iterative fits.
const largestOrder = 8192;

async function basisOfRows(
  whole: RowPath,
  split: Split,
  lambda: number,
  tolerance: number,
): Promise<FoldBasis | undefined> {
  const { path, cross } = await whole.fold(split);
  const map = whole.resolvesFold(path, lambda, tolerance) && (await path.at(lambda));
  return map ? { map, test: await multiply(whole.backend, cross, map.whitening) } : undefined;
}

async function basisOfColumns(
  operator: DataOperator,
  held: Data,
  lambda: number,
  tolerance: number,
): Promise<FoldBasis | undefined> {
  const { backend } = operator;
  const path = new ColumnPath(operator, await operator.columnGram());
  const map = path.resolves(lambda, tolerance) && (await path.at(lambda));
  if (!map) return undefined;
  const { mean, scale } = await operator.statistics();
  const weights = scale ? await scaleRows(backend, scale, map.whitening) : map.whitening;
  return { map, test: await backend.perform(new Projector(weights, mean).project(held)) };
}

/** Gives a fold's basis, or undefined where the fold must be fitted after all. */
function basisSource(
  backend: Backend,
  x: InputMatrix,
  given: number | undefined,
  { standardize, tolerance }: RfdaSettings,
): (split: Split) => Promise<FoldBasis | undefined> {
  let plain: RowPath | undefined;
  const plainPath = async (): Promise<RowPath> =>
    (plain ??= await openRowPath(await openOperator(backend, x, onlyCentered)));
  return async (split) => {
    if (isWide(x) && !standardize && given !== undefined)
      return basisOfRows(await plainPath(), split, given, tolerance);
    if (x instanceof ExternalMatrix) return undefined;
    const take = rowsIn(backend, x);
    const operator = await openOperator(backend, await take(split.train), {
      center: true,
      standardize,
    });
    const statistics = await operator.statistics();
    if (statistics.varying === 0) return undefined;
    const lambda = given ?? defaultLambda(statistics);
    if (!isWide(x)) return basisOfColumns(operator, await take(split.test), lambda, tolerance);
    const { mean: fill, scale: weights } = statistics;
    if (!weights) return basisOfRows(await plainPath(), split, lambda, tolerance);
    const view = { fill, weights, root: false, unitRows: false };
    const scaled = await openViewed(backend, { x, view, rows: countingUp(x.rows) });
    return basisOfRows(await openRowPath(scaled), split, lambda, tolerance);
  };
}

async function classify(
  { map, test }: FoldBasis,
  labels: EncodedLabels,
  priors: Priors | undefined,
): Promise<Int32Array | undefined> {
  const { backend } = map;
  const regression = await regressClasses(map, labels);
  if (!regression) return undefined;
  const outputs = await multiply(backend, test, regression.coordinates, { transposeB: true });
  const scores = await scoresOfOutputs(backend, outputs, regression.precision, labels, priors);
  return backend.perform(highestScores(scores));
}

/** Undefined for settings under which λ, or the rule that decides, needs more than that basis. */
export function relabelledRfda(
  backend: Backend,
  { X: x }: TrainingSet<InputMatrix>,
  settings: RfdaSettings,
  labelSets: readonly EncodedLabels[],
): Shortcut<Guesses> | undefined {
  const { lambda, shrinkage, classifier, priors } = settings;
  const order = Math.min(x.rows, x.cols);
  if (
    lambda === 'cv' ||
    shrinkage !== undefined ||
    classifier === 'knn' ||
    !solvesExactly(settings)
  )
    return undefined;
  if (order > largestOrder || !fitsInMemory(4 * 8 * order * x.rows)) return undefined;
  const basisFor = basisSource(backend, x, lambda, settings);
  return async (split) => {
    const basis = await basisFor(split);
    return async (trial) => {
      if (!basis) return undefined;
      const { labels, places } = await backend.perform(labelsAmong(labelSets[trial], split.train));
      const winners = await classify(basis, labels, priors);
      return winners && { winners: winners.map((k) => places[k]) };
    };
  };
}
