// Each row's target less its fit without its group, exactly and without refitting.
import { type Matrix, rowVector, zeros } from '../../core/matrix.js';
import { call, fusedKernel, type Plan } from '../kernel.js';
import { findNonFinite } from './inspection.js';
import { gemm, plainProduct, solveTriangular } from './linalg.js';
import {
  factorBlock,
  type GroupedResiduals,
  groupsIn,
  outcomes,
  prepareResiduals,
} from './residual-blocks.js';

export interface HeldOutTargets extends GroupedResiduals {
  /** Of the scored rows, less the mean of all. With weights, these and `out` are multiplied by their roots. */
  targets: Float64Array;
  /** Where only some rows are scored: Aᵀy, which times `whitening` stands for Uᵀy. */
  moments?: Float64Array;
  /** Receives the residual of each row that is a member. */
  out: Float64Array;
}

// Where a pivot's square is 1 less a leverage, a smaller one is lost in that subtraction.
const leastPivot = 1e-5;

/** A group S is missed by (R_SS)⁻¹E_S, where E = Ry. */
function* holdOutStepByStep(input: HeldOutTargets): Plan<number> {
  const { vectors, whitening, identity, weight, targets, moments, out } = input;
  if (!(yield* prepareResiduals(input))) return outcomes.indefinite;
  const coordinates = zeros(1, vectors.cols);
  const [a, b] = moments && whitening ? [moments, whitening] : [targets, vectors];
  yield* call(gemm, { ...plainProduct, a: rowVector(a), b, out: coordinates });
  out.set(targets);
  const terms = { ...plainProduct, transposeB: true, alpha: weight, beta: identity };
  yield* call(gemm, { ...terms, a: coordinates, b: vectors, out: rowVector(out) });
  for (const rows of groupsIn(input)) {
    const [size, data] = [rows.length, yield* factorBlock(input, rows)];
    if (!rows.every((_, t) => data[t * size + t] > identity * leastPivot)) return outcomes.spoilt;
    if (size === 1) {
      out[rows[0]] /= input.diagonal[rows[0]];
      continue;
    }
    const factor = { rows: size, cols: size, data } as Matrix;
    const missed = { rows: size, cols: 1, data: Float64Array.from(rows, (row) => out[row]) };
    for (const transposed of [false, true])
      yield* call(solveTriangular, { factor, transposed, b: missed });
    rows.forEach((row, t) => (out[row] = missed.data[t]));
  }
  return (yield* call(findNonFinite, { values: out })) < 0 ? outcomes.scored : outcomes.spoilt;
}

/** Returns one of `outcomes`. Unless that is `indefinite`, U and the diagonal have been made. */
export const heldOutResiduals = fusedKernel<Omit<HeldOutTargets, 'weights'>>(
  'heldOutResiduals',
  holdOutStepByStep,
);

/** `heldOutResiduals`, for rows that may have weights. */
export function holdOutRows(input: HeldOutTargets): Plan<number> {
  return input.weights ? holdOutStepByStep(input) : call(heldOutResiduals, input);
}
