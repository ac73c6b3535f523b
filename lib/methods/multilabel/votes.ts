import { overflowError } from '../../backend/inspect.js';
import { call, type Plan } from '../../backend/kernel.js';
import { scaleRows } from '../../backend/kernels/elementwise.js';
import { requireMemory } from '../../backend/memory.js';
import { findNeighbors, halfSquaredNorms } from '../../backend/neighbors.js';
import type { Matrix } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';
import { type LabelSets, labelsInRow } from '../../data/label-sets.js';
import { f1Of } from '../../evaluation/multilabel-metrics.js';
import type { Metric } from './options.js';

/** The training rows, ready to vote. */
export interface Voters {
  /** Their embeddings, after `placeRows`. */
  points: Matrix;
  labels: LabelSets;
  metric: Metric;
  neighbors: number;
}

/** Gets a row's share of the votes for each label, in an array that the next row reuses. */
export type Ballot = (row: number, shares: Float64Array) => void;

/** Readies embedded rows for the search, in place: for the cosine, scales them to length 1. */
export function* placeRows(z: Matrix, metric: Metric): Plan<Matrix> {
  const factors = yield* halfSquaredNorms(z);
  yield* eachIndex(z.rows, 8, (i) => {
    if (!(factors[i] < 1e300)) throw overflowError('X');
    factors[i] = factors[i] > 0 ? 1 / Math.sqrt(2 * factors[i]) : 0;
  });
  if (metric === 'cosine') yield* call(scaleRows, { factors, a: z, beta: 0, out: z });
  return z;
}

/** Lets the nearest voters of each embedded row vote. Row i is not heard by the voter `barred[i]`. */
export function* vote(
  voters: Voters,
  z: Matrix,
  ballot: Ballot,
  barred?: readonly number[],
): Plan<void> {
  const {
    points,
    labels: { indptr, indices: labels },
    metric,
  } = voters;
  const extra = barred ? 1 : 0;
  const count = Math.min(voters.neighbors, points.rows - extra);
  const width = count + extra;
  requireMemory(
    points.data.byteLength + 12 * z.rows * width,
    `Finding the neighbours of ${z.rows} rows`,
    'Use fewer rows or neighbors',
  );
  if (z.rows === 0) return;
  const penalties =
    metric === 'cosine' ? new Float64Array(points.rows) : yield* halfSquaredNorms(points);
  const { indices } = yield* findNeighbors(yield* placeRows(z, metric), points, penalties, width);
  const shares = new Float64Array(z.cols);
  yield* eachIndex(z.rows, 16 * z.cols + count * (1 + labels.length / points.rows), (i) => {
    shares.fill(0);
    for (let place = i * width, heard = 0; heard < count; place++) {
      const voter = indices[place];
      if (voter === barred?.[i]) continue;
      for (let at = indptr[voter]; at < indptr[voter + 1]; at++) shares[labels[at]]++;
      heard++;
    }
    for (let label = 0; label < shares.length; label++)
      if (shares[label] > 0) shares[label] /= count;
    ballot(i, shares);
  });
}

// Of thresholds that do equally well, the first is taken: the one nearest to a majority.
const thresholds = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9];

/** The threshold with the best Example-F1 on embedded rows whose labels are `truth`. */
export function* bestThreshold(
  voters: Voters,
  z: Matrix,
  truth: LabelSets,
  barred?: readonly number[],
): Plan<number> {
  const totals = thresholds.map(() => 0);
  const score: Ballot = (i, shares) => {
    const voted = shares.filter((share) => share > 0);
    const ofTrue = Array.from(labelsInRow(truth, i), (label) => shares[label]);
    thresholds.forEach((threshold, k) => {
      const wins = (count: number, share: number): number =>
        share >= threshold ? count + 1 : count;
      totals[k] += f1Of({
        actual: ofTrue.length,
        predicted: voted.reduce(wins, 0),
        hits: ofTrue.reduce(wins, 0),
      });
    });
  };
  yield* vote(voters, z, score, barred);
  return thresholds[totals.indexOf(Math.max(...totals))];
}
