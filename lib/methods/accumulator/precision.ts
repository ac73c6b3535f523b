// How far the rounding in running sums may have moved a model. There are no rows to check it against.
import { innerProduct, norm, scaleRows } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import type { ColumnSums } from '../../backend/kernels/add-rows.js';
import { foldingWeights } from '../../backend/kernels/dense-gram.js';
import { gramRounding } from '../../backend/kernels/small-fit.js';
import { solveTriangular } from '../../backend/kernels/linalg.js';
import { type FisherSketchError, notConverged } from '../../core/errors.js';
import { type Matrix, zeros } from '../../core/matrix.js';
import { streams } from '../../core/random.js';
import type { ColumnStatistics } from '../../operator/statistics.js';
import type { Discriminant } from '../rfda/discriminant.js';
import type { RunningSums } from './state.js';
import { centredSquares, constantColumns, totalOf } from './sums.js';

// With so many times the rounding of one pass over the rows, starting again would help.
const wornFactor = 100;

/** The error for a model that cannot be trusted, with the remedy that suits its cause. */
export function precisionLost(
  state: RunningSums,
  { squares }: ColumnSums,
  finding: string,
): FisherSketchError {
  const isWorn = state.columnRounding.some(
    (rounding, j) => rounding > wornFactor * gramRounding(squares[j]),
  );
  const cause = isWorn
    ? 'Rounding is left from rows that were removed, or from very many changes. Add the rows that are present to a new accumulator, or raise tolerance.'
    : 'Columns depend on each other or on the class, and λ is tiny beside them. Raise lambda or tolerance, pass standardize: true, or use fitRfda.';
  return notConverged(`The statistics have too little precision: ${finding}. ${cause}`);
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
const lengthLeeway = 1e4;
// Scores of less than this size tell nothing of the classes, and errors are measured against it.
const leastScores = 1e-3;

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
 * Estimates of the relative errors of G, and of the scores AG of the rows that are present. An error E
 * in AᵀA moves G by (AᵀA + λI)⁻¹EG, so this solves for a few random right-hand sides of that size.
 */
export async function solutionError(
  backend: Backend,
  { sizes, classRounding, columnRounding }: RunningSums,
  { factor, weights, discriminant, scale, lambda, statistics }: Solution,
): Promise<{ ofWeights: number; ofScores: number }> {
  const columnErrors = columnRounding.map((rounding, j) => scale[j] * Math.sqrt(rounding));
  const b = zeros(columnErrors.length, probeCount);
  for (let draw = 0; draw < probeCount; draw++) {
    const signs = { seed: 0, stream: streams.roundingProbes, draw };
    const probe = await backend.perform(foldingWeights(b.rows, signs, columnErrors));
    probe.forEach((value, j) => (b.data[j * probeCount + draw] = value / Math.sqrt(probeCount)));
  }
  await backend.run(solveTriangular, { factor, transposed: false, b });
  const disturbance = await innerProduct(backend, b, b);
  if (!(disturbance < mostDisturbance)) return { ofWeights: Infinity, ofScores: Infinity };
  await backend.run(solveTriangular, { factor, transposed: true, b });

  const inProducts = await norm(backend, await scaleRows(backend, columnErrors, weights));
  const sizeErrors = classRounding.map((rounding, k) => rounding / sizes[k]);
  const inSums = Math.sqrt(totalOf(sizeErrors));
  const leastWeights =
    (leastScores * Math.sqrt(statistics.squaredNorm)) / (statistics.squaredNorm + lambda);
  const sizeOfWeights = Math.max(leastWeights, await norm(backend, weights));
  const sizeOfScores = Math.max(leastScores, Math.sqrt(totalOf(discriminant.eigenvalues)));
  const leastWithin = Math.max(0, 1 - (discriminant.eigenvalues.at(0) ?? 0));
  const moved = inProducts + inSums;
  const ofLengths = inSums ** 2 + moved ** 2 / leastWithin / lengthLeeway;
  return {
    ofWeights: ofLengths + (moved * (await norm(backend, b))) / sizeOfWeights,
    ofScores: ofLengths + (moved * Math.sqrt(disturbance)) / sizeOfScores,
  };
}
