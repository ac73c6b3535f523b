// Textbook linear algebra on arrays of arrays: the tests' independent answers.
export type Rows = number[][];

export const range = (count: number) => Array.from({ length: count }, (_, i) => i);
export const build = (rows: number, cols: number, entry: (i: number, j: number) => number): Rows =>
  range(rows).map((i) => range(cols).map((j) => entry(i, j)));
/** For a kernel's output, which must not depend on what was there. */
export const stale = (rows: number, cols: number) => ({
  rows,
  cols,
  data: new Float64Array(rows * cols).fill(NaN),
});
export const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
export const dot = (a: number[], b: number[]) =>
  a.reduce((total, value, k) => total + value * b[k], 0);
export const transpose = (a: Rows) => build(a[0].length, a.length, (i, j) => a[j][i]);
export const columnMeans = (a: Rows) => transpose(a).map((column) => sum(column) / a.length);
export const minusRow = (a: Rows, row: number[]) =>
  a.map((values) => values.map((value, j) => value - row[j]));
export const centered = (a: Rows) => minusRow(a, columnMeans(a));
/** The lower triangle, with zeros above it. */
export const lower = (a: Rows) => a.map((row, i) => row.map((value, j) => (j > i ? 0 : value)));
export const plusRidge = (a: Rows, ridge: number) =>
  a.map((row, i) => row.map((value, j) => value + (i === j ? ridge : 0)));

export function times(a: Rows, b: Rows): Rows {
  const columns = transpose(b);
  return a.map((row) => columns.map((column) => dot(row, column)));
}

/** A⁻¹B by Gauss-Jordan elimination with partial pivoting. */
export function solve(a: Rows, b: Rows): Rows {
  const n = a.length;
  const m = a.map((row, i) => [...row, ...b[i]]);
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k; i < n; i++) if (Math.abs(m[i][k]) > Math.abs(m[pivot][k])) pivot = i;
    [m[k], m[pivot]] = [m[pivot], m[k]];
    for (let i = 0; i < n; i++) {
      const factor = i === k ? 0 : m[i][k] / m[k][k];
      for (let j = k; j < m[i].length; j++) m[i][j] -= factor * m[k][j];
    }
  }
  return m.map((row, i) => row.slice(n).map((value) => value / row[i]));
}

/** Any dense or CSR matrix, as rows. */
export function toRows({ rows, cols, data, indptr = undefined, indices = undefined }): Rows {
  if (!indptr) return build(rows, cols, (i, j) => data[i * cols + j]);
  const out = build(rows, cols, () => 0);
  for (let i = 0; i < rows; i++)
    for (let at = indptr[i]; at < indptr[i + 1]; at++) out[i][indices[at]] += data[at];
  return out;
}

export const toDense = (
  a: Rows,
  Kind: Float64ArrayConstructor | Float32ArrayConstructor = Float64Array,
) => ({
  rows: a.length,
  cols: a[0].length,
  data: new Kind(a.flat()),
});

export function toSparse(
  a: Rows,
  Kind: Float64ArrayConstructor | Float32ArrayConstructor = Float64Array,
) {
  const kept = a.map((row) => range(row.length).filter((j) => row[j] !== 0));
  const indptr = new Int32Array(a.length + 1);
  kept.forEach((row, i) => (indptr[i + 1] = indptr[i] + row.length));
  const data = new Kind(kept.flatMap((row, i) => row.map((j) => a[i][j])));
  return { rows: a.length, cols: a[0].length, data, indptr, indices: Int32Array.from(kept.flat()) };
}

const entries = (m): ArrayLike<number> => (Array.isArray(m) ? m.flat() : (m.data ?? m));

/** The Frobenius norm of rows, a matrix or a list. */
export const frobenius = (m) => Math.sqrt(sum(Array.from(entries(m), (value) => value * value)));

/** ‖actual − expected‖ / ‖expected‖ */
export function distance(actual, expected): number {
  const [a, b] = [entries(actual), entries(expected)];
  if (a.length !== b.length) throw new Error(`Compared ${a.length} numbers with ${b.length}`);
  return frobenius(Float64Array.from(a, (value, k) => value - b[k])) / (frobenius(b) || 1);
}
