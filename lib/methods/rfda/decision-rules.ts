import { overflowError } from '../../backend/inspect.js';
import { call, type Plan } from '../../backend/kernel.js';
import { addToRows } from '../../backend/kernels/elementwise.js';
import { gemm } from '../../backend/kernels/linalg.js';
import { findNeighbors, halfSquaredNorms } from '../../backend/neighbors.js';
import { placeOfLargest } from '../../core/largest.js';
import { type Matrix, zeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { type Decider, highestScores } from '../../predict/labeler.js';
import type { Discriminant } from './discriminant.js';

/** The training rows that vote in the paper's classifier. */
export interface Voters {
  /** n×c: the rows, projected by G. */
  points: Matrix;
  /** Each row's place in the classes. */
  codes: Int32Array;
  neighbors: number;
  /** How many votes each row has. The nearest rows vote until `neighbors` votes are cast. Default 1. */
  weights?: Float64Array;
}

export interface Verdicts {
  /** n×c */
  probabilities: Matrix;
  /** Each row's place in the classes. */
  winners: Int32Array;
}

/** Classifies rows that have been projected by G. */
export type DecisionRule = (projected: Matrix) => Plan<Verdicts>;

/** AB, or ABᵀ, inside a plan. */
export function* product(a: Matrix, b: Matrix, transposeB = false): Plan<Matrix> {
  const out = zeros(a.rows, transposeB ? b.rows : b.cols);
  yield* call(gemm, { a, b, transposeA: false, transposeB, alpha: 1, beta: 0, out });
  return out;
}

function* softmax(scores: Matrix): Steps<Verdicts> {
  const { rows, cols, data } = scores;
  const winners = new Int32Array(rows);
  yield* eachIndex(rows, 16 * cols, (i) => {
    const row = i * cols;
    const best = data[row + (winners[i] = placeOfLargest(data, row, cols))];
    let sum = 0;
    for (let k = 0; k < cols; k++) sum += data[row + k] = Math.exp(data[row + k] - best);
    if (Number.isNaN(sum)) throw overflowError('X');
    for (let k = 0; k < cols; k++) data[row + k] /= sum;
  });
  return { probabilities: scores, winners };
}

function* gaussianOffsets(centroids: Matrix, priors: Float64Array): Steps<Float64Array> {
  return (yield* halfSquaredNorms(centroids)).map((half, k) => Math.log(priors[k]) - half);
}

/** Class k scores −½‖z − z̄ₖ‖² + ln πₖ. The ‖z‖² that all share is left out: far away, it swamps the rest. */
export function gaussianScorer(
  { rotation, centroids }: Discriminant,
  priors: Float64Array,
): (projected: Matrix) => Plan<Matrix> {
  let offsets: Float64Array | undefined;
  return function* (projected) {
    offsets ??= yield* gaussianOffsets(centroids, priors);
    const scores = yield* product(yield* product(projected, rotation), centroids, true);
    yield* call(addToRows, { m: scores, row: offsets, factor: 1 });
    return scores;
  };
}

/** So many voters have `neighbors` votes between them, whichever they are. */
function enoughVoters({ neighbors, weights }: Voters): number {
  if (!weights) return neighbors;
  let cast = 0;
  return (
    1 + weights.toSorted().findIndex((weight) => (cast += weight) >= neighbors) || weights.length
  );
}

/** A vote counts for its class's prior over its training share. A tie goes to the nearer voter. */
export function neighborRule(all: Voters, priors: Float64Array): DecisionRule {
  const { points, codes, neighbors, weights } = all;
  const sizes = new Float64Array(priors.length);
  codes.forEach((code, voter) => (sizes[code] += weights?.[voter] ?? 1));
  const everyVote = sizes.reduce((sum, size) => sum + size);
  const voteWeights = priors.map((prior, k) => prior / (sizes[k] / everyVote));
  const count = enoughVoters(all);
  let penalties: Float64Array | undefined;
  return function* (projected) {
    penalties ??= yield* halfSquaredNorms(points);
    const { indices, scores } = yield* findNeighbors(projected, points, penalties, count);
    const probabilities = zeros(projected.rows, priors.length);
    const winners = new Int32Array(projected.rows);
    yield* eachIndex(projected.rows, 32 + 4 * scores.cols + priors.length, (i) => {
      const votes = probabilities.data.subarray(i * priors.length, (i + 1) * priors.length);
      const nearest = indices.subarray(i * scores.cols, (i + 1) * scores.cols);
      let left = neighbors;
      for (const voter of nearest) {
        const cast = Math.min(left, weights?.[voter] ?? 1);
        votes[codes[voter]] += cast * voteWeights[codes[voter]];
        left -= cast;
      }
      winners[i] = nearest
        .map((voter) => codes[voter])
        .reduce((best, code) => (votes[code] > votes[best] ? code : best));
      const total = votes.reduce((sum, vote) => sum + vote);
      for (let k = 0; k < votes.length; k++) votes[k] /= total;
    });
    return { probabilities, winners };
  };
}

export function decisionRuleFor(
  discriminant: Discriminant,
  priors: Float64Array,
  voters: Voters | null,
): DecisionRule {
  if (voters) return neighborRule(voters, priors);
  const score = gaussianScorer(discriminant, priors);
  return function* (projected) {
    return yield* softmax(yield* score(projected));
  };
}

/** `decisionRuleFor`, where only the winners are wanted. */
export function deciderFor(
  model: Discriminant & { mean: Float64Array; projection: Matrix },
  priors: Float64Array,
  voters: Voters | null,
): Decider {
  if (voters) {
    const vote = neighborRule(voters, priors);
    return {
      *winners(projected) {
        return (yield* vote(projected)).winners;
      },
    };
  }
  const { mean, projection, rotation, centroids } = model;
  const score = gaussianScorer(model, priors);
  return {
    *winners(projected) {
      return yield* highestScores(yield* score(projected));
    },
    *linearScores() {
      const weights = yield* product(yield* product(projection, rotation), centroids, true);
      return { mean, weights, offsets: yield* gaussianOffsets(centroids, priors) };
    },
  };
}
