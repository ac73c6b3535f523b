import { type Matrix, Reusable } from '../core/matrix.js';
import { cholesky } from './algebra.js';
import type { Backend } from './backend.js';
import { invertFactor } from './kernels/invert-factor.js';

/** Memory for `inverseFactor`. Results that are dropped one by one can all use the same. */
export interface FactorMemory {
  factor: Reusable;
  /** Without it, each result has memory of its own. */
  vectors?: Reusable;
}

/** U, with UUᵀ the inverse of M + ridge·I + constant·11ᵀ; or null if that is not positive definite. */
export async function inverseFactor(
  backend: Backend,
  m: Matrix,
  shift: { ridge: number; constant?: number },
  workspace: FactorMemory = { factor: new Reusable() },
): Promise<Matrix | null> {
  const factor = await cholesky(backend, m, {
    ...shift,
    out: workspace.factor.shaped(m.rows, m.rows),
  });
  if (!factor) return null;
  const out = (workspace.vectors ?? new Reusable()).shaped(m.rows, m.rows);
  await backend.run(invertFactor, { factor, out });
  return out;
}
