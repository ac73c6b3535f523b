import { type Backend, callChecks, type CallOptions, withBackend } from '../backend/backend.js';
import { blameNonFinite, readFiniteMatrix, readMatrix } from '../backend/inspect.js';
import { findNonFinite } from '../backend/kernels/inspection.js';
import * as is from '../core/checks.js';
import { argumentError } from '../core/errors.js';
import type { Data, Matrix, MatrixLike } from '../core/matrix.js';
import { readOptions } from '../core/options.js';
import { applySketch, applySketchLeft, samples, sketchEntries } from './sketch.js';
import type { ObliviousKind, SketchOptions, SketchSpec } from './spec.js';
import { checkSketchOptions, requireDimension } from './spec.js';

/** The options of `createSketch`. */
export interface SketchDescription extends SketchOptions {
  kind?: ObliviousKind;
  /** d: the number of columns before sketching. */
  dimension: number;
  /** s: the number of columns after sketching. */
  size: number;
  /** Default 0. */
  seed?: number;
}

/** A random d×s matrix S with E[SSᵀ] = I. It is never stored: its seed gives any entry. */
export class Sketch {
  readonly kind: ObliviousKind;
  readonly dimension: number;
  readonly size: number;
  readonly seed: number;
  /** For `'sampling'`: a copy of the weights that were given. */
  readonly probabilities: Float64Array | undefined;
  readonly #spec: SketchSpec;

  /** @internal */
  constructor(spec: SketchSpec & { kind: ObliviousKind }) {
    this.kind = spec.kind;
    this.dimension = spec.dimension;
    this.size = spec.size;
    this.seed = spec.seed;
    this.probabilities = spec.probabilities?.slice();
    this.#spec = spec;
    Object.freeze(this);
  }

  /** XS: n×s, for X with d columns. */
  apply(X: MatrixLike, options?: CallOptions): Promise<Matrix> {
    return this.#multiply(X, 'X', options, (backend, x) => {
      if (x.rows > 0) requireDimension(this, 'sketch', x.cols, 'columns in X');
      return applySketch(backend, this.#spec, { x });
    });
  }

  /** SᵀM: s×k, for M with d rows and k columns. */
  applyLeft(M: MatrixLike, options?: CallOptions): Promise<Matrix> {
    return this.#multiply(M, 'M', options, (backend, m) => {
      requireDimension(this, 'sketch', m.rows, 'rows in M');
      return applySketchLeft(backend, this.#spec, m);
    });
  }

  /** S: d×s. */
  async toDense(options?: CallOptions): Promise<Matrix> {
    return withBackend(readOptions(options, callChecks), (backend) => {
      backend.progress.enter('sketching', 1);
      return sketchEntries(backend, this.#spec);
    });
  }

  /** A description from which `createSketch` makes the same sketch. */
  toJSON(): SketchDescription {
    const { kind, dimension, size, seed, probabilities } = this;
    return { kind, dimension, size, seed, probabilities: probabilities && [...probabilities] };
  }

  async #multiply(
    value: unknown,
    name: string,
    options: unknown,
    product: (backend: Backend, x: Data) => Promise<Matrix>,
  ): Promise<Matrix> {
    return withBackend(readOptions(options, callChecks), async (backend) => {
      backend.progress.enter('checking', 0.01);
      // In the other kinds every value reaches the result, so NaN shows there without a pass.
      const read = samples(this.#spec) ? readFiniteMatrix : readMatrix;
      const x = await backend.perform(read(value, name));
      backend.progress.enter('sketching', 0.99);
      const out = await product(backend, x);
      backend.progress.enter('checking', 1);
      if ((await backend.run(findNonFinite, { values: out.data })) >= 0)
        await backend.perform(blameNonFinite(x, name));
      return out;
    });
  }
}

/**
 * Describes a `dimension`×`size` sketch, by default a count-sketch with seed 0. Nothing is drawn
 * until it is used.
 */
export function createSketch(description: SketchDescription): Sketch {
  const given = checkSketchOptions(description, '');
  const { kind, probabilities, seed = 0 } = given;
  if (kind === 'leverage' || kind === 'ridge-leverage') {
    const remedy = "Pass the data's scores as probabilities, with the kind 'sampling'.";
    throw argumentError('kind', 'one that needs no data', kind, remedy);
  }
  const dimension = is.positiveInteger(given.dimension, 'dimension');
  const size = is.positiveInteger(given.size, 'size');
  requireDimension(given, '', dimension, 'rows in a sketch of this dimension');
  return new Sketch({ kind, dimension, size, seed, draw: 0, probabilities });
}
