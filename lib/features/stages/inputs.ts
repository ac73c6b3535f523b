// The first stages, which give samples their columns.
import { invalidArgument } from '../../core/errors.js';
import type { Steps } from '../../core/steps.js';
import { recordsAsMatrix } from '../../data/records.js';
import { type AnyRows, areTexts } from '../../data/row-forms.js';
import { checkTexts } from '../../data/texts.js';
import type { TrainingSet } from '../../data/training-set.js';
import type { RawMatrix } from '../../operator/viewed.js';
import type { LearntStage, StageKind } from '../stage.js';
import { newestSpelling, type Spelling, spellings } from '../text/spelling.js';
import { countWords, learnWords, vocabularyOf } from '../text/vocabulary.js';
import type { WordTable } from '../text/word-table.js';
import { suitFirstSpelling } from '../text/words.js';

interface NamedColumns {
  featureNames: string[];
}

interface Words extends NamedColumns {
  /** Undefined for the first, which is all that some readers of a model's file know. */
  spelling?: Spelling;
  /** Set if such a reader would miss some of the words. */
  needsSpelling?: boolean;
}

/** Counts the words of the training texts. */
export const wordsStage: StageKind<Words> = {
  name: 'words',
  reads: {
    form: 'texts',
    reader({ featureNames, spelling = spellings[0] }) {
      let vocabulary: WordTable | undefined;
      return function* (X) {
        vocabulary ??= yield* vocabularyOf(featureNames);
        return yield* countWords(yield* checkTexts(X), vocabulary, { spelling });
      };
    },
  },
  outgrowsVersion1: ({ needsSpelling }) => needsSpelling === true,
  restore(stored, cols) {
    const featureNames = stored.names('featureNames', cols) ?? [];
    stored.require(new Set(featureNames).size === cols, 'its words are missing or repeated');
    if (!stored.has('spelling')) return { featureNames };
    const spelling = stored.known('spelling', spellings);
    return { featureNames, spelling, needsSpelling: stored.has('needsSpelling') || undefined };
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
  if (words.length === 0)
    throw invalidArgument('No text in X has a word. Check that X holds the texts.');
  const needsSpelling = !(yield* suitFirstSpelling(X)) || undefined;
  const learnt: Words = { featureNames: words, spelling: newestSpelling, needsSpelling };
  return { x, stages: [{ name: wordsStage.name, learnt }], isText: true };
}
