/** What one feature adds to a lead. */
export interface ExplainedPart {
  /** Its column, or its place in `featureNames`; −1 for a word that the model knows only by its pieces. */
  index: number;
  name: string | undefined;
  /** As it was given: NaN for a gap, a count for a word, 1 for a category, and milliseconds for a date. */
  value: number;
  /** Above 0 it speaks for `label`, and below 0 for `against`. */
  contribution: number;
}

/** Why a row got its label. The contributions and `rest` add up to `lead`. */
export interface Explanation<L> {
  label: L;
  /** The runner-up. */
  against: L;
  /** The logarithm of the label's probability over the runner-up's. */
  lead: number;
  /** The features that are not listed, the priors, and the lead of a row that is in no way special. */
  rest: number;
  /** The largest first, whatever their sign. */
  parts: ExplainedPart[];
}

/** What some of a row's columns add to the difference of two classes' scores. */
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
