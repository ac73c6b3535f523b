// The one loop over folds.
import type { Backend, CallOptions } from '../backend/backend.js';
import { eachIndex, type Steps } from '../core/steps.js';
import type { CheckedRows } from '../data/row-forms.js';
import type { Annotations, TrainingSet } from '../data/training-set.js';
import { countRows, takeAnnotations, takeSamples } from '../data/training-set.js';
import type { Learner, Shortcut } from './learner.js';
import type { Split } from './splits.js';

/** Gives a copy of some rows of the data. */
export type RowSource<Rows> = (rows: readonly number[]) => Promise<Rows>;

export function rowsIn<Rows extends CheckedRows>(backend: Backend, X: Rows): RowSource<Rows> {
  return (rows) => backend.perform(takeSamples(X, rows));
}

/** A training set's rows, in folds. Its targets come with each trial. */
export function inFolds<Rows extends CheckedRows>(
  backend: Backend,
  set: TrainingSet<Rows, unknown>,
  testRows: FoldedData['testRows'],
): FoldedData<Rows> {
  return { ...set, rows: countRows(set.X), takeRows: rowsIn(backend, set.X), testRows };
}

export interface FoldedData<Rows = CheckedRows> extends Annotations {
  rows: number;
  takeRows: RowSource<Rows>;
  /** For each fold, the rows that it holds out. */
  testRows: readonly (readonly number[])[];
  /** The order in which a learner gets its rows. Default: that of the data. */
  rowOrder?: ArrayLike<number>;
}

/** One thing to try in every fold, such as one value of λ. */
export interface Trial<Model, Y, Rows> {
  learner: Learner<Model, Y, Rows>;
  targetsOf(rows: readonly number[]): Promise<Y>;
  /** Instead of the data's. */
  weights?: Float64Array;
}

export interface Experiment<Model, Y, Answer, Rows> {
  trials: readonly Trial<Model, Y, Rows>[];
  /** What to keep of a fold's model, given the rows that it has not seen. */
  ask(model: Model, X: Rows, call: CallOptions): Promise<Answer>;
  shortcut?: Shortcut<Answer>;
}

function* splitOff({ rows, rowOrder }: FoldedData<unknown>, test: readonly number[]): Steps<Split> {
  const isHeld = new Uint8Array(rows);
  for (const row of test) isHeld[row] = 1;
  const train: number[] = [];
  yield* eachIndex(rows, 8, (place) => {
    const row = rowOrder?.[place] ?? place;
    if (!isHeld[row]) train.push(row);
  });
  return { train, test: [...test] };
}

/** Each trial's answer in each fold. A learner sees nothing but its fold's training rows. */
export async function overFolds<Model, Y, Answer, Rows>(
  backend: Backend,
  data: FoldedData<Rows>,
  experiment: Experiment<Model, Y, Answer, Rows>,
): Promise<Answer[][]> {
  const { progress } = backend;
  const { trials } = experiment;

  const answers = trials.map((): Answer[] => []);
  let done = 0;
  await progress.within(1, async () => {
    for (const test of data.testRows) {
      const split = await backend.perform(splitOff(data, test));
      const shortcut = await experiment.shortcut?.(split);
      let copies: [train: Rows, test: Rows] | undefined;
      const refit = async (trial: Trial<Model, Y, Rows>): Promise<Answer> => {
        copies ??= [await data.takeRows(split.train), await data.takeRows(split.test)];
        const y = await trial.targetsOf(split.train);
        const known = { ...data, weights: trial.weights ?? data.weights };
        const set = { X: copies[0], y, ...takeAnnotations(known, split.train) };
        const model = await trial.learner.fit(set, backend.nestedCall);
        return experiment.ask(model, copies[1], { ...backend.nestedCall, onProgress: undefined });
      };
      for (const [index, trial] of trials.entries()) {
        const share = ++done / (data.testRows.length * trials.length);
        const answer = await progress.within(share, async () => {
          progress.enter('cross-validating', 0);
          return (await shortcut?.(index)) ?? refit(trial);
        });
        answers[index].push(answer);
        await backend.breathe();
      }
    }
  });
  return answers;
}
