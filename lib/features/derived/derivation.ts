import type { Preprocess } from '../registry.js';
import type { Recipe, Stage } from '../stage.js';

/** A representation of a matrix other than its columns. Its stages come before those of a recipe. */
export interface Derivation extends Pick<Recipe, 'penalty' | 'credit'> {
  /** What it does, for reports, given what its first stage learnt. */
  summary(learnt: object): string;
  /** How it fills a gap, as the end of a sentence. */
  fillsGaps: string;
  /** Whether it reads a negative value as 0, and so is not tried unasked on data that has one. */
  dropsNegatives?: boolean;
  /** Its stages, or several lists of them among which held-out rows choose. They take dense rows in memory. */
  variants(seed: number): Stage[][];
  /** What follows it, unless the user names another. */
  preprocess: Preprocess;
  /** Whether it reads a row as a curve. */
  ofCurves: boolean;
  /** Unasked, it is tried on no more values than this. */
  mostValues: number;
  /** Whether `kernel: 'auto'` tries RBF on it: also unasked, only when it is named, or never. */
  triesRbf: 'unasked' | 'named' | 'never';
  /** What RBF adds to its penalty. Default: as much as for the columns. */
  rbfPenalty?: number;
  /** How many columns it gives. Default: as many as it takes. */
  width?: number;
}

/** A copy of so many doubles takes 34 MB. */
export const mostCopiedValues = 2 ** 22;
