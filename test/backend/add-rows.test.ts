import { describe, expect, test } from 'vitest';
import { addFingerprints, addRows, asLongs } from '../../lib/backend/kernels/add-rows.js';
import { onEveryEngine } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import {
  build,
  distance,
  lower,
  minusRow,
  range,
  stale,
  sum,
  times,
  toDense,
  toRows,
  transpose,
} from '../support/naive.js';
import { ifThorough } from '../support/thorough.js';

function printsOf(X: number[][]) {
  const view = new DataView(new ArrayBuffer(8));
  const hashes = transpose(X).map((column) =>
    column.map((value) => {
      view.setFloat64(0, value + 0);
      const bits = view.getBigUint64(0);
      return BigInt.asUintN(32, bits ^ (bits >> 32n) ^ (bits >> 52n));
    }),
  );
  return [(hash) => hash, (hash) => hash ** 2n, (hash) => BigInt(hash > 0n)].flatMap((term) =>
    hashes.map((column) =>
      BigInt.asUintN(
        64,
        column.reduce((total, hash) => total + term(hash), 0n),
      ),
    ),
  );
}

// The last is wide enough for threads to share one result.
const cases = [
  [1, 1, 1],
  [3, 17, 2],
  [257, 9, 3],
  [1000, 45, 101],
  ...ifThorough([20, 650, 4]),
].map(([rows, cols, classes]) => {
  const random = seeded(rows);
  const X = build(rows, cols, () => Math.floor(128 * random.uniform()));
  const codes = range(rows).map(() => Math.floor(classes * random.uniform()));
  const mean = range(cols).map((j) => 60 + (j % 7));
  const [before, sumsBefore, A] = [
    random.matrix(cols, cols),
    random.matrix(classes, cols),
    minusRow(X, mean),
  ];
  const gram = times(transpose(A), A);
  const products = lower(build(cols, cols, (i, j) => before[i][j] + gram[i][j]));
  const sums = build(
    classes,
    cols,
    (k, j) => sumsBefore[k][j] + sum(A.map((row, i) => (codes[i] === k ? row[j] : 0))),
  );
  return {
    rows,
    cols,
    classes,
    X,
    codes,
    mean,
    before,
    sumsBefore,
    gram,
    products,
    sums,
    prints: printsOf(X),
  };
});

onEveryEngine((backend) => {
  describe.each([Float64Array, Float32Array, Uint8Array, Int16Array])('$name', (Kind) => {
    test.each(cases)('addRows on $rows×$cols', async (given) => {
      const { cols, classes } = given;
      const out = {
        products: stale(cols, cols),
        sums: stale(classes + 1, cols),
        totals: stale(1, cols).data,
        squares: stale(1, cols).data,
        prints: new Int32Array(6 * cols).fill(-1),
      };
      const before = toDense(given.before);
      await backend.run(addRows, {
        x: toDense(given.X, Kind),
        mean: Float64Array.from(given.mean),
        codes: Int32Array.from(given.codes),
        before,
        sumsBefore: toDense(given.sumsBefore),
        ...out,
      });
      const diagonal = (m) => m.map((row, j) => row[j]);
      expect(distance(lower(toRows(out.products)), given.products)).toBeLessThan(1e-14);
      expect(distance(toRows(out.sums).slice(0, -1), given.sums)).toBeLessThan(1e-14);
      expect(toRows(out.sums).at(-1)).toEqual(diagonal(given.gram));
      expect(distance([[...out.totals]], [transpose(given.sums).map(sum)])).toBeLessThan(1e-13);
      expect(distance([[...out.squares]], [diagonal(given.products)])).toBeLessThan(1e-14);
      expect([...asLongs(out.prints)]).toEqual(
        given.prints.map((print) => BigInt.asUintN(64, print - 1n)),
      );
      expect(before).toEqual(toDense(given.before));
    });
  });

  test('fingerprints see every bit of a double, and take -0 for 0', async () => {
    const X = seeded(3)
      .matrix(37, 21)
      .map((row) => row.with(4, -0).with(20, -0));
    const prints = new Int32Array(6 * 21);
    await backend.run(addFingerprints, { x: toDense(X), prints });
    expect([...asLongs(prints)]).toEqual(printsOf(X));
    expect([4, 20].map((j) => asLongs(prints)[j])).toEqual([0n, 0n]);
  });
});
