import { rankFeatures } from '../../../scores/importance.js';

/** What one feature adds to a classifier's lead, or to a regressor's prediction. */
export interface ExplainedPart {
  /** Its column, or its place in `featureNames`; −1 for a word that the model knows only by its pieces. */
  index: number;
  name: string | undefined;
  /** As it was given: NaN for a gap, a count for a word, 1 for a category, and milliseconds for a date. */
  value: number;
  /** Above 0 it speaks for `label` and against the runner-up, or raises the prediction. */
  contribution: number;
}

/** What some of a row's columns add to a score. */
export interface ColumnParts {
  columns: Int32Array;
  amounts: Float64Array;
}

/** The same, by the features that a user knows. */
export interface FeatureParts {
  amounts: Float64Array;
  featureAt(place: number): Omit<ExplainedPart, 'contribution'>;
}

/** For features that are few enough to be listed. */
export function listed(parts: readonly ExplainedPart[]): FeatureParts {
  return {
    amounts: Float64Array.from(parts, ({ contribution }) => contribution),
    featureAt: (place) => parts[place],
  };
}

/** The `count` largest parts, each times `rate`, and what they leave of the `whole`. */
export function largestParts(
  features: FeatureParts,
  { count, rate, whole }: Record<'count' | 'rate' | 'whole', number>,
): { rest: number; parts: ExplainedPart[] } {
  const sizes = features.amounts.map((amount) => Math.abs(rate * amount));
  const parts = rankFeatures(sizes, count).map(({ index: place }) => ({
    ...features.featureAt(place),
    contribution: rate * features.amounts[place],
  }));
  return { rest: parts.reduce((left, { contribution }) => left - contribution, whole), parts };
}
