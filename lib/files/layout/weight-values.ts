// The column or array that the option `weights` names.
import { describe } from '../../core/errors.js';
import { counted, listNames } from '../../core/printable.js';
import type { Steps } from '../../core/steps.js';
import { badFile, option } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import { type NumberCells, numbersIn } from './number-column.js';

/** `where` names the cells' column. A gap is NaN, since its sample may yet be left out for want of a label. */
export function weightsIn(
  cells: NumberCells,
  where: string,
  job: ReadJob,
  usualMark?: '.' | ',',
): Steps<Float64Array> {
  return numbersIn(cells, job, {
    usualMark,
    placeOf: (i) => `${where}, sample ${i + 1}`,
    accepts: (weight) => weight >= 0 && weight < Infinity,
    problem: (cell) => `a weight must be a number of 0 or more, but is ${cell}. Correct it.`,
  });
}

/** Checks the weights of the samples that are left, if the options ask for any. */
export function requireWeights(
  { X, weights, ids }: Contents,
  path: string,
  { options, notes }: ReadJob,
): void {
  if (options.weights === undefined) return;
  if (!weights)
    throw badFile(
      path,
      `it has no column ${describe(options.weights)} for ${option('weights')}. Put one in a table of labels.`,
    );
  if (weights.length !== X.rows)
    throw badFile(
      path,
      `it has ${weights.length} weights for ${X.rows} rows. Save one for each row.`,
    );
  if (weights.some(Number.isNaN)) {
    const lacking = [...weights.keys()].filter((i) => Number.isNaN(weights[i]));
    const which = `${ids ? '' : 'number '}${listNames(lacking.map((i) => ids?.[i] ?? i + 1))}`;
    throw badFile(
      path,
      `there is no weight for ${counted(lacking.length, 'sample')}: ${which}. Write 1 for an ordinary sample, or 0 to leave it out.`,
    );
  }
  const zeros = weights.filter((weight) => weight === 0).length;
  if (zeros === weights.length)
    throw badFile(path, `every weight is 0, which leaves no sample. Check ${option('weights')}.`);
  if (zeros > 0) notes.push(`A weight of 0 leaves out ${counted(zeros, 'sample')}.`);
}
