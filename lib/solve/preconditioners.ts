import { addTo, copyOf, crossProduct, multiply, scaleRows, thinSvd } from '../backend/algebra.js';
import { overflowError } from '../backend/inspect.js';
import type { Matrix } from '../core/matrix.js';
import { DenseOperator } from '../operator/dense.js';
import { keepCentered } from '../operator/operator.js';
import { unprepared } from '../operator/statistics.js';
import { RowPath } from '../ridge/row-path.js';
import type { SketchSpec } from '../sketch/spec.js';
import type { RidgeProblem } from './problem.js';

/** An approximation M to AAᵀ + λI that is cheap to invert. */
export interface Preconditioner {
  /** About the largest factor by which M exceeds AAᵀ + λI. Error estimates are low by its root. */
  overshoot: number;
  /** M⁻¹R */
  solve(residual: Matrix, out?: Matrix): Promise<Matrix>;
}

/**
 * The path's inverse at `ridge`; null if rounding has made it indefinite. `noise` is the size of its
 * matrix's errors along the diagonal, as a share of its trace.
 */
export async function inverseOf(
  path: RowPath,
  lambda: number,
  { ridge = lambda, noise = Number.EPSILON, inPlace = false },
): Promise<Preconditioner | null> {
  const factor = await path.factor(ridge, { inPlace });
  return (
    factor && {
      overshoot: (ridge + noise * path.trace) / lambda,
      solve: (residual, out) => path.coefficients(factor, residual, out),
    }
  );
}

/** Factors a Gram matrix that is only approximate, in its own memory. */
export async function factorApproximateGram(
  problem: RidgeProblem,
  gram: Matrix,
  noise = 0,
): Promise<Preconditioner> {
  const path = new RowPath(problem.operator, gram);
  // A ridge above the rounding level makes the factorisation certain, and costs at most some steps.
  const ridge = Math.max(problem.lambda, 64 * Number.EPSILON * path.trace);
  const preconditioner = await inverseOf(path, problem.lambda, { ridge, noise, inPlace: true });
  if (!preconditioner) throw overflowError('X');
  return preconditioner;
}

/** With fewer columns than rows, AS = UΣVᵀ gives M = UΣ²Uᵀ + λI, and no n×n matrix. */
async function factorThinSketch(
  { operator, lambda }: RidgeProblem,
  sketched: Matrix,
): Promise<Preconditioner> {
  const { backend } = operator;
  const { u, values } = await thinSvd(backend, sketched);
  const ridge = Math.max(lambda, 64 * Number.EPSILON * values[0] ** 2);
  const inverses = values.map((value) => 1 / (value * value + ridge));
  return {
    overshoot: ridge / lambda,
    async solve(residual, into) {
      const inside = await crossProduct(backend, u, residual);
      const out = await copyOf(backend, residual, into);
      await multiply(backend, u, inside, { alpha: -1 / ridge, beta: 1 / ridge, out });
      await addTo(
        backend,
        out,
        1,
        await multiply(backend, u, await scaleRows(backend, inverses, inside)),
      );
      return keepCentered(operator, out);
    },
  };
}

/** The paper's M = ASSᵀAᵀ + λI. */
export async function sketchPreconditioner(
  problem: RidgeProblem,
  sketch: SketchSpec,
): Promise<Preconditioner> {
  const { operator } = problem;
  const sketched = await operator.sketched(sketch);

  const preconditioner =
    sketch.size < operator.rows
      ? await factorThinSketch(problem, sketched)
      : await factorApproximateGram(
          problem,
          await new DenseOperator(operator.backend, sketched, unprepared).rowGram(),
        );
  // A sketch stretches a subspace by about 1 + √(rank/size). The margin on the tolerance covers 2.
  const stretch = (1 + Math.sqrt(Math.min(operator.rows, operator.cols) / sketch.size)) / 2;
  return { ...preconditioner, overshoot: preconditioner.overshoot * Math.max(1, stretch ** 2) };
}
