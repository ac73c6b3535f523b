// The arithmetic of running sums: joining two, and keeping their origin near the mean.
import { combine, copyOf, multiply } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { asLongs } from '../../backend/kernels/add-rows.js';
import { addOuterProduct } from '../../backend/weighted-algebra.js';
import { compareLabels, type Label, requireFewClasses } from '../../core/labels.js';
import { type Matrix, rowVector, zeros } from '../../core/matrix.js';
import { leaveSpare, takeSpare } from '../../core/spares.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import type { RunningSums } from './state.js';

export function totalOf(values: Float64Array): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function squaresOf({ products: { rows, data } }: RunningSums): Float64Array {
  const squares = new Float64Array(rows);
  for (let j = 0; j < rows; j++) squares[j] = data[j * rows + j];
  return squares;
}

/** A d×d matrix with any contents. Fresh pages would cost a fifth of the time of adding 1,000 rows. */
export function spareSquare(order: number): Matrix {
  const spare = takeSpare(8 * order * order);
  return spare ? { rows: order, cols: order, data: new Float64Array(spare) } : zeros(order, order);
}

/** Leaves the large matrix of `old` for reuse, unless one of `kept` has it. */
export function discard(old: RunningSums | undefined, ...kept: (RunningSums | undefined)[]): void {
  if (old && kept.every((other) => other?.products !== old.products)) leaveSpare(old.products.data);
}

export function noRows(origin: Float64Array): RunningSums {
  const cols = origin.length;
  const [none, products] = [new Float64Array(0), spareSquare(cols)];
  products.data.fill(0);
  return {
    classes: [],
    counts: none,
    sizes: none,
    origin,
    sums: zeros(0, cols),
    products,
    prints: new Int32Array(4 * cols),
    columnRounding: new Float64Array(cols),
    classRounding: none,
    featureNames: undefined,
  };
}

/** Where each of `some` is among `classes`, or −1. */
export function placesAmong(classes: readonly Label[], some: readonly Label[]): number[] {
  const places = new Map(classes.map((label, place) => [label, place]));
  return some.map((label) => places.get(label) ?? -1);
}

/** The sums of exactly these classes. One that is new has no rows. */
export function* forClasses(state: RunningSums, classes: Label[]): Steps<RunningSums> {
  const places = placesAmong(state.classes, classes);
  if (places.length === state.classes.length && !places.includes(-1)) return state;
  const { cols, data } = state.sums;
  const sums = zeros(classes.length, cols);
  yield* eachIndex(classes.length, cols, (k) => {
    if (places[k] >= 0) sums.data.set(data.subarray(places[k] * cols, (places[k] + 1) * cols), k * cols);
  });
  const [counts, sizes, classRounding] = [state.counts, state.sizes, state.classRounding].map(
    (values) => Float64Array.from(places, (place) => (place < 0 ? 0 : values[place])),
  );
  return { ...state, classes, counts, sizes, sums, classRounding };
}

export function unionOf(some: readonly Label[], others: readonly Label[]): Label[] {
  const all = [...new Set([...some, ...others])];
  requireFewClasses(all.length);
  return all.sort(compareLabels);
}

/**
 * The rounding in a total, after a term with its own rounding went in. The terms' errors may all have
 * one sign, while those of the additions themselves are as good as random.
 */
export function roundingAfter(before: number, ofTerm: number, total: number): number {
  // Math.hypot is slow, and squares could overflow.
  const step = Number.EPSILON * Math.abs(total);
  const [less, more] = [Math.min(before, step), Math.max(before, step)];
  return ofTerm + (more > 0 ? more * Math.sqrt(1 + (less / more) ** 2) : 0);
}

async function columnSums(backend: Backend, { sums }: RunningSums): Promise<Float64Array> {
  return (await multiply(backend, rowVector(new Float64Array(sums.rows).fill(1)), sums)).data;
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
  // With t the shift and u these, the products lose tuᵀ + utᵀ.
  const halfway = (await columnSums(backend, state)).map((sum, j) => sum - (size * shift[j]) / 2);
  const [left, right] = [zeros(2, cols), zeros(2, cols)];
  for (const [place, vector] of [shift, halfway].entries()) {
    left.data.set(vector, place * cols);
    right.data.set(vector, (1 - place) * cols);
  }
  const products = await copyOf(backend, state.products, spareSquare(cols));
  await multiply(backend, left, right, { transposeA: true, alpha: -1, beta: 1, out: products });
  const sums = await addOuterProduct(backend, await copyOf(backend, state.sums), -1, [state.sizes, shift]);
  const columnRounding = squaresOf(state).map((squares, j) =>
    roundingAfter(state.columnRounding[j], sizeRounding * shift[j] ** 2, squares),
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
  const products = spareSquare(a.origin.length);
  await combine(backend, [1, a.products], [sign, b.products], products);
  discard(b, other);
  return {
    ...a,
    counts: joined('counts'),
    sizes: joined('sizes'),
    sums: await combine(backend, [1, a.sums], [sign, b.sums]),
    products,
    prints,
    columnRounding: squaresOf(a).map((squares, j) =>
      roundingAfter(a.columnRounding[j], b.columnRounding[j], squares),
    ),
    classRounding: a.sizes.map((size, k) =>
      roundingAfter(a.classRounding[k], b.classRounding[k], size),
    ),
  };
}

/** How far each mean lies from the origin, and each column's centred sum of squares. */
export async function spreadOf(
  backend: Backend,
  state: RunningSums,
): Promise<{ offsets: Float64Array; centred: Float64Array }> {
  const size = totalOf(state.sizes);
  const [offsets, centred] = [await columnSums(backend, state), squaresOf(state)];
  for (let j = 0; j < offsets.length; j++) {
    offsets[j] /= size;
    centred[j] -= size * offsets[j] ** 2;
  }
  return { offsets, centred };
}

// Sums about an origin within two deviations of the mean lose at most two or three bits.
const mostSquaredDrift = 4;

/** The means, if `always` or if the origin has drifted too far from one of them. */
export async function betterOrigin(
  backend: Backend,
  state: RunningSums,
  { always = false } = {},
): Promise<Float64Array | undefined> {
  const { offsets, centred } = await spreadOf(backend, state);
  const size = totalOf(state.sizes);
  const variance = (j: number): number => Math.max(centred[j], state.columnRounding[j]) / size;
  const hasDrifted = (value: number, j: number): boolean =>
    offsets[j] ** 2 > mostSquaredDrift * variance(j) && value + offsets[j] !== value;
  if (!always && !state.origin.some(hasDrifted)) return undefined;
  return state.origin.map((value, j) => {
    const mean = value + offsets[j];
    // About a whole number, whole numbers are summed without rounding, and bytes in 16 bits.
    return (mean - Math.round(mean)) ** 2 <= variance(j) ? Math.round(mean) : mean;
  });
}

// Each try finds the means to seven more digits at least.
const mostTries = 8;

/** What `extend` makes of the sums, about an origin that suits the result. So an offset costs no digits. */
export async function extendedNearMean(
  backend: Backend,
  state: RunningSums,
  extend: (start: RunningSums) => Promise<RunningSums>,
): Promise<RunningSums> {
  for (let tries = 1, start = state; ; tries++) {
    const result = await extend(start);
    discard(start, state);
    const origin = tries < mostTries ? await betterOrigin(backend, result) : undefined;
    if (!origin) return result;
    discard(result);
    start = await movedTo(backend, state, origin);
  }
}

/** Whether each column has one value in all rows: the hashes' variance is then exactly 0. */
export function constantColumns({ prints, counts, origin }: RunningSums): boolean[] {
  const [totals, rows] = [asLongs(prints), BigInt(totalOf(counts))];
  return Array.from(origin, (_, j) => BigInt.asUintN(64, rows * totals[origin.length + j] - totals[j] ** 2n) === 0n);
}
