import {
  crossProduct,
  gramOfColumns,
  symmetricEigen,
  whitenedVectors,
} from '../backend/algebra.js';
import { requireMemory } from '../backend/memory.js';
import * as is from '../core/checks.js';
import type { Matrix, MatrixLike } from '../core/matrix.js';
import { readOptions } from '../core/options.js';
import { type DataOperator, isWide } from '../operator/operator.js';
import { applySketchLeft } from '../sketch/sketch.js';
import { checkSketchOptions, type SketchOptions, type SketchSpec } from '../sketch/spec.js';
import { defaultSketchSize } from '../solve/planner.js';
import { resolveSketch } from './resolve-sketch.js';
import { smallerGram, spectrumOf } from './spectrum.js';
import { dataChecks, type RidgeDataOptions, ridgeOf, withData } from './with-data.js';

/** With A = UΣVᵀ, and Σ_λ holding σᵢ/√(σᵢ² + λ). */
export interface SketchQuality {
  /** ‖Σ_λVᵀSSᵀVΣ_λ − Σ_λ²‖₂. The paper's Theorem 1 holds with ε = twice this, if that is below 1. */
  ridgeError: number;
  /** ‖VᵀSSᵀV − I‖₂. Likewise for Theorem 2. */
  subspaceError: number;
  /** The spectral radius of one step of `solver: 'iterative'`, which converges if it is below 1. */
  contraction: number;
}

/** The options of `checkSketch`. */
export interface CheckSketchOptions extends RidgeDataOptions {
  /** For a sketch that has no seed of its own. Default 0. */
  seed?: number;
}

async function qualityOf(
  operator: DataOperator,
  spec: SketchSpec,
  lambda: number,
): Promise<SketchQuality> {
  const { backend, rows, cols } = operator;
  const bytes = 3 * 8 * Math.min(rows, cols) * spec.size;
  requireMemory(bytes, `Checking a sketch of size ${spec.size}`, 'Use a smaller sketch');
  const { values, vectors } = await spectrumOf(operator, await smallerGram(operator), lambda);
  const rank = values.length;
  if (rank === 0) return { ridgeError: 0, subspaceError: 0, contraction: 0 };
  backend.progress.enter('sketching', 0.9);
  // SᵀV, which for wide data is (AS)ᵀUΣ⁻¹.
  const embedded = isWide(operator)
    ? await crossProduct(
        backend,
        await operator.sketched(spec),
        whitenedVectors({ values, vectors }),
      )
    : await applySketchLeft(backend, spec, vectors);
  const extremes = async (m: Matrix): Promise<number[]> => {
    const found = (await symmetricEigen(backend, m)).values;
    return [found[0], found[rank - 1]];
  };
  const gap = await gramOfColumns(backend, embedded);
  for (let k = 0; k < rank; k++) gap.data[k * rank + k] -= 1;
  const subspace = await extremes(gap);
  const shrink = values.map((value) => Math.sqrt(value / (value + lambda)));
  await backend.forEach(rank, rank, (i) => {
    for (let k = 0; k < rank; k++) gap.data[i * rank + k] *= shrink[i] * shrink[k];
  });
  const ridge = await extremes(gap);
  // A step multiplies the error by E(I + E)⁻¹, and only rounding can take 1 + e below this.
  const least = lambda / (values[0] + lambda);
  return {
    ridgeError: Math.max(...ridge.map(Math.abs)),
    subspaceError: Math.max(...subspace.map(Math.abs)),
    contraction: Math.max(...ridge.map((e) => Math.abs(e) / Math.max(1 + e, least))),
  };
}

/**
 * Measures how well a sketch preserves X (n×d). It costs more than an exact fit.
 *
 * @param sketch - A `Sketch` of dimension d, or `{ kind, size }`. Default size: that of `'iterative'`.
 */
export async function checkSketch(
  X: MatrixLike,
  sketch: SketchOptions,
  options?: CheckSketchOptions,
): Promise<SketchQuality> {
  const given = readOptions(options, {
    ...dataChecks,
    lambda: is.positiveNumber,
    seed: is.seedNumber,
  });
  const description = checkSketchOptions(sketch, 'sketch');
  return withData(X, given, async (operator) => {
    const lambda = await ridgeOf(operator, given.lambda);
    const spec = await resolveSketch(operator, description, {
      size: defaultSketchSize(operator, 'iterative'),
      seed: given.seed ?? 0,
      lambda: () => Promise.resolve(lambda),
    });
    return operator.backend.progress.within(1, () => qualityOf(operator, spec, lambda));
  });
}
