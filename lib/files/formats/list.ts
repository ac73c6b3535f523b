// Every format. Detection, the options' checks, the help and the errors all come from here.
import { join } from 'node:path';
import { listNames } from '../../core/printable.js';
import { badFile } from '../file-errors.js';
import { openSource } from '../source.js';
import type { Folder } from './folder.js';
import type { Format } from './format.js';
import { type DatasetFormat, formatNames, isTextFile } from './names.js';

const gridOptions = ['label', 'id', 'ignore', 'features', 'text', 'transpose'] as const;
const recordOptions = [...gridOptions, 'fields'] as const;
const table: Pick<Format, 'obeys' | 'read'> = {
  obeys: recordOptions,
  read: async (source, job) => (await import('./table.js')).readTable(source, job),
};

// eslint-disable-next-line no-control-regex -- these bytes open a ZIP archive
const zipMagic = /^PK(\x03\x04|\x05\x06)/;
const isCellMatrix = (file: string): boolean => /^[^/]*matrix\.mtx(\.gz)?$/.test(file);
const isPicture = (file: string): boolean =>
  /\.(pgm|png|jpe?g|gif|bmp|tiff?|webp|heic|ppm|pbm)(\.gz)?$/i.test(file);

/** One table among many pictures or texts only describes them. */
function isMostlyParquet({ files }: Folder): boolean {
  const data = files.filter((file) => !/(^|\/)(_|readme|licen[cs]e)|\.crc$/i.test(file));
  const parts = data.filter((file) => /\.(parquet|pq|parq)$/i.test(file));
  const samples = data.filter((file) => isPicture(file) || isTextFile(file));
  return parts.length > 0 && parts.length >= samples.length;
}

function isMostlyEntries(lines: readonly string[]): boolean {
  const entries = lines.filter((line) => /^(\S+\s+)?(qid:\S+\s+)?\d+:[^\s:,;]+(\s|$)/.test(line));
  const bareLabels = lines.filter((line) => /^[-+\d.,]+\s*(#|$)/.test(line));
  return entries.length > (lines.length - bareLabels.length) / 2;
}

/** With a tab or a comma between its one label and its text, a line is a row of a table. */
function isMostlyPrefixed(lines: readonly string[]): boolean {
  const prefixed = lines.filter((line) => /^__label__[^\s,;]+( |$)|[^,;] __label__\S+$/.test(line));
  return prefixed.length > lines.length / 2;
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
  xlsx: {
    title: 'xlsx',
    magic: zipMagic,
    telltale: /^[^]{30}(\[Content_Types\]|_rels\/|docProps\/|xl\/)/,
    extensions: ['xlsx', 'xlsm'],
    obeys: recordOptions,
    read: async (source, job) => (await import('./xlsx.js')).readXlsx(source, job),
  },
  npz: {
    title: 'NPZ',
    magic: zipMagic,
    extensions: ['npz'],
    obeys: ['label', 'transpose', 'array'],
    read: async (source, job) => (await import('./npz.js')).readNpz(source, job),
  },
  arff: {
    title: 'ARFF',
    extensions: ['arff'],
    looksLike: (lines) => /^@(relation|attribute)\b/i.test(lines.at(0) ?? ''),
    obeys: ['label', 'id', 'ignore', 'features', 'text', 'fields'],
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
  parquet: {
    title: 'Parquet',
    // A table's first column may be named PAR1. A page's header starts with this byte.
    // eslint-disable-next-line no-control-regex -- the file is binary
    magic: /^PAR1\x15/,
    extensions: ['parquet', 'pq'],
    obeys: recordOptions,
    read: async (source, job) => (await import('./parquet.js')).readParquet(source, job),
    folder: {
      title: 'Parquet parts',
      fits: isMostlyParquet,
      read: async (folder, job) => (await import('./parquet.js')).readParquetFolder(folder, job),
    },
  },
  jsonl: {
    title: 'JSON Lines',
    extensions: ['jsonl', 'ndjson'],
    looksLike: (lines) => /^\{\s*"/.test(lines.at(0) ?? ''),
    obeys: recordOptions,
    read: async (source, job) => (await import('./json.js')).readJsonLines(source, job),
  },
  json: {
    title: 'JSON',
    magic: /^(\xef\xbb\xbf)?\s*\[\s*\{/,
    // JSON Lines is often named .json too.
    extensions: [],
    // A comment or Markdown's fence above it is refused by the reader, which can name it.
    looksLike: (lines) =>
      /^(\{$|\[$|\[\s*[[{])/.test(lines.find((line) => !/^(\/\/|```)/.test(line)) ?? ''),
    obeys: recordOptions,
    read: async (source, job) => (await import('./json.js')).readJson(source, job),
  },
  fasttext: {
    title: 'fastText',
    extensions: [],
    looksLike: isMostlyPrefixed,
    obeys: [],
    read: async (source, job) => (await import('./fast-text.js')).readFastText(source, job),
  },
  gct: {
    title: 'GCT',
    magic: /^#1\.[23]\s*[\r\n]\d+\s+\d+\s/,
    extensions: ['gct'],
    obeys: gridOptions,
    read: async (source, job) => (await import('./gct.js')).readGct(source, job),
  },
  geo: {
    title: 'GEO',
    magic: /^(!Series_title\t|\^(DATABASE|DATASET|SERIES) ?=)/,
    extensions: ['soft'],
    obeys: gridOptions,
    read: async (source, job) => (await import('./geo.js')).readGeo(source, job),
  },
  mtx: {
    title: 'MatrixMarket',
    magic: /^%%MatrixMarket/i,
    extensions: ['mtx'],
    obeys: ['transpose', 'array'],
    read: async (source, job) =>
      (await import('./single-cell.js')).readMatrixWithNames(source, job),
    folder: {
      title: '10x counts',
      fits: ({ files }) => files.some(isCellMatrix),
      async read({ path, files }, job) {
        const matrices = files.filter(isCellMatrix);
        if (matrices.length > 1)
          throw badFile(path, `it has several matrices: ${listNames(matrices)}. Name one.`);
        return formats.mtx.read(await openSource(join(path, matrices[0]), job), job);
      },
    },
  },
  hdf5: {
    title: 'HDF5 (h5ad, 10x)',
    magic: /^\x89HDF/,
    extensions: ['h5ad', 'h5'],
    obeys: ['label', 'id', 'ignore', 'features', 'array'],
    read: async (source, job) => (await import('./hdf5.js')).readHdf5(source, job),
  },
  mat: {
    title: 'MAT',
    magic: /^MATLAB 5/,
    // Tables of text are named .mat too.
    extensions: [],
    obeys: ['label', 'transpose', 'array'],
    read: async (source, job) => (await import('./mat.js')).readMat(source, job),
  },
  images: {
    title: 'picture',
    magic: /^\xff\xd8\xff/,
    extensions: ['pgm', 'png', 'jpg', 'jpeg'],
    obeys: [],
    isChieflyFolder: true,
    read: async (source, job) => (await import('./images.js')).readImage(source, job),
    folder: {
      title: 'pictures',
      fits: ({ files }) => files.some(isPicture),
      read: async (folder, job) => (await import('./images.js')).readImageFolder(folder, job),
    },
  },
  spectra: {
    title: 'spectrum',
    extensions: [],
    obeys: [],
    isChieflyFolder: true,
    read: async (source, job) => (await import('./spectra.js')).readSpectrumFile(source, job),
    folder: {
      title: 'spectra',
      fits: async (folder, job) => (await import('./spectra.js')).holdsSpectra(folder, job),
      read: async (folder, job) => (await import('./spectra.js')).readSpectrumFolder(folder, job),
    },
  },
  texts: {
    title: 'text',
    extensions: ['eml'],
    obeys: [],
    isChieflyFolder: true,
    read: async (source, job) => (await import('./text-files.js')).readTextFile(source, job),
    folder: {
      title: 'texts',
      fits: ({ files }) => files.some(isTextFile),
      read: async (folder, job) => (await import('./text-files.js')).readTextFolder(folder, job),
    },
  },
};

/** Files that are recognised and not read: their first bytes, what they are, and what to do. */
export const refusedFormats: [magic: RegExp, explanation: string][] = [
  [
    /^\xd0\xcf.\xe0/,
    'an Excel workbook that is old (xls) or has a password. Save it as xlsx or CSV',
  ],
  [/^(BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)/, 'packed with something other than gzip. Unpack it'],
  [
    /^(RD[ABX][23]\n|[ABX]\n\0\0\0)/,
    'R data (RData or RDS). In R, save the table with write.csv(x, "data.csv")',
  ],
  [/^MATLAB 7\.3/, "a MAT file of version 7.3, which is HDF5. In MATLAB, save it with '-v7'"],
  [/^GIF8[79]a/, 'a GIF picture. Convert it to PNG'],
  [/^[^]{8}\{"__metadata__"/, 'a model. Pass a data file here'],
];

const listed = (titles: string[]): string => titles.join(', ').replace(/, ([^,]*)$/, ' or $1');
const allFormats = formatNames.map((name) => formats[name]);

/** "pictures or texts". */
export function describeFolders(): string {
  return listed(allFormats.flatMap(({ folder }) => folder?.title ?? []));
}

/** For the help: "a CSV or TSV file, or a folder of pictures". */
export function describeFormats(): string {
  const files = allFormats.filter(({ isChieflyFolder }) => !isChieflyFolder);
  return `a ${listed(files.map(({ title }) => title))} file, or a folder of ${describeFolders()}`;
}
