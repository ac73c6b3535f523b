import type { CallOptions } from '../backend/backend.js';
import type { Label } from '../core/labels.js';
import type { MatrixLike } from '../core/matrix.js';

/** The rows to learn from, and what is known of each. */
export interface Examples<Targets = readonly Label[]> {
  X: MatrixLike;
  y: Targets;
  featureNames?: readonly string[];
}

/** A method with its options chosen. Folds, batches and the command fit models only through this. */
export interface Learner<Model, Targets = readonly Label[]> {
  fit(examples: Examples<Targets>, call: CallOptions): Promise<Model>;
}

/** A model that gives each row one label. */
export interface Classifier {
  readonly classes: readonly Label[];
  predict(X: MatrixLike, options?: CallOptions): Promise<Label[]>;
}

/** The learner of a public function such as `fitRfda`. Names in `options` outrank the data's. */
export function learnerOf<Model, Targets, Options extends object>(
  fit: (X: MatrixLike, y: Targets, options: Options) => Promise<Model>,
  options: Options,
): Learner<Model, Targets> {
  return {
    fit: ({ X, y, featureNames }, call) => fit(X, y, { featureNames, ...options, ...call }),
  };
}
