// Chooses a reader, and joins what it finds with the labels and with a model's features.
import { stat } from 'node:fs/promises';
import { FisherSketchError } from '../core/errors.js';
import type {
  Contents,
  FoundDataset,
  DatasetFormat,
  LabelledIds,
  ReadJob,
  ReadSettings,
} from './dataset.js';
import { detectFormat } from './detect-format.js';
import { badFile, explainSystemError, option } from './file-errors.js';
import { readArff } from './formats/arff.js';
import { readImages } from './formats/images.js';
import { readLibsvm } from './formats/libsvm.js';
import { isMulanFile } from './formats/mulan.js';
import { readNpy } from './formats/npy.js';
import { readNpz } from './formats/npz.js';
import { readTable } from './formats/table.js';
import { withoutAddon } from './io-call.js';
import { readLabelFile } from './label-file.js';
import { matchFeatures } from './match-features.js';
import { type Reading, repeatedOptions } from './reading.js';
import { openSource, type Source } from './source.js';

export type Purpose = Partial<Pick<ReadJob, 'labelUse' | 'training' | 'mayStayOnDisk'>>;
type Reader = (source: Source, job: ReadJob, labelledIds?: LabelledIds) => Promise<Contents>;

const readers: Record<DatasetFormat, Reader> = {
  csv: readTable,
  tsv: readTable,
  npy: readNpy,
  npz: readNpz,
  libsvm: readLibsvm,
  arff: readArff,
  images: (source, job) => readImages(source.name, job),
};

/** Options that change which numbers come back, and the formats that can obey them. */
const limitedOptions: [keyof ReadSettings, DatasetFormat[]][] = [
  ['label', ['csv', 'tsv', 'arff', 'npz']],
  ['id', ['csv', 'tsv', 'arff']],
  ['ignore', ['csv', 'tsv', 'arff']],
  ['transpose', ['csv', 'tsv', 'npy', 'npz']],
  ['array', ['npz']],
];

function requireApplicable(options: ReadSettings, format: DatasetFormat, path: string): void {
  const unfit = limitedOptions.find(([name, formats]) => {
    const value = name === 'label' && options.labels ? undefined : options[name];
    return (Array.isArray(value) ? value.length > 0 : value) && !formats.includes(format);
  });
  const name = isMulanFile(options.labels) && format !== 'arff' ? 'labels' : unfit?.[0];
  if (!name) return;
  const message = `This ${option(name)} does not apply to ${path}, which is read as ${format}. Leave it out.`;
  throw new FisherSketchError('INVALID_ARGUMENT', message);
}

async function read(path: string, given: ReadSettings, job: ReadJob): Promise<FoundDataset> {
  const { options, backend, training, notes } = job;
  const source = (await stat(path)).isDirectory() ? undefined : await openSource(path, backend);
  const format = source
    ? (options.format ?? (await detectFormat(source, options.encoding)))
    : 'images';
  requireApplicable(given, format, path);
  const { labels } = options;
  const separate = isMulanFile(labels) ? undefined : labels;
  const labelFile = separate === undefined ? undefined : await readLabelFile(separate, job);
  // Beside a file of labels, `label` names a column of that file.
  const own = labelFile ? { ...job, options: { ...options, label: undefined } } : job;
  if (labelFile && typeof options.label === 'string') own.labelsNamed = options.label;
  let contents = await (source
    ? readers[format](source, own, labelFile?.ids)
    : readImages(path, job));
  if (contents.X.rows === 0)
    throw badFile(path, 'there are no rows of data. Check that the file was saved whole.');
  if (labelFile) contents.y = await labelFile.labelsFor(contents);
  if (training) contents = await matchFeatures(contents, path, training, job);
  const { X, y, labelNames, image } = contents;
  if (X.cols === 0) {
    const problem = `no column is left to be a feature. Check ${option('delimiter')} and ${option('label')}.`;
    throw badFile(path, problem);
  }
  if (X.cols !== (options.cols ?? X.cols))
    throw badFile(path, `it has ${X.cols} features, not as many as ${option('cols')} says.`);
  if (y && y.length !== X.rows)
    throw badFile(path, `it has ${y.length} labels for ${X.rows} rows. Save one label a row.`);
  Object.assign(job.reading, { labelNames, imageWidth: image?.width, imageHeight: image?.height });
  return { ...contents, format, notes: [...new Set(notes)] };
}

/** `readDataset` for checked options, with the record of how it went. */
export function readFile(
  path: string,
  given: ReadSettings,
  { labelUse = 'required', ...purpose }: Purpose = {},
): Promise<{ dataset: FoundDataset; reading: Reading }> {
  const options = { ...repeatedOptions(purpose.training?.reading), ...given };
  return withoutAddon(given, async (backend) => {
    backend.progress.enter('reading', 1);
    const reading: Reading = repeatedOptions(options);
    try {
      const job = { options, backend, labelUse, ...purpose, reading, notes: [] };
      return { dataset: await read(path, given, job), reading };
    } catch (error) {
      throw explainSystemError(error, 'read', path);
    }
  });
}
