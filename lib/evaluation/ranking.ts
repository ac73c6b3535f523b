// How well scores rank the rows of one class above the others.
import { countingUp, type Matrix, placesWhere } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';

/** One point for each distinct score, from (0, 0) to (1, 1). */
export interface RocCurve {
  falsePositiveRate: number[];
  truePositiveRate: number[];
  /** Falling, from Infinity. At each point, the rows that score this or more count as positive. */
  thresholds: number[];
}

export function curveOf(
  scores: ArrayLike<number>,
  isPositive: (row: number) => boolean,
  weights?: Float64Array,
): RocCurve {
  const order = countingUp(scores.length).sort(
    (a, b) => Number(scores[a] < scores[b]) - Number(scores[a] > scores[b]),
  );
  const [misses, hits, thresholds] = [[0], [0], [Infinity]];
  let [found, mistaken] = [0, 0];
  order.forEach((row, place) => {
    if (isPositive(row)) found += weights?.[row] ?? 1;
    else mistaken += weights?.[row] ?? 1;
    if (place + 1 < order.length && scores[order[place + 1]] === scores[row]) return;
    hits.push(found);
    misses.push(mistaken);
    thresholds.push(scores[row]);
  });
  return {
    falsePositiveRate: misses.map((count) => count / mistaken),
    truePositiveRate: hits.map((count) => count / found),
    thresholds,
  };
}

/** How many of the rising `sorted` are below `value`. */
function countBelow(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** How the rows of one class rank against the others. */
export interface ClassRanking {
  /** The chance that a row of the class outscores another row. A tie counts half. */
  area: number;
  /** That chance for the pairs that each row is in. */
  placements: Float64Array;
}

function accumulate(values: Float64Array): number {
  for (let i = 1; i < values.length; i++) values[i] += values[i - 1];
  return values[values.length - 1];
}

/** Ranks by column k. */
export function* rankClass(
  { rows, cols, data }: Matrix,
  truth: Int32Array,
  k: number,
  weights?: Float64Array,
): Steps<ClassRanking> {
  const own = yield* placesWhere(rows, (i) => truth[i] === k);
  const levels = Float64Array.from(own, (i) => data[i * cols + k]).sort();
  // The class's scores cut the line into steps: the odd ones are those scores, the even ones lie between.
  const steps = new Int32Array(rows);
  const [ownBelow, othersBelow] = [0, 1].map(() => new Float64Array(2 * own.length + 2));
  yield* eachIndex(rows, 64, (i) => {
    const score = data[i * cols + k];
    const below = countBelow(levels, score);
    steps[i] = 2 * below + Number(below < levels.length && levels[below] === score);
    (truth[i] === k ? ownBelow : othersBelow)[steps[i] + 1] += weights ? weights[i] : 1;
  });
  const [ownTotal, othersTotal] = [ownBelow, othersBelow].map(accumulate);
  const placements = new Float64Array(rows);
  let lost = 0;
  yield* eachIndex(rows, 16, (i) => {
    const rivals = truth[i] === k ? othersBelow : ownBelow;
    const beaten = (rivals[steps[i]] + rivals[steps[i] + 1]) / 2;
    placements[i] = truth[i] === k ? beaten / othersTotal : 1 - beaten / ownTotal;
    if (truth[i] !== k) lost += (weights ? weights[i] : 1) * beaten;
  });
  return { area: Math.max(0, 1 - lost / (ownTotal * othersTotal)), placements };
}

/** The classes that have a curve of their own: of two, only the second. */
export function rankedClasses(truth: Int32Array, classes: number): number[] {
  const present = [...new Set(truth)].sort((a, b) => a - b);
  return present.length < 2 ? [] : classes === 2 ? [1] : present;
}

/** The mean of each class against the rest. Null if the rows are all of one class. */
export function* meanArea(
  scores: Matrix,
  truth: Int32Array,
  weights?: Float64Array,
  onClass?: (k: number, ranking: ClassRanking) => Steps,
): Steps<number | null> {
  const classes = rankedClasses(truth, scores.cols);
  let sum = 0;
  for (const k of classes) {
    const ranking = yield* rankClass(scores, truth, k, weights);
    sum += ranking.area;
    if (onClass) yield* onClass(k, ranking);
    yield;
  }
  return classes.length > 0 ? sum / classes.length : null;
}

/** As in scikit-learn, a probability counts as at least 2⁻⁵², so that one row cannot make this infinite. */
export function* meanLogLoss(
  { rows, cols, data }: Matrix,
  truth: Int32Array,
  weights?: Float64Array,
): Steps<number> {
  let [sum, total] = [0, 0];
  yield* eachIndex(rows, 24, (i) => {
    const weight = weights?.[i] ?? 1;
    sum -= weight * Math.log(Math.max(Number.EPSILON, data[i * cols + truth[i]]));
    total += weight;
  });
  return sum / total;
}
