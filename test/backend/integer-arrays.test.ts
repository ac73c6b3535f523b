import { describe, expect, test } from 'vitest';
import { readMatrix } from '../../lib/backend/inspect.js';
import { scatterColumns } from '../../lib/backend/kernels/count-sketch.js';
import { denseRowGram, roughRowGram } from '../../lib/backend/kernels/dense-gram.js';
import { denseSweep, denseTimes, roughSweep } from '../../lib/backend/kernels/dense-products.js';
import { emptyTally, tallyColumns, viewRows } from '../../lib/backend/kernels/preprocess.js';
import { countingUp, zeros } from '../../lib/core/matrix.js';
import { fitLinearSvm, fitRfda, openMatrix } from '../../lib/index.js';
import { onEveryEngine } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import {
  build,
  centered,
  columnMeans,
  distance,
  range,
  sum,
  times,
  toDense,
  transpose,
} from '../support/naive.js';
import { naiveDualProjection, naiveLambda } from '../support/rfda-oracle.js';
import { scratch } from '../support/scratch.js';
import { npy } from '../support/npy.js';

// Each type's whole range, so that a wrong sign extension shows; and a mean that dwarfs the spread.
const cases = [
  [Uint8Array, 'u1', 0, 255],
  [Uint8ClampedArray, 'u1', 0, 255],
  [Int8Array, 'i1', -128, 127],
  [Uint16Array, 'u2', 0, 65535],
  [Uint16Array, 'u2', 65533, 65535],
  [Int16Array, 'i2', -32768, 32767],
].map(([Kind, type, least, most]) => {
  const random = seeded(most);
  const X = build(53, 619, () => least + Math.floor(random.uniform() * (most - least + 1)));
  const P = centered(random.matrix(53, 5));
  const A = centered(X);
  const T = times(transpose(A), P);
  const gram = times(A, transpose(A));
  return { name: `${Kind.name} from ${least}`, type, x: toDense(X, Kind), X, A, P, T, gram };
});
const y = range(53).map((i) => i % 3);
const { file } = scratch();

// Several panels and chunks of rows, with a scale, and a P whose columns do not sum to zero.
const large = (() => {
  const random = seeded(4);
  const X = build(401, 1571, () => Math.floor(3 * random.uniform()));
  const scale = range(1571).map(() => 0.5 + random.uniform());
  const A = centered(X).map((row) => row.map((value, j) => value * scale[j]));
  const P = random.matrix(401, 9);
  const T = times(transpose(A), P);
  return { X, scale: Float64Array.from(scale), P, T, swept: times(A, T) };
})();

onEveryEngine((backend) => {
  test('sweeps over several panels of bytes', async () => {
    const { X, scale, P, T, swept } = large;
    const view = { x: toDense(X, Uint8Array), mean: Float64Array.from(columnMeans(X)), scale };
    const [out, projection] = [zeros(401, 9), zeros(1571, 9)];
    await backend.run(roughSweep, { ...view, unit: 0.7, p: toDense(P), out });
    expect(distance(out, swept)).toBeLessThan(3e-7);
    await backend.run(denseSweep, { ...view, p: toDense(P), out, projection });
    expect(distance(projection, T)).toBeLessThan(1e-13);
    expect(distance(out, swept)).toBeLessThan(1e-13);
  });

  describe.each(cases)('$name', ({ type, x, X, A, P, T, gram }) => {
    const { rows, cols } = x;
    const mean = Float64Array.from(columnMeans(X));

    test('is borrowed', () => {
      expect(backend.performSync(readMatrix(x, 'X')).data).toBe(x.data);
    });

    test('products', async () => {
      const [out, projection, one] = [zeros(rows, 5), zeros(cols, 5), zeros(1, 5)];
      await backend.run(denseSweep, { x, mean, p: toDense(P), out, projection });
      expect(distance(projection, T)).toBeLessThan(1e-11);
      expect(distance(out, times(A, T))).toBeLessThan(1e-11);
      await backend.run(roughSweep, { x, mean, unit: 1, p: toDense(P), out });
      expect(distance(out, times(A, T))).toBeLessThan(3e-7);
      const top = { rows: 1, cols, data: x.data.subarray(0, cols) };
      await backend.run(denseTimes, { x: top, mean, m: toDense(T), out: one });
      expect(distance(one, times([A[0]], T))).toBeLessThan(1e-11);
    });

    test('Gram matrices', async () => {
      const out = zeros(rows, rows);
      await backend.run(denseRowGram, { x, center: true, out });
      expect(distance(out, gram)).toBeLessThan(1e-11);
      const signs = { seed: 0, stream: 0, draw: 0 };
      await backend.run(roughRowGram, { x, size: cols, bits: 16, signs, out });
      expect(distance(out, gram)).toBeLessThan(5e-4);
    });

    test('sketching and preprocessing', async () => {
      const ones = new Float64Array(cols).fill(1);
      const totals = zeros(rows, 1);
      const buckets = new Int32Array(cols);
      await backend.run(scatterColumns, { x, perColumn: 1, buckets, weights: ones, out: totals });
      expect([...totals.data]).toEqual(X.map(sum));
      const out = zeros(rows, cols);
      const view = { left: 0, fill: ones, weights: ones, root: false };
      const squares = new Float64Array(rows);
      await backend.run(viewRows, { x, rows: countingUp(rows), ...view, out, squares });
      expect(distance(out, X)).toBe(0);
      const tally = emptyTally(cols);
      await backend.run(tallyColumns, { x, tally });
      const least = transpose(X).map((column) => Math.min(0, ...column));
      expect([...tally.data.subarray(5 * cols)]).toEqual(least);
    });

    test('fits, from memory and from a file', async () => {
      const path = file('x.npy', npy(`<${type}`, [rows, cols], X.flat()));
      const expected = naiveDualProjection(X, y, naiveLambda(X));
      for (const input of [x, await openMatrix(path)]) {
        const model = await fitRfda(input, y, { backend: backend.name });
        expect(distance(model.projection, expected)).toBeLessThan(1e-6);
        expect(await model.predict(input)).toEqual(y);
      }
    });
  });

  test('an SVM reads bytes as it reads doubles', async () => {
    const { x, X } = cases[2];
    const [bytes, doubles] = await Promise.all(
      [x, X].map((input) => fitLinearSvm(input, y, { backend: backend.name })),
    );
    expect(distance(bytes.weights, doubles.weights)).toBeLessThan(1e-9);
  });
});
