import { finish } from '../../core/steps.js';
import { type RowWeights, weightsAmong } from '../../core/weights.js';

/** The classes of some held-out rows. */
export interface Truth {
  codes: Int32Array;
  weights?: RowWeights;
}

/** For the few thousand rows that are held out at most. */
export function truthAmong(all: Truth, rows: Int32Array): Truth {
  return {
    codes: rows.map((row) => all.codes[row]),
    weights: finish(weightsAmong(all.weights, rows)),
  };
}

/** How many rows they are, if each counts as its weight. */
export function weightOfTruth({ codes, weights }: Truth): number {
  return weights?.total ?? codes.length;
}
