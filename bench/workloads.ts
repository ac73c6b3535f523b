// Generated data for the benchmarks. Row i is in class i mod c.
import type { SparseMatrix } from 'fisher-sketch';
import { multiply } from '../dist/backend/algebra.js';
import { Backend } from '../dist/backend/backend.js';
import { type Data, type DenseData, type Matrix, zeros } from '../dist/core/matrix.js';

export interface Workload<X = Data> {
  X: X;
  /** Class numbers from 0. */
  y: Int32Array;
}

/** SplitMix32, in (0, 1). */
export function uniformSource(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let z = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    z = Math.imul(z ^ (z >>> 15), 0x735a2d97);
    return (((z ^ (z >>> 15)) >>> 0) + 0.5) / 2 ** 32;
  };
}

/** Normal numbers by Marsaglia's polar method. */
export function normalMatrix(
  rows: number,
  cols: number,
  uniform: () => number,
  mean = 0,
  deviation = 1,
): Matrix {
  const matrix = zeros(rows, cols);
  const { data } = matrix;
  for (let at = 0; at < data.length;) {
    const u = 2 * uniform() - 1;
    const v = 2 * uniform() - 1;
    const square = u * u + v * v;
    if (square >= 1) continue;
    const factor = deviation * Math.sqrt((-2 * Math.log(square)) / square);
    data[at++] = mean + u * factor;
    if (at < data.length) data[at++] = mean + v * factor;
  }
  return matrix;
}

function cyclicLabels(rows: number, classes: number): Int32Array {
  return Int32Array.from({ length: rows }, (_, i) => i % classes);
}

/** 100 hidden factors of falling strength and a faint class signal, in noise that gives full rank. */
export async function denseWorkload(
  rows: number,
  cols: number,
  classes: number,
  { seed = 1, decay = 0.7, noise = 0.5 } = {},
): Promise<Workload<Matrix>> {
  const uniform = uniformSource(seed);
  const y = cyclicLabels(rows, classes);
  const factors = normalMatrix(rows, 100 + classes, uniform);
  for (let i = 0; i < rows; i++) {
    const row = factors.data.subarray(i * factors.cols, (i + 1) * factors.cols);
    row.forEach(
      (value, k) => (row[k] = k < 100 ? value * (k + 1) ** -decay : 0.1 * Number(k - 100 === y[i])),
    );
  }
  const loadings = normalMatrix(factors.cols, cols, uniform);
  const X = await multiply(new Backend(), factors, loadings, {
    beta: 1,
    out: normalMatrix(rows, cols, uniform, 1, noise),
  });
  return { X, y };
}

export type Element = 'doubles' | 'floats' | 'bytes' | 'shorts';

/** Rows, columns, classes and the type of the numbers. */
export type Shape = [number, number, number, Element];

export function nameOfShape([rows, cols, classes, element]: Shape): string {
  const [n, d, c] = [rows, cols, classes].map((size) => size.toLocaleString('en-US'));
  return `${element} ${n}×${d}, ${c}`;
}

/** `denseWorkload` as it might be stored. Bytes are 0, 1 or 2 like genotypes, and shorts like a sensor's. */
export async function storedWorkload([rows, cols, classes, element]: Shape): Promise<
  Workload<DenseData>
> {
  const { X, y } = await denseWorkload(rows, cols, classes);
  if (element === 'doubles') return { X, y };
  if (element === 'floats') return { X: { rows, cols, data: new Float32Array(X.data) }, y };
  const data = new (element === 'bytes' ? Uint8Array : Int16Array)(rows * cols);
  for (let at = 0; at < data.length; at++) {
    data[at] =
      element === 'bytes'
        ? Math.min(2, Math.max(0, Math.round(X.data[at] / 2 + 0.3)))
        : Math.round(1000 * X.data[at]);
  }
  return { X: { rows, cols, data }, y };
}

/** Text-like rows of `words` draws with Zipf's frequencies, a tenth of them shifted by class. */
export function sparseWorkload(
  rows: number,
  cols: number,
  classes: number,
  { seed = 1, words = 100 } = {},
): Workload<SparseMatrix> {
  const uniform = uniformSource(seed);
  const y = cyclicLabels(rows, classes);
  const indptr = new Int32Array(rows + 1);
  const indices = new Int32Array(rows * words);
  const data = new Float64Array(rows * words);
  for (let i = 0; i < rows; i++) {
    const counts = new Map<number, number>();
    for (let draw = 0; draw < words; draw++) {
      const shift = uniform() < 0.1 ? 1000 * (y[i] + 1) : 0;
      const word = (Math.floor(cols ** uniform()) - 1 + shift) % cols;
      counts.set(word, (counts.get(word) ?? 0) + 1);
    }
    const entries = [...counts].sort(([a], [b]) => a - b);
    const length = Math.hypot(...entries.map(([, count]) => Math.log1p(count)));
    entries.forEach(([word, count], k) => {
      indices[indptr[i] + k] = word;
      data[indptr[i] + k] = Math.log1p(count) / length;
    });
    indptr[i + 1] = indptr[i] + entries.length;
  }
  return {
    X: {
      rows,
      cols,
      indptr,
      indices: indices.slice(0, indptr[rows]),
      data: data.slice(0, indptr[rows]),
    },
    y,
  };
}
