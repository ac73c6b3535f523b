// How well scores rank the rows of one class above the others.
import { countingUp, type Matrix } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';

/** One point for each distinct score, from (0, 0) to (1, 1). */
export interface RocCurve {
  falsePositiveRate: number[];
  truePositiveRate: number[];
  /** Falling, from Infinity. At each point, the rows that score this or more count as positive. */
  thresholds: number[];
}

export function curveOf(scores: ArrayLike<number>, isPositive: (row: number) => boolean): RocCurve {
  const order = countingUp(scores.length).sort(
    (a, b) => Number(scores[a] < scores[b]) - Number(scores[a] > scores[b]),
  );
  const [misses, hits, thresholds] = [[0], [0], [Infinity]];
  let found = 0;
  order.forEach((row, place) => {
    found += Number(isPositive(row));
    if (place + 1 < order.length && scores[order[place + 1]] === scores[row]) return;
    hits.push(found);
    misses.push(place + 1 - found);
    thresholds.push(scores[row]);
  });
  return {
    falsePositiveRate: misses.map((count) => count / (order.length - found)),
    truePositiveRate: hits.map((count) => count / found),
    thresholds,
  };
}

/** How many of the rising `sorted` are below `value`, or with `orEqual` not above it. */
function countBelow(sorted: Float64Array, value: number, orEqual: boolean): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value || (orEqual && sorted[middle] === value)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The chance that a row of class k outscores another row in column k. A tie counts half. */
export function* areaForClass(
  { rows, cols, data }: Matrix,
  truth: Int32Array,
  k: number,
): Steps<number> {
  const own: number[] = [];
  yield* eachIndex(rows, 4, (i) => truth[i] === k && own.push(data[i * cols + k]));
  const sorted = Float64Array.from(own).sort();
  let lost = 0;
  yield* eachIndex(rows, 64, (i) => {
    const score = data[i * cols + k];
    if (truth[i] !== k)
      lost += (countBelow(sorted, score, false) + countBelow(sorted, score, true)) / 2;
  });
  return 1 - lost / (own.length * (rows - own.length));
}

/** The classes that have a curve of their own: of two, only the second. */
export function rankedClasses(truth: Int32Array, classes: number): number[] {
  const present = [...new Set(truth)].sort((a, b) => a - b);
  return present.length < 2 ? [] : classes === 2 ? [1] : present;
}

/** The mean of each class against the rest. Null if the rows are all of one class. */
export function* meanArea(scores: Matrix, truth: Int32Array): Steps<number | null> {
  const classes = rankedClasses(truth, scores.cols);
  let sum = 0;
  for (const k of classes) {
    sum += yield* areaForClass(scores, truth, k);
    yield;
  }
  return classes.length > 0 ? sum / classes.length : null;
}

/** As in scikit-learn, a probability counts as at least 2⁻⁵², so that one row cannot make this infinite. */
export function* meanLogLoss({ rows, cols, data }: Matrix, truth: Int32Array): Steps<number> {
  let sum = 0;
  yield* eachIndex(
    rows,
    24,
    (i) => (sum -= Math.log(Math.max(Number.EPSILON, data[i * cols + truth[i]]))),
  );
  return sum / rows;
}
