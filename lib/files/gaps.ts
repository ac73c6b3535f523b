// Readers give NaN for a missing value. Here all of them are counted, and kept or refused.
import { type Data, isSparse } from '../core/matrix.js';
import { inChunks, type Steps } from '../core/steps.js';
import { ExternalMatrix } from '../operator/external.js';
import { badFile, counted, option } from './file-errors.js';
import type { Contents, ReadJob } from './read-job.js';

/** Where a value is missing in a file, and what stands there. */
export interface Gap {
  where: string;
  cell: string;
}

/** The number of gaps, and the place of the first among the stored values. */
export function* countGaps({ data }: Data): Steps<{ count: number; first: number }> {
  let [count, first] = [0, -1];
  yield* inChunks(data.length, 1, (begin, end) => {
    for (let k = begin; k < end; k++) if (Number.isNaN(data[k]) && count++ === 0) first = k;
  });
  return { count, first };
}

function gapAt(X: Data, at: number, file: string): Gap {
  const [row, column] = isSparse(X)
    ? [X.indptr.findLastIndex((start) => start <= at), X.indices[at]]
    : [Math.floor(at / X.cols), at % X.cols];
  return { where: `${file}, row ${row + 1}, column ${column + 1}`, cell: 'NaN' };
}

export function* settleGaps({ X, firstGap }: Contents, file: string, job: ReadJob): Steps {
  if (X instanceof ExternalMatrix) return;
  const { count, first } = yield* countGaps(X);
  if (count === 0) return;
  if (job.options.missing === 'keep') {
    job.notes.push(`The data has ${counted(count, 'gap')}.`);
    return;
  }
  const { where, cell } = firstGap ?? gapAt(X, first, file);
  const remedy = job.training
    ? 'This model takes none: fill them in, or train one with --task auto.'
    : `Fill them in, leave their columns out with ${option('ignore')}, or train with --task auto, which fills gaps (in a program, missing: 'keep' and fitClassifier).`;
  throw badFile(
    where,
    `the value is missing${cell && ` (${cell})`}, and the data has ${counted(count, 'gap')} in all. ${remedy}`,
  );
}
