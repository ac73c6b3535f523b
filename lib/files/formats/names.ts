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
  'json',
  'fasttext',
  'spectra',
  'hdf5',
] as const;

/** The kinds of file that `readDataset` reads. */
export type DatasetFormat = (typeof formatNames)[number];

/** Collections of mail and news name their files by number, with no extension or a long one. */
export function isTextFile(file: string): boolean {
  return (
    /(?:\.(?:txt|text|md|eml|\d+|\w{6,})|(?:^|\/)[^./]+)(?:\.gz)?$/i.test(file) &&
    !/\.(parquet|libsvm|svmlight|ndjson)$/i.test(file)
  );
}
