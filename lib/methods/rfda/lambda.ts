import { innerProduct } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { invalidArgument } from '../../core/errors.js';
import type { Matrix } from '../../core/matrix.js';
import type { DataOperator } from '../../operator/operator.js';
import { type ColumnStatistics, requireVarying } from '../../operator/statistics.js';
import { defaultLambda } from '../../ridge/default-lambda.js';
import type { CostFactors } from '../../solve/planner.js';
import { isProportionate } from '../../solve/problem.js';

/** The default λ, for data that a classifier can be trained on. */
export function standardLambda(statistics: ColumnStatistics): number {
  requireVarying(statistics);
  return defaultLambda(statistics);
}

/** The λ at which RFDA is scikit-learn's LDA with this shrinkage. */
async function shrinkageLambda(
  backend: Backend,
  between: Matrix,
  total: number,
  shrinkage: number,
): Promise<number> {
  const within = total - (await innerProduct(backend, between, between));
  if (within > 1e-10 * total) return (shrinkage * within) / (between.rows * (1 - shrinkage));
  throw invalidArgument(
    'shrinkage is a share of the spread within classes, and X has next to none. Pass lambda instead, or neither.',
  );
}

/** Returns λ, if the solvers' arithmetic has room for it. */
export function requireProportionate(
  lambda: number,
  name: string,
  { squaredNorm }: ColumnStatistics,
): number {
  if (isProportionate(lambda, squaredNorm)) return lambda;
  throw invalidArgument(
    `${name} is ${lambda}, out of all proportion to X, whose centred squares sum to ${squaredNorm.toPrecision(3)}. Choose one nearer to that, or pass standardize: true.`,
  );
}

interface LambdaRequest {
  lambda?: number;
  shrinkage?: number;
}

/** What the planner can know of λ without a pass. Sparse or weighted data has its statistics from the start. */
export async function foreseeLambda(
  operator: DataOperator,
  { lambda, shrinkage }: LambdaRequest,
): Promise<CostFactors['expectedLambda']> {
  if (shrinkage !== undefined) return undefined;
  if (lambda !== undefined) return lambda;
  return operator.storage.kind === 'sparse' || operator.weights
    ? defaultLambda(await operator.statistics())
    : 'default';
}

/** `between` gives AᵀΩ, which only a shrinkage needs. */
export async function lambdaFor(
  backend: Backend,
  between: () => Matrix | Promise<Matrix>,
  statistics: ColumnStatistics,
  { lambda, shrinkage }: LambdaRequest,
): Promise<number> {
  requireVarying(statistics);
  const chosen =
    shrinkage === undefined
      ? (lambda ?? defaultLambda(statistics))
      : await shrinkageLambda(backend, await between(), statistics.squaredNorm, shrinkage);
  return requireProportionate(chosen, 'lambda', statistics);
}

/** `targets` is Ω. */
export function chooseLambda(
  operator: DataOperator,
  targets: Matrix,
  statistics: ColumnStatistics,
  request: LambdaRequest,
): Promise<number> {
  return lambdaFor(operator.backend, () => operator.transposeTimes(targets), statistics, request);
}
