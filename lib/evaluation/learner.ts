import type { CallOptions } from '../backend/backend.js';
import type { Label } from '../core/labels.js';
import type { Matrix, MatrixLike } from '../core/matrix.js';
import type { GroupIds } from '../data/groups.js';
import type { Samples } from '../data/row-forms.js';

/** The rows to learn from, and what is known of each. */
export interface Examples<Targets = readonly Label[]> {
  X: Samples;
  y: Targets;
  featureNames?: readonly string[];
  /** For a method that holds rows out to tune itself. */
  groups?: GroupIds;
}

/** A method with its options chosen. Folds, batches and the command fit models only through this. */
export interface Learner<Model, Targets = readonly Label[]> {
  fit(examples: Examples<Targets>, call: CallOptions): Promise<Model>;
}

/** A model that gives each row one label, and perhaps one of two kinds of score for each class. */
export interface Classifier {
  readonly classes: readonly Label[];
  predict(X: Samples, options?: CallOptions): Promise<Label[]>;
  predictProba?(X: Samples, options?: CallOptions): Promise<Matrix>;
  /** With two classes, one column that speaks for the second. */
  decisionFunction?(X: Samples, options?: CallOptions): Promise<Matrix>;
}

/** The learner of a public function such as `fitRfda`. Names in `options` outrank the data's. */
export function learnerOf<Model, Targets, Options extends object>(
  fit: (X: MatrixLike, y: Targets, options: Options) => Promise<Model>,
  options: Options,
): Learner<Model, Targets> {
  return {
    fit: ({ X, y, featureNames }, call) =>
      fit(X as MatrixLike, y, { featureNames, ...options, ...call }),
  };
}
