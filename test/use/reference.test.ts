// Familiarity on public data. docs/trust.md quotes the figures that these print.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { fitClassifier, readDataset } from '../../lib/index.js';
import { classifierSets, furtherSets } from '../support/classifier-sets.js';
import { sum } from '../support/naive.js';
import { fixedSplit, hasSharedData, sharedData, takeRows } from '../support/shared-data.js';
import { textSets } from '../support/text-sets.js';
import { shareUnder } from './candidates.js';

const mean = (values) => sum(values) / values.length;
const rowsWhere = (set, keeps) =>
  takeRows(
    set,
    [...set.y.keys()].filter((i) => keeps(set.y[i])),
  );

describe.skipIf(!hasSharedData)('on public data', () => {
  test.each([
    ['khan', 0],
    ['su', 0.5],
    ['nakayama', 0],
    ['ORL', 0.5],
  ])(
    '%s, with each class left out in turn',
    async (name, leastCaught) => {
      const { train, test: held } = await classifierSets[name]();
      const [alarms, caught] = [[], []];
      for (const stranger of new Set(train.y)) {
        const { X, y } = rowsWhere(train, (label) => label !== stranger);
        const model = await fitClassifier(X, y);
        const sharesOf = async (set, isStranger) => [
          ...(await model.familiarity(
            rowsWhere(set, (label) => (label === stranger) === isStranger).X,
          )),
        ];
        alarms.push(shareUnder(await sharesOf(held, false)));
        caught.push(
          shareUnder([...(await sharesOf(train, true)), ...(await sharesOf(held, true))]),
        );
      }
      console.log(`${name}: false alarms ${mean(alarms)}, strangers caught ${mean(caught)}`);
      expect(mean(alarms)).toBeLessThanOrEqual(0.08);
      expect(mean(caught)).toBeGreaterThanOrEqual(leastCaught);
    },
    600_000,
  );

  test('milk is no coffee', async () => {
    const [coffee, milk] = await Promise.all(
      ['coffee-nir.csv', 'milk-nir.csv.gz'].map((name) =>
        readDataset(join(sharedData, 'lab', name)),
      ),
    );
    const caught = shareUnder(await (await fitClassifier(coffee.X, coffee.y)).familiarity(milk.X));
    console.log(`milk: ${caught}`);
    expect(caught).toBeGreaterThanOrEqual(0.95);
  });

  test.each(['omics__yan-single-cell', 'omics__cervical-mirna-counts'])(
    '%s: raw counts are not their logarithms',
    async (name) => {
      const { train, test: held } = fixedSplit(
        await readDataset(join(sharedData, `sets/${name}.npz`)),
      );
      const logs = { ...train.X, data: Float64Array.from(train.X.data, Math.log1p) };
      const found = await (await fitClassifier(logs, train.y)).compareWithTraining(held.X);
      console.log(`${name}: ${shareUnder(found.familiarity)}`);
      expect(shareUnder(found.familiarity)).toBeGreaterThanOrEqual(0.95);
      expect(found.cause.kind).toBe('scale');
    },
  );

  test('clinc150: messages of no known intent', async () => {
    const { train, test: held } = textSets.clinc150();
    const strangers = gunzipSync(readFileSync(join(sharedData, 'sets/text__clinc150.tsv.gz')))
      .toString()
      .split('\n')
      .filter((line) => line.startsWith('oos\t'))
      .map((line) => line.split('\t')[1]);
    const model = await fitClassifier(train.X, train.y);
    const [alarms, caught] = [
      await model.familiarity(held.X),
      await model.familiarity(strangers),
    ].map((shares) => shareUnder(shares));
    console.log(`clinc150: false alarms ${alarms}, caught ${caught} of ${strangers.length}`);
    expect(alarms).toBeLessThanOrEqual(0.1);
    expect(caught).toBeGreaterThanOrEqual(0.7);
  });

  test('about one ordinary test row in twenty is unfamiliar', async () => {
    const alarms = {};
    for (const [name, load] of Object.entries({ ...classifierSets, ...furtherSets, ...textSets })) {
      const { train, test: held } = await load();
      const model = await fitClassifier(train.X, train.y, { groups: train.groups });
      alarms[name] = shareUnder(await model.familiarity(held.X));
    }
    console.log(alarms, Object.keys(alarms).length, mean(Object.values(alarms)));
    expect(Math.abs(mean(Object.values(alarms)) - 0.05)).toBeLessThan(0.02);
  }, 600_000);
});
