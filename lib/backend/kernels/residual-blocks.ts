// The blocks of R, which tell what leaving a group of rows out does to a ridge regression.
import { type Matrix, zeros } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';
import type { RowWeights } from '../../core/weights.js';
import { copyRows } from '../copy-rows.js';
import { call, type Plan } from '../kernel.js';
import { dot } from './dot.js';
import { combine } from './elementwise.js';
import { cholesky, gemm, gram, plainProduct } from './linalg.js';
import { whiten, type Whitening } from './whiten.js';

/** R = identity·I + weight·UUᵀ − constant·11ᵀ turns centred targets into their residuals. */
export type ResidualTerms = Record<'identity' | 'weight' | 'constant', number>;

/** R, for the scored rows. With a `gram`, the kernel first makes U as `whiten` does. */
export interface ResidualInput extends ResidualTerms, Partial<Whitening> {
  /** U */
  vectors: Matrix;
  /** Receives the diagonal of R. */
  diagonal: Float64Array;
}

export interface GroupedResiduals extends ResidualInput {
  /** Group g is the rows `members[starts[g]]` up to `members[starts[g + 1]]`. */
  starts: Int32Array;
  members: Int32Array;
  /** Of the scored rows. */
  weights?: RowWeights;
}

export function groupsIn({ starts, members }: GroupedResiduals): Int32Array[] {
  return Array.from(starts.subarray(1), (end, g) => members.subarray(starts[g], end));
}

/** Makes U, if need be, and the diagonal. Returns false if rounding has made the Gram matrix indefinite. */
export function* prepareResiduals(input: GroupedResiduals): Plan<boolean> {
  const { vectors, identity, weight, constant, diagonal, weights } = input;
  if (input.gram && !(yield* call(whiten, input as Whitening))) return false;
  const { rows, cols, data } = vectors;
  yield* eachIndex(rows, cols, (i) => {
    const ofMean = weights ? constant * weights.each[i] : constant;
    diagonal[i] = identity - ofMean + weight * dot(data, i * cols, data, i * cols, cols);
  });
  return true;
}

/** What a kernel that holds groups out returns. Rounding can make the Gram matrix indefinite, or spoil a later step. */
export const outcomes = { indefinite: 0, spoilt: 1, scored: 2 };

/** L, with LLᵀ these rows' block of R. NaN stands for a block that is lost in rounding. */
export function* factorBlock(
  input: GroupedResiduals,
  rows: Int32Array,
): Plan<number[] | Float64Array> {
  const { vectors, identity, weight, constant, diagonal, weights } = input;
  if (rows.length === 1) return [Math.sqrt(diagonal[rows[0]])];
  const out = zeros(rows.length, rows.length);
  yield* call(gram, { a: yield* copyRows(vectors, rows), ofColumns: false, out });
  yield* call(combine, { alpha: weight, a: out, beta: 0, out });
  if (weights && constant !== 0) {
    const a = {
      rows: rows.length,
      cols: 1,
      data: Float64Array.from(rows, (i) => weights.roots[i]),
    };
    yield* call(gemm, {
      ...plainProduct,
      transposeB: true,
      alpha: -constant,
      beta: 1,
      a,
      b: a,
      out,
    });
  }
  const everywhere = weights ? 0 : -constant;
  const holds = yield* call(cholesky, { m: out, ridge: identity, constant: everywhere, out });
  return holds ? out.data : out.data.fill(NaN);
}
