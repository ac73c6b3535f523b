// The loop over folds, for models that give each row one label.
import type { Backend } from '../backend/backend.js';
import type { EncodedLabels, Label } from '../core/labels.js';
import type { Data } from '../core/matrix.js';
import { type FoldedData, overFolds, type Shortcut } from './folds.js';
import type { Classifier, Learner } from './learner.js';

/** For training rows that teach nothing: they are of one class, or all alike. */
export function alwaysPredicting(label: Label): Classifier {
  return {
    classes: [label],
    predict: (X) => Promise.resolve(new Array<Label>((X as Data).rows).fill(label)),
  };
}

/** For each learner and each fold, the test rows' predicted places in `labels.classes`. */
export function predictHeldOut(
  backend: Backend,
  data: FoldedData,
  { classes, codes }: EncodedLabels,
  learners: readonly Learner<Classifier>[],
  shortcut?: Shortcut<Int32Array>,
): Promise<Int32Array[][]> {
  const places = new Map(classes.map((label, place) => [label, place]));
  const targetsOf = (rows: readonly number[]): Label[] => rows.map((row) => classes[codes[row]]);
  return overFolds(backend, data, {
    trials: learners.map((learner) => ({ learner, targetsOf })),
    ask: async (model, X, call) =>
      Int32Array.from(await model.predict(X, call), (label) => places.get(label) ?? -1),
    async shortcut(split) {
      // A fold that holds a whole class may leave only one to learn.
      const first = codes[split.train[0]];
      if (split.train.every((row) => codes[row] === first))
        return () => Promise.resolve(new Int32Array(split.test.length).fill(first));
      return (await shortcut?.(split)) ?? (() => Promise.resolve(undefined));
    },
  });
}

/** Puts the predictions of one repeat's folds in the order of the rows. */
export function labelsByRow(
  predictions: readonly Int32Array[],
  testRows: readonly (readonly number[])[],
  { classes, codes }: EncodedLabels,
): Label[] {
  const labels = new Array<Label>(codes.length);
  testRows.forEach((rows, fold) => {
    rows.forEach((row, i) => (labels[row] = classes[predictions[fold][i]]));
  });
  return labels;
}
