// Single-set spectral sparsification (Batson, Spielman and Srivastava, 2009).
import { combine, gramOfColumns, multiply } from '../../backend/algebra.js';
import { type Backend, callChecks, type CallOptions, withBackend } from '../../backend/backend.js';
import { copyRows } from '../../backend/copy-rows.js';
import { denseDoubles } from '../../backend/copies.js';
import { readFiniteMatrix } from '../../backend/inspect.js';
import { gram } from '../../backend/kernels/linalg.js';
import { requireMemory } from '../../backend/memory.js';
import * as is from '../../core/checks.js';
import { argumentError, invalidArgument } from '../../core/errors.js';
import { requireNotEmpty } from '../../core/input.js';
import type { Matrix, MatrixLike } from '../../core/matrix.js';
import { allocate, Reusable, rowRange, traceOf, zeros } from '../../core/matrix.js';
import { readOptions } from '../../core/options.js';
import { Candidates } from './bss-candidates.js';
import { mergeDraws, type WeightedSample } from './columns.js';
import { distanceFromIdentity, inverseFactor, lostInRounding } from './row-space.js';

/** vᵀZv and vᵀZ²v, for a barrier's Z. */
type Forms = [linear: number, quadratic: number];

/** A bound below (side 1) or above (side −1) the eigenvalues of A, which moves up at every step. */
class Barrier {
  readonly #backend: Backend;
  readonly #side: 1 | -1;
  readonly #stride: number;
  readonly #inverse: Matrix;
  readonly #factor: Matrix;
  readonly #products = new Reusable();
  #place: number;
  /** Φ, the trace of Z = (side·(A − place·I))⁻¹. */
  #potential: number;
  #potentialChange = 0;

  constructor(backend: Backend, order: number, side: 1 | -1, place: number, stride: number) {
    this.#backend = backend;
    this.#side = side;
    this.#stride = stride;
    this.#inverse = zeros(order, order);
    this.#factor = zeros(order, order);
    this.#place = place;
    this.#potential = order / Math.abs(place);
  }

  async advance(a: Matrix): Promise<void> {
    const backend = this.#backend;
    this.#place += this.#stride;
    const signed = await combine(backend, [this.#side, a], [0], this.#inverse);
    await inverseFactor(backend, signed, -this.#side * this.#place, this.#factor);
    await backend.run(gram, { a: this.#factor, ofColumns: true, out: this.#inverse });
    const potential = traceOf(this.#inverse);
    this.#potentialChange = Math.abs(potential - this.#potential);
    this.#potential = potential;
  }

  /** Gives the forms of each row of `block`, until the next call. */
  async formsOf(block: Matrix): Promise<(row: number) => Forms> {
    const { rows, cols } = block;
    const out = this.#products.shaped(rows, cols);
    await multiply(this.#backend, block, this.#inverse, { out });
    return (row) => {
      let linear = 0;
      let quadratic = 0;
      for (let at = row * cols; at < (row + 1) * cols; at++) {
        linear += out.data[at] * block.data[at];
        quadratic += out.data[at] * out.data[at];
      }
      return [linear, quadratic];
    };
  }

  /** The paper's 𝓛(v) or 𝓤(v): adding t·vvᵀ keeps this potential down if 1/t is within it. */
  limit([linear, quadratic]: Forms): number {
    return quadratic / this.#potentialChange - this.#side * linear;
  }

  /** Follows A += t·vvᵀ by Sherman and Morrison's formula, which saves a factorisation. */
  absorb(t: number, [linear, quadratic]: Forms): void {
    this.#potential -= (this.#side * t * quadratic) / (1 + this.#side * t * linear);
  }
}

interface Step {
  row: number;
  t: number;
}

/** Takes the first candidate that both barriers admit. */
async function admitFirst(
  backend: Backend,
  basis: Matrix,
  candidates: Candidates,
  [lower, upper]: Barrier[],
): Promise<Step> {
  for (const rows of candidates.blocks()) {
    const block = await backend.perform(copyRows(basis, rows));
    const [lowerForms, upperForms] = [await lower.formsOf(block), await upper.formsOf(block)];
    for (let row = 0; row < block.rows; row++) {
      const [below, above] = [lowerForms(row), upperForms(row)];
      const [most, least] = [lower.limit(below), upper.limit(above)];
      if (!(least <= most)) continue;
      const t = 2 / (least + most);
      lower.absorb(t, below);
      upper.absorb(t, above);
      return { row: rows[row], t };
    }
  }
  throw lostInRounding();
}

/** Algorithm 1, for a basis with orthonormal columns, fewer than `count`. */
export async function sparsify(
  backend: Backend,
  basis: Matrix,
  count: number,
): Promise<WeightedSample> {
  const order = basis.cols;
  requireMemory(40 * order ** 2 + 12 * count, `Sampling ${count} rows`, 'Ask for fewer');
  const ratio = Math.sqrt(order / count);
  const stride = (1 + ratio) / (1 - ratio);
  const barriers = [
    new Barrier(backend, order, 1, -count * ratio, 1),
    new Barrier(backend, order, -1, stride * count * ratio, stride),
  ];
  const candidates = await backend.perform(Candidates.of(basis));
  const a = zeros(order, order);
  const picks = allocate(Int32Array, count);
  const weights = allocate(Float64Array, count);
  backend.progress.enter('selecting', 1);
  for (let k = 0; k < count; k++) {
    for (const barrier of barriers) await barrier.advance(a);
    const step = await admitFirst(backend, basis, candidates, barriers);
    picks[k] = step.row;
    weights[k] = Math.sqrt((step.t * (1 - ratio)) / count);
    candidates.markUsed(step.row);
    const v = rowRange(basis, picks[k], picks[k] + 1);
    await multiply(backend, v, v, { transposeA: true, alpha: step.t, beta: 1, out: a });
    backend.progress.advance((k + 1) / count);
  }
  return backend.perform(mergeDraws(picks, weights));
}

/**
 * Picks at most r rows of V, and weights them, so that the eigenvalues of VᵀRRᵀV lie within
 * (1 ± √(ℓ/r))². A row that is picked again is listed once, with its whole weight.
 *
 * @param V - d×ℓ, with orthonormal columns.
 * @param r - More than ℓ.
 */
export async function bssSample(
  V: MatrixLike,
  r: number,
  options?: CallOptions,
): Promise<WeightedSample> {
  const count = is.positiveInteger(r, 'r');
  return withBackend(readOptions(options, callChecks), async (backend) => {
    backend.progress.enter('checking', 0.02);
    const given = await backend.perform(readFiniteMatrix(V, 'V'));
    requireNotEmpty(given, 'V');
    if (count <= given.cols) {
      const remedy = "For fewer, use selectFeatures with method: 'approximate-bss'.";
      throw argumentError('r', `above the rank of V, ${given.cols}`, count, remedy);
    }
    const basis = await backend.perform(denseDoubles(given));
    const error = await backend.perform(distanceFromIdentity(await gramOfColumns(backend, basis)));
    if (error <= 1e-6) return sparsify(backend, basis, count);
    throw invalidArgument(
      `V must have orthonormal columns, but VᵀV differs from the identity by ${error.toPrecision(2)}. Pass the data itself to selectFeatures.`,
    );
  });
}
