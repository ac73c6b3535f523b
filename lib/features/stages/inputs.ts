// The first stages, which give samples their columns.
import { invalidArgument } from '../../core/errors.js';
import type { Steps } from '../../core/steps.js';
import { recordsAsMatrix } from '../../data/records.js';
import { type AnyRows, areTexts } from '../../data/row-forms.js';
import { checkTexts } from '../../data/texts.js';
import type { TrainingSet } from '../../data/training-set.js';
import { isSparseRaw, type RawMatrix } from '../../operator/viewed.js';
import type { LearntStage, StageKind } from '../stage.js';
import { countWords, learnWords, vocabularyOf } from '../text/vocabulary.js';
import type { WordTable } from '../text/word-table.js';

interface NamedColumns {
  featureNames: string[];
}

/** Counts the words of the training texts. */
export const wordsStage: StageKind<NamedColumns> = {
  name: 'words',
  reads: {
    form: 'texts',
    reader({ featureNames }) {
      let vocabulary: WordTable | undefined;
      return function* (X) {
        vocabulary ??= yield* vocabularyOf(featureNames);
        return yield* countWords(yield* checkTexts(X), vocabulary);
      };
    },
  },
  restore(stored, cols) {
    const featureNames = stored.names('featureNames', cols) ?? [];
    stored.require(new Set(featureNames).size === cols, 'its words are missing or repeated');
    return { featureNames };
  },
};

/** Looks the features up by name in objects. */
export const keysStage: StageKind<NamedColumns> = {
  name: 'keys',
  reads: {
    form: 'objects',
    reader:
      ({ featureNames }) =>
      (X) =>
        recordsAsMatrix(X, featureNames),
  },
  restore(stored, cols) {
    const featureNames = stored.names('featureNames', cols) ?? [];
    stored.require(featureNames.length > 0, 'its keys are missing');
    return { featureNames };
  },
};

/** The names of a model's columns, if its first stage has them. */
export function namesIn([first]: readonly LearntStage[]): string[] | undefined {
  return (first.learnt as Partial<NamedColumns>).featureNames;
}

export function readsTexts(stages: readonly LearntStage[]): boolean {
  return stages.at(0)?.name === wordsStage.name;
}

/** The training rows as a matrix, with the stage that makes new samples one too, if they need any. */
export function* learnColumns({ X, featureNames }: Omit<TrainingSet<AnyRows>, 'y'>): Steps<{
  x: RawMatrix;
  stages: LearntStage[];
  isText: boolean;
}> {
  if (!areTexts(X)) {
    const stages = featureNames ? [{ name: keysStage.name, learnt: { featureNames } }] : [];
    return { x: X, stages, isText: false };
  }
  const { words, counts: x } = yield* learnWords(X);
  if (words.length > 0)
    return {
      x,
      stages: [{ name: wordsStage.name, learnt: { featureNames: words } }],
      isText: true,
    };
  throw invalidArgument('No text in X has a word. Check that X holds the texts.');
}

/** Tells the texts that have no known word, which are judged by the priors alone. */
export function lacksWords(stages: readonly LearntStage[], x: RawMatrix): (row: number) => boolean {
  if (!readsTexts(stages) || !isSparseRaw(x)) return () => false;
  return (row) => x.indptr[row] === x.indptr[row + 1];
}
