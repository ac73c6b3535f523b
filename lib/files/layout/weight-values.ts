// The column or array that the option `weights` names.
import { describe } from '../../core/errors.js';
import { counted, listNames } from '../../core/printable.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { badFile, option } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import { CellReader, OtherMark } from '../table/decimal-mark.js';
import { isGap } from '../text/numbers.js';

/** `where` names the cells' column. A gap is NaN, since its sample may yet be left out for want of a label. */
export function* weightsIn(
  cells: ArrayLike<string | number | undefined>,
  where: string,
  job: ReadJob,
  usualMark: '.' | ',' = '.',
): Steps<Float64Array> {
  function* read(reader: CellReader): Steps<Float64Array> {
    const weights = new Float64Array(cells.length);
    yield* eachIndex(cells.length, 64, (i) => {
      const cell = cells[i] ?? '';
      const place = (): string => `${where}, sample ${i + 1}`;
      const text = String(cell).trim();
      weights[i] = typeof cell === 'number' ? cell : reader.readWithCare(text, place);
      if (!(weights[i] >= 0 && weights[i] < Infinity) && !(Number.isNaN(weights[i]) && isGap(text)))
        throw badFile(
          place(),
          `a weight must be a number of 0 or more, but is ${describe(cell)}. Correct it.`,
        );
    });
    reader.end();
    return weights;
  }
  try {
    return yield* read(new CellReader(job, usualMark));
  } catch (error) {
    if (!(error instanceof OtherMark)) throw error;
    return yield* read(new CellReader(job, usualMark, error.mark));
  }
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
