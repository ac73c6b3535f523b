// The one loop over folds.
import type { Backend, CallOptions } from '../backend/backend.js';
import type { Data } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import type { GroupIds } from '../data/groups.js';
import { areTexts } from '../data/row-forms.js';
import { copyRows } from '../data/take-rows.js';
import type { Learner } from './learner.js';
import type { Split } from './splits.js';

/** Samples that have been checked, and are in memory. */
export type CheckedSamples = Data | readonly string[];

/** Gives a copy of some rows of the data, as the user passed them. */
export type RowSource<Rows = Data> = (rows: readonly number[]) => Promise<Rows>;

export function rowsIn(backend: Backend, x: Data): RowSource {
  return (rows) => backend.perform(copyRows(x, rows));
}

export function samplesIn(backend: Backend, samples: CheckedSamples): RowSource<CheckedSamples> {
  if (!areTexts(samples)) return rowsIn(backend, samples);
  return (rows) => Promise.resolve(rows.map((row) => samples[row]));
}

export interface FoldedData<Rows extends CheckedSamples = CheckedSamples> {
  rows: number;
  takeRows: RowSource<Rows>;
  /** One id a row. A learner gets those of its training rows. */
  groups?: GroupIds;
  /** For each fold, the rows that it holds out. */
  testRows: readonly (readonly number[])[];
  /** The order in which a learner gets its rows. Default: that of the data. */
  rowOrder?: ArrayLike<number>;
}

/** One thing to try in every fold, such as one value of λ. */
export interface Trial<Model, Targets> {
  learner: Learner<Model, Targets>;
  targetsOf(rows: readonly number[]): Targets;
}

/**
 * Answers a fold's trials, by their number, without fitting to a copy of its rows. A trial that it
 * leaves undefined is fitted after all.
 */
export type Shortcut<Answer> = (
  split: Split,
) => Promise<(trial: number) => Promise<Answer | undefined>>;

export interface Experiment<Model, Targets, Answer, Rows> {
  trials: readonly Trial<Model, Targets>[];
  /** What to keep of a fold's model, given the rows that it has not seen. */
  ask(model: Model, X: Rows, call: CallOptions): Promise<Answer>;
  shortcut?: Shortcut<Answer>;
}

function* splitOff({ rows, rowOrder }: FoldedData, test: readonly number[]): Steps<Split> {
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
export async function overFolds<Model, Targets, Answer, Rows extends CheckedSamples>(
  backend: Backend,
  data: FoldedData<Rows>,
  experiment: Experiment<Model, Targets, Answer, Rows>,
): Promise<Answer[][]> {
  const { progress } = backend;
  const { trials } = experiment;
  const { groups } = data;
  const answers = trials.map((): Answer[] => []);
  let done = 0;
  await progress.within(1, async () => {
    for (const test of data.testRows) {
      const split = await backend.perform(splitOff(data, test));
      const shortcut = await experiment.shortcut?.(split);
      let copies: [train: Rows, test: Rows] | undefined;
      const refit = async (trial: Trial<Model, Targets>): Promise<Answer> => {
        copies ??= [await data.takeRows(split.train), await data.takeRows(split.test)];
        const examples = {
          X: copies[0],
          y: trial.targetsOf(split.train),
          groups: groups && split.train.map((row) => groups[row]),
        };
        const model = await trial.learner.fit(examples, backend.nestedCall);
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
