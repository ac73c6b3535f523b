import { readOptions } from '../core/options.js';
import { type Dataset, readChecks, type ReadOptions } from './dataset.js';
import { filePath } from './file-errors.js';
import { inMemory } from './in-memory.js';

/**
 * Reads a table, an NPY, NPZ, LIBSVM or ARFF file, or a folder of pictures. It prints nothing: what
 * it inferred is in the result's `notes`.
 */
export async function readDataset(path: string, options?: ReadOptions): Promise<Dataset> {
  const settings = readOptions(options, readChecks);
  filePath(path, 'path');
  // The parsers load on first use.
  const { readFile } = await import('./read-file.js');
  return inMemory((await readFile(path, settings)).dataset);
}
