// A column that barely varies must not be scaled up until it outweighs the others.
import { describe, expect, test } from 'vitest';
import { fitClassifier, fitRfda, openMatrix } from '../../lib/index.js';
import { backends } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import { build, distance, range, toSparse } from '../support/naive.js';
import { npy } from '../support/npy.js';
import { scratch } from '../support/scratch.js';

const { file } = scratch();
const random = seeded(7);
const y = range(80).map((i) => i % 2);
const draw = () => build(80, 6, (i, j) => (1 + j) * (random.normal() + y[i]));
const [X, fresh] = [draw(), draw()];
const plus = (rows, valueAt) => rows.map((row, i) => [...row, ...[valueAt(i)].flat()]);
const residue = 0.1 + 0.2 - 0.3;

const fits = {
  standardize: (rows, options) => fitClassifier(rows, y, { preprocess: 'standardize', ...options }),
  pareto: (rows, options) => fitClassifier(rows, y, { preprocess: 'pareto', ...options }),
  rfda: (rows, options) => fitRfda(rows, y, { standardize: true, ...options }),
};

describe.each(Object.entries(fits))('%s', (name, fit) => {
  test.each([
    ['one residue among zeros', (i) => (i === 3 ? residue : 0)],
    ['residues in every row', (i) => ((i % 3) - 1) * residue],
    [
      'more columns of residues than of values',
      (i) => range(9).map((j) => (i % (j + 2)) * residue),
    ],
    [
      'the residues of sums of money',
      (i) => 1234.1 * i + 0.7 - Number((1234.1 * i + 0.7).toFixed(2)),
    ],
    ['shares that sum to 1 in 32-bit floats', (i) => 1 + ((i % 3) - 1) * 2 ** -23],
    ['a tiny value in the first row', (i) => (i === 0 ? 1e-4 : 0)],
    ['a tiny step from a constant', (i) => (i === 50 ? 5 + 1e-7 : 5)],
    ['the residues of 32-bit floats in three rows', (i) => (i % 30 === 1 ? 7e-9 : 0)],
  ])('leaves out %s, with a note', async (_, valueAt) => {
    const rows = plus(X, valueAt);
    const moved = plus(fresh, (i) => [valueAt(i)].flat().map((value) => value + 0.01));
    const expected = await (await fit(X)).predictProba(fresh);
    const onDisk = await openMatrix(
      file(`${name}.npy`, npy('<f8', [80, rows[0].length], rows.flat())),
    );
    for (const [form, backend] of [
      ...backends.map((each) => [rows, each]),
      [toSparse(rows)],
      [onDisk],
    ]) {
      const model = await fit(form, { backend });
      expect(distance(await model.predictProba(moved), expected)).toBeLessThan(1e-5);
      expect(model.report.notes.join()).toMatch(/only by rounding, or in a few rows/);
    }
  });

  test.each([
    ['small units', (i) => 1e-11 * (y[i] + Math.sin(i))],
    ['tiny units', (i) => 1e-19 * (10 + y[i] + Math.sin(i))],
    ['a small value in a tenth of the rows', (i) => (i % 10 === 1 ? 1e-9 : 0)],
    ['a flag in one row', (i) => Number(i === 1)],
  ])('keeps %s', async (_, valueAt) => {
    const model = await fit(
      plus(
        X.map((row) => row.map((value) => 100 * value)),
        valueAt,
      ),
    );
    const weights =
      model.projection?.data.slice(-2) ?? model.topFeatures(7).filter(({ index }) => index === 6);
    expect([...weights].some(Boolean)).toBe(true);
    expect(model.report.notes?.join() ?? '').not.toMatch(/rounding/);
  });
});
