import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readDataset } from '../../lib/index.js';
import { hasSharedData, sharedData } from '../support/shared-data.js';
import { rowsOf, trainOn } from './reading.js';

const lab = (name) => join(sharedData, 'lab', name);

/** It changes if values change places. A gap counts as 0. */
const weightedSum = (X) =>
  rowsOf(X).reduce(
    (sum, row, i) =>
      sum + ((i % 7) + 1) * row.reduce((part, value, j) => part + ((j % 11) + 1) * (value || 0), 0),
    0,
  );

describe.skipIf(!hasSharedData)('files from laboratories', () => {
  // The shapes and sums are those of pandas and SciPy.
  test.each([
    ['coffee-nir.csv', 70, 601, 573048.680091388, 7],
    ['milk-nir.csv.gz', 220, 601, 1546778.8399264961, 11],
    ['collagen.csv.gz', 731, 234, 1399455.85, 4],
    ['cachexia.csv', 101, 64, 69514007.4860284, 2],
    ['gastric.xlsx', 140, 149, 156473241.8, 4, { missing: 'keep' }],
    ['pregnancy-otu.txt.gz', 133, 2875, 195253461, 2, { labels: lab('pregnancy-sheet.csv') }],
    ['lefse.tsv.gz', 439, 1071, 61980885528.98908, 5],
    [
      'pathways.tsv.gz',
      24,
      195,
      111794212.68360299,
      2,
      { labels: lab('pathways-sheet.tsv'), label: 'Genotype' },
    ],
    ['featureCounts.txt.gz', 6, 1378, 16160488, 0],
    ['proteinGroups.txt.gz', 55, 8, 29923033450, 0, { features: ['LFQ *'] }],
    ['Leukemia.gct.gz', 48, 9020, 14960818995.6, 2, { labels: lab('Leukemia.cls') }],
    ['GDS507.soft.gz', 17, 22645, 6358351348.4, 2],
    ['10x', 1107, 507, 1040855, 0],
    ['10x.h5', 1107, 507, 1040855, 0],
    ['colon.mat', 62, 2000, -938054, 2],
  ])('%s', async (name, rows, cols, sum, classes, options = {}) => {
    const { X, y, replay } = await trainOn(lab(name), options);
    expect([X.rows, X.cols, new Set(y).size]).toEqual([rows, cols, classes]);
    expect(weightedSum(X) / sum).toBeCloseTo(1, 12);
    expect(weightedSum((await replay(lab(name), { missing: options.missing })).X)).toBe(
      weightedSum(X),
    );
  });

  test("10x Genomics' HDF5 file is its folder, entry for entry", async () => {
    const [folder, file] = await Promise.all(
      ['10x', '10x.h5'].map((name) => readDataset(lab(name))),
    );
    expect([file.X, file.ids, file.featureNames]).toEqual([
      folder.X,
      folder.ids,
      folder.featureNames,
    ]);
  });

  test('a column that leaks the label is pointed out', async () => {
    expect((await readDataset(lab('cachexia.csv'))).notes.join()).toMatch(
      /per 100 days" alone predicts/,
    );
  });

  test('text messages need no options', async () => {
    const { texts, y } = await readDataset(join(sharedData, 'text/sms.tsv.gz'));
    expect([texts.length, y.filter((label) => label === 'spam').length]).toEqual([5574, 747]);
  });
});
