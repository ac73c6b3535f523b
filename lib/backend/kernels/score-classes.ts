// Judges one candidate of the search: its factor, its held-out scores and their calibration.
import { type Matrix, rowRange, setIdentity, traceOf, zeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { weightsAmong } from '../../core/weights.js';
import { copyRows } from '../copy-rows.js';
import { call, fusedKernel, type Plan } from '../kernel.js';
import { calibrateRows } from './calibrate.js';
import { classSums } from './class-sums.js';
import { scaleRows } from './elementwise.js';
import { findNonFinite } from './inspection.js';
import { cholesky, gemm, gram, plainProduct, solveTriangular } from './linalg.js';
import {
  factorBlock,
  type GroupedResiduals,
  groupsIn,
  outcomes,
  prepareResiduals,
  type ResidualTerms,
} from './residual-blocks.js';
import { type Classes, scoreGroups, sumOfCounts } from './score-groups.js';

export interface ClassScoring extends GroupedResiduals, Classes {
  /** Where only some rows are scored: AᵀY, which times `whitening` stands for UᵀY. */
  classSums?: Matrix;
  /** The places in `members` whose scores are wanted. */
  informed: Int32Array;
  scores: Matrix;
  /** As for `calibrate`. */
  summary: Float64Array;
}

/** YᵀU, for the Y that has a 1 in each row's class. */
export function* sumByClass(u: Matrix, { codes, counts, weights }: Classes): Plan<Matrix> {
  const x = weights ? zeros(u.rows, u.cols) : u;
  if (weights) yield* call(scaleRows, { factors: weights.roots, a: u, beta: 0, out: x });
  const out = zeros(counts.length + 1, x.cols);
  yield* call(classSums, { x, mean: new Float64Array(x.cols), codes, out });
  return rowRange(out, 0, counts.length);
}

/** Y, less the classes' shares. */
export function* centredIndicator({ codes, counts, weights }: Classes): Steps<Matrix> {
  const y = zeros(codes.length, counts.length);
  const total = sumOfCounts(counts);
  const outside = Float64Array.from(counts, (count) => -count / total);
  yield* eachIndex(y.rows, 8 + y.cols, (i) => {
    y.data.set(outside, i * y.cols);
    y.data[i * y.cols + codes[i]]++;
    for (let k = 0; weights && k < y.cols; k++) y.data[i * y.cols + k] *= weights.roots[i];
  });
  return y;
}

/** P, the inverse of the residuals' scatter Q = YᵀRY, from YᵀU. Null if Q is lost in rounding. */
export function* invertScatter(
  coordinates: Matrix,
  { identity, weight }: ResidualTerms,
  counts: Classes['counts'],
): Plan<Matrix | null> {
  const [classes, total] = [counts.length, sumOfCounts(counts)];
  const m = zeros(classes, classes);
  yield* call(gram, { a: coordinates, ofColumns: false, out: m });
  yield* eachIndex(classes, 4 * classes, (k) => {
    for (let l = 0, at = k * classes; l < classes; l++, at++) {
      const own = counts[k] * (Number(k === l) - counts[l] / total);
      m.data[at] = identity * own + weight * m.data[at];
    }
  });
  // Q is zero along the all-ones vector, to which everything that P multiplies is orthogonal.
  const constant = traceOf(m) / classes ** 2;
  if (!(yield* call(cholesky, { m, ridge: 0, constant, out: m }))) return null;
  const precision = setIdentity(zeros(classes, classes));
  for (const transposed of [false, true])
    yield* call(solveTriangular, { factor: m, transposed, b: precision });
  return precision;
}

function* coordinatesOf(input: ClassScoring): Plan<Matrix> {
  const { classSums: a, whitening: b, vectors } = input;
  if (!a || !b) return yield* sumByClass(vectors, input);
  const out = zeros(a.cols, b.cols);
  yield* call(gemm, { ...plainProduct, transposeA: true, a, b, out });
  return out;
}

/** A row of scores for each of `members`, or null if rounding spoils them. */
function* scoreMembers(input: ClassScoring): Plan<Matrix | null> {
  const { vectors, identity, weight, counts, members } = input;
  const coordinates = yield* coordinatesOf(input);
  const precision = yield* invertScatter(coordinates, input, counts);
  if (!precision) return null;
  const residuals = yield* centredIndicator(input);
  const terms = { ...plainProduct, transposeB: true, alpha: weight, beta: identity };
  yield* call(gemm, { ...terms, a: vectors, b: coordinates, out: residuals });
  const whitened = zeros(residuals.rows, residuals.cols);
  yield* call(gemm, { ...plainProduct, a: residuals, b: precision, out: whitened });
  const groups = groupsIn(input);
  const factors: ArrayLike<number>[] = [];
  for (const rows of groups) factors.push(yield* factorBlock(input, rows));
  const scores = zeros(members.length, counts.length);
  yield* scoreGroups(input, groups, factors, { residuals, precision, whitened }, scores);
  return (yield* call(findNonFinite, { values: scores.data })) < 0 ? scores : null;
}

function* scoreStepByStep(input: ClassScoring): Plan<number> {
  const { codes, weights, members, informed, scores, summary } = input;
  if (!(yield* prepareResiduals(input))) return outcomes.indefinite;
  const all = yield* scoreMembers(input);
  if (!all) return outcomes.spoilt;
  scores.data.set((yield* copyRows(all, informed)).data);
  const judged = informed.map((place) => members[place]);
  const heldOut = { scores, truth: judged.map((row) => codes[row]), kappaFactor: 1, summary };
  if (judged.length > 0) yield* calibrateRows(heldOut, yield* weightsAmong(weights, judged));
  return outcomes.scored;
}

/** Returns one of `outcomes`. Unless that is `indefinite`, U and the diagonal have been made. */
export const scoreClasses = fusedKernel<Omit<ClassScoring, 'weights'>>(
  'scoreClasses',
  scoreStepByStep,
);

/** `scoreClasses`, for rows that may have weights. */
export function scoreRows(input: ClassScoring): Plan<number> {
  return input.weights ? scoreStepByStep(input) : call(scoreClasses, input);
}
