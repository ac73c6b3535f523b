// Turns scores into probabilities. The kernel `calibrate` has the formula.
import type { Plan } from '../../backend/kernel.js';
import { calibrateRows, shortfalls, usualLead } from '../../backend/kernels/calibrate.js';
import type { Matrix } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import type { RowWeights } from '../../core/weights.js';
import type { Truth } from './truth.js';

export interface Calibration {
  beta: number;
  kappa: number;
}

export interface Calibrated {
  calibration: Calibration;
  /** The cross-entropy at that calibration, summed over the rows. */
  loss: number;
  /** How many rows had their highest score for their own class. */
  hits: number;
}

// A row with the usual lead gets odds of about 2 to 1.
const cautiousBeta = 0.5;
const kappaFactors = [4, 16];
// The price of one more fitted parameter by Akaike's criterion, on the summed loss.
const leastGain = 1;
const softening = 0.96;

/** Reads the `summary` of a kernel that calibrates. */
export function calibratedFrom([beta, kappa, loss, hits]: Float64Array): Calibrated {
  return { calibration: { beta, kappa }, loss, hits };
}

/** Fits β to held-out scores. */
export function* fitCalibration(
  scores: Matrix,
  { codes: truth, weights }: Truth,
  kappaFactor = 1,
): Plan<Calibrated> {
  const summary = new Float64Array(4);
  yield* calibrateRows({ scores, truth, kappaFactor, summary }, weights);
  return calibratedFrom(summary);
}

/**
 * The calibration of the chosen model. Where large leads prove as trustworthy as they look, as with
 * Gaussian classes, the usual κ would waste them, so it grows while the held-out loss clearly falls.
 */
export function* finalCalibration(scores: Matrix, truth: Truth): Plan<Calibration> {
  let best = yield* fitCalibration(scores, truth);
  for (const factor of kappaFactors) {
    const next = yield* fitCalibration(scores, truth, factor);
    if (next.loss > best.loss - leastGain) break;
    best = next;
  }
  return best.calibration;
}

/** The log-loss of the bet that the first choice is right. */
function* lossOfFirstChoices(
  { rows, cols, data: behind }: Matrix,
  { codes, weights }: Truth,
  beta: number,
): Steps<number> {
  let loss = 0;
  yield* eachIndex(rows, 24 * cols, (i) => {
    let total = 0;
    for (let at = i * cols; at < (i + 1) * cols; at++) total += Math.exp(-beta * behind[at]);
    const ofAnswer = behind[i * cols + codes[i]] === 0 ? 0 : Math.log(total - 1 + 1e-12);
    loss += (weights?.each[i] ?? 1) * (Math.log(total) - ofAnswer);
  });
  return loss;
}

/**
 * For the margins of the hinge. Among many classes, the β of the least log-loss makes first choices
 * too sure, so it is lowered until they are right as often as they say. And a class of k rows leads by
 * about 1/k more in the fit to all of them than in a fold.
 */
export function* marginCalibration(
  margins: Matrix,
  truth: Truth,
  rowsPerClass: number,
): Plan<Calibration> {
  const fitted = yield* finalCalibration(margins, truth);
  const behind = yield* shortfalls(margins, fitted.kappa);
  let { beta } = fitted;
  let least = margins.cols > 2 ? yield* lossOfFirstChoices(behind, truth, beta) : 0;
  while (least > 0 && beta > fitted.beta / 2) {
    const loss = yield* lossOfFirstChoices(behind, truth, softening * beta);
    if (loss >= least) break;
    [beta, least] = [softening * beta, loss];
  }
  return { beta, kappa: fitted.kappa * (1 + 1 / rowsPerClass) };
}

/** For when no rows can be held out. New rows lead by less than the training rows whose scores these are. */
export function* cautiousCalibration(scores: Matrix, weights?: RowWeights): Steps<Calibration> {
  return { beta: cautiousBeta, kappa: yield* usualLead(scores, weights) };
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
