// Products of matrices, and solving by Cholesky's factor.
import type { Matrix } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { kernel } from '../kernel.js';
import { addProducts, columnsOf, rowsOf, setGram } from './blocked-product.js';
import { dot } from './dot.js';
import { combine } from './elementwise.js';

interface Product {
  a: Matrix;
  b: Matrix;
  transposeA: boolean;
  transposeB: boolean;
  alpha: number;
  beta: number;
  out: Matrix;
}

/** out = beta·out, where a beta of 0 also clears NaN. */
export function* scaleForSum(beta: number, out: Matrix): Steps {
  if (beta === 0) out.data.fill(0);
  else if (beta !== 1) yield* combine.inJavaScript({ alpha: beta, a: out, beta: 0, out });
}

/** The arguments of `gemm` for out = AB. */
export const plainProduct = { transposeA: false, transposeB: false, alpha: 1, beta: 0 };

/** out = alpha·AB + beta·out */
export const gemm = kernel(
  'gemm',
  function* ({ a, b, transposeA, transposeB, alpha, beta, out }: Product) {
    yield* scaleForSum(beta, out);
    const left = (transposeA ? columnsOf : rowsOf)({ x: a });
    const right = (transposeB ? rowsOf : columnsOf)({ x: b });
    yield* addProducts(left, right, out, alpha);
  },
);

/** out = AAᵀ, or AᵀA */
export const gram = kernel(
  'gram',
  ({ a, ofColumns, out }: { a: Matrix; ofColumns: boolean; out: Matrix }) =>
    setGram((ofColumns ? columnsOf : rowsOf)({ x: a }), out),
);

/**
 * Sets the lower triangle of `out`, which may be m, to L with LLᵀ = m + ridge·I + constant·11ᵀ.
 * Returns 1, or 0 if that is not positive definite.
 */
export const cholesky = kernel(
  'cholesky',
  function* ({
    m,
    ridge,
    constant,
    out,
  }: {
    m: Matrix;
    ridge: number;
    constant: number;
    out: Matrix;
  }) {
    const n = m.rows;
    const l = out.data;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < i; j++) {
        l[i * n + j] = (m.data[i * n + j] + constant - dot(l, i * n, l, j * n, j)) / l[j * n + j];
      }
      const pivot = m.data[i * n + i] + constant + ridge - dot(l, i * n, l, i * n, i);
      if (!(pivot > 0 && pivot < Infinity)) return 0;
      l[i * n + i] = Math.sqrt(pivot);
      if (i > 64) yield;
    }
    return 1;
  },
);

/** b = L⁻¹b, or L⁻ᵀb, for the lower triangle L of `factor`. */
export const solveTriangular = kernel(
  'solveTriangular',
  ({
    factor,
    transposed,
    b: { cols, data },
  }: {
    factor: Matrix;
    transposed: boolean;
    b: Matrix;
  }) => {
    const n = factor.rows;
    const subtractRow = (target: number, weight: number, source: number): void => {
      for (let k = 0; k < cols; k++) data[target * cols + k] -= weight * data[source * cols + k];
    };
    return eachIndex(n, n * cols, (step) => {
      const i = transposed ? n - 1 - step : step;
      if (!transposed) for (let j = 0; j < i; j++) subtractRow(i, factor.data[i * n + j], j);
      for (let k = 0; k < cols; k++) data[i * cols + k] /= factor.data[i * n + i];
      if (transposed) for (let j = 0; j < i; j++) subtractRow(j, factor.data[i * n + j], i);
    });
  },
);
