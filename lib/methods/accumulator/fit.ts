// The model of `fitRfda`, from running sums.
import { cholesky, copyOf, scaleRows } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { overflowError } from '../../backend/inspect.js';
import type { Moments } from '../../backend/kernels/dense-gram.js';
import { scaleGram } from '../../backend/weighted-algebra.js';
import { argumentError, describe, invalidArgument } from '../../core/errors.js';
import type { EncodedLabels } from '../../core/labels.js';
import { placeOfLargest } from '../../core/largest.js';
import { countingUp, type Matrix } from '../../core/matrix.js';
import { readOptions, requireOneEach } from '../../core/options.js';
import { leaveSpare } from '../../core/spares.js';
import { weighing } from '../../core/weights.js';
import { type ColumnStatistics, summarize, weighedStatistics } from '../../operator/statistics.js';
import { centerSums } from '../../ridge/class-scatter.js';
import { directReport } from '../../solve/ridge.js';
import { lambdaFor } from '../rfda/lambda.js';
import type { RfdaState } from '../rfda/model.js';
import { rfdaChecks, settleOptions, type TrainingSettings } from '../rfda/options.js';
import { fitByFactor } from '../rfda/scatter-fit.js';
import { gaussianState, stretchFor } from '../rfda/train.js';
import { precisionLost, solutionError, varianceErrors } from './precision.js';
import { requireSameColumns } from './read-rows.js';
import type { RunningSums } from './state.js';
import { spare } from './memory.js';
import { columnSumsOf, nonZerosOf, totalOf } from './sums.js';

export type FitSettings = TrainingSettings & {
  /** Whether the caller chose λ or the tolerance, and so is held to it. */
  isStrict: boolean;
};

// Otherwise G may be off by this much, in directions that leave the scores within the tolerance.
const mostHarmlessError = 1e-3;

/** The options of `fitRfda`, without those that need the rows themselves. */
export function readFitOptions(options: unknown): FitSettings {
  const given = readOptions(options, rfdaChecks);
  const { lambda, ...settings } = settleOptions(given);
  const remedy = 'Statistics of rows cannot serve that. Use fitRfda, which has the rows.';
  if (lambda === 'cv') throw argumentError('lambda', 'a number', lambda, remedy);
  if (settings.classifier === 'knn') throw argumentError('classifier', "'gaussian'", 'knn', remedy);
  if (settings.sketch) throw argumentError('sketch', 'left out', settings.sketch, remedy);
  if (settings.solver !== 'auto' && settings.solver !== 'exact')
    throw argumentError('solver', "'auto' or 'exact'", settings.solver, remedy);
  return {
    ...settings,
    lambda,
    isStrict: (lambda ?? given.shrinkage ?? given.tolerance) !== undefined,
  };
}

function requireTwoClasses(state: RunningSums | undefined): RunningSums {
  if (state && state.classes.length >= 2) return state;
  const held = state ? `only one class, ${describe(state.classes[0])}` : 'no rows';
  throw invalidArgument(`The accumulator has ${held}. Add rows of at least two classes.`);
}

/** One row for each class, with the class's weight: all that the classifier needs of the labels. */
async function labelsOf(backend: Backend, { classes, sizes }: RunningSums): Promise<EncodedLabels> {
  const [codes, counts] = [countingUp(classes.length), new Int32Array(classes.length).fill(1)];
  return { classes, codes, counts, weights: await backend.perform(weighing(sizes)) };
}

/** The relative error that the variances pass on to the model. */
function errorOfVariances(
  errors: Float64Array,
  varying: number,
  { lambda, standardize }: FitSettings,
): number {
  // Each scale is from one alone, and the default λ is their geometric mean.
  if (standardize) return errors[placeOfLargest(errors, 0, errors.length)];
  return lambda === undefined ? totalOf(errors) / Math.max(1, varying) : 0;
}

const amountOf = (error: number): string => (error < 1 ? error.toExponential(0) : 'its own size');

/** AᵀA, AᵀΩ and the statistics. `varies` is 0 for the columns to leave out, and else 1. */
async function scatterOf(
  backend: Backend,
  state: RunningSums,
  {
    squares,
    varies,
    standardize,
  }: { squares: Float64Array; varies: Float64Array; standardize: boolean },
): Promise<{ gram: Matrix; between: Matrix; statistics: ColumnStatistics }> {
  const { origin, sizes, columnRounding } = state;
  const [rows, size] = [totalOf(state.counts), totalOf(sizes)];
  const blame = (): Promise<never> => Promise.reject(overflowError('X'));
  const statisticsFrom = async ({ means, variances }: Moments): Promise<ColumnStatistics> => {
    // A variance that rounding has made negative counts as that rounding.
    const floored = variances.map(
      (variance, j) => varies[j] * Math.max(variance, columnRounding[j] / size),
    );
    const source = { rows, blame, eachBlock: undefined, nonZeros: nonZerosOf(state) };
    const preparation = { center: true, standardize };
    const found = await summarize(backend, { means, variances: floored }, preparation, source);
    return weighedStatistics(found, rows, size);
  };
  const gram = await copyOf(backend, state.products, spare(origin.length));
  const shifted = {
    origin,
    sizes,
    sums: await copyOf(backend, state.sums),
    squares,
    products: gram,
  };
  const { between, statistics } = await centerSums(backend, shifted, statisticsFrom);
  // Removals leave a residue in a column that has become constant. A scale has dropped it already.
  if (!standardize && varies.includes(0)) {
    await scaleGram(backend, gram, varies);
    await scaleRows(backend, varies, between, between);
  }
  return { gram, between, statistics };
}

export async function fitToSums(
  backend: Backend,
  held: RunningSums | undefined,
  given: FitSettings,
): Promise<RfdaState> {
  const state = requireTwoClasses(held);
  const settings = { featureNames: state.featureNames, ...given };
  const { standardize, tolerance } = settings;
  requireOneEach(settings.featureNames, 'featureNames', state.origin.length, 'columns');
  requireSameColumns(state, 'featureNames', { ...settings, cols: state.origin.length });
  backend.progress.enter('gram', 0.1);
  const columns = await columnSumsOf(backend, state);
  const { varies, errors } = varianceErrors(state, columns);
  const ofVariances = errorOfVariances(errors, totalOf(varies), settings);
  const lost = (finding: string): Error => precisionLost(state, columns, finding);
  if (!(ofVariances <= tolerance)) {
    const worst = placeOfLargest(errors, 0, errors.length);
    throw lost(`the variance of column ${worst} could be off by ${amountOf(errors[worst])}`);
  }
  const { gram, between, statistics } = await scatterOf(backend, state, {
    ...columns,
    varies,
    standardize,
  });

  backend.progress.enter('solving', 0.98);
  const labels = await labelsOf(backend, state);
  const lambda = await lambdaFor(backend, () => between, statistics, settings);
  const factor = await cholesky(backend, gram, { ridge: lambda, out: gram });
  if (!factor) throw lost(`λ = ${lambda.toPrecision(3)} is lost in their rounding`);
  const goal = { ...statistics, lambda, tolerance, stretch: stretchFor(settings) };
  const fit = await fitByFactor(backend, { factor, between }, labels, goal);
  const solution = { ...fit, factor, lambda, statistics, scale: statistics.scale ?? varies };
  const { ofWeights, ofScores } = await solutionError(backend, state, solution);
  leaveSpare(factor.data);
  const error = ofVariances + ofWeights;
  const isHarmless =
    !settings.isStrict && error < mostHarmlessError && ofVariances + ofScores <= tolerance;
  if (!(error <= tolerance || isHarmless))
    throw lost(
      `the model could be off by ${amountOf(error)}, and the tolerance is ${tolerance.toExponential()}`,
    );

  backend.progress.enter('classifier', 1);
  const solved = { ...fit, lambda, report: directReport([error]) };
  const model = await gaussianState(
    backend,
    solved,
    { labels, rows: totalOf(state.counts), statistics },
    settings,
  );
  if (error > tolerance) {
    (model.report.notes ??= []).push(
      `Rounding may have moved the projection by ${amountOf(error)}, along sums of columns that hardly vary. The scores of rows like these are still within the tolerance.`,
    );
  }
  return model;
}
