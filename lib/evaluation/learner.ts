import type { Backend, CallOptions } from '../backend/backend.js';
import type { EncodedLabels, Label } from '../core/labels.js';
import type { Matrix } from '../core/matrix.js';
import type { CheckedRows, Samples } from '../data/row-forms.js';
import type { TrainingSet } from '../data/training-set.js';
import type { NamedRows } from '../predict/names/named-rows.js';
import type { Split } from './splits.js';

/**
 * Answers a fold's trials, by their number, without fitting to a copy of its rows. A trial that it
 * leaves undefined is fitted after all.
 */
export type Shortcut<Answer> = (
  split: Split,
) => Promise<(trial: number) => Promise<Answer | undefined>>;

/** What a classifier said of some rows, in terms of all classes, of which it may lack some. */
export interface Guesses {
  /** Each row's place in the classes. */
  winners: Int32Array;
  /** A column for each class, if they were asked for and the model has them. */
  probabilities?: Matrix;
  /** Instead of those, scores that only rank. */
  margins?: Matrix;
}

/** A method with its options chosen. Folds, batches and the command fit models only through this. */
export interface Learner<Model, Y = EncodedLabels, Rows = CheckedRows> {
  fit(set: TrainingSet<Rows, Y>, call: CallOptions): Promise<Model>;
  /** Answers many sets of labels from matrices that a fold makes once. */
  relabelled?(
    backend: Backend,
    set: TrainingSet<Rows>,
    labelSets: readonly EncodedLabels[],
  ): Shortcut<Guesses> | undefined;
}

/** A model that gives each row one label, and perhaps one of two kinds of score for each class. */
export interface Classifier {
  readonly classes: readonly Label[];
  predict(X: Samples | NamedRows, options?: CallOptions): Promise<Label[]>;
  predictProba?(X: Samples | NamedRows, options?: CallOptions): Promise<Matrix>;
  /** With two classes, one column that speaks for the second. */
  decisionFunction?(X: Samples | NamedRows, options?: CallOptions): Promise<Matrix>;
}

/** For each row, the bounds between which its measurement is expected. */
export interface PredictionIntervals {
  lower: Float64Array;
  upper: Float64Array;
}

/** The share of rows that an interval is to cover, unless another is asked for. */
export const usualLevel = 0.9;

export interface Estimates extends PredictionIntervals {
  predicted: Float64Array;
}

/** A model that gives each row a number. */
export interface Estimator {
  predict(X: Samples | NamedRows, options?: CallOptions): Promise<Float64Array>;
  /** @internal */
  estimates(X: Samples | NamedRows, options?: CallOptions & { level?: number }): Promise<Estimates>;
}
