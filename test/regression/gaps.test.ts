// The 90% intervals of rows that lack some of their values.
import { describe, expect, test } from 'vitest';
import { deserializeModel, fitRegressor, serializeModel } from '../../lib/index.js';
import { seeded } from '../support/generate.js';
import { range, sum } from '../support/naive.js';
import { shuffledSplits } from '../support/regression-sets.js';
import { hasSharedData } from '../support/shared-data.js';
import { matrixForms } from '../weights/copies.js';
import { coverageOf, linearData, mean, meanCoverage, peaks, split } from './oracle.js';

const forms = matrixForms();

function withoutStretch(X, from, length) {
  const isCut = (at) => at % X.cols >= from && at % X.cols < from + length;
  return { ...X, data: X.data.map((value, at) => (isCut(at) ? NaN : value)) };
}

/** The target is the sum of two sizes. Ten columns measure the first and fifty the second, every other one upside down. */
function opposed(seed, rows = 160) {
  const { normal } = seeded(seed);
  const sizes = range(rows).map(() => [normal(), normal()]);
  const X = sizes.map(([a, b]) =>
    range(60).map((j) => Math.fround(9 + (j % 2 ? 1 : -1) * (j < 10 ? a : b) + 0.1 * normal())),
  );
  return split({ X, y: sizes.map((pair) => sum(pair) + 0.05 * normal()) }, rows - 100);
}
const withoutFirstTen = (X) => X.map((row) => row.map((value, j) => (j < 10 ? NaN : value)));

describe('intervals', () => {
  test.each([
    [0, 0.2],
    [0, 0.6],
    [0, 1],
    [0.2, 0.2],
    [0.05, 0.4],
  ])('trained with %f of gaps, they cover rows with %f', async (before, after) => {
    const covered = await meanCoverage(20, async (seed) => {
      const { uniform } = seeded(seed + 99);
      const gappy = (X, share) =>
        X.map((row) => row.map((value) => (uniform() < share ? NaN : value)));
      const { X, y, test: held } = linearData({ rows: 100, cols: 8, seed, fresh: 100 });
      return coverageOf(
        await (await fitRegressor(gappy(X, before), y)).predictInterval(gappy(held.X, after)),
        held.y,
      );
    });
    expect(covered).toBeGreaterThan(0.86);
    expect(covered).toBeLessThan(0.96);
  });

  test.each(['columns', 'slopes'])(
    'of %s cover curves that lack a stretch',
    async (representation) => {
      const { X, y, test: held } = split(peaks({ rows: 180, wander: 1 }), 80);
      const model = await fitRegressor(X, y, { representation });
      // The last stretch is the whole peak.
      for (const from of [0, 17, 38]) {
        const cut = held.X.map((row) => row.toSpliced(from, 6, ...Array(6).fill(NaN)));
        expect(coverageOf(await model.predictInterval(cut), held.y)).toBeGreaterThan(0.8);
      }
    },
  );

  test.skipIf(!hasSharedData)(
    'of RBF cover high spectra, in which a filled gap is a notch',
    async () => {
      const [{ train, test: held }] = await shuffledSplits('tecator-fat', 1);
      const model = await fitRegressor(train.X, train.y, { representation: 'columns' });
      expect(model.choice.kernel).toBe('rbf');
      for (const from of [0, 21, 44, 70]) {
        const cut = withoutStretch(held.X, from, 7);
        expect(coverageOf(await model.predictInterval(cut), held.y)).toBeGreaterThan(0.86);
      }
    },
  );

  test.each(['floats', 'file'])(
    'cover where the missing columns move together: %s',
    async (form) => {
      const covered = await meanCoverage(20, async (seed) => {
        const { X, y, test: held } = opposed(seed);
        const model = await fitRegressor(await forms[form](X), y, { preprocess: 'none' });
        const loaded = deserializeModel(serializeModel(model));
        return coverageOf(await loaded.predictInterval(withoutFirstTen(held.X)), held.y);
      });
      expect(covered).toBeGreaterThan(0.86);
      expect(covered).toBeLessThan(0.96);
    },
  );

  test('are as wide as the rows that weigh most call for', async () => {
    const covered = await meanCoverage(20, async (seed) => {
      const { X, y, test: held } = opposed(seed);
      // Every other row is nearly at the centre, and counts for little.
      const towards = (centre, i) => (value) => (i % 2 ? centre + (value - centre) / 100 : value);
      const model = await fitRegressor(
        X.map((row, i) => row.map(towards(9, i))),
        y.map((value, i) => towards(0, i)(value)),
        { preprocess: 'none', weights: y.map((_, i) => (i % 2 ? 1 : 100)) },
      );
      return coverageOf(await model.predictInterval(withoutFirstTen(held.X)), held.y);
    });
    expect(covered).toBeGreaterThan(0.86);
    expect(covered).toBeLessThan(0.96);
  });

  test('of a model of sparse rows widen too', async () => {
    const covered = await meanCoverage(20, async (seed) => {
      const {
        X,
        y,
        test: held,
      } = linearData({ rows: 100, cols: 8, density: 0.5, seed, fresh: 100 });
      const model = await fitRegressor(await forms.sparse(X), y);
      const cut = await forms.sparse(held.X.map((row) => row.with(1, NaN)));
      return coverageOf(await model.predictInterval(cut), held.y);
    });
    expect(covered).toBeGreaterThan(0.86);
    expect(covered).toBeLessThan(0.96);
  });

  test.skipIf(!hasSharedData).each([
    ['gasoline-octane', {}],
    ['peach-brix', {}],
    ['tecator-fat', { representation: 'columns', kernel: 'linear' }],
  ])('cover %s without a fifth of its spectrum, wherever that is', async (name, options) => {
    const shares = range(9).map(() => []);
    for (const { train, test: held } of await shuffledSplits(name, 5)) {
      const model = await fitRegressor(train.X, train.y, options);
      for (const [place, found] of shares.entries()) {
        const cut = withoutStretch(held.X, (place * held.X.cols) / 10, held.X.cols / 5);
        found.push(coverageOf(await model.predictInterval(cut), held.y));
      }
    }
    expect(Math.min(...shares.map(mean))).toBeGreaterThan(0.8);
    expect(mean(shares.flat())).toBeGreaterThan(0.86);
  });
});

describe('intervals of records', () => {
  /** The price rests on every field. Where `hasNote` fails there is no note, which then adds nothing. */
  function flats(seed, hasNote = () => true) {
    const { normal, uniform } = seeded(seed);
    const pick = (count) => Math.floor(count * uniform());
    const notes = ['quiet garden view', 'busy road nearby', 'newly fitted kitchen'];
    const rows = range(500).map((i) => {
      const [area, note, extra, day] = [80 + 25 * normal(), pick(3), pick(3), pick(700)];
      const record = {
        area,
        note: hasNote(i) ? `${notes[note]} flat ${pick(500)}` : null,
        extras: ['lift', ['cellar', 'balcony', 'garage'][extra]],
        sold: new Date(Date.UTC(2024, 0, 1 + day)),
      };
      const ofNote = hasNote(i) ? 60 * (note - 1) : 0;
      return [record, area + ofNote + 50 * extra + (day % 7 < 5 ? 0 : 120) + 10 * normal()];
    });
    return split({ X: rows.map(([record]) => record), y: rows.map(([, price]) => price) }, 300);
  }
  const without = (X, field) => X.map((record) => ({ ...record, [field]: null }));

  test.each([
    ['note', {}],
    ['extras', {}],
    ['sold', {}],
    ['note', { kernel: 'rbf' }],
    ['note', { weights: range(300).map((i) => i % 3) }],
  ])('cover where %s is absent, as it never was in training', async (field, options) => {
    const covered = await meanCoverage(4, async (seed) => {
      const { X, y, test: held } = flats(seed);
      const model = deserializeModel(serializeModel(await fitRegressor(X, y, options)));
      return coverageOf(await model.predictInterval(without(held.X, field)), held.y);
    });
    expect(covered).toBeGreaterThan(0.86);
  });

  test('cover where a text is lost, as it sometimes was in training', async () => {
    const covered = await meanCoverage(4, async (seed) => {
      const { X, y, test: held } = flats(seed);
      const model = await fitRegressor([...without(X.slice(0, 30), 'note'), ...X.slice(30)], y);
      return coverageOf(await model.predictInterval(without(held.X, 'note')), held.y);
    });
    expect(covered).toBeGreaterThan(0.86);
  });

  test('stay narrow where training showed that no text means nothing to say', async () => {
    const covered = await meanCoverage(4, async (seed) => {
      const { X, y } = flats(seed, (i) => i % 2 === 0);
      const { test: held } = flats(seed + 50, () => false);
      return coverageOf(await (await fitRegressor(X, y)).predictInterval(held.X), held.y);
    });
    expect(covered).toBeGreaterThan(0.86);
    expect(covered).toBeLessThan(0.96);
  });
});
