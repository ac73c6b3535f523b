import { describe, expect, test } from 'vitest';
import {
  deserializeModel,
  fitClassifier,
  fitRfda,
  fitRfdaMany,
  openMatrix,
  readDataset,
  serializeModel,
} from '../../lib/index.js';
import { caseFile } from '../io/reading.js';
import { backends, expectFailure } from '../support/engines.js';
import { blobs, seeded } from '../support/generate.js';
import { build, distance, range, sum, toDense, toRows, toSparse } from '../support/naive.js';
import { npy } from '../support/npy.js';
import { scratch } from '../support/scratch.js';
import { fixedSplit } from '../support/shared-data.js';
import { ldaScores, sharesOf, viewed } from './oracle.js';

const { file } = scratch();
const { X, y, test: held } = blobs({ rows: 40, cols: 25, density: 0.7 });
const notesOf = (model) => model.report.notes.join(' ');
const ranking = (row) => range(row.length).sort((a, b) => row[b] - row[a]);

function rings(rows: number, seed: number) {
  const random = seeded(seed);
  const labels = range(rows).map((i) => i % 2);
  const point = (label) => {
    const [angle, radius] = [7 * random.uniform(), 1 + 2 * label + 0.1 * random.normal()];
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  };
  return { X: labels.map(point), y: labels };
}

describe.each(backends)('%s', (backend) => {
  test.each(['none', 'pareto', 'root', 'tfidf', 'standardize'])(
    '%s, with gaps and dead columns, ranks the classes as LDA does after it',
    async (preprocess) => {
      const spoil = (rows) =>
        rows.map((row, i) => [
          ...row.map((value, j) => ((i * 7 + j) % 11 ? Math.abs(value) : NaN)),
          3,
          NaN,
        ]);
      const [train, fresh] = [spoil(X), spoil(held.X)];
      const seen = viewed(preprocess, train, train);
      const scores = ldaScores(
        seen,
        y,
        range(40),
        0.7,
        sharesOf(y),
        viewed(preprocess, train, fresh),
      );
      for (const form of [toDense, toSparse]) {
        const model = await fitClassifier(form(train), y, {
          preprocess,
          kernel: 'linear',
          lambda: 0.7,
          backend,
        });
        const { beta, kappa } = model.constructor.stateOf(model).calibration;
        const expected = scores.map((row) => {
          const weights = row.map((score) =>
            Math.exp(-beta * Math.asinh((Math.max(...row) - score) / kappa)),
          );
          return weights.map((weight) => weight / sum(weights));
        });
        expect(distance(await model.predictProba(form(fresh)), expected)).toBeLessThan(1e-6);
        expect(model.report.filled).toBe(train.flat().filter(Number.isNaN).length);
        expect(notesOf(model)).toMatch(/Left out 2 constant or empty columns/);
      }
    },
  );

  test('curved classes get RBF, with a note, whatever the form of the rows', async () => {
    const [train, fresh] = [rings(80, 1), rings(100, 2)];
    const dense = await fitClassifier(train.X, train.y, { backend });
    const expected = await dense.predictProba(fresh.X);
    expect([dense.choice.kernel, await dense.score(fresh.X, fresh.y)]).toEqual(['rbf', 1]);
    expect(notesOf(dense)).toMatch(/holds its training rows/);
    for (const fitted of [dense, await fitClassifier(toSparse(train.X), train.y, { backend })]) {
      const model = deserializeModel(serializeModel(fitted));
      for (const form of [toDense, toSparse])
        expect(distance(await model.predictProba(form(fresh.X)), expected)).toBeLessThan(1e-6);
    }
  });

  test('spectra, which need a tiny λ, are all right', async () => {
    const { train, test: fresh } = fixedSplit(await readDataset(caseFile('spectra.csv')));
    const model = await fitClassifier(train.X, train.y, { backend });
    expect([fresh.y.length, await model.score(fresh.X, fresh.y)]).toEqual([10, 1]);
  });
});

test('null and undefined are gaps, and an infinity is named', async () => {
  const withCell = (value) => X.with(2, X[2].with(3, value));
  const expected = await (await fitClassifier(withCell(NaN), y)).predictProba(withCell(NaN));
  for (const gap of [null, undefined])
    expect(await (await fitClassifier(withCell(gap), y)).predictProba(withCell(gap))).toEqual(
      expected,
    );
  await expectFailure(
    fitClassifier(withCell(Infinity).with(0, X[0].with(0, NaN)), y),
    'NOT_FINITE',
    /row 2, column 3/,
  );
});

test('priors multiply the probabilities', async () => {
  const plain = toRows(await (await fitClassifier(X, y)).predictProba(held.X));
  const tilted = plain.map((row) => row.map((p, k) => p / sharesOf(y)[k]));
  const uniform = await fitClassifier(X, y, { priors: 'uniform' });
  const expected = tilted.map((row) => row.map((p) => p / sum(row)));
  expect(distance(await uniform.predictProba(held.X), expected)).toBeLessThan(1e-12);
  await expectFailure(fitClassifier(X, y, { priors: [0.5, 0.5] }), 'SHAPE_MISMATCH', /3 classes/);
});

test('rank, predict and predictSync follow the probabilities', async () => {
  const model = await fitClassifier(X, y);
  const rows = toRows(await model.predictProba(held.X));
  const best = rows.map((row) =>
    ranking(row)
      .slice(0, 2)
      .map((label) => ({ label, probability: row[label] })),
  );
  expect(await model.rank(held.X, 2)).toEqual(best);
  expect(model.predictSync(held.X)).toEqual(best.map(([{ label }]) => label));
  expect(await model.transform(held.X, { components: 1 })).toMatchObject({ rows: 12, cols: 1 });
});

test('topFeatures finds the planted features, and the class that each speaks for', async () => {
  const random = seeded(3);
  const labels = range(60).map((i) => ['a', 'b', 'c'][i % 3]);
  // The noise columns are the larger, so that a ranking by size alone would fail.
  const rows = build(60, 200, (i, j) =>
    j < 3 ? 3 * Number(j === i % 3) + random.normal() : 2 * random.normal(),
  );
  const model = await fitClassifier(rows, labels, { featureNames: range(200).map((j) => `g${j}`) });
  expect(
    model
      .topFeatures(3)
      .map(({ name }) => name)
      .sort(),
  ).toEqual(['g0', 'g1', 'g2']);
  expect(model.topFeatures(1, { label: 'b' })).toMatchObject([{ index: 1, name: 'g1' }]);
  await expectFailure(
    () => model.topFeatures(1, { label: 'z' }),
    'INVALID_ARGUMENT',
    /one of the classes/,
  );
});

describe('replicates of noise', () => {
  const random = seeded(8);
  const patients = random.matrix(30, 300);
  const ids = range(90).map((i) => Math.floor(i / 3));
  const labels = ids.map((id) => id % 2);
  const confidence = async (model) =>
    sum(toRows(await model.predictProba(random.matrix(100, 300))).map((row) => Math.max(...row))) /
    100;

  test('are not trusted when their groups are given', async () => {
    const [grouped, blind] = [[], []];
    // One draw of 30 patients may be lucky.
    for (const others of range(8).map(() => random.matrix(30, 300))) {
      const rows = ids.map((id) => others[id].map((value) => value + 0.1 * random.normal()));
      grouped.push(await confidence(await fitClassifier(rows, labels, { groups: ids })));
      blind.push(await confidence(await fitClassifier(rows, labels)));
    }
    expect(sum(grouped) / 8).toBeLessThan(0.6);
    expect(sum(blind) / 8).toBeGreaterThan(0.7);
  });

  test('are found without groups, if they are exact copies', async () => {
    const model = await fitClassifier(
      ids.map((id) => patients[id]),
      labels,
    );
    expect(notesOf(model)).toMatch(/60 copies/);
    expect(await confidence(model)).toBeLessThan(0.65);
  });
});

describe('awkward data', () => {
  test.each([
    ['one row a class', X.slice(0, 3), y.slice(0, 3), {}],
    ['one group a class', X, y, { groups: y }],
  ])('%s gives cautious probabilities', async (_, rows, labels, options) => {
    const model = await fitClassifier(rows, labels, options);
    expect(notesOf(model)).toMatch(/cautious/);
    expect(await model.score(rows, labels)).toBe(1);
    expect(Math.max(...(await model.predictProba(held.X)).data)).toBeLessThan(0.8);
  });

  test('a class of one row is kept, with a note', async () => {
    const model = await fitClassifier(X, y.with(5, 7));
    expect([model.classes, notesOf(model)]).toEqual([
      [0, 1, 2, 7],
      expect.stringMatching(/fewer than 3 rows, such as 7/),
    ]);
  });

  test('one column is enough', async () => {
    const model = await fitClassifier(
      y.map((label, i) => [label + 1 + i / 400]),
      y,
    );
    expect(await model.predict([[1], [2], [3]])).toEqual([0, 1, 2]);
  });

  test.each([
    [build(6, 3, () => 2), {}, 'INVALID_ARGUMENT', /No column of X varies/],
    [build(6, 3, () => NaN), {}, 'INVALID_ARGUMENT', /No column of X varies/],
    [X.slice(0, 6), { preprocess: 'tfidf' }, 'INVALID_ARGUMENT', /negative/],
    [X.slice(0, 6), { groups: [1, 2] }, 'SHAPE_MISMATCH', /groups has 2/],
    [X.slice(0, 6), { groups: [1, 2, 3, 4, 5, null] }, 'INVALID_ARGUMENT', /groups\[5\]/],
  ])('is refused with its cause (%#)', (rows, options, code, message) =>
    expectFailure(fitClassifier(rows, y.slice(0, 6), options), code, message),
  );

  test('columns 1e12 apart, and an offset, change nothing under standardize', async () => {
    const move = (rows) =>
      rows.map((row) => row.map((value, j) => (value + 1000) * (j % 2 ? 1e12 : 1)));
    const options = { preprocess: 'standardize' };
    const expected = await (await fitClassifier(X, y, options)).predictProba(held.X);
    expect(
      distance(
        await (await fitClassifier(move(X), y, options)).predictProba(move(held.X)),
        expected,
      ),
    ).toBeLessThan(1e-6);
  });
});

test('1,000 classes', async () => {
  const random = seeded(4);
  const centres = random.matrix(1000, 24);
  const labels = range(3000).map((i) => i % 1000);
  const draw = (some) => some.map((k) => centres[k].map((value) => value + 0.3 * random.normal()));
  const model = await fitClassifier(draw(labels), labels, { preprocess: 'pareto' });
  expect(await model.score(draw(range(1000)), range(1000))).toBeGreaterThan(0.99);
});

test('data on disk gives the model that it gives in memory', async () => {
  const onDisk = await openMatrix(
    file('x.npy', npy('<f8', [40, 25], X.with(1, X[1].with(1, NaN)).flat())),
  );
  const inMemory = X.with(1, X[1].with(1, NaN));
  const expected = await (await fitClassifier(inMemory, y)).predictProba(inMemory);
  expect(
    distance(await (await fitClassifier(onDisk, y)).predictProba(onDisk), expected),
  ).toBeLessThan(1e-6);
});

test("fitRfda says when lambda: 'cv' ends at the edge of its grid", async () => {
  const spectra = await readDataset(caseFile('spectra.csv'));
  const { report } = await fitRfda(spectra.X, spectra.y, { lambda: 'cv' });
  expect(report.notes).toEqual([expect.stringMatching(/smallest λ.*fitClassifier/)]);
  const [ofMany] = await fitRfdaMany(spectra.X, [spectra.y], { lambda: 'cv' });
  expect(ofMany.report.notes).toEqual(report.notes);
  const easy = blobs({ separation: 3 });
  expect((await fitRfda(easy.X, easy.y, { lambda: 'cv' })).report.notes).toBeUndefined();
});
