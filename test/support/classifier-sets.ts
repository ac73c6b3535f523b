// The public sets that the classifier is judged on, each with its fixed split.
import { join } from 'node:path';
import { readDataset } from '../../lib/index.js';
import { fixedSplit, loadLibsvm, loadMicroarray, loadOrl, sharedData } from './shared-data.js';

async function fromFile(path: string, options = {}) {
  const { X, texts, y } = await readDataset(join(sharedData, path), {
    missing: 'keep',
    ...options,
  });
  return fixedSplit({ X: texts ?? X, y });
}

const series = (name: string) =>
  fromFile(`series/${name}.X.npy`, { labels: join(sharedData, `series/${name}.y.txt`) });

export const classifierSets = {
  khan: () => fixedSplit(loadMicroarray('khan')),
  golub: () => fixedSplit(loadMicroarray('golub')),
  su: () => fixedSplit(loadMicroarray('su')),
  nakayama: () => fixedSplit(loadMicroarray('nakayama')),
  ORL: () => fixedSplit(loadOrl()),
  dexter: () => fixedSplit(loadLibsvm('dexter.svm', 20_000)),
  'coffee-nir': () => fromFile('lab/coffee-nir.csv'),
  'milk-nir': () => fromFile('lab/milk-nir.csv.gz'),
  collagen: () => fromFile('lab/collagen.csv.gz'),
  // The third column is the outcome as a number.
  cachexia: () => fromFile('lab/cachexia.csv', { ignore: ['#3'] }),
  gastric: () => fromFile('lab/gastric.xlsx'),
  'pregnancy-otu': () =>
    fromFile('lab/pregnancy-otu.txt.gz', {
      labels: join(sharedData, 'lab/pregnancy-sheet.csv'),
      label: 'Condition',
    }),
  GunPoint: () => series('GunPoint'),
  OSULeaf: () => series('OSULeaf'),
  sms: () => fromFile('text/sms.tsv.gz'),
  Reuters: () => ({
    train: loadLibsvm('reuters.train.svm.gz', 8315),
    test: loadLibsvm('reuters.test.svm.gz', 8315),
  }),
};
