// Every format. Detection, the options' checks, the help and the errors all come from here.
import type { Format } from './format.js';
import { type DatasetFormat, formatNames } from './names.js';

const table: Pick<Format, 'obeys' | 'read'> = {
  obeys: ['label', 'id', 'ignore', 'transpose'],
  read: async (source, job) => (await import('./table.js')).readTable(source, job),
};

const readImages: NonNullable<Format['readFolder']> = async (path, job) =>
  (await import('./images.js')).readImages(path, job);

function isMostlyEntries(lines: readonly string[]): boolean {
  const entries = lines.filter((line) => /^(\S+\s+)?(qid:\S+\s+)?\d+:[^\s:,;]+(\s|$)/.test(line));
  const bareLabels = lines.filter((line) => /^[-+\d.,]+\s*(#|$)/.test(line));
  return entries.length > (lines.length - bareLabels.length) / 2;
}

export const formats: Record<DatasetFormat, Format> = {
  csv: { title: 'CSV', extensions: ['csv'], ...table },
  tsv: { title: 'TSV', extensions: ['tsv', 'tab'], ...table },
  npy: {
    title: 'NPY',
    magic: /^\x93NUMPY/,
    extensions: ['npy'],
    obeys: ['transpose'],
    read: async (source, job) => (await import('./npy.js')).readNpy(source, job),
  },
  npz: {
    title: 'NPZ',
    // eslint-disable-next-line no-control-regex -- these bytes open a ZIP archive
    magic: /^PK(\x03\x04|\x05\x06)/,
    extensions: ['npz'],
    obeys: ['label', 'transpose', 'array'],
    read: async (source, job) => (await import('./npz.js')).readNpz(source, job),
  },
  arff: {
    title: 'ARFF',
    extensions: ['arff'],
    looksLike: (lines) => /^@(relation|attribute)\b/i.test(lines.at(0) ?? ''),
    obeys: ['label', 'id', 'ignore'],
    takesMulanLabels: true,
    read: async (source, job) => (await import('./arff.js')).readArff(source, job),
  },
  libsvm: {
    title: 'LIBSVM',
    extensions: ['svm', 'libsvm', 'svmlight'],
    looksLike: isMostlyEntries,
    obeys: [],
    read: async (source, job) => (await import('./libsvm.js')).readLibsvm(source, job),
  },
  images: {
    title: 'pictures',
    extensions: ['pgm', 'png'],
    obeys: [],
    read: (source, job) => readImages(source.name, job),
    readFolder: readImages,
  },
};

/** Files that are recognised and not read: their first bytes, what they are, and what to do. */
export const refusedFormats: [magic: RegExp, explanation: string][] = [
  [/^\xd0\xcf.\xe0/, 'an Excel workbook. Save the sheet as CSV'],
  [/^(BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)/, 'packed with something other than gzip. Unpack it'],
  [/^(\x89HDF|PAR1|MATLAB \d)/, 'HDF5, Parquet or MATLAB data. Save it as NPY or CSV'],
  [/^[^]{8}\{"__metadata__"/, 'a model. Pass a data file here'],
];

/** For the help: "a CSV or TSV file, or a folder of pictures". */
export function describeFormats(): string {
  const titles = (isFolder: boolean): string =>
    formatNames
      .filter((name) => 'readFolder' in formats[name] === isFolder)
      .map((name) => formats[name].title)
      .join(', ')
      .replace(/, ([^,]*)$/, ' or $1');
  return `a ${titles(false)} file, or a folder of ${titles(true)}`;
}
