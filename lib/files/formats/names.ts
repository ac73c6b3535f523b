// Each name has its description in list.ts, which the compiler checks.
export const formatNames = [
  'csv',
  'tsv',
  'npy',
  'npz',
  'libsvm',
  'arff',
  'images',
  'xlsx',
  'parquet',
  'jsonl',
  'gct',
  'geo',
  'mtx',
  'mat',
  'texts',
] as const;

/** The kinds of file that `readDataset` reads. */
export type DatasetFormat = (typeof formatNames)[number];
