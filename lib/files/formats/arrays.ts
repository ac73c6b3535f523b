// What NPZ and MAT files share: several named arrays, of which one is the data and one the labels.
import { describe } from '../../core/errors.js';
import type { FloatArray } from '../../core/matrix.js';
import { listNames } from '../../core/printable.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { badFile, option } from '../file-errors.js';
import { type ReadJob, wantsOwnLabels } from '../read-job.js';

const dataName = /(?:^|\.)(?:x|data|features|fea)$/i;
const labelsName = /(?:^|\.)(?:y|labels?|targets?|gnd|arr_1)$/i;

/** Whole numbers from 0 to `most`, or undefined if some are not. */
export function* asIndices(values: FloatArray, most: number): Steps<Int32Array | undefined> {
  const indices = new Int32Array(values.length);
  let faults = 0;
  yield* eachIndex(values.length, 4, (k) => {
    indices[k] = values[k];
    if (indices[k] !== values[k] || values[k] < 0 || values[k] > most) faults++;
  });
  return faults > 0 ? undefined : indices;
}

/** The array that is X. `matrices` are those of the `names` that have its shape. */
export function chooseArray(
  file: string,
  names: string[],
  matrices: string[],
  { options, notes }: ReadJob,
): string {
  if (options.array !== undefined) return options.array;
  const telling = names.filter((name) => dataName.test(name));
  const found = telling.length > 0 ? telling : matrices;
  if (found.length !== 1) {
    const problem =
      found.length > 1
        ? `several arrays could be the data: ${listNames(found)}`
        : `no array can be the data: ${listNames(names)}`;
    throw badFile(file, `${problem}. Name one with ${option('array')}.`);
  }
  const others = matrices.filter((name) => name !== found[0]);
  const choice = others.length > 0 ? ` For ${listNames(others)}, pass ${option('array')}.` : '';
  if (names.length > 1) notes.push(`The features are the array ${describe(found[0])}.${choice}`);
  return found[0];
}

/** The array of labels, if one is wanted and can be told. */
export function chooseLabelArray(
  names: string[],
  matrix: string | undefined,
  job: ReadJob,
): string | undefined {
  if (!wantsOwnLabels(job)) return undefined;
  if (job.options.label !== undefined) return String(job.options.label);
  const found = names.filter((name) => name !== matrix && labelsName.test(name));
  if (found.length > 1)
    job.notes.push(`The labels could be ${listNames(found)}. To choose, pass ${option('label')}.`);
  if (found.length !== 1) return undefined;
  job.notes.push(`The labels are the array ${describe(found[0])}.`);
  return found[0];
}
