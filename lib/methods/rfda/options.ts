import type { CallOptions } from '../../backend/backend.js';
import * as is from '../../core/checks.js';
import { argumentError } from '../../core/errors.js';
import { type Checked, readOptions, refuseBoth } from '../../core/options.js';
import { checkPriors } from '../../data/priors.js';
import { checkSketchOptions, type SketchOptions } from '../../sketch/spec.js';
import type { SolverName } from '../../solve/planner.js';
import { methodChecks } from '../method.js';

/** The options of `fitRfda`. */
export interface RfdaOptions extends CallOptions {
  /**
   * The ridge λ, or `'cv'` to choose it by cross-validation. Default: 0.1 × the columns that vary ×
   * the geometric mean of their variances.
   */
  lambda?: number | 'cv';
  /** Instead of `lambda`: scikit-learn's shrinkage, strictly between 0 and 1. */
  shrinkage?: number;
  /** How much each row counts: a weight of 3 is three copies of it, and 0 leaves it out. Default 1. */
  weights?: ArrayLike<number>;
  /** Scale the columns to unit variance. Default false. */
  standardize?: boolean;
  /** One for each of `model.classes`, summing to 1, or `'uniform'`. Default: the training shares. */
  priors?: ArrayLike<number> | 'uniform';
  /** Default `'auto'`; or `'iterative'`, if `iterations` or `resample` is given. */
  solver?: SolverName;
  /** The sketch that preconditions `'pcg'` and `'iterative'`: a `Sketch`, or `{ kind, size }`. */
  sketch?: SketchOptions;
  /** For `'iterative'`: draw a fresh sketch at every step. Default false. */
  resample?: boolean;
  /** On the relative error of `model.projection`. Default 1e-6. */
  tolerance?: number;
  /** Beyond this many steps, `'auto'` changes route and the others fail. Default 1,000. */
  maxIterations?: number;
  /** Run exactly this many steps. `model.report.converged` then tells how it went. */
  iterations?: number;
  /** `'gaussian'` (default), or `'knn'`: a vote of the nearest training rows after projection. */
  classifier?: 'gaussian' | 'knn';
  /** How many rows vote in `'knn'`. Default 5. */
  neighbors?: number;
  /** One for each column. They are kept in the model. */
  featureNames?: readonly string[];
  /** Chooses the sketch and the folds. Default 0. */
  seed?: number;
}

const ridge = is.numberWhere("a positive number or 'cv'", (value) => value > 0);

export const rfdaChecks = {
  ...methodChecks,
  lambda: (value: unknown, name: string) => (value === 'cv' ? value : ridge(value, name)),
  shrinkage: is.openFraction,
  standardize: is.trueOrFalse,
  priors: checkPriors,
  solver: is.oneOf('auto', 'exact', 'pcg', 'iterative'),
  sketch: checkSketchOptions,
  resample: is.trueOrFalse,
  tolerance: is.openFraction,
  maxIterations: is.positiveInteger,
  iterations: is.positiveInteger,
  classifier: is.oneOf('gaussian', 'knn'),
  neighbors: is.positiveInteger,
};

type Given = Checked<typeof rfdaChecks>;
export type RfdaSettings = Given &
  Required<
    Pick<Given, 'standardize' | 'solver' | 'tolerance' | 'classifier' | 'neighbors' | 'seed'>
  >;

/** Settings in which `'cv'` has given way to a number. */
export type TrainingSettings = RfdaSettings & { lambda?: number };

/** Fills in the defaults, and refuses options that contradict each other. */
export function settleOptions(given: Given): RfdaSettings {
  refuseBoth(given, 'lambda', 'shrinkage');
  refuseBoth(given, 'iterations', 'maxIterations');
  const stepped = given.iterations !== undefined;
  const solver = given.solver ?? (stepped || given.resample ? 'iterative' : 'auto');
  if (given.resample && solver !== 'iterative')
    throw argumentError('solver', "'iterative' with resample", solver);
  if (stepped && solver !== 'iterative' && solver !== 'pcg') {
    throw argumentError('solver', "'iterative' or 'pcg' with iterations", solver);
  }
  if (given.neighbors !== undefined && given.classifier !== 'knn')
    throw argumentError('classifier', "'knn' with neighbors", given.classifier ?? 'gaussian');
  return {
    standardize: false,
    tolerance: 1e-6,
    classifier: 'gaussian',
    neighbors: 5,
    seed: 0,
    ...given,
    solver,
  };
}

export function readRfdaOptions(options: unknown): RfdaSettings {
  return settleOptions(readOptions(options, rfdaChecks));
}
