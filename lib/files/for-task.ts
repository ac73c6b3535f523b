// Reading a file for a task.
import type { Examples } from '../data/training-set.js';
import type { AnyTask } from '../tasks/registry.js';
import type { Dataset } from './dataset.js';
import type { FoundDataset } from './read-job.js';

/** The options of reading that a task implies. */
export function readingFor({ rows, targets }: AnyTask): Record<string, unknown> {
  return {
    ...(rows.takesGaps && { missing: 'keep' }),
    ...(targets.areSets && { multiLabel: true }),
    ...(targets.areMeasured && { measurement: true }),
  };
}

/** What a model is given: the records or the texts, if the data is such, and else the matrix. */
export function samplesOf<Matrix>({
  X,
  texts,
  records,
}: Pick<Dataset, 'texts' | 'records'> & { X: Matrix }): Matrix | string[] | object[] {
  return records ?? texts ?? X;
}

/** What the task learns from. Its `y` is undefined if the file has no targets of that kind. */
export function examplesIn(data: FoundDataset, { targets }: AnyTask): Examples {
  const { y, Y, groups, weights, featureNames, fields, labelNames } = data;
  return {
    X: samplesOf(data),
    y: targets.areSets ? Y : y,
    groups,
    weights,
    featureNames,
    fields,
    labelNames,
  };
}
