import * as is from '../core/checks.js';
import { argumentError } from '../core/errors.js';
import type { MatrixLike } from '../core/matrix.js';
import { readOptions } from '../core/options.js';
import type { DataOperator } from '../operator/operator.js';
import { approximateScores, exactScores } from './column-scores.js';
import { smallerGram, spectrumOf } from './spectrum.js';
import type { DataOptions, RidgeDataOptions } from './with-data.js';
import { dataChecks, ridgeOf, withData } from './with-data.js';

/** The options of `leverageScores`. */
export interface LeverageOptions extends DataOptions {
  /** Default `'exact'`. Nearly all approximate scores are within a factor of 2. */
  method?: 'exact' | 'approximate';
  /** For `'approximate'`. Default 0. */
  seed?: number;
}

/** The options of `ridgeLeverageScores`. */
export interface RidgeLeverageOptions extends LeverageOptions, RidgeDataOptions {}

/** The options of `samplingSize`. */
export interface SamplingSizeOptions {
  /** d_λ for sampling by ridge leverage, or the rank for sampling by leverage. */
  degreesOfFreedom: number;
  /** The error that `checkSketch` may find, strictly between 0 and 1. */
  epsilon: number;
  /** The chance of a larger error, strictly between 0 and 1. */
  delta: number;
}

const leverageChecks = {
  ...dataChecks,
  method: is.oneOf('exact', 'approximate'),
  seed: is.seedNumber,
};

function scoresOf(
  operator: DataOperator,
  lambda: number,
  { method, seed = 0 }: LeverageOptions,
): Promise<Float64Array> {
  return method === 'approximate'
    ? approximateScores(operator, lambda, seed)
    : exactScores(operator, lambda);
}

/** For each of X's d columns, its share of the row space: from 0 to 1, and summing to the rank. */
export async function leverageScores(
  X: MatrixLike,
  options?: LeverageOptions,
): Promise<Float64Array> {
  const given = readOptions(options, leverageChecks);
  return withData(X, given, (operator) => scoresOf(operator, 0, given));
}

/** For each of X's d columns, aⱼᵀ(AAᵀ + λI)⁻¹aⱼ: from 0 to 1, and summing to d_λ. */
export async function ridgeLeverageScores(
  X: MatrixLike,
  options?: RidgeLeverageOptions,
): Promise<Float64Array> {
  const given = readOptions(options, { ...leverageChecks, lambda: is.nonNegativeNumber });
  return withData(X, given, async (operator) =>
    scoresOf(operator, await ridgeOf(operator, given.lambda), given),
  );
}

/** d_λ = Σ σᵢ²/(σᵢ² + λ), over A's singular values. At λ = 0 it is the rank. */
export async function effectiveDegreesOfFreedom(
  X: MatrixLike,
  options?: RidgeDataOptions,
): Promise<number> {
  const given = readOptions(options, { ...dataChecks, lambda: is.nonNegativeNumber });
  return withData(X, given, async (operator) => {
    const gram = await smallerGram(operator);
    const lambda = await ridgeOf(operator, given.lambda);
    const { values } = await spectrumOf(operator, gram, lambda);
    return values.reduce((sum, value) => sum + value / (value + lambda), 0);
  });
}

/** How many columns to sample by exact scores: Lemma 12 of Chowdhury, Yang and Drineas. */
export function samplingSize(options: SamplingSizeOptions): number {
  const checks = {
    degreesOfFreedom: is.positiveNumber,
    epsilon: is.openFraction,
    delta: is.openFraction,
  };
  const given = readOptions(options, checks);
  const freedom = is.positiveNumber(given.degreesOfFreedom, 'degreesOfFreedom');
  const epsilon = is.openFraction(given.epsilon, 'epsilon');
  const delta = is.openFraction(given.delta, 'delta');
  const size = ((8 * freedom) / (3 * epsilon ** 2)) * Math.log((4 * (1 + freedom)) / delta);
  if (size < Infinity) return Math.ceil(size);
  throw argumentError('epsilon', 'large enough for a finite size', epsilon);
}
