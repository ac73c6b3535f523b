// Ω's c columns span only c − 1 dimensions. A solver can work in those, and be turned back after.
import { multiply, transpose } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { denseTransposeTimes } from '../../backend/kernels/dense-products.js';
import type { EncodedLabels } from '../../core/labels.js';
import { columnRange, type Matrix, rowRange, traceOf, zeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { classSizes } from '../../core/weights.js';
import type { RidgeResult } from '../../solve/ridge.js';

/**
 * Q ((c − 1)×c), whose orthonormal rows span those of Ω, so that Ω = (ΩQᵀ)Q. It is the reflection
 * that takes the roots of the classes' shares to the first axis, without its first row.
 */
function* contrastsOf(labels: EncodedLabels): Steps<Matrix> {
  const { sizes, total } = classSizes(labels);
  const roots = sizes.map((size) => Math.sqrt(size / total));
  const q = zeros(sizes.length - 1, sizes.length);
  yield* eachIndex(q.rows, 2 * q.cols, (i) => {
    const factor = roots[i + 1] / (1 + roots[0]);
    for (let k = 0; k < q.cols; k++)
      q.data[i * q.cols + k] = Number(k === i + 1) - factor * (roots[k] + Number(k === 0));
  });
  return q;
}

export const sidesOf = (sets: readonly EncodedLabels[]): number =>
  sets.reduce((sum, { counts }) => sum + counts.length - 1, 0);

/** Each set's ΩQᵀ, side by side. For two classes that is half as wide as Ω. */
export function* jointTargets(sets: readonly EncodedLabels[]): Steps<Matrix> {
  const sides = sidesOf(sets);
  const out = zeros(sets[0].codes.length, sides);
  let left = 0;
  for (const set of sets) {
    const [{ codes, weights }, { sizes }] = [set, classSizes(set)];
    const q = yield* contrastsOf(set);
    yield* eachIndex(codes.length, 8 + 2 * q.rows, (i) => {
      const weight = (weights ? weights.roots[i] : 1) / Math.sqrt(sizes[codes[i]]);
      for (let k = 0; k < q.rows; k++)
        out.data[i * sides + left + k] = weight * q.data[k * q.cols + codes[i]];
    });
    left += q.rows;
    yield;
  }
  return out;
}

/** Blocks of columns of a joint solution, each turned back into one set's classes. */
export async function* splitSolution(
  backend: Backend,
  joint: RidgeResult,
  sets: readonly EncodedLabels[],
): AsyncGenerator<RidgeResult, void> {
  const { solution, report } = joint;
  const blocks = await Promise.all([
    transpose(backend, solution.weights),
    transpose(backend, solution.fitted),
  ]);
  let begin = 0;
  for (const set of sets) {
    const p = await backend.perform(contrastsOf(set));
    const end = begin + p.rows;
    const [weights, fitted] = blocks.map((block) => zeros(block.cols, p.cols));
    await backend.run(denseTransposeTimes, { x: rowRange(blocks[0], begin, end), p, out: weights });
    await backend.run(denseTransposeTimes, { x: rowRange(blocks[1], begin, end), p, out: fitted });
    const own = columnRange(rowRange(solution.weightGram, begin, end), begin, end);
    const weightGram = await multiply(backend, p, await multiply(backend, own, p), {
      transposeA: true,
    });
    // All of the joint error might lie in this set's columns.
    const smaller = sets.length > 1 ? Math.sqrt(traceOf(solution.weightGram) / traceOf(own)) : 1;
    const errorEstimates = report.errorEstimates.map((estimate) => estimate * smaller);
    yield {
      ...joint,
      solution: { ...solution, weights, fitted, weightGram, errorEstimates },
      report: { ...report, errorEstimates },
    };
    begin = end;
  }
}
