// Data for the multi-label benchmark and experiment.
import { fileURLToPath } from 'node:url';
import { type Dataset, readDataset, type SparseMatrix } from 'fisher-sketch';
import { multiply } from '../dist/backend/algebra.js';
import { Backend } from '../dist/backend/backend.js';
import { type Matrix, rowRange } from '../dist/core/matrix.js';
import { LabelSetWriter } from '../dist/data/label-sets.js';
import { normalMatrix, uniformSource } from './workloads.js';

export interface Tagged<X = Dataset['X']> {
  X: X;
  Y: SparseMatrix;
}

export const mulanFolder = fileURLToPath(new URL('../../shared/data/multilabel', import.meta.url));

/** Mulan's training and test files of one data set. */
export async function readMulan(
  folder: string,
  name: string,
  suffix = '',
): Promise<{ train: Tagged; test: Tagged }> {
  const read = async (part: string): Promise<Tagged> => {
    const path = `${folder}/${name}-${part}${suffix}.arff`;
    const { X, Y } = await readDataset(path);
    if (!Y) throw new Error(`${path} needs ${name}.xml beside it.`);
    return { X, Y };
  };
  return { train: await read('train'), test: await read('test') };
}

/** Normal features. A label is present where a noisy linear score is high: in about one row of 20. */
export async function tallWorkload(
  rows: number,
  cols: number,
  labels: number,
): Promise<Tagged<Matrix>> {
  const uniform = uniformSource(1);
  const X = normalMatrix(rows, cols, uniform);
  const weights = normalMatrix(cols, labels, uniform, 0, Math.sqrt(0.8 / cols));
  const writer = new LabelSetWriter(rows, labels);
  for (let first = 0; first < rows; first += 10_000) {
    const some = rowRange(X, first, Math.min(rows, first + 10_000));
    const out = normalMatrix(some.rows, labels, uniform, 0, Math.sqrt(0.2));
    await multiply(new Backend(), some, weights, { beta: 1, out });
    for (let i = 0; i < out.rows; i++)
      writer.addWinners(first + i, rowRange(out, i, i + 1).data, 1.645);
  }
  return { X, Y: writer.finish() };
}
