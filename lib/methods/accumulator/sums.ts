// The arithmetic of running sums.
import { combine, copyOf, multiply } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { asLongs, type ColumnSums, sumColumns } from '../../backend/kernels/add-rows.js';
import { addOuterProduct } from '../../backend/weighted-algebra.js';
import { requireFewClasses } from '../../core/encode-labels.js';
import { compareLabels, type Label } from '../../core/labels.js';
import { zeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { discard, spare } from './memory.js';
import { printWords, type RunningSums } from './state.js';

export function totalOf(values: Float64Array): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export async function columnSumsOf(backend: Backend, state: RunningSums): Promise<ColumnSums> {
  const [totals, squares] = [0, 1].map(() => new Float64Array(state.origin.length));
  await backend.perform(sumColumns(state.sums, state.products, { totals, squares }));
  return { totals, squares };
}

export function noRows(origin: Float64Array): RunningSums {
  const cols = origin.length;
  const none = new Float64Array(0);
  return {
    classes: [],
    counts: none,
    sizes: none,
    origin,
    sums: zeros(0, cols),
    products: zeros(cols, cols),
    prints: new Int32Array(printWords * cols),
    columnRounding: new Float64Array(cols),
    classRounding: none,
    featureNames: undefined,
  };
}

function areSame(some: Label[], others: Label[]): boolean {
  return some.length === others.length && some.every((label, k) => label === others[k]);
}

/** Where each of `some` is among `classes`, or −1. */
export function placesAmong(classes: readonly Label[], some: readonly Label[]): number[] {
  const places = new Map(classes.map((label, place) => [label, place]));
  return some.map((label) => places.get(label) ?? -1);
}

/** The sums of exactly these classes. One that is new has no rows. */
export function* forClasses(state: RunningSums, classes: Label[]): Steps<RunningSums> {
  if (areSame(state.classes, classes)) return state;
  const places = placesAmong(state.classes, classes);
  const { cols, data } = state.sums;
  const sums = zeros(classes.length, cols);
  yield* eachIndex(classes.length, cols, (k) => {
    if (places[k] >= 0)
      sums.data.set(data.subarray(places[k] * cols, (places[k] + 1) * cols), k * cols);
  });
  const [counts, sizes, classRounding] = [state.counts, state.sizes, state.classRounding].map(
    (values) => Float64Array.from(places, (place) => (place < 0 ? 0 : values[place])),
  );
  return { ...state, classes, counts, sizes, sums, classRounding };
}

export function unionOf(some: Label[], others: Label[]): Label[] {
  if (areSame(some, others)) return some;
  const all = [...new Set([...some, ...others])];
  requireFewClasses(all.length);
  return all.sort(compareLabels);
}

// Where the same few values are added again and again, a part of each rounding has the same sign.
const biasedShare = 1 / 64;

/**
 * The rounding in a total, after a term with its own rounding went in. The terms' errors may all have
 * one sign, while those of the additions themselves are mostly random.
 */
export function roundingAfter(before: number, ofTerm: number, total: number): number {
  // Math.hypot is slow, and squares could overflow.
  const step = Number.EPSILON * Math.abs(total);
  const [less, more] = [Math.min(before, step), Math.max(before, step)];
  return ofTerm + biasedShare * step + (more > 0 ? more * Math.sqrt(1 + (less / more) ** 2) : 0);
}

/** The same rows' sums about another origin. */
export async function movedTo(
  backend: Backend,
  state: RunningSums,
  origin: Float64Array,
): Promise<RunningSums> {
  const cols = origin.length;
  const shift = origin.map((value, j) => value - state.origin[j]);
  if (shift.every((value) => value === 0)) return state;
  const [size, sizeRounding] = [totalOf(state.sizes), totalOf(state.classRounding)];
  const { totals, squares } = await columnSumsOf(backend, state);
  // With t the shift and u these, the products lose tuᵀ + utᵀ.
  const halfway = totals.map((sum, j) => sum - (size * shift[j]) / 2);
  const [left, right] = [zeros(2, cols), zeros(2, cols)];
  for (const [place, vector] of [shift, halfway].entries()) {
    left.data.set(vector, place * cols);
    right.data.set(vector, (1 - place) * cols);
  }
  const products = await copyOf(backend, state.products, spare(cols));
  await multiply(backend, left, right, { transposeA: true, alpha: -1, beta: 1, out: products });
  const sums = await addOuterProduct(backend, await copyOf(backend, state.sums), -1, [
    state.sizes,
    shift,
  ]);
  const columnRounding = squares.map((total, j) =>
    roundingAfter(state.columnRounding[j], sizeRounding * shift[j] ** 2, total),
  );
  return { ...state, origin, sums, products, columnRounding };
}

/** The sums of both's rows, or with −1 those of `state` without the other's. They keep the origin of `state`. */
export async function combined(
  backend: Backend,
  state: RunningSums,
  sign: 1 | -1,
  other: RunningSums,
): Promise<RunningSums> {
  const classes = unionOf(state.classes, other.classes);
  const a = await backend.perform(forClasses(state, classes));
  const b = await backend.perform(forClasses(await movedTo(backend, other, a.origin), classes));
  const joined = (part: 'counts' | 'sizes'): Float64Array =>
    a[part].map((value, k) => value + sign * b[part][k]);
  const prints = a.prints.slice();
  const [totals, terms] = [asLongs(prints), asLongs(b.prints)];
  await backend.forEach(totals.length, 64, (at) => (totals[at] += BigInt(sign) * terms[at]));
  const products = spare(a.origin.length);
  await combine(backend, [1, a.products], [sign, b.products], products);
  discard(b, other);
  return {
    ...a,
    counts: joined('counts'),
    sizes: joined('sizes'),
    sums: await combine(backend, [1, a.sums], [sign, b.sums]),
    products,
    prints,
    columnRounding: (await columnSumsOf(backend, a)).squares.map((total, j) =>
      roundingAfter(a.columnRounding[j], b.columnRounding[j], total),
    ),
    classRounding: a.sizes.map((size, k) =>
      roundingAfter(a.classRounding[k], b.classRounding[k], size),
    ),
  };
}

/** Each column's sum of squares about its mean. */
export function centredSquares(
  { sizes }: RunningSums,
  { totals, squares }: ColumnSums,
): Float64Array {
  const size = totalOf(sizes);
  return squares.map((total, j) => total - totals[j] * (totals[j] / size));
}

/** Whether each column has one value in all rows: the hashes' variance is then exactly 0. */
export function constantColumns({ prints, counts, origin }: RunningSums): boolean[] {
  const [totals, rows] = [asLongs(prints), BigInt(totalOf(counts))];
  return Array.from(
    origin,
    (_, j) => BigInt.asUintN(64, rows * totals[origin.length + j] - totals[j] ** 2n) === 0n,
  );
}

/** How many rows are not 0 in each column. */
export function nonZerosOf({ prints, origin }: RunningSums): Float64Array {
  return Float64Array.from(asLongs(prints).subarray(2 * origin.length), Number);
}
