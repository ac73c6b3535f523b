// Readers give NaN for a missing value. Here all of them are counted, and kept or refused.
import { describe } from '../core/errors.js';
import { type Data, isSparse } from '../core/matrix.js';
import { counted, listNames } from '../core/printable.js';
import { eachIndex, inChunks, type Steps } from '../core/steps.js';
import { ExternalMatrix } from '../operator/external.js';
import { badFile, option } from './file-errors.js';
import type { Contents, FieldColumn, Gap, ReadJob } from './read-job.js';

/** The number of gaps, and the place of the first among the stored values. */
export function* countGaps({ data }: Data): Steps<{ count: number; first: number }> {
  let [count, first] = [0, -1];
  yield* inChunks(data.length, 1, (begin, end) => {
    for (let k = begin; k < end; k++) if (Number.isNaN(data[k]) && count++ === 0) first = k;
  });
  return { count, first };
}

function* countFieldGaps(columns: readonly FieldColumn[]): Steps<number> {
  let count = 0;
  for (const { values = [] } of columns)
    yield* eachIndex(values.length, 2, (i) => values[i] === null && count++);
  return count;
}

function* featuresWithGaps(X: Data): Steps<number[]> {
  const places = new Set<number>();
  yield* inChunks(X.data.length, 2, (begin, end) => {
    for (let k = begin; k < end; k++)
      if (Number.isNaN(X.data[k])) places.add(isSparse(X) ? X.indices[k] : k % X.cols);
  });
  return [...places].sort((a, b) => a - b);
}

function gapAt(X: Data, at: number, file: string, { ids, featureNames }: Contents): Gap {
  const [row, column] = isSparse(X)
    ? [X.indptr.findLastIndex((start) => start <= at), X.indices[at]]
    : [Math.floor(at / X.cols), at % X.cols];
  const sample = ids ? `sample ${describe(ids[row])}` : `row ${row + 1}`;
  const feature = featureNames
    ? `feature ${describe(featureNames[column])}`
    : `column ${column + 1}`;
  return { where: `${file}, ${sample}, ${feature}`, cell: ids ? '' : 'NaN' };
}

export function* settleGaps(contents: Contents, file: string, job: ReadJob): Steps {
  const { X, firstGap, fieldColumns } = contents;
  if (X instanceof ExternalMatrix) return;
  const { count, first } = firstGap === null ? { count: 0, first: -1 } : yield* countGaps(X);
  if ((job.options.missing ?? (fieldColumns && 'keep')) === 'keep') {
    const all = count + (yield* countFieldGaps(fieldColumns ?? []));
    if (all > 0) job.notes.push(`The data has ${counted(all, 'gap')}.`);
    return;
  }
  if (count === 0) return;
  const { where, cell } = firstGap ?? gapAt(X, first, file, contents);
  const { featureNames, layout } = contents;
  const places = featureNames && layout?.width ? yield* featuresWithGaps(X) : [];
  // Of a vector in a cell, only the whole can be left out.
  const isWhole = (name: string): boolean => !/\[\d+\]$/.test(name);
  const names = places.map((j) => featureNames?.[j] ?? '');
  const canLeaveOut = names.length > 0 && names.length < X.cols && names.every(isWhole);
  // Only what needs one label a row has a choice of tasks, and then only if it leaves `missing` to them.
  const canChooseTask = job.labelUse === 'required' && !contents.Y && !job.options.missing;
  const remedies = [
    'Fill them in',
    canLeaveOut && `leave out ${listNames(names, 10)} with ${option('ignore')}`,
    canChooseTask &&
      "train with --task auto, which fills gaps (in a program, missing: 'keep' and fitClassifier)",
  ].filter((each) => each !== false);
  const remedy = job.training
    ? "This model takes none: fill them in, or train one with the task 'auto'."
    : `${remedies.join(', or ')}.`;
  throw badFile(
    where,
    `the value is missing${cell && ` (${cell})`}, and the data has ${counted(count, 'gap')} in all. ${remedy}`,
  );
}
