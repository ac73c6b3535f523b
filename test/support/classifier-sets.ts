// The public sets that the classifier is judged on, each with its fixed split.
import { join } from 'node:path';
import { readDataset } from '../../lib/index.js';
import { seeded } from './generate.js';
import { range } from './naive.js';
import {
  fixedSplit,
  loadLibsvm,
  loadMicroarray,
  loadOrl,
  loadYale,
  sharedData,
  takeRows,
} from './shared-data.js';
import { loadTextTask } from './text-tasks.js';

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

/** These played no part in the design of the search. Only the benchmarks use them: keep it so. */
export const freshSets = {
  leukemia: () => fromFile('lab/Leukemia.gct.gz', { labels: join(sharedData, 'lab/Leukemia.cls') }),
  colon: () => fromFile('lab/colon.mat'),
  yaleb: () =>
    fixedSplit(
      loadYale(
        range(10).map((k) => k + 1),
        4,
      ),
    ),
  techtc03: () => loadTextTask('techtc03'),
};

const mostRows = 800;

async function thinned(name: string) {
  const groups = /essay|gevers|cervical|yan|mayonnaise/.test(name) ? 'groups' : undefined;
  const data = await readDataset(join(sharedData, 'sets', `${name}.npz`), {
    missing: 'keep',
    groups,
  });
  const { uniform } = seeded(1);
  const kept = range(data.X.rows).filter(() => uniform() < mostRows / data.X.rows);
  return fixedSplit(takeRows(data, kept));
}

/** The matrices with classes in the folder `sets`. One of over 800 rows is thinned at random to about 800. */
export const furtherSets = Object.fromEntries(
  [
    'chem__blood-brain-moe2d',
    'embed__essay-emotion-minilm',
    'embed__office-dslr-caffenet',
    'micro__gevers-ileum',
    'micro__karlsson-diabetes',
    'micro__qin2014-cirrhosis',
    'omics__cervical-mirna-counts',
    'omics__metab-gastric-nmr',
    'omics__metab-plasma-sex',
    'omics__yan-single-cell',
    'series__ecgfivedays',
    'series__haptics',
    'series__motestrain',
    'series__smallkitchenappliances',
    'spectra__beef',
    'spectra__mayonnaise-nir',
  ].map((name) => [name.split('__')[1], () => thinned(name)]),
);
