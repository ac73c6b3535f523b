// The signs that a row is a stranger. Held-out training rows and new rows are measured alike.
import type { Plan } from '../../../backend/kernel.js';
import { placeOfLargest } from '../../../core/largest.js';
import { type Data, eachInRow, type Matrix, zeros } from '../../../core/matrix.js';
import { eachIndex, type Steps } from '../../../core/steps.js';
import { product } from '../../rfda/decision-rules.js';
import type { RfdaState } from '../../rfda/model.js';
import { type ClassMap, isHinge } from '../scorers.js';

/** A sign's median and deviation among the held-out rows. */
export interface SignScale {
  centre: number;
  spread: number;
}

/** What a model keeps of its training rows, to compare new ones with. */
export interface OrdinaryRows {
  /** Undefined if no row could be held out. */
  miss?: SignScale;
  doubt?: SignScale;
  /** For pieces: the share of a text's squared length that is on unknown terms. */
  novelty?: SignScale;
  /** `floor` is added to a squared distance before its logarithm is taken. Texts that have `miss` do without. */
  far?: SignScale & { floor: number };
  /** Beside `far`: each class's mean row after the stages, folded. */
  means?: Matrix;
  /** Rising quantiles of the held-out rows' strangeness. */
  strangeness: Float64Array;
  /** For a matrix: the sizes of its rows before any stage hides them, and whether a value was negative. */
  raw?: {
    smallest: number;
    usual: number;
    largest: number;
    hasNegative: boolean;
    /** For a model of ranks: the most that a row had. */
    mostOutliers?: number;
  };
  /** The share of rows that gave nothing to go on. */
  blankShare: number;
}

// A row that is very ordinary by one sign must not hide what the other shows.
const leastSign = -1;

/** 1 or −1, by a hash. Stored models rely on it. */
export function foldingSign(column: number): number {
  const mixed = Math.imul(column + 1, 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >> 31) | 1;
}

/** Adds column j, with its sign, to column j mod `width`. That keeps distances, roughly. */
export function* fold(x: Data, width: number): Steps<Matrix> {
  const out = zeros(x.rows, width);
  yield* eachIndex(x.rows, 8 + (8 * x.data.length) / x.rows, (i) => {
    eachInRow(x, i, (j, value) => {
      out.data[i * width + (j % width)] += foldingSign(j) * value;
    });
  });
  return out;
}

/** Between row i of `rows`, and row k of `sums` over `weight`. */
export function squaredDistance(
  rows: Matrix,
  i: number,
  sums: Matrix,
  k: number,
  weight = 1,
): number {
  const { cols, data: own } = rows;
  const other = sums.data;
  const factor = 1 / weight;
  let sum = 0;
  for (let at = i * cols, end = at + cols, to = k * cols; at < end; at++, to++) {
    const difference = own[at] - factor * other[to];
    sum += difference * difference;
  }
  return sum;
}

/**
 * The ridge regression's estimate of each row's unit vector, from its scores. Along a direction in which the
 * centroids have the variance b, the rows have 1 + b, and the scores' regression on the centroids gives their place.
 */
function* regressionOutputs({ centroids, priors }: RfdaState, scores: Matrix): Plan<Matrix> {
  const { rows: classes, cols: directions, data } = centroids;
  const [between, offsets] = [new Float64Array(directions), priors.map(Math.log)];
  yield* eachIndex(classes, 4 * directions, (k) => {
    for (let q = 0; q < directions; q++) {
      between[q] += priors[k] * data[k * directions + q] ** 2;
      offsets[k] -= data[k * directions + q] ** 2 / 2;
    }
  });
  const [loadings, linear] = [zeros(classes, directions), zeros(scores.rows, classes)];
  yield* eachIndex(classes, 8 * directions, (k) => {
    for (let q = 0, at = k * directions; q < directions; q++, at++)
      loadings.data[at] = (priors[k] * data[at]) / Math.sqrt(between[q] * (1 + between[q]));
  });
  yield* eachIndex(scores.rows, classes, (i) => {
    for (let k = 0, at = i * classes; k < classes; k++, at++)
      linear.data[at] = scores.data[at] - offsets[k];
  });
  const outputs = yield* product(yield* product(linear, loadings), loadings, true);
  yield* eachIndex(scores.rows, classes, (i) => {
    for (let k = 0; k < classes; k++) outputs.data[i * classes + k] += priors[k];
  });
  return outputs;
}

/** For each held-out row: its class, and the share of that class's weight that stayed in the fit. */
export interface OwnClasses {
  codes: Int32Array;
  sharesLeft: Float64Array;
}

/**
 * Undoes what holding a row out cost its class. With N rows, a class gives its own the output N/(N + α),
 * for some α, and a new row meets the whole class. Returns the factor by which that output grew.
 */
function restoreClass(outputs: Float64Array, own: number, shareLeft: number): number {
  const output = outputs[own];
  if (output <= 0 || output >= 1) return 1;
  const gain = 1 / (shareLeft + (1 - shareLeft) * output);
  for (let k = 0; k < outputs.length; k++) outputs[k] *= k === own ? gain : gain * shareLeft;
  return gain;
}

/** The signs that a row's scores give. Each grows as the row gets stranger. */
export interface ScoreSigns {
  /** The distance from the regression output to the nearest unit vector. With the hinge, and for texts, minus the largest output. */
  miss: Float64Array;
  /** The mean score less the best. It is left out with the hinge, and for texts. */
  doubt?: Float64Array;
}

export function* signsOfScores(
  map: ClassMap,
  scores: Matrix,
  isText: boolean,
  heldOut?: OwnClasses,
): Plan<ScoreSigns> {
  const { rows, cols, data } = isHinge(map) ? scores : yield* regressionOutputs(map, scores);
  const miss = new Float64Array(rows);
  const doubt = isText || isHinge(map) ? undefined : new Float64Array(rows);
  yield* eachIndex(rows, 32 + 8 * cols, (i) => {
    const outputs = data.subarray(i * cols, (i + 1) * cols);
    const gain =
      heldOut && !isHinge(map) ? restoreClass(outputs, heldOut.codes[i], heldOut.sharesLeft[i]) : 1;
    const nearest = placeOfLargest(outputs, 0, cols);
    miss[i] = -outputs[nearest];
    if (!doubt) return;
    const best = placeOfLargest(scores.data, i * cols, cols);
    let squares = 0;
    let behind = 0;
    for (let k = 0; k < cols; k++) {
      squares += (outputs[k] - Number(k === nearest)) ** 2;
      behind += (scores.data[i * cols + k] - scores.data[i * cols + best]) / cols;
    }
    miss[i] = Math.sqrt(squares);
    doubt[i] = best === heldOut?.codes[i] ? gain * behind : behind;
  });
  return { miss, doubt };
}

/** A sign's part in a row's strangeness. */
export function standardized(sign: number, { centre, spread }: SignScale): number {
  return Math.max(leastSign, (sign - centre) / spread);
}
