import { badFile } from '../file-errors.js';
import type { ReadJob } from '../read-job.js';
import { type Source, startOf } from '../source.js';
import { firstLines } from '../text/lines.js';
import type { Folder } from './folder.js';
import type { Format } from './format.js';
import { formats, refusedFormats } from './list.js';
import { type DatasetFormat, isTextFile } from './names.js';

const magicBytes = 64;
const inOrder = Object.keys(formats) as DatasetFormat[];

function findFormat(test: (format: Format) => unknown): DatasetFormat | undefined {
  return inOrder.find((name) => test(formats[name]));
}

/** From the first bytes; then from the name; and then from the first lines. */
export async function detectFormat(source: Source, encoding?: string): Promise<DatasetFormat> {
  const start = (await startOf(source, magicBytes)).toString('latin1', 0, magicBytes);
  const name = source.name.toLowerCase().replace(/\.gz$/, '');
  const isNamed = ({ extensions }: Format): boolean =>
    extensions.some((end) => name.endsWith(`.${end}`));
  const marked = findFormat(
    (format) =>
      format.magic?.test(start) && (isNamed(format) || (format.telltale?.test(start) ?? true)),
  );
  if (marked) return marked;
  const refused = refusedFormats.find(([magic]) => magic.test(start));
  if (refused) throw badFile(source.name, `this is ${refused[1]}.`);
  const named = findFormat(isNamed);
  if (named) return named;
  const lines = (await firstLines(source, encoding))
    .map((line) => line.slice(0, 200).trim())
    .filter((line) => /^[^#%]/.test(line));
  return findFormat((format) => format.looksLike?.(lines)) ?? 'csv';
}

/** A model that was trained on a file for each sample takes one such file as one sample. */
export async function formatOfFile(source: Source, job: ReadJob): Promise<DatasetFormat> {
  const { options, training } = job;
  if (options.format) return options.format;
  if (training?.layout.textPerFile && isTextFile(source.name)) return 'texts';
  if (training?.layout.spectrumPerFile) {
    const { isSpectrum } = await import('./spectra.js');
    if (await isSpectrum(source, job)) return 'spectra';
  }
  return detectFormat(source, options.encoding);
}

export async function formatOfFolder(
  folder: Folder,
  job: ReadJob,
): Promise<DatasetFormat | undefined> {
  const wanted = job.training?.texts ? 'texts' : job.options.format;
  for (const name of wanted ? [wanted, ...inOrder] : inOrder)
    if (await formats[name].folder?.fits(folder, job)) return name;
  return undefined;
}
