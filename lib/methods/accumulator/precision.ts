// How far the rounding in running sums may have moved a model. There are no rows to check it against.
import { innerProduct, norm, scaleRows } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import type { ColumnSums } from '../../backend/kernels/add-rows.js';
import { foldingWeights } from '../../backend/kernels/dense-gram.js';
import { solveTriangular } from '../../backend/kernels/linalg.js';
import { type FisherSketchError, notConverged } from '../../core/errors.js';
import { type Matrix, zeros } from '../../core/matrix.js';
import { streams } from '../../core/random.js';
import type { ColumnStatistics } from '../../operator/statistics.js';
import { weightScale } from '../../solve/problem.js';
import type { Discriminant } from '../rfda/discriminant.js';
import type { RunningSums } from './state.js';
import { centredSquares, constantColumns, totalOf } from './sums.js';

export function precisionLost(finding: string): FisherSketchError {
  return notConverged(
    `The statistics have lost too much precision: ${finding}. That comes of removing rows that outweighed the rest, or of a λ that is tiny beside the data. Add the rows that are left to a new accumulator, use fitRfda, or raise lambda or tolerance.`,
  );
}

/** For each column: 0 if `fitRfda` would take it for constant, and else 1; and the relative error of its variance. */
export function varianceErrors(
  state: RunningSums,
  columns: ColumnSums,
): { varies: Float64Array; errors: Float64Array } {
  const { origin, columnRounding } = state;
  const [centred, size] = [centredSquares(state, columns), totalOf(state.sizes)];
  const areConstant = constantColumns(state).map(
    (isConstant, j) =>
      isConstant || centred[j] + columnRounding[j] <= size * (2 * Number.EPSILON * origin[j]) ** 2,
  );
  const errors = columnRounding.map((rounding, j) =>
    areConstant[j] ? 0 : rounding / Math.max(0, centred[j] - rounding),
  );
  return { varies: Float64Array.from(areConstant, (isConstant) => Number(!isConstant)), errors };
}

const probeCount = 8;
// Rounding that moves the matrix by less than this share of itself acts to first order.
const mostDisturbance = 0.1;
// The spread within classes only sets the directions' lengths, for which fewer digits will do.
const lengthLeeway = 100;

interface Solution {
  /** L, with LLᵀ = AᵀA + λI. */
  factor: Matrix;
  /** G */
  weights: Matrix;
  discriminant: Discriminant;
  /** What each column of X was multiplied by. */
  scale: Float64Array;
  lambda: number;
  statistics: ColumnStatistics;
}

/**
 * An estimate of G's relative error. An error E in AᵀA moves G by (AᵀA + λI)⁻¹EG, so this solves for a
 * few random right-hand sides of that size.
 */
export async function solutionError(
  backend: Backend,
  { sizes, classRounding, columnRounding }: RunningSums,
  { factor, weights, discriminant, scale, lambda, statistics }: Solution,
): Promise<number> {
  const columnErrors = columnRounding.map((rounding, j) => scale[j] * Math.sqrt(rounding));
  const b = zeros(columnErrors.length, probeCount);
  for (let draw = 0; draw < probeCount; draw++) {
    const signs = { seed: 0, stream: streams.roundingProbes, draw };
    const probe = await backend.perform(foldingWeights(b.rows, signs, columnErrors));
    probe.forEach((value, j) => (b.data[j * probeCount + draw] = value / Math.sqrt(probeCount)));
  }
  await backend.run(solveTriangular, { factor, transposed: false, b });
  if (!((await innerProduct(backend, b, b)) < mostDisturbance)) return Infinity;
  await backend.run(solveTriangular, { factor, transposed: true, b });

  const inProducts = await norm(backend, await scaleRows(backend, columnErrors, weights));
  const sizeErrors = classRounding.map((rounding, k) => rounding / sizes[k]);
  const inSums = Math.sqrt(totalOf(sizeErrors));
  const squaredWeights = await innerProduct(backend, weights, weights);
  const size = weightScale({ statistics, lambda }, 1, squaredWeights);
  const ofWeights = ((await norm(backend, b)) * (inProducts + inSums)) / size;
  const leastWithin = Math.max(0, 1 - (discriminant.eigenvalues.at(0) ?? 0));
  const ofSpread = (inProducts + inSums) ** 2 / leastWithin;
  return Math.max(ofWeights + inSums ** 2, ofSpread / lengthLeeway);
}
