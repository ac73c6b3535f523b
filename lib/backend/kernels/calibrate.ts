// Turns scores into probabilities: pₖ ∝ exp(−β·asinh((best score − Sₖ)/κ)). The asinh is linear for
// close calls and logarithmic beyond, so that no lead, however large, buys certainty.
import { placeOfLargest } from '../../core/largest.js';
import { type Matrix, zeros } from '../../core/matrix.js';
import { medianOf } from '../../core/median.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { weightedMedian } from '../../core/weighted-median.js';
import type { RowWeights } from '../../core/weights.js';
import { call, kernel, type Plan } from '../kernel.js';

// With β at 0 all classes would tie, and the scores could not decide.
const leastBeta = 1e-6;
const leastKappa = 1e-9;
// Scores this close differ by rounding, which a large β would turn into evidence.
const tie = 1e-12;
// Halving a bracket reaches the last digit long before this.
const mostSteps = 200;

/** κ: half the median of the best score's lead over the second best. */
export function* usualLead({ rows, cols, data }: Matrix, weights?: RowWeights): Steps<number> {
  const leads = new Float64Array(rows).fill(Infinity);
  yield* eachIndex(rows, 4 * cols, (i) => {
    const best = placeOfLargest(data, i * cols, cols);
    for (let k = 0; k < cols; k++)
      if (k !== best) leads[i] = Math.min(leads[i], data[i * cols + best] - data[i * cols + k]);
  });
  const usual = yield* weights ? weightedMedian(leads, weights.each.slice()) : medianOf(leads);
  return Math.max(leastKappa, usual / 2);
}

/** How far each class is behind the best, after the asinh. It is 0 for one `within` that distance. */
export function* shortfalls(
  { rows, cols, data }: Matrix,
  kappa: number,
  within = 0,
): Steps<Matrix> {
  const out = zeros(rows, cols);
  yield* eachIndex(rows, 32 * cols, (i) => {
    const best = data[i * cols + placeOfLargest(data, i * cols, cols)];
    for (let at = i * cols; at < (i + 1) * cols; at++)
      out.data[at] = best - data[at] <= within ? 0 : Math.asinh((best - data[at]) / kappa);
  });
  return out;
}

/** Over the rows, the sums of ln Σ exp(−βg), and of the mean and the variance of g under that law. */
function* partitionSums(
  { rows, cols, data }: Matrix,
  beta: number,
  weights: RowWeights | undefined,
): Steps<{ logs: number; means: number; variances: number }> {
  const sums = { logs: 0, means: 0, variances: 0 };
  yield* eachIndex(rows, 24 * cols, (i) => {
    let [total, first, second] = [0, 0, 0];
    for (let at = i * cols; at < (i + 1) * cols; at++) {
      const weight = Math.exp(-beta * data[at]);
      total += weight;
      first += weight * data[at];
      second += weight * data[at] * data[at];
    }
    const copies = weights ? weights.each[i] : 1;
    sums.logs += copies * Math.log(total);
    sums.means += copies * (first / total);
    sums.variances += copies * (second / total - (first / total) ** 2);
  });
  return sums;
}

interface HeldOutScores {
  scores: Matrix;
  /** The class of each row. */
  truth: Int32Array;
  /** κ is this many times the usual lead. */
  kappaFactor: number;
  /** Receives β, κ, the summed cross-entropy, and how many rows had their own class on top. */
  summary: Float64Array;
}

function* fitBeta(input: HeldOutScores, weights?: RowWeights): Steps {
  const { scores, truth, kappaFactor, summary } = input;
  const { rows, cols } = scores;
  const kappa = kappaFactor * (yield* usualLead(scores, weights));
  const behind = yield* shortfalls(scores, kappa, tie);
  // The targets leave this much to the other classes, which keeps β finite on separable data.
  const doubt = 0.25 / ((weights?.total ?? rows) + 0.5);
  let [targetSum, correct] = [0, 0];
  yield* eachIndex(rows, 2 * cols, (i) => {
    const copies = weights ? weights.each[i] : 1;
    for (let k = 0; k < cols; k++)
      targetSum +=
        copies * (k === truth[i] ? 1 - doubt : doubt / (cols - 1)) * behind.data[i * cols + k];
    correct += copies * Number(behind.data.indexOf(0, i * cols) - i * cols === truth[i]);
  });

  // The loss is convex in β. Newton's steps are kept between the points known to bracket its minimum.
  let [low, high, beta] = [0, Infinity, 2 * kappaFactor];
  for (let step = 1; ; step++) {
    const { logs, means, variances } = yield* partitionSums(behind, beta, weights);
    if (targetSum > means) high = beta;
    else low = beta;
    const newton = beta - (targetSum - means) / variances;
    const fallback = high === Infinity ? 2 * beta : low === 0 ? high / 16 : (low + high) / 2;
    const next = Math.max(leastBeta, newton >= low && newton <= high ? newton : fallback);
    if (Math.abs(next - beta) <= 1e-8 * beta || !(variances > 0) || step === mostSteps) {
      summary.set([beta, kappa, beta * targetSum + logs, correct]);
      return;
    }
    beta = next;
  }
}

/** Fits β to held-out scores. It needs a row, and two classes. */
export const calibrate = kernel('calibrate', (input: HeldOutScores) => fitBeta(input));

/** `calibrate`, for rows that may have weights. */
export function* calibrateRows(input: HeldOutScores, weights: RowWeights | undefined): Plan<void> {
  yield* weights ? fitBeta(input, weights) : call(calibrate, input);
}
