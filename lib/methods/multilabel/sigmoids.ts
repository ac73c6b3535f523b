// Turns a tag's margin into its probability. A rare tag has too few rows for a sigmoid of its own,
// so each is drawn towards one that all tags share.
import type { Matrix } from '../../core/matrix.js';
import { eachIndex, inChunks, type Steps } from '../../core/steps.js';

/** Tag k has the probability 1/(1 + exp(−slopes[k]·m − offsets[k])), for its bent margin m. */
export interface Sigmoids {
  slopes: Float64Array;
  offsets: Float64Array;
}

/** Held-out margins once they are bent, with 1 in `truth` where the row has the tag. */
export interface TaggedMargins {
  margins: Matrix;
  truth: Uint8Array;
}

type Pair = [slope: number, offset: number];

// Without any held-out row, a row on the margin gets odds of about 7 to 1.
const usual: Pair = [2, 0];
// The deviations of the priors: of the common sigmoid about the usual one, and of a tag's about the common one.
const commonLeeway: Pair = [3, 3];
const ownLeeway: Pair = [0.5, 0.5];
const bend = 4;
const leastSlope = 1e-3;
const mostSteps = 50;

const sigmoid = (z: number): number => 1 / (1 + Math.exp(-z));

/**
 * The hinge packs the rows without a tag tightly round −1, so a step there means more than a step
 * far from it. This keeps −1 and 0 where they are, and overwrites the margins.
 */
export function* bent(margins: Matrix): Steps<Matrix> {
  const { data } = margins;
  const unit = Math.asinh(bend);
  yield* inChunks(data.length, 32, (begin, end) => {
    for (let at = begin; at < end; at++) data[at] = Math.asinh(bend * (data[at] + 1)) / unit - 1;
  });
  return margins;
}

/** The most likely sigmoid of every `step`-th entry from `first` on, by Newton's method; and its log-loss. */
function* fitSigmoid(
  { margins: { data }, truth }: TaggedMargins,
  { first, step }: { first: number; step: number },
  prior: Pair,
  leeway: Pair,
): Steps<{ best: Pair; loss: number }> {
  const [holdSlope, holdOffset] = leeway.map((deviation) => deviation ** -2);
  let [best, trial, least, loss] = [prior, prior, Infinity, 0];
  for (let round = 0; round < mostSteps; round++) {
    const [a, b] = trial;
    const [fromA, fromB] = [a - prior[0], b - prior[1]];
    const sums = {
      loss: 0,
      a: holdSlope * fromA,
      b: holdOffset * fromB,
      aa: holdSlope,
      ab: 0,
      bb: holdOffset,
    };
    yield* eachIndex(data.length / step, 32, (i) => {
      const margin = data[first + i * step];
      const has = truth[first + i * step];
      const z = a * margin + b;
      const odds = Math.exp(-Math.abs(z));
      const p = (z > 0 ? 1 : odds) / (1 + odds);
      sums.loss += Math.log1p(odds) + Math.max(0, has ? -z : z);
      sums.a += (p - has) * margin;
      sums.b += p - has;
      sums.aa += p * (1 - p) * margin * margin;
      sums.ab += p * (1 - p) * margin;
      sums.bb += p * (1 - p);
    });
    const cost = sums.loss + (holdSlope * fromA ** 2 + holdOffset * fromB ** 2) / 2;
    if (Math.abs(cost - least) < 1e-4) break;
    if (cost > least) {
      trial = [(a + best[0]) / 2, (b + best[1]) / 2];
      continue;
    }
    [best, least, loss] = [trial, cost, sums.loss];
    const determinant = sums.aa * sums.bb - sums.ab ** 2;
    const slope = Math.max(leastSlope, a - (sums.bb * sums.a - sums.ab * sums.b) / determinant);
    trial = [slope, b - (sums.b + sums.ab * (slope - a)) / sums.bb];
  }
  return { best, loss };
}

/** `loss` is the log-loss, summed over rows and tags. */
export function* fitSigmoids(heldOut: TaggedMargins): Steps<Sigmoids & { loss: number }> {
  const { cols } = heldOut.margins;
  const common = yield* fitSigmoid(heldOut, { first: 0, step: 1 }, usual, commonLeeway);
  const fitted = { slopes: new Float64Array(cols), offsets: new Float64Array(cols), loss: 0 };
  for (let first = 0; first < cols; first++) {
    const { best, loss } = yield* fitSigmoid(
      heldOut,
      { first, step: cols },
      common.best,
      ownLeeway,
    );
    [fitted.slopes[first], fitted.offsets[first]] = best;
    fitted.loss += loss;
    yield;
  }
  return fitted;
}

/** It overwrites the bent margins. */
export function* toProbabilities(margins: Matrix, { slopes, offsets }: Sigmoids): Steps<Matrix> {
  const { rows, cols, data } = margins;
  yield* eachIndex(rows, 24 * cols, (i) => {
    for (let k = 0; k < cols; k++)
      data[i * cols + k] = sigmoid(slopes[k] * data[i * cols + k] + offsets[k]);
  });
  return margins;
}

/** With calibrated probabilities, F1 is largest at a threshold of half that F1 (Lipton et al., 2014). */
export function* thresholdFor({ data }: Matrix, truth: Uint8Array): Steps<number> {
  let threshold = 0.5;
  for (let round = 0; round < 4; round++) {
    let [hits, total] = [0, 0];
    yield* eachIndex(data.length, 4, (at) => {
      const isGiven = Number(data[at] >= threshold);
      hits += isGiven * truth[at];
      total += isGiven + truth[at];
    });
    // The 1s keep it near a half where the rows are few.
    threshold = (hits + 1) / (total + 2);
  }
  return threshold;
}
