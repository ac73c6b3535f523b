// Column j's ridge leverage is aⱼᵀ(AAᵀ + λI)⁺aⱼ, and its plain leverage is that at λ = 0.
import { addTo, multiply } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { solveTriangular } from '../backend/kernels/linalg.js';
import { distributions, drawDenseRows } from '../backend/kernels/sketch-rows.js';
import { requireMemory } from '../backend/memory.js';
import { squaredRowNorms } from '../backend/row-lengths.js';
import { allocate, columnRange, type Matrix, setIdentity, zeros } from '../core/matrix.js';
import { streams } from '../core/random.js';
import { openOperator } from '../operator/open.js';
import { type DataOperator, isWide, keepCentered } from '../operator/operator.js';
import { RowPath } from '../ridge/row-path.js';
import { solveRidge } from '../solve/ridge.js';
import { smallerGram, spectrumOf } from './spectrum.js';

// A sum of 64 squared Gaussians is within a factor of 2 of its mean 99.97% of the time.
const probeCount = 64;
const sketchRatio = 8;
// From here on, a solve on sparse data is cheaper than factoring its Gram matrix.
const largeOrder = 2048;

/** W (n×width) with WWᵀ = (AAᵀ + λI)⁺ on the range of A, so that the scores are AᵀW's row squares. */
interface Whitener {
  width: number;
  /** WB. It may overwrite B. */
  times(b: Matrix): Promise<Matrix>;
}

async function whitenerOf(operator: DataOperator, lambda: number): Promise<Whitener> {
  const { backend, rows } = operator;
  const path = new RowPath(operator, await smallerGram(operator));
  const factor = Number.EPSILON * path.trace < 1e-9 * lambda && (await path.factor(lambda));
  if (factor) {
    const times = async (b: Matrix): Promise<Matrix> => {
      await backend.run(solveTriangular, { factor, transposed: true, b });
      return b;
    };
    return { width: rows, times };
  }
  const { values, vectors } = await spectrumOf(operator, path.surrender(), lambda);
  const w = columnRange(vectors, 0, values.length, (k) => 1 / Math.sqrt(values[k] + lambda));
  return { width: values.length, times: (b) => multiply(backend, w, b) };
}

/** Adds each row's squared length to its score. */
async function rowSquares(
  backend: Backend,
  m: Matrix,
  scores = allocate(Float64Array, m.rows),
): Promise<Float64Array> {
  const squares = await backend.perform(squaredRowNorms(m));
  // No score exceeds 1, but rounding or chance could.
  await backend.forEach(m.rows, 2, (j) => (scores[j] = Math.min(1, scores[j] + squares[j])));
  return scores;
}

async function whitened(operator: DataOperator, whitener: Whitener, b: Matrix): Promise<Matrix> {
  return operator.transposeTimes(await keepCentered(operator, await whitener.times(b)));
}

function requireProducts({ cols }: DataOperator, count: number): void {
  requireMemory(8 * cols * count, `Scoring ${cols} columns`, 'Use fewer columns');
}

/** Takes W a few columns at a time, since all of AᵀW is as large as the data made dense. */
async function scoresBy(operator: DataOperator, whitener: Whitener): Promise<Float64Array> {
  const { backend, cols } = operator;
  const { width } = whitener;
  const step = Math.max(8, Math.min(probeCount, Math.floor(2 ** 23 / cols)));
  requireProducts(operator, 1 + Math.min(step, width));
  const scores = allocate(Float64Array, cols);
  for (let first = 0; first < width; first += step) {
    const units = setIdentity(zeros(width, Math.min(step, width - first)), first);
    backend.progress.enter('scoring', 0.4 + (0.6 * (first + units.cols)) / width);
    await rowSquares(backend, await whitened(operator, whitener, units), scores);
  }
  return scores;
}

export async function exactScores(operator: DataOperator, lambda: number): Promise<Float64Array> {
  if (isWide(operator)) return scoresBy(operator, await whitenerOf(operator, lambda));
  const { values, vectors } = await spectrumOf(operator, await smallerGram(operator), lambda);
  const shrink = (k: number): number => Math.sqrt(values[k] / (values[k] + lambda));
  return rowSquares(operator.backend, columnRange(vectors, 0, values.length, shrink));
}

/** Gaussian rows of length 1 on average. */
async function probes(backend: Backend, rows: number, seed: number, draw = 0): Promise<Matrix> {
  const out = zeros(rows, probeCount);
  await backend.run(drawDenseRows, {
    random: { seed, stream: streams.scores, draw },
    first: 0,
    distribution: distributions.indexOf('gaussian'),
    deviation: 1 / Math.sqrt(probeCount),
    out,
  });
  return out;
}

/** AP + √λ·Q has covariance AAᵀ + λI, so one ridge solve whitens it, with no square matrix. */
async function scoresBySolving(
  operator: DataOperator,
  lambda: number,
  seed: number,
): Promise<Float64Array> {
  const { backend, rows, cols } = operator;
  const targets = await operator.times(await probes(backend, cols, seed));
  await addTo(backend, targets, Math.sqrt(lambda), await probes(backend, rows, seed, 1));
  const how = { solver: 'auto', tolerance: 1e-4, seed, lambda } as const;
  const { solution } = await solveRidge(operator, await keepCentered(operator, targets), how);
  return rowSquares(backend, solution.weights);
}

/** AS, where that is narrower than A and A is dense: a sparse Gram matrix is cheaper as it is. */
async function narrowed(operator: DataOperator, seed: number): Promise<DataOperator> {
  const { backend, rows, cols, storage, centered } = operator;
  const size = sketchRatio * Math.max(rows, probeCount);
  if (storage.kind === 'sparse' || 2 * size > cols) return operator;
  backend.progress.enter('sketching', 0.2);
  // A count-sketch loses a dimension whenever two columns of high leverage share a bucket.
  const spec = { kind: 'sparse-sign', dimension: cols, size, seed, draw: 0 } as const;
  // A sketch of weighted rows is centred already, and in another way.
  const preparation = { center: centered && !operator.weights, standardize: false };
  return openOperator(backend, await operator.sketched(spec), preparation);
}

export async function approximateScores(
  operator: DataOperator,
  lambda: number,
  seed: number,
): Promise<Float64Array> {
  const { backend, rows, cols, storage } = operator;
  const solving = storage.kind === 'sparse' && lambda > 0 && Math.min(rows, cols) > largeOrder;
  if (!solving && !isWide(operator)) return exactScores(operator, lambda);
  requireProducts(operator, 2 * Math.min(rows, probeCount));
  if (solving) return scoresBySolving(operator, lambda, seed);
  const whitener = await whitenerOf(await narrowed(operator, seed), lambda);
  if (whitener.width <= probeCount) return scoresBy(operator, whitener);
  backend.progress.enter('scoring', 1);
  const directions = await probes(backend, whitener.width, seed);
  return rowSquares(backend, await whitened(operator, whitener, directions));
}
