// A MatrixMarket file, alone or with the lists of cells and genes that 10x Genomics puts beside it.
import { findCompanion } from '../door.js';
import { badFile } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import { openSource, type Source } from '../source.js';
import { detached, eachLine } from '../text/lines.js';
import { readMatrixMarket } from './matrix-market.js';

/** The first cell of each line. */
async function readNames(path: string, count: number, job: ReadJob): Promise<string[]> {
  const names: string[] = [];
  await eachLine(await openSource(path, job, true), {}, (text) => {
    if (text.trim() !== '') names.push(detached(text.split('\t', 1)[0].trim()));
  });
  if (names.length === count) return names;
  throw badFile(
    path,
    `it has ${names.length} lines, and the matrix needs ${count}. Check that the files belong together.`,
  );
}

export async function readMatrixWithNames(source: Source, job: ReadJob): Promise<Contents> {
  const { options, notes, training } = job;
  const [cells, genes] = [
    await findCompanion(source.name, 'barcodes'),
    await findCompanion(source.name, 'genes'),
  ];
  if (cells === undefined || genes === undefined)
    return { X: await readMatrixMarket(source, options.transpose ?? false, job) };
  // The lists say which way the matrix lies, however the training file did.
  const transpose = training ? true : (options.transpose ?? true);
  const X = await readMatrixMarket(source, transpose, job);
  if (transpose)
    notes.push("This is 10x Genomics' layout, so each cell is a row and each gene a feature.");
  const [rowList, columnList] = transpose ? [cells, genes] : [genes, cells];
  return {
    X,
    ids: await readNames(rowList, X.rows, job),
    featureNames: await readNames(columnList, X.cols, job),
  };
}
