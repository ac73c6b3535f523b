// A MatrixMarket file, alone or with the lists of cells and features that 10x Genomics puts beside it.
import { invalidArgument } from '../../core/errors.js';
import { findCompanion } from '../door.js';
import { badFile, option } from '../file-errors.js';
import { HeapBudget } from '../heap-budget.js';
import type { Contents, ReadJob } from '../read-job.js';
import { transposed } from '../rearrange.js';
import { openSource, type Source } from '../source.js';
import { detached } from '../text/detached.js';
import { eachLine } from '../text/lines.js';
import { type FeatureList, withFeatureList } from './feature-list.js';
import { readMatrixMarket } from './matrix-market.js';

/** Each line has an id, and perhaps a symbol and a kind. One of a BED file is a peak, named like chr1:10-20. */
async function readList(path: string, job: ReadJob): Promise<FeatureList> {
  const isBed = /\.bed(\.gz)?$/.test(path);
  const budget = new HeapBudget(path);
  const [ids, symbols, kinds]: string[][] = [[], [], []];
  await eachLine(await openSource(path, job, true), {}, (text) => {
    if (text.trim() === '' || (isBed && text.startsWith('#'))) return;
    const cells = text.split('\t', 3).map((cell) => detached(cell.trim()));
    budget.claimTexts(cells.length, text.length);
    ids.push(isBed && cells.length === 3 ? `${cells[0]}:${cells[1]}-${cells[2]}` : cells[0]);
    if (!isBed && cells.length > 1) symbols.push(cells[1]);
    if (!isBed && cells.length > 2) kinds.push(cells[2]);
  });
  const ifWhole = (list: string[]): string[] | undefined =>
    list.length === ids.length ? list : undefined;
  return { ids, symbols: ifWhole(symbols), kinds: ifWhole(kinds) };
}

async function readListOf(count: number, path: string, job: ReadJob): Promise<FeatureList> {
  const list = await readList(path, job);
  if (list.ids.length === count) return list;
  throw badFile(
    path,
    `it has ${list.ids.length} lines, and the matrix needs ${count}. Check that the files belong together.`,
  );
}

const layoutNote = "This is 10x Genomics' layout, so each cell is a row and each gene a feature.";

/** Barcodes alone still show that the cells are the file's columns, if there are as many. */
async function readUnnamed(
  source: Source,
  cells: string | undefined,
  job: ReadJob,
): Promise<Contents> {
  const { transpose, array } = job.options;
  if (array !== undefined && !job.training)
    throw invalidArgument(
      `This ${option('array')} does not apply to ${source.name}, which has no list of features beside it. Leave it out.`,
    );
  const X = await readMatrixMarket(source, transpose ?? false, job);
  if (cells === undefined || transpose !== undefined) return { X };
  const { ids } = await readList(cells, job);
  if (ids.length !== X.cols || ids.length === X.rows || X.cols === job.training?.cols) return { X };
  job.notes.push(layoutNote);
  return { X: await job.backend.perform(transposed(X)), ids };
}

export async function readMatrixWithNames(source: Source, job: ReadJob): Promise<Contents> {
  const { options, notes, training } = job;
  const [cells, genes] = [
    await findCompanion(source.name, 'barcodes'),
    await findCompanion(source.name, 'genes'),
  ];
  if (cells === undefined || genes === undefined) return readUnnamed(source, cells, job);
  // The lists say which way the matrix lies, however the training file did.
  const transpose = training ? true : (options.transpose ?? true);
  const X = await readMatrixMarket(source, transpose, job);
  const [rowList, columnList] = transpose ? [cells, genes] : [genes, cells];
  const { ids } = await readListOf(X.rows, rowList, job);
  const features = await readListOf(X.cols, columnList, job);
  if (!transpose) return { X, ids, featureNames: features.ids };
  notes.push(genes.includes('peaks.bed') ? layoutNote.replace('gene', 'peak') : layoutNote);
  return job.backend.perform(
    withFeatureList({ X, ids }, features, options.array, source.name, job),
  );
}
