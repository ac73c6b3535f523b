import { afterEach, describe, expect, test } from 'vitest';
import {
  configure,
  deserializeModel,
  evaluateModel,
  fitClassifier,
  openMatrix,
  serializeModel,
} from '../../lib/index.js';
import { deepCounts, heavyTails, ripples, spectra } from '../support/curves.js';
import { backends, expectFailure } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import { partsOf, rewritten } from '../support/model-bytes.js';
import { build, distance, range, toDense, toSparse } from '../support/naive.js';
import { npy } from '../support/npy.js';
import { scratch } from '../support/scratch.js';

const { file } = scratch();
const makers = { ranks: heavyTails, logs: deepCounts, slopes: spectra, shapes: ripples };
const names = Object.keys(makers);
const tried = ({ report }) => [
  ...new Set(report.candidates.map((each) => each.representation ?? 'columns')),
];
const notesOf = ({ report }) => report.notes.join('\n');
const topOf = (model, count, options?) =>
  model.topFeatures(count, options).map(({ index }) => index);

describe.each(Object.entries(makers))('%s', (representation, make) => {
  const [{ X, y }, held] = [make(), make({ rows: 100, seed: 2 })];

  test.each([
    {},
    { kernel: 'rbf' },
    { loss: 'hinge' },
    { preprocess: 'standardize' },
    { lambda: 0.3 },
  ])(
    'named with %o: its choice gives the same model, which loads on every backend',
    async (options) => {
      const model = await fitClassifier(X, y, { representation, ...options });
      expect(model.choice).toMatchObject({ representation, ...options });
      const expected = await model.predictProba(held.X);
      const again = await fitClassifier(X, y, model.choice);
      expect(again.choice).toEqual(model.choice);
      expect(distance(await again.predictProba(held.X), expected)).toBeLessThan(1e-3);
      const bytes = serializeModel(model);
      expect(partsOf(bytes).metadata.version).toBe('2');
      const loaded = deserializeModel(bytes);
      for (const backend of backends)
        expect(distance(await loaded.predictProba(held.X, { backend }), expected)).toBeLessThan(
          1e-9,
        );
      expect(loaded.predictSync(toSparse(held.X))).toEqual(await model.predict(held.X));
      expect(await loaded.score(held.X, held.y)).toBeGreaterThan(0.75);
      expect((await loaded.transform(held.X)).cols).toBe(1);
      expect(loaded.topFeatures(Infinity)).toEqual(model.topFeatures(Infinity));
      expect(Math.max(...topOf(loaded, Infinity))).toBeLessThan(X[0].length);
    },
  );

  test('sparse rows, rows on disk and objects give the model of the matrix', async () => {
    const expected = await (await fitClassifier(X, y, { representation })).predictProba(held.X);
    const onDisk = await openMatrix(
      file(`${representation}.npy`, npy('<f8', [X.length, X[0].length], X.flat())),
    );
    const objects = X.map((row) => Object.fromEntries(row.map((value, j) => [`c${j}`, value])));
    for (const form of [toSparse(X), onDisk, objects]) {
      const model = await fitClassifier(form, y, { representation });
      expect(distance(await model.predictProba(held.X), expected)).toBeLessThan(1e-6);
    }
  });

  test('an infinity is refused, and a row of gaps gets the priors', async () => {
    const model = await fitClassifier(X, y, { representation, priors: [0.3, 0.7] });
    for (const value of [Infinity, -Infinity]) {
      const bad = X.with(2, X[2].with(1, NaN).with(4, value));
      await expectFailure(model.predict(bad), 'NOT_FINITE', /X.*2.*4/);
      await expectFailure(fitClassifier(bad, y, { representation }), 'NOT_FINITE', /X.*2.*4/);
    }
    expect(distance(await model.predictProba([X[0].map(() => NaN)]), [0.3, 0.7])).toBeLessThan(
      1e-12,
    );
  });

  test.each([1e-100, 1e100])('a unit of %d changes nothing', async (unit) => {
    const scaled = (rows) => rows.map((row) => row.map((value) => value * unit));
    const [plain, other] = await Promise.all(
      [X, scaled(X)].map((rows) => fitClassifier(rows, y, { representation })),
    );
    expect(
      distance(await other.predictProba(scaled(held.X)), await plain.predictProba(held.X)),
    ).toBeLessThan(1e-3);
  });

  test.each([2, 3, 8, 9, 10])('it takes rows of only %i columns', async (cols) => {
    const { normal } = seeded(cols);
    const rows = build(40, cols, (i, j) => 20 + normal() + (j === 1 ? 9 * (i % 2 ? 1 : -1) : 0));
    const labels = range(40).map((i) => i % 2);
    const model = deserializeModel(
      serializeModel(await fitClassifier(rows, labels, { representation })),
    );
    expect(await model.score(rows, labels)).toBeGreaterThan(0.9);
  });

  test('evaluateModel learns it in each fold, also for shuffled labels', async () => {
    const options = { representation };
    const { predictions, testRows, permutation } = await evaluateModel(X, y, {
      options,
      permutations: 9,
    });
    for (const rows of testRows) {
      const others = (list) => list.filter((_, i) => !rows.includes(i));
      const model = await fitClassifier(others(X), others(y), options);
      expect(rows.map((i) => predictions[i])).toEqual(model.predictSync(rows.map((i) => X[i])));
    }
    expect(permutation.pValue).toBe(0.1);
  });

  test('texts and mixed records cannot have it', async () => {
    const texts = y.map((label) => `word${label} text`);
    await expectFailure(
      fitClassifier(texts, y, { representation }),
      'INVALID_ARGUMENT',
      /'words' or 'pieces'/,
    );
    const records = y.map((label, i) => ({ kind: `k${label}`, size: X[i][0] }));
    await expectFailure(
      fitClassifier(records, y, { representation }),
      'INVALID_ARGUMENT',
      /not all numbers/,
    );
  });
});

describe('the full search', () => {
  afterEach(() => configure({ memoryLimit: 2 ** 33 }));

  test.each(Object.entries(makers))(
    'chooses %s where it helps, and its choice gives the same model',
    async (name, make) => {
      const [{ X, y }, held] = [make(), make({ rows: 200, seed: 2 })];
      const [full, basic] = await Promise.all(
        ['full', 'basic'].map((search) => fitClassifier(X, y, { search })),
      );
      expect(full.choice.representation).toBe(name);
      expect(Object.keys(basic.choice)).toEqual(['preprocess', 'kernel', 'lambda']);
      expect(await full.score(held.X, held.y)).toBeGreaterThan(await basic.score(held.X, held.y));
      const again = await fitClassifier(X, y, full.choice);
      expect(
        distance(await again.predictProba(held.X), await full.predictProba(held.X)),
      ).toBeLessThan(1e-9);
    },
  );

  test('gives the basic model, in version 1, where the columns win', async () => {
    const y = range(40).map((i) => i % 2);
    const X = seeded(1)
      .matrix(40, 30)
      .map((row, i) => row.with(0, row[0] + 6 * y[i]));
    const [full, basic] = await Promise.all(
      ['full', 'basic'].map((search) => fitClassifier(X, y, { search })),
    );
    expect(tried(full)).toEqual(['columns', 'ranks']);
    expect(full.choice).toEqual(basic.choice);
    expect(await full.predictProba(X)).toEqual(await basic.predictProba(X));
    expect(partsOf(serializeModel(full)).metadata.version).toBe('1');
  });

  test('tries what suits the data and the options', async () => {
    const { X, y } = ripples();
    const positive = X.map((row) => row.map(Math.exp));
    expect(tried(await fitClassifier(X, y))).toEqual(['columns', 'ranks', 'slopes', 'shapes']);
    expect(tried(await fitClassifier(positive, y, { search: 'full', kernel: 'linear' }))).toEqual([
      'columns',
      ...names,
    ]);
    expect(tried(await fitClassifier(X, y, { search: 'full', kernel: 'rbf' }))).toEqual([
      'columns',
      'ranks',
    ]);
    for (const options of [
      { kernel: 'linear' },
      { representation: 'columns' },
      { loss: 'hinge' },
      { search: 'full', preprocess: 'root' },
    ])
      expect(tried(await fitClassifier(X, y, options))).toEqual(['columns']);
  });

  test('is the basic one on tiny data', async () => {
    const { X, y } = ripples({ rows: 19 });
    const [full, basic] = await Promise.all(
      ['full', 'basic'].map((search) => fitClassifier(X, y, { search })),
    );
    expect({ ...full.report, seconds: 0 }).toEqual({ ...basic.report, seconds: 0 });
  });

  test.each([
    ['X is sparse', toSparse, {}, []],
    ['over 2,000 rows', toDense, { rows: 2001, cols: 16 }, []],
    ['over 4,194,304 values', toDense, { rows: 20, cols: 210_000 }, []],
    ['over 2,097,152 values', toDense, { rows: 20, cols: 105_000 }, ['ranks', 'slopes']],
  ])('says what it left out if %s', async (reason, form, size, others) => {
    const { X, y } = ripples(size);
    const model = await fitClassifier(form(X), y);
    expect(tried(model)).toEqual(['columns', ...others]);
    expect(notesOf(model)).toMatch(
      new RegExp(`Did not try .*'shapes', since .*${reason}.*--representation`),
    );
    expect(notesOf(await fitClassifier(form(X), y, { search: 'basic' }))).not.toContain(
      'Did not try',
    );
  });

  test('keeps to the columns, and says so, where memory is short', async () => {
    const { X, y } = ripples();
    configure({ memoryLimit: 1e6 });
    expect(notesOf(await fitClassifier(X, y))).toContain('since memory is short');
    await expectFailure(
      fitClassifier(X, y, { representation: 'shapes' }),
      'TOO_LARGE',
      /representation: 'columns'/,
    );
  });

  test('finds nothing in noise that has every representation', async () => {
    let [accuracy, loss] = [0, 0];
    for (const seed of range(8)) {
      const X = ripples({ rows: 50, cols: 32, seed }).X.map((row) => row.map(Math.exp));
      const y = seeded(100 + seed)
        .shuffled(50)
        .map((i) => i % 2);
      const result = await evaluateModel(X, y);
      accuracy += result.accuracy / 8;
      loss += result.logLoss / 8;
    }
    expect(Math.abs(accuracy - 0.5)).toBeLessThan(0.07);
    expect(loss).toBeGreaterThan(0.66);
  });
});

test('named shapes are searched on a sample of many short rows', async () => {
  const [{ X, y }, held] = [ripples({ rows: 2100, cols: 24 }), ripples({ cols: 24, seed: 2 })];
  const model = await fitClassifier(X, y, { representation: 'shapes' });
  expect(notesOf(model)).toContain('searched on a sample');
  expect(await model.score(held.X, held.y)).toBeGreaterThan(0.95);
});

test("topFeatures points at the user's columns that matter", async () => {
  for (const representation of ['ranks', 'logs']) {
    const { X, y } = makers[representation]();
    const model = await fitClassifier(X, y, { representation });
    expect(topOf(model, 3, { label: 1 }).sort()).toEqual([3, 4, 5]);
  }
  const peaks = spectra();
  const slopes = await fitClassifier(peaks.X, peaks.y, { representation: 'slopes' });
  expect(topOf(slopes, 5).filter((j) => Math.abs(j - 40) > 8)).toEqual([]);
  const { X, y } = ripples({ rows: 60, cols: 200, from: 120, to: 150 });
  for (const loss of ['squared', 'hinge']) {
    const shapes = await fitClassifier(X, y, { representation: 'shapes', loss });
    expect(topOf(shapes, 10).filter((j) => j < 120 || j >= 150)).toEqual([]);
  }
});

test('notes say how gaps were filled, what logs do to negative values, and what ranks keep', async () => {
  const { X, y } = ripples();
  const gappy = X.with(0, X[0].with(5, NaN));
  const notes = async (representation) =>
    notesOf(await fitClassifier(gappy, y, { representation }));
  expect(await notes('shapes')).toContain('Filled 1 gap from their neighbours');
  expect(await notes('logs')).toContain("negative values, and 'logs' reads each as 0");
  expect(await notes('ranks')).toContain('32 training values of each feature');
});

test('a damaged stage is refused', async () => {
  const { X, y } = ripples();
  const bytes = serializeModel(await fitClassifier(X, y, { representation: 'shapes' }));
  for (const change of [
    { dilation: 9 },
    { dilation: 0 },
    { perPattern: 1 },
    { ofDifferences: 1 },
  ]) {
    const damaged = rewritten(bytes, ({ stage0 }) => Object.assign(stage0.scans[0], change));
    await expectFailure(() => deserializeModel(damaged), 'BAD_MODEL', /scans|thresholds/);
  }
});

describe.each(['slopes', 'shapes'])('with %s', (representation) => {
  const { X, y } = (representation === 'slopes' ? spectra : ripples)({ cols: 100 });
  const bridged = (row, from) => row.map((value, t) => (t < from ? value : row[from - 1]));
  const cut = (row, from) => row.map((value, t) => (t < from ? value : NaN));
  const logOdds = async (model, row) => {
    const { data } = await model.predictProba([row]);
    return Math.log(data[1] / data[0]);
  };

  test('a row that lacks over a tenth of its values is trusted less', async () => {
    const model = deserializeModel(serializeModel(await fitClassifier(X, y, { representation })));
    for (const [from, trust] of [
      [92, 1],
      [72, 0.8 ** 4],
    ])
      expect(await logOdds(model, cut(X[1], from))).toBeCloseTo(
        trust * (await logOdds(model, bridged(X[1], from))),
        6,
      );
  });

  test('unless training had such rows', async () => {
    const model = await fitClassifier(
      X.map((row, i) => (i % 5 ? row : cut(row, 70))),
      y,
      { representation },
    );
    expect(await logOdds(model, cut(X[1], 72))).toBeCloseTo(
      await logOdds(model, bridged(X[1], 72)),
      6,
    );
  });
});

test('notes say what kept the search from curves', async () => {
  const { X, y } = ripples();
  const keyed = (nameOf) =>
    X.map((row) => Object.fromEntries(row.map((value, t) => [nameOf(t), value])));
  const [named, halves] = [keyed((t) => `t${t}`), keyed((t) => 400 + t / 2)];
  const notes = async (rows, options = {}) => notesOf(await fitClassifier(rows, y, options));
  expect(await notes(X, { kernel: 'auto' })).toContain("even as 'auto'");
  expect(await notes(named.map((row, i) => ({ ...row, site: 'abc'[i % 3] })))).toContain(
    'not all fields are numbers',
  );
  expect(await notes(halves)).toContain('out of order');
  expect(await notes(halves, { featureNames: X[0].map((_, t) => String(400 + t / 2)) })).toBe('');
  expect(await notes(named, { kernel: 'auto', search: 'full' })).toBe('');
  const narrow = toSparse(X.map((row) => row.slice(0, 3)));
  expect(await notes(narrow)).toContain("Did not try the representation 'ranks', since");
});

test('a representation that leaves all rows alike says so', async () => {
  const { X, y } = ripples();
  const negative = X.map((row) => row.map((value) => value - 99));
  await expectFailure(
    fitClassifier(negative, y, { representation: 'logs' }),
    'INVALID_ARGUMENT',
    /'logs'.*no positive value/,
  );
  await expectFailure(
    fitClassifier(
      X.map((row) => [row[0]]),
      y,
      { representation: 'slopes' },
    ),
    'INVALID_ARGUMENT',
    /'slopes'.*too few columns/,
  );
});
