// RFDA in a permutation test. All that depends on X is made once a fold, and labels then cost little.
import { centerColumns, multiply, scaleRows } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { inverseFactor } from '../../backend/inverse-factor.js';
import { classSums } from '../../backend/kernels/dense-gram.js';
import { fitsInMemory } from '../../backend/memory.js';
import { type EncodedLabels, labelsAmong } from '../../core/labels.js';
import { countingUp, type Matrix, rowRange, traceOf, zeros } from '../../core/matrix.js';
import { copyRows } from '../../data/take-rows.js';
import type { Shortcut } from '../../evaluation/folds.js';
import type { Guesses } from '../../evaluation/held-out.js';
import type { Split } from '../../evaluation/splits.js';
import { ExternalMatrix } from '../../operator/external.js';
import { type InputMatrix, openOperator } from '../../operator/open.js';
import type { DataOperator } from '../../operator/operator.js';
import { openViewed, panelMemory } from '../../operator/viewed.js';
import { highestScores } from '../../predict/labeler.js';
import { Projector } from '../../predict/projector.js';
import { defaultLambda } from '../../ridge/default-lambda.js';
import { foldBlocks, gramResolves } from './fold-gram.js';
import { solvesExactly } from './folds.js';
import type { RfdaSettings } from './options.js';
import { precisionOf, scoresOfOutputs } from './regression-scores.js';

/**
 * A fold's ridge regression on any one-hot labels Y. With Z = `train`ᵀY, the test rows' outputs are
 * `test`·Z, and the residuals' scatter is `ofLabels`·(Y's own scatter) + `ofSums`·ZᵀZ.
 */
interface FoldBasis {
  train: Matrix;
  test: Matrix;
  ofLabels: number;
  ofSums: number;
}

// Beyond this order, factoring a Gram matrix takes longer than many iterative fits.
const largestOrder = 8192;

async function basisOfRows(
  backend: Backend,
  gram: Matrix,
  split: Split,
  lambda: number,
  tolerance: number,
): Promise<FoldBasis | undefined> {
  const { k, cross } = await foldBlocks(backend, gram, split);
  const rowEnergy = traceOf(k) / k.rows;
  if (!gramResolves(traceOf(gram), Math.min(lambda, rowEnergy), tolerance)) return undefined;
  const u = await inverseFactor(backend, k, { ridge: lambda, constant: rowEnergy / k.rows });
  if (!u) return undefined;
  await centerColumns(backend, u);
  return { train: u, test: await multiply(backend, cross, u), ofLabels: 0, ofSums: lambda };
}

async function basisOfColumns(
  operator: DataOperator,
  project: (map: Projector) => Promise<Matrix>,
  lambda: number,
  tolerance: number,
): Promise<FoldBasis | undefined> {
  const { backend } = operator;
  const { mean, scale, squaredNorm } = await operator.statistics();
  if (!gramResolves(squaredNorm, lambda, tolerance)) return undefined;
  const whitening = await inverseFactor(backend, await operator.columnGram(), { ridge: lambda });
  if (!whitening) return undefined;
  const weights = scale ? await scaleRows(backend, scale, whitening) : whitening;
  return {
    train: await operator.times(whitening),
    test: await project(new Projector(weights, mean)),
    ofLabels: 1,
    ofSums: -1,
  };
}

/** Gives a fold's basis, or undefined where the fold must be fitted after all. */
function basisSource(
  backend: Backend,
  x: InputMatrix,
  given: number | undefined,
  { standardize, tolerance }: RfdaSettings,
): (split: Split) => Promise<FoldBasis | undefined> {
  let plainGram: Matrix | undefined;
  const wholeGram = async (): Promise<Matrix> =>
    (plainGram ??= await (
      await openOperator(backend, x, { center: true, standardize: false })
    ).rowGram());
  return async (split) => {
    const isWide = x.rows <= x.cols;
    if (isWide && !standardize && given !== undefined)
      return basisOfRows(backend, await wholeGram(), split, given, tolerance);
    if (x instanceof ExternalMatrix) return undefined;
    const own = await backend.perform(copyRows(x, split.train));
    const operator = await openOperator(backend, own, { center: true, standardize });
    const statistics = await operator.statistics();
    if (statistics.varying === 0) return undefined;
    const lambda = given ?? defaultLambda(statistics);
    if (!isWide) {
      const held = await backend.perform(copyRows(x, split.test));
      return basisOfColumns(
        operator,
        (map) => backend.perform(map.project(held)),
        lambda,
        tolerance,
      );
    }
    const { mean: fill, scale: weights } = statistics;
    if (!weights) return basisOfRows(backend, await wholeGram(), split, lambda, tolerance);
    const view = { fill, weights, root: false, unitRows: false };
    const scaled = await openViewed(backend, { x, view, rows: countingUp(x.rows) }, panelMemory());
    return basisOfRows(backend, await scaled.rowGram(), split, lambda, tolerance);
  };
}

async function classify(
  backend: Backend,
  basis: FoldBasis,
  labels: EncodedLabels,
  priors: number[] | undefined,
): Promise<Int32Array | undefined> {
  const { counts, codes } = labels;
  const out = zeros(counts.length + 1, basis.train.cols);
  await backend.run(classSums, { x: basis.train, mean: new Float64Array(out.cols), codes, out });
  // Zᵀ
  const sums = rowRange(out, 0, counts.length);
  const scatter = await multiply(backend, sums, sums, { transposeB: true });
  counts.forEach((count, k) => {
    for (let j = 0, at = k * counts.length; j < counts.length; j++, at++) {
      const own = count * (Number(j === k) - counts[j] / codes.length);
      scatter.data[at] = basis.ofLabels * own + basis.ofSums * scatter.data[at];
    }
  });
  const precision = await precisionOf(backend, scatter);
  if (!precision) return undefined;
  const outputs = await multiply(backend, basis.test, sums, { transposeB: true });
  return backend.perform(
    highestScores(await scoresOfOutputs(backend, outputs, precision, { counts, priors })),
  );
}

/** Undefined for settings under which λ, or the rule that decides, needs more than that basis. */
export function relabelledRfda(
  backend: Backend,
  x: InputMatrix,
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
      const winners = await classify(
        backend,
        basis,
        labels,
        priors && places.map((k) => priors[k]),
      );
      return winners && { winners: winners.map((k) => places[k]) };
    };
  };
}
