// What a newcomer cannot see in a file, and is told.
import { expect, test } from 'vitest';
import { fitRfda, readDataset, saveModel } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { scratch } from '../support/scratch.js';

const { file, path } = scratch();
const genes = file(
  'genes.csv',
  'probe,Gene Symbol,a,b,c,d\np1,TP53,1,2,3,4\np2,MYC,5,3,2,2\np3,EGFR,0,1,1,7\n',
);
const sheetOf = (name, donors) =>
  file(
    name,
    ['sample,donor,class', ...[...'abcd'].map((id, i) => `${id},${donors[i]},${'xy'[i % 2]}`)].join(
      '\n',
    ),
  );
const [paired, single] = [sheetOf('paired.csv', 'ppqq'), sheetOf('single.csv', 'pqrs')];
const notesOf = async (options) => (await readDataset(genes, options)).notes.join(' ');

test('a subject that repeats in a sample sheet is offered as groups', async () => {
  expect(await notesOf({ labels: paired })).toMatch(/"donor" repeats.*--groups/);
  expect(await notesOf({ labels: paired, groups: 'donor' })).not.toMatch(/repeats/);
  expect(await notesOf({ labels: single })).not.toMatch(/repeats/);
});

test('gene symbols are offered as names', async () => {
  expect(await notesOf({ labels: single })).toMatch(/by "Gene Symbol", pass it as id/);
  const { featureNames } = await readDataset(genes, { labels: single, id: 'Gene Symbol' });
  expect(featureNames).toEqual(['TP53', 'MYC', 'EGFR']);
});

test("groups that are nowhere get the sheet's columns", async () => {
  const matrix = file('m.mtx', '%%MatrixMarket matrix array real general\n4 1\n1\n2\n3\n4\n');
  await expectFailure(
    readDataset(matrix, { labels: paired, groups: 'patient' }),
    'BAD_FILE',
    /sheet has "sample", "donor"/,
  );
});

test('a missing folder is named as the remedy', async () => {
  const model = await fitRfda([[0], [1], [4], [5]], [0, 0, 1, 1]);
  await expect(saveModel(model, path('no/m.model'))).rejects.toThrow('Make its folder first');
});
