// Tensors as other libraries hand them over.
import { expect, test } from 'vitest';
import { fitClassifier, fitRfda, takeRows } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { distance, range, toRows, transpose } from '../support/naive.js';

const { X, y } = blobs({ rows: 30, cols: 37 });
const shape = [30, 37];
const byColumns = transpose(X).flat();

test.each([
  { data: Float64Array.from(byColumns), shape, dtype: 'f8', fortranOrder: true },
  { data: Float32Array.from(byColumns), shape, fortran_order: true },
  { data: byColumns, dims: shape, order: 'F' },
  { data: Float64Array.from(byColumns), rows: 30, cols: 37, fortranOrder: true },
  { data: Float64Array.from(X.flat()), shape, dtype: 'f8', fortranOrder: false },
  { data: Float64Array.from(X.flat()), shape, strides: [37, 1], order: 'column-major' },
])('each is read in its own order (%#)', async (tensor) => {
  expect(toRows(takeRows(tensor, range(30)))).toEqual(X);
  for (const fit of [fitRfda, fitClassifier]) {
    const expected = await (await fit(X, y)).predictProba(X);
    expect(distance(await (await fit(tensor, y)).predictProba(tensor), expected)).toBeLessThan(
      1e-5,
    );
  }
});

const bits = new Uint16Array(30 * 37).map((_, k) => 0x3c00 + k);

test.each([
  { data: bits, shape, dtype: 'f2' },
  { data: bits, shape, dtype: '<f2' },
  { data: bits, dims: shape, type: 'float16' },
  { data: Int16Array.from(bits), shape, dtype: 'BF16' },
  { data: bits, shape, dtype: 'half' },
  { data: Uint8Array.from(bits), dims: shape, type: 'float8e4m3fn' },
  { data: bits, rows: 30, cols: 37, dtype: 'f2' },
])('the bits of small floats are refused (%#)', (tensor) =>
  expectFailure(fitRfda(tensor, y), 'INVALID_ARGUMENT', /bits of its floats/),
);

test('half floats that were converted, and whole numbers, are taken', () => {
  for (const tensor of [
    { data: Float32Array.from(bits), shape, dtype: 'f2' },
    { data: bits, shape, dtype: 'u2' },
  ])
    expect([...takeRows(tensor, range(30)).data]).toEqual([...bits]);
});
