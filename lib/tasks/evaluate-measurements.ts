// `evaluateModel`, for a task that gives each row a number.
import type { Backend } from '../backend/backend.js';
import type { Measurements } from '../core/measurements.js';
import type { Examples, GivenAnnotations } from '../data/training-set.js';
import { assessEstimator, type RegressionPermutations } from '../evaluation/assess-estimator.js';
import type { FoldSettings } from '../evaluation/design.js';
import type { RegressionFigures } from '../evaluation/estimates.js';
import { withFolds } from '../evaluation/folded-set.js';
import type { Estimator, Learner } from '../evaluation/learner.js';
import { readExamples } from '../methods/method.js';
import type { MeasurementTask } from './registry.js';

/** What `evaluateModel` found for the task `'regression'`. The figures are over all repeats. */
export interface RegressionEvaluation extends RegressionFigures {
  /** The rows that each fold held out. */
  testRows: number[][];
  /** What each row was predicted as while it was held out, in the first repeat. NaN if it never was, or its weight is 0. */
  predictions: Float64Array;
  /** Present if `permutations` was given. */
  permutation?: RegressionPermutations;
  /** What a reader of the figures must know, in sentences. */
  notes: string[];
}

/** @internal */
export async function evaluateMeasurements(
  backend: Backend,
  { task, learner }: { task: MeasurementTask; learner: Learner<Estimator, Measurements> },
  examples: Examples,
  settings: GivenAnnotations & FoldSettings & { permutations?: number; seed?: number },
): Promise<RegressionEvaluation> {
  const all = await readExamples(backend, task, examples, settings);
  const { first, permutation, ...found } = await withFolds(backend, all, settings, (folded) =>
    assessEstimator(backend, { ...folded, learner }, settings),
  );
  const predictions = new Float64Array(all.y.values.length).fill(NaN);
  first.rows.forEach((row, i) => (predictions[row] = first.predicted[i]));
  return { ...found, predictions, ...(permutation && { permutation }) };
}
