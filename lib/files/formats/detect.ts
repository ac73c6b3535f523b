import { badFile } from '../file-errors.js';
import { type Source, startOf } from '../source.js';
import { firstLines } from '../text/lines.js';
import type { Format } from './format.js';
import { formats, refusedFormats } from './list.js';
import type { DatasetFormat } from './names.js';

const magicBytes = 32;

export function findFormat(test: (format: Format) => unknown): DatasetFormat | undefined {
  return (Object.keys(formats) as DatasetFormat[]).find((name) => test(formats[name]));
}

/** From the first bytes; then from the name; and then from the first lines. */
export async function detectFormat(source: Source, encoding?: string): Promise<DatasetFormat> {
  const start = (await startOf(source, magicBytes)).toString('latin1', 0, magicBytes);
  const marked = findFormat(({ magic }) => magic?.test(start));
  if (marked) return marked;
  const refused = refusedFormats.find(([magic]) => magic.test(start));
  if (refused) throw badFile(source.name, `this is ${refused[1]}.`);
  const name = source.name.toLowerCase().replace(/\.gz$/, '');
  const named = findFormat(({ extensions }) => extensions.some((end) => name.endsWith(`.${end}`)));
  if (named) return named;
  const lines = (await firstLines(source, encoding))
    .map((line) => line.slice(0, 200).trim())
    .filter((line) => /^[^#%]/.test(line));
  return findFormat((format) => format.looksLike?.(lines)) ?? 'csv';
}
