import { type Matrix, zeros } from '../../core/matrix.js';
import { call, fusedKernel } from '../kernel.js';
import { centerColumns } from './elementwise.js';
import { invertFactor } from './invert-factor.js';
import { cholesky, gemm, plainProduct } from './linalg.js';

/** With LLᵀ = gram + ridge·I + lift·11ᵀ, `whitening` receives L⁻ᵀ, and `vectors` receives rows·L⁻ᵀ. */
export interface Whitening {
  gram: Matrix;
  ridge: number;
  lift: number;
  /** Whether each column of `whitening` then loses its mean. */
  center: boolean;
  whitening: Matrix;
  rows?: Matrix;
  vectors: Matrix;
}

/** Returns 1, or 0 if that matrix is not positive definite. */
export const whiten = fusedKernel('whiten', function* (input: Whitening) {
  const { gram, ridge, lift, center, whitening, rows, vectors } = input;
  const factor = zeros(gram.rows, gram.rows);
  if (!(yield* call(cholesky, { m: gram, ridge, constant: lift, out: factor }))) return 0;
  yield* call(invertFactor, { factor, out: whitening });
  if (rows) yield* call(gemm, { ...plainProduct, a: rows, b: whitening, out: vectors });
  if (center) yield* call(centerColumns, { m: whitening });
  return 1;
});
