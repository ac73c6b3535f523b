// The model of `fitRfda`, from running sums.
import { cholesky, copyOf, scaleRows } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { overflowError } from '../../backend/inspect.js';
import { scaleGram } from '../../backend/weighted-algebra.js';
import { argumentError, describe, invalidArgument } from '../../core/errors.js';
import type { EncodedLabels } from '../../core/labels.js';
import { placeOfLargest } from '../../core/largest.js';
import { countingUp } from '../../core/matrix.js';
import { requireOneEach } from '../../core/options.js';
import { leaveSpare } from '../../core/spares.js';
import { weighing } from '../../core/weights.js';
import { type ColumnStatistics, summarize } from '../../operator/statistics.js';
import { centerSums } from '../../ridge/class-scatter.js';
import { directReport } from '../../solve/ridge.js';
import { lambdaFor } from '../rfda/lambda.js';
import type { RfdaState } from '../rfda/model.js';
import { readRfdaOptions, type TrainingSettings } from '../rfda/options.js';
import { fitByFactor } from '../rfda/scatter-fit.js';
import { gaussianState, stretchFor } from '../rfda/train.js';
import { precisionLost, solutionError, varianceErrors } from './precision.js';
import { requireRoomFor } from './read-rows.js';
import type { RunningSums } from './state.js';
import { columnSumsOf, spare, totalOf } from './sums.js';

/** The options of `fitRfda`, without those that need the rows themselves. */
export function readFitOptions(options: unknown): TrainingSettings {
  const { lambda, ...settings } = readRfdaOptions(options);
  const remedy = 'Statistics of rows cannot serve that. Use fitRfda, which has the rows.';
  if (lambda === 'cv') throw argumentError('lambda', 'a number', lambda, remedy);
  if (settings.classifier === 'knn') throw argumentError('classifier', "'gaussian'", 'knn', remedy);
  if (settings.sketch) throw argumentError('sketch', 'left out', settings.sketch, remedy);
  if (settings.solver !== 'auto' && settings.solver !== 'exact')
    throw argumentError('solver', "'auto' or 'exact'", settings.solver, remedy);
  return { ...settings, lambda };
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

/** The relative error that the variances pass on to the model. It throws if that is too much. */
function errorOfVariances(
  errors: Float64Array,
  varying: number,
  settings: TrainingSettings,
): number {
  const worst = placeOfLargest(errors, 0, errors.length);
  // The default λ is their geometric mean, and each scale is from one alone.
  const ofDefault = settings.lambda === undefined ? totalOf(errors) / Math.max(1, varying) : 0;
  const error = settings.standardize ? errors[worst] : ofDefault;
  if (error <= settings.tolerance) return error;
  throw precisionLost(
    `the variance of column ${worst} is ${errors[worst] < 1 ? `good to only ${errors[worst].toPrecision(1)}` : 'lost in rounding'}`,
  );
}

export async function fitToSums(
  backend: Backend,
  held: RunningSums | undefined,
  settings: TrainingSettings,
): Promise<RfdaState> {
  const state = requireTwoClasses(held);
  const { origin, sizes } = state;
  const { standardize, tolerance, featureNames = state.featureNames } = settings;
  const [rows, cols] = [totalOf(state.counts), origin.length];
  requireOneEach(featureNames, 'featureNames', cols, 'columns');
  requireRoomFor(cols, sizes.length);
  backend.progress.enter('gram', 0.1);
  const columns = await columnSumsOf(backend, state);
  const { areConstant, errors } = varianceErrors(state, columns);
  const varies = Float64Array.from(areConstant, (isConstant) => Number(!isConstant));
  const ofVariances = errorOfVariances(errors, totalOf(varies), settings);

  const gram = await copyOf(backend, state.products, spare(cols));
  const shifted = {
    origin,
    sizes,
    sums: await copyOf(backend, state.sums),
    squares: columns.squares,
    products: gram,
  };
  const { between, statistics } = await centerSums(
    backend,
    shifted,
    async ({ means, variances }) => {
      // A variance that rounding has made negative counts as that rounding.
      const floored = variances.map(
        (variance, j) => varies[j] * Math.max(variance, state.columnRounding[j] / totalOf(sizes)),
      );
      const blame = (): Promise<never> => Promise.reject(overflowError('X'));
      const found: ColumnStatistics = await summarize(
        backend,
        { means, variances: floored },
        { center: true, standardize },
        { rows, blame, eachBlock: undefined },
      );
      return { ...found, squaredNorm: found.squaredNorm * (totalOf(sizes) / rows) };
    },
  );
  // Removals leave a residue in a column that has become constant. A scale has dropped it already.
  if (!standardize && areConstant.includes(true)) {
    await scaleGram(backend, gram, varies);
    await scaleRows(backend, varies, between, between);
  }

  backend.progress.enter('solving', 0.98);
  const labels = await labelsOf(backend, state);
  const lambda = await lambdaFor(backend, () => between, statistics, settings);
  const factor = await cholesky(backend, gram, { ridge: lambda, out: gram });
  if (!factor) throw precisionLost(`λ = ${lambda.toPrecision(3)} is lost in their rounding`);
  const goal = {
    lambda,
    squaredNorm: statistics.squaredNorm,
    tolerance,
    stretch: stretchFor(settings),
  };
  const { weights, discriminant } = await fitByFactor(backend, { factor, between }, labels, goal);
  const columnErrors = (statistics.scale ?? varies).map(
    (factor, j) => factor * Math.sqrt(state.columnRounding[j]),
  );
  const strongest = discriminant.eigenvalues.at(0) ?? 0;
  const error =
    ofVariances +
    (await solutionError(backend, state, columnErrors, {
      factor,
      weights,
      strongest,
      lambda,
      statistics,
    }));
  leaveSpare(factor.data);
  if (!(error <= tolerance)) {
    throw precisionLost(
      `the model could be off by ${error < 1 ? error.toPrecision(1) : 'its own size'}, and the tolerance is ${tolerance}`,
    );
  }
  backend.progress.enter('classifier', 1);
  const solved = { lambda, weights, discriminant, report: directReport([error]) };
  return gaussianState(
    backend,
    solved,
    { labels, rows, statistics },
    { ...settings, featureNames },
  );
}
