import { describe, expect, it } from 'vitest';
import { fitLinearSvm, fitRfda, selectFeatures } from '../../lib/index.js';
import { affordableBackends, expectFailure } from '../support/engines.js';
import { blobs, seeded } from '../support/generate.js';
import { build, distance, dot, range, toRows, toSparse, transpose } from '../support/naive.js';
import { rightSingularVectors, sampledEigenvalues, smallestRadius } from './oracle.js';

const methods = ['bss', 'approximate-bss', 'leverage', 'rrqr', 'rfe', 'lpsvm', 'random'];
const hard = { C: 1e4, bias: false, tolerance: 1e-10 };
const plain = blobs({ rows: 8, cols: 300, classes: 2, density: 0.6 });
const { y } = plain;
// Column 0 is empty, and the last 20 repeat others.
const X = plain.X.map((row) => [0, ...row, ...row.slice(0, 20)]);
const reduce = (rows, { indices, weights }) =>
  rows.map((row) => [...indices].map((j, k) => row[j] * weights[k]));

describe.each(affordableBackends)('%s', (backend) => {
  it.each(methods)('%s gives a true certificate, for dense and sparse data', async (method) => {
    const full = await fitLinearSvm(X, y, hard);
    const support = [...full.supportVectors];
    for (const labels of ['rfe', 'lpsvm'].includes(method) ? [y] : [y, null]) {
      const rows = labels ? support.map((i) => X[i]) : X;
      for (const form of [X, toSparse(X)]) {
        const selection = await selectFeatures(form, labels, {
          ...hard,
          method,
          count: 90,
          backend,
        });
        const { indices, report } = selection;
        const values = sampledEigenvalues(rightSingularVectors(rows), selection);
        expect(report).toMatchObject({ backend, rank: rows.length, count: new Set(indices).size });
        expect(report.notes.some((note) => note.startsWith('Only'))).toBe(indices.length < 90);
        expect(indices).not.toContain(0);
        expect(report.distortion).toBeCloseTo(Math.max(...values.map((v) => Math.abs(1 - v))), 9);
        expect(report.radiusBefore / smallestRadius(rows)).toBeCloseTo(1, 7);
        expect(report.radiusAfter / smallestRadius(reduce(rows, selection))).toBeCloseTo(1, 7);
        const out = await selection.transform(form);
        expect('indptr' in out).toBe('indptr' in form);
        expect(distance(toRows(out), reduce(X, selection))).toBeLessThan(1e-15);
        if (!labels) {
          expect([report.marginBefore, report.marginAfter]).toEqual([null, null]);
          continue;
        }
        const supportLabels = support.map((i) => y[i]);
        const after = await fitLinearSvm(reduce(rows, selection), supportLabels, hard);
        expect(report.marginBefore / full.margin).toBeCloseTo(1, 4);
        expect(report.marginAfter / after.margin).toBeCloseTo(1, 4);
      }
    }
  });

  it('pivots on the column farthest from those before it, up to the rank', async () => {
    const { indices, report } = await selectFeatures(plain.X, null, {
      method: 'rrqr',
      count: 20,
      backend,
    });
    let rest = transpose(plain.X);
    const expected = range(8).map(() => {
      const squares = rest.map((column) => dot(column, column));
      const j = squares.indexOf(Math.max(...squares));
      const pivot = rest[j];
      rest = rest.map((c) => c.map((value, i) => value - (pivot[i] * dot(c, pivot)) / squares[j]));
      return j;
    });
    expect([...indices]).toEqual(expected);
    expect(report.notes[0]).toMatch(/Only 8 of 20.*rank/);
  });
});

it.each(['bss', 'leverage'])("%s meets the paper's bounds with its distortion", async (method) => {
  for (const seed of range(8)) {
    const data = blobs({ rows: 6, cols: 900, classes: 2, seed });
    const options = { ...hard, method, count: 250, seed };
    const { report } = await selectFeatures(data.X, data.y, options);
    const e = report.distortion;
    expect(e).toBeLessThan(method === 'bss' ? 3 * Math.sqrt(report.rank / 250) : 0.6);
    expect(report.marginAfter ** 2).toBeGreaterThanOrEqual((1 - e) * report.marginBefore ** 2);
    expect(report.radiusAfter ** 2).toBeLessThanOrEqual((1 + e) * report.radiusBefore ** 2);

    const blind = await selectFeatures(data.X, null, options);
    const { distortion, radiusBefore, radiusAfter } = blind.report;
    const { margin } = await fitLinearSvm(await blind.transform(data.X), data.y, hard);
    expect((radiusAfter / margin) ** 2).toBeLessThanOrEqual(
      ((1 + distortion) / (1 - distortion)) * (radiusBefore / report.marginBefore) ** 2,
    );
  }
});

it.each(['rfe', 'lpsvm'])('%s finds the features that carry the classes', async (method) => {
  const random = seeded(3);
  const labels = range(45).map((i) => i % 3);
  const data = build(45, 80, (i, j) => random.normal() + (j === 10 * labels[i] + 5 ? 9 : 0));
  const { indices } = await selectFeatures(data, labels, { method, count: 3 });
  expect([...indices].sort((a, b) => a - b)).toEqual([5, 15, 25]);
});

it('solves the 1-norm SVM at any scale, and says when it uses no feature', async () => {
  // Column 1 separates the rows for a third of the weight that column 0 needs.
  for (const scale of [1e-12, 1, 1e12]) {
    const data = build(2, 3, (i, j) => (i ? scale : -scale) * [1, 3, 0.5][j]);
    const { indices } = await selectFeatures(data, [0, 1], {
      method: 'lpsvm',
      count: 2,
      C: 1 / scale,
      bias: false,
    });
    expect([...indices]).toEqual([1]);
  }
  const none = selectFeatures(X, y, { method: 'lpsvm', count: 2, C: 1e-6 });
  await expectFailure(none, 'INVALID_ARGUMENT', /C must be large enough/);
});

it('goes below the rank with a sketch, and says what is then certified', async () => {
  await expectFailure(
    selectFeatures(X, null, { count: 8 }),
    'INVALID_ARGUMENT',
    /rank, which is 8.*approximate-bss/,
  );
  const select = (seed) =>
    selectFeatures(X, null, { method: 'approximate-bss', count: 6, rank: 2, seed });
  const { indices, report } = await select(1);
  expect(report).toMatchObject({ rank: 2, count: 6, notes: [expect.stringMatching(/sketch/)] });
  expect(report.distortion).toBeLessThan(3 * Math.sqrt(2 / 6));
  expect((await select(1)).indices).toEqual(indices);
  expect((await select(2)).indices).not.toEqual(indices);
});

it('counts the rank, not the rows, and keeps every column when there is room', async () => {
  const twice = await selectFeatures([...X, ...X], null, { count: 9 });
  expect(twice.report.rank).toBe(8);
  const { indices, weights, report } = await selectFeatures(X, null, { count: 1e9 });
  expect([...indices]).toEqual(range(321).filter((j) => X.some((row) => row[j] !== 0)));
  expect(new Set(weights)).toEqual(new Set([1]));
  expect(report.distortion).toBeLessThan(1e-12);
});

it('finds the ball around many rows, far from the origin', async () => {
  const random = seeded(5);
  const inside = build(1500, 2, () => random.uniform() - 0.5);
  const rim = range(3).map((k) => [2 * Math.cos(2.1 * k), 2 * Math.sin(2.1 * k)]);
  const data = [...inside, ...rim].map((row) => row.map((value) => value + 1e7));
  for (const form of [data, toSparse(data)])
    expect((await selectFeatures(form, null, { count: 5 })).report.radiusBefore).toBeCloseTo(2, 6);
});

it('feeds fitRfda, and reports rising progress', async () => {
  const data = blobs({ rows: 30, cols: 400, separation: 1.5 });
  const fractions = [];
  const onProgress = ({ fraction }) => fractions.push(fraction);
  const selection = await selectFeatures(data.X, data.y, { count: 100, onProgress });
  const model = await fitRfda(await selection.transform(toSparse(data.X)), data.y);
  expect(await model.score(await selection.transform(data.test.X), data.test.y)).toBe(1);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
  expect(await selection.transform([])).toMatchObject({ rows: 0, cols: selection.indices.length });
});

it.each(['bss', 'lpsvm'])('%s stops when it is told to', async (method) => {
  const controller = new AbortController();
  const onProgress = ({ stage }) => stage === 'selecting' && controller.abort('enough');
  const { signal } = controller;
  await expect(selectFeatures(X, y, { method, count: 99, signal, onProgress })).rejects.toBe(
    'enough',
  );
});

it('names bad input', async () => {
  const refuses = (labels, options, message, data = X) =>
    expectFailure(selectFeatures(data, labels, options), 'INVALID_ARGUMENT', message);
  await refuses(y, undefined, /count must/);
  await refuses(undefined, { count: 9 }, /y must/);
  await refuses(y, { count: 9, method: 'best' }, /method must/);
  await refuses(y, { count: 9, rank: 3 }, /rank must be left out/);
  await refuses(y, { count: 9, rank: 9, method: 'approximate-bss' }, /rank of the sketch/);
  await refuses(null, { count: 9, method: 'rfe' }, /labels for the method 'rfe'/);
  await refuses(null, { count: 9 }, /only zeros/, [[0, 0]]);
  const selection = await selectFeatures(X, y, { count: 20 });
  await expectFailure(selection.transform([[1]]), 'SHAPE_MISMATCH', /321/);
  await expectFailure(selection.transform([X[0].with(0, NaN)]), 'NOT_FINITE', /column 0/);
});

it('the method discriminant finds the planted features of three classes, and BSS names it', async () => {
  const random = seeded(6);
  const labels = range(60).map((i) => i % 3);
  const rows = random
    .matrix(60, 900)
    .map((row, i) =>
      row.map(
        (value, j) => value + 2.5 * Number(j % 150 === 7 && Math.floor(j / 150) % 3 === labels[i]),
      ),
    );
  const { indices } = await selectFeatures(rows, labels, { count: 6, method: 'discriminant' });
  expect([...indices.toSorted()]).toEqual([7, 157, 307, 457, 607, 757]);
  await expectFailure(
    selectFeatures(rows, labels, { count: 6 }),
    'INVALID_ARGUMENT',
    /discriminant/,
  );
});
