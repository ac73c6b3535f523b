import { callChecks, type CallOptions, withBackend } from '../backend/backend.js';
import * as is from '../core/checks.js';
import { invalidArgument } from '../core/errors.js';
import { openOperator, readInputMatrix } from '../operator/open.js';
import type { DataOperator } from '../operator/operator.js';
import { defaultLambda } from '../ridge/default-lambda.js';

/** How X becomes A, for the functions that describe A. */
export interface DataOptions extends CallOptions {
  /** Subtract each column's mean, as `fitRfda` does. Default true. */
  center?: boolean;
  /** Scale the columns to unit variance. Constant ones then count for nothing. Default false. */
  standardize?: boolean;
}

/** `DataOptions`, for the functions that also take a ridge. */
export interface RidgeDataOptions extends DataOptions {
  /** The ridge λ. Default: that of `fitRfda`. */
  lambda?: number;
}

export const dataChecks = { ...callChecks, center: is.trueOrFalse, standardize: is.trueOrFalse };

/** Runs the body of a public call on X, whose options have been checked. */
export function withData<Result>(
  X: unknown,
  options: DataOptions,
  body: (operator: DataOperator) => Promise<Result>,
): Promise<Result> {
  return withBackend(options, async (backend) => {
    backend.progress.enter('checking', 0.01);
    const x = await backend.perform(readInputMatrix(X));
    const { center = true, standardize = false } = options;
    return body(await openOperator(backend, x, { center, standardize }));
  });
}

export async function ridgeOf(operator: DataOperator, lambda?: number): Promise<number> {
  if (lambda !== undefined) return lambda;
  const statistics = await operator.statistics();
  if (statistics.varying > 0) return defaultLambda(statistics);
  throw invalidArgument(
    'No column of X varies, so lambda has no default. Pass one, or check that X holds the features.',
  );
}
