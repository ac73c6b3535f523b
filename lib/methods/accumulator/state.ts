import type { Fingerprints } from '../../backend/kernels/add-rows.js';
import type { Label } from '../../core/labels.js';
import type { Matrix } from '../../core/matrix.js';
import type { ShiftedSums } from '../../ridge/class-scatter.js';

/** The length of a column's fingerprints. */
export const printWords = 6;

/** All that an accumulator knows of its rows. A change makes a new one, so a failure spoils nothing. */
export interface RunningSums extends Pick<ShiftedSums, 'origin' | 'sizes' | 'sums'> {
  /** Sorted. */
  classes: Label[];
  /** How many rows each class has. */
  counts: Float64Array;
  /** d×d. Only its lower triangle means anything. */
  products: Matrix;
  prints: Fingerprints;
  /**
   * Estimates of the rounding so far, which removals never lower. A product of two columns is off by
   * about the geometric mean of theirs, and a class's sum by that of the class's and the column's.
   */
  columnRounding: Float64Array;
  classRounding: Float64Array;
  featureNames: string[] | undefined;
}
