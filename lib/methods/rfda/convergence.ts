import { addTo, norm } from '../../backend/algebra.js';
import { callChecks, type CallOptions, withBackend } from '../../backend/backend.js';
import * as is from '../../core/checks.js';
import { hasCode, tolerate } from '../../core/errors.js';
import type { Labels } from '../../core/labels.js';
import type { Matrix, MatrixLike } from '../../core/matrix.js';
import { readOptions } from '../../core/options.js';
import { openOperator } from '../../operator/open.js';
import type { DataOperator } from '../../operator/operator.js';
import { classTargets } from '../../ridge/class-targets.js';
import type { SketchSpec } from '../../sketch/spec.js';
import { solveRidge } from '../../solve/ridge.js';
import { readLabelledRows } from './fit.js';
import { chooseLambda } from './lambda.js';
import { rfdaChecks, type RfdaOptions, settleOptions } from './options.js';
import { chosenSketch } from './train.js';

/** The options of `convergenceStudy`. They mean what they mean in `fitRfda`. */
export interface ConvergenceOptions
  extends CallOptions, Pick<RfdaOptions, 'sketch' | 'resample' | 'standardize' | 'seed'> {
  lambda?: number;
  /** Default `'iterative'`. */
  solver?: 'iterative' | 'pcg';
  /** Default 10. */
  iterations?: number;
}

/** What `convergenceStudy` found. */
export interface Convergence {
  /** ‖Ĝ − G‖ / ‖G‖ after each step. Divergence is no failure here, and ends in Infinity. */
  errors: number[];
}

/** A ridge problem with its answer, which any number of runs can be measured against. */
export interface SolvedProblem {
  operator: DataOperator;
  targets: Matrix;
  lambda: number;
  exact: Matrix;
}

export interface Run {
  solver: 'iterative' | 'pcg';
  sketch: SketchSpec | undefined;
  iterations: number;
  resample?: boolean;
}

const convergenceChecks = {
  ...callChecks,
  lambda: is.positiveNumber,
  solver: is.oneOf('iterative', 'pcg'),
  sketch: rfdaChecks.sketch,
  iterations: is.integerBetween(1, 1e6),
  resample: rfdaChecks.resample,
  standardize: rfdaChecks.standardize,
  seed: rfdaChecks.seed,
};

/** Solves to ten digits or more, or to a fit's six where rounding allows no better. */
export async function solveExactly(
  operator: DataOperator,
  targets: Matrix,
  lambda: number,
): Promise<SolvedProblem> {
  const solve = async (tolerance: number): Promise<SolvedProblem> => {
    const options = { solver: 'exact', tolerance, seed: 0, lambda: () => lambda } as const;
    const { solution } = await solveRidge(operator, targets, options);
    return { operator, targets, lambda, exact: solution.weights };
  };
  return (await solve(1e-10).catch(tolerate('NOT_CONVERGED'))) ?? solve(1e-6);
}

/** The true relative error of G after each step of a run. */
export async function trueErrors(
  { operator, targets, lambda, exact }: SolvedProblem,
  run: Run,
): Promise<number[]> {
  const { backend } = operator;
  const size = (await norm(backend, exact)) || 1;
  const errors: number[] = [];
  const onStep = async (f: Matrix): Promise<void> => {
    const gap = await addTo(backend, await operator.transposeTimes(f), -1, exact);
    const error = (await norm(backend, gap)) / size;
    errors.push(Number.isNaN(error) ? Infinity : error);
  };
  let remaining = Infinity;
  try {
    const options = { ...run, tolerance: 1e-6, seed: 0, lambda: () => lambda, onStep };
    await solveRidge(operator, targets, options);
    // A solver stops early only when it has nothing left to correct.
    remaining = errors.at(-1) ?? 0;
  } catch (error) {
    if (!hasCode(error, 'DIVERGED')) throw error;
  }
  return Array.from({ length: run.iterations }, (_, step) => errors.at(step) ?? remaining);
}

/** Solves RFDA exactly, and then follows the true error of a sketched solver step by step. */
export async function convergenceStudy(
  X: MatrixLike,
  y: Labels,
  options?: ConvergenceOptions,
): Promise<Convergence> {
  const given = readOptions(options, convergenceChecks);
  const { solver = 'iterative', iterations = 10, resample, standardize = false } = given;
  const settings = settleOptions({ sketch: { kind: 'countsketch' }, ...given, solver });
  return withBackend(given, async (backend) => {
    const { progress } = backend;
    const { x, labels } = await readLabelledRows(backend, X, y);
    const operator = await openOperator(backend, x, { center: true, standardize });
    const targets = await backend.perform(classTargets(labels));
    const lambda = await chooseLambda(operator, targets, await operator.statistics(), given);
    const sketch = await progress.within(0.2, () =>
      chosenSketch(operator, targets, { ...settings, lambda }),
    );
    const problem = await progress.within(0.4, () => solveExactly(operator, targets, lambda));
    const run = { solver, sketch, iterations, resample };
    return { errors: await progress.within(1, () => trueErrors(problem, run)) };
  });
}
