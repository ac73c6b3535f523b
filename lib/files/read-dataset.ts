import { readOptions } from '../core/options.js';
import { guessedLabelColumns } from '../predict/names/guessed-labels.js';
import type { Dataset } from './dataset.js';
import { readChecks, type ReadOptions } from './read-options.js';
import { filePath } from './file-errors.js';
import { inMemory } from './in-memory.js';

/**
 * Reads a table (CSV, xlsx, Parquet, JSON, GCT, GEO), an array (NPY, NPZ, MAT, MatrixMarket),
 * single cells (h5ad, 10x), LIBSVM, ARFF or fastText, or a folder of pictures, texts or spectra.
 * It prints nothing: what it inferred is in the result's `notes`. For a file without labels, pass `label: false`.
 *
 * @example
 * const { X, y, notes } = await readDataset('tumours.csv', { label: 'diagnosis' });
 * @throws `BAD_FILE`, with the line and a remedy, if the file is missing, damaged or ambiguous;
 * `INVALID_ARGUMENT` for an option that does not suit it; `TOO_LARGE` beyond the memory limit.
 */
export async function readDataset(path: string, options?: ReadOptions): Promise<Dataset> {
  const settings = readOptions(options, readChecks);
  filePath(path, 'path');
  // The parsers load on first use.
  const { readFile } = await import('./read-file.js');
  const { dataset, layout } = await readFile(path, settings);
  if (dataset.y && layout.labelName !== undefined && settings.label === undefined)
    guessedLabelColumns.set(dataset.y, layout.labelName);
  return inMemory(dataset);
}
