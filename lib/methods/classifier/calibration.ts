// Turns scores into probabilities: pₖ ∝ exp(−β·asinh((best score − Sₖ)/κ)). The asinh is linear for
// close calls and logarithmic beyond, so that no lead, however large, buys certainty.
import { placeOfLargest } from '../../core/largest.js';
import { type Matrix, zeros } from '../../core/matrix.js';
import { medianOf } from '../../core/median.js';
import { eachIndex, type Steps } from '../../core/steps.js';

export interface Calibration {
  beta: number;
  kappa: number;
}

interface Calibrated {
  calibration: Calibration;
  /** The cross-entropy at that calibration, summed over the rows. */
  loss: number;
  /** How many rows had their highest score for their own class. */
  hits: number;
}

// With β at 0 all classes would tie, and the scores could not decide.
const leastBeta = 1e-6;
const leastKappa = 1e-9;
// Scores this close differ by rounding, which a large β would turn into evidence.
const tie = 1e-12;
// A row with the usual lead gets odds of about 2 to 1.
const cautiousBeta = 0.5;
const kappaFactors = [4, 16];
// The price of one more fitted parameter by Akaike's criterion, on the summed loss.
const leastGain = 1;

/** κ: half the median of the best score's lead over the second best. */
function* usualLead({ rows, cols, data }: Matrix): Steps<number> {
  const leads = new Float64Array(rows).fill(Infinity);
  yield* eachIndex(rows, 4 * cols, (i) => {
    const best = placeOfLargest(data, i * cols, cols);
    for (let k = 0; k < cols; k++)
      if (k !== best) leads[i] = Math.min(leads[i], data[i * cols + best] - data[i * cols + k]);
  });
  return Math.max(leastKappa, (yield* medianOf(leads)) / 2);
}

/** How far each class is behind the best, after the asinh. It is 0 for one `within` that distance. */
function* shortfalls({ rows, cols, data }: Matrix, kappa: number, within = 0): Steps<Matrix> {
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
    sums.logs += Math.log(total);
    sums.means += first / total;
    sums.variances += second / total - (first / total) ** 2;
  });
  return sums;
}

/** Fits β to held-out scores, whose rows are of the classes `truth`. */
export function* calibrate(scores: Matrix, truth: Int32Array, kappaFactor = 1): Steps<Calibrated> {
  const { rows, cols } = scores;
  const kappa = kappaFactor * (yield* usualLead(scores));
  const behind = yield* shortfalls(scores, kappa, tie);
  // The targets leave this much to the other classes, which keeps β finite on separable data.
  const doubt = 0.25 / (rows + 0.5);
  let [targetSum, correct] = [0, 0];
  yield* eachIndex(rows, 2 * cols, (i) => {
    for (let k = 0; k < cols; k++)
      targetSum += (k === truth[i] ? 1 - doubt : doubt / (cols - 1)) * behind.data[i * cols + k];
    correct += Number(behind.data.indexOf(0, i * cols) - i * cols === truth[i]);
  });

  // The loss is convex in β. Newton's steps are kept between the points known to bracket its minimum.
  let [low, high, beta] = [0, Infinity, 2 * kappaFactor];
  for (;;) {
    const { logs, means, variances } = yield* partitionSums(behind, beta);
    if (targetSum > means) high = beta;
    else low = beta;
    const newton = beta - (targetSum - means) / variances;
    const fallback = high === Infinity ? 2 * beta : low === 0 ? high / 16 : (low + high) / 2;
    const next = Math.max(leastBeta, newton >= low && newton <= high ? newton : fallback);
    if (Math.abs(next - beta) <= 1e-8 * beta || variances <= 0)
      return {
        calibration: { beta, kappa },
        loss: beta * targetSum + logs,
        hits: correct,
      };
    beta = next;
  }
}

/**
 * The calibration of the chosen model. Where large leads prove as trustworthy as they look, as with
 * Gaussian classes, the usual κ would waste them, so it grows while the held-out loss clearly falls.
 */
export function* finalCalibration(scores: Matrix, truth: Int32Array): Steps<Calibration> {
  let best = yield* calibrate(scores, truth);
  for (const factor of kappaFactors) {
    const next = yield* calibrate(scores, truth, factor);
    if (next.loss > best.loss - leastGain) break;
    best = next;
  }
  return best.calibration;
}

/** For when no rows can be held out. New rows lead by less than the training rows whose scores these are. */
export function* cautiousCalibration(scores: Matrix): Steps<Calibration> {
  return { beta: cautiousBeta, kappa: yield* usualLead(scores) };
}

/** `tilts` multiply the classes' probabilities, which are then scaled to sum to 1 again. */
export function* probabilitiesFrom(
  scores: Matrix,
  { beta, kappa }: Calibration,
  tilts: Float64Array,
): Steps<Matrix> {
  const out = yield* shortfalls(scores, kappa);
  const { rows, cols, data } = out;
  yield* eachIndex(rows, 24 * cols, (i) => {
    let total = 0;
    for (let k = 0; k < cols; k++)
      total += data[i * cols + k] = Math.exp(-beta * data[i * cols + k]) * tilts[k];
    for (let k = 0; k < cols; k++) data[i * cols + k] /= total;
  });
  return out;
}
