// The first stages, which give samples their columns.
import * as is from '../../core/checks.js';
import type { Steps } from '../../core/steps.js';
import type { FieldKind } from '../../data/field-kinds.js';
import type { Schema } from '../../data/records/schema.js';
import { type RecordTable, tableReader } from '../../data/records/table.js';
import { checkTexts } from '../../data/texts.js';
import { namedInOrder } from '../fields/block.js';
import type { StageKind } from '../stage.js';
import { type Spelling, spellings } from '../text/spelling.js';
import { restoreTerms, termNames, termReader, type Terms } from '../text/terms.js';
import { countWords, vocabularyOf } from '../text/vocabulary.js';
import type { WordTable } from '../text/word-table.js';
import { storedMarks } from './fields.js';

export interface Words {
  featureNames: string[];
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
    features: ({ featureNames: names }) => ({ names }),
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

/** Weighs the tokens, pairs and pieces of the training texts. */
export const piecesStage: StageKind<Terms> = {
  name: 'pieces',
  reads: {
    form: 'texts',
    features: (terms) => namedInOrder(termNames(terms), terms.frequencies.length),
    reader(terms) {
      const read = termReader(terms);
      return function* (X) {
        return yield* read(yield* checkTexts(X));
      };
    },
  },
  restore(stored, cols) {
    const terms = restoreTerms(stored);
    stored.require(terms.frequencies.length === cols, 'its terms have the wrong width');
    return terms;
  },
};

export interface Keys {
  featureNames: string[];
  /** The places of the features that are 0 in an object that lacks them. */
  marks?: number[];
  /** The keys of the training objects that are no features. */
  ignored?: string[];
}

function schemaOfKeys({ featureNames, marks = [], ignored = [] }: Keys): Schema {
  const names = [...featureNames, ...ignored];
  const kinds = names.map((_, f): FieldKind => (f < featureNames.length ? 'number' : 'ignored'));
  return { names, kinds, marks };
}

/** Looks the features up by name in objects of numbers. */
export const keysStage: StageKind<Keys> = {
  name: 'keys',
  reads: {
    form: 'objects',
    features: ({ featureNames: names }) => ({ names }),
    schema: schemaOfKeys,
    reader(keys) {
      let read: ((X: readonly unknown[]) => Steps<RecordTable>) | undefined;
      return function* (X) {
        read ??= tableReader(schemaOfKeys(keys));
        return (yield* read(X)).numbers;
      };
    },
  },
  outgrowsVersion1: ({ marks }) => marks !== undefined,
  restore(stored, cols) {
    const featureNames = stored.names('featureNames', cols) ?? [];
    stored.require(featureNames.length > 0, 'its keys are missing');
    return {
      featureNames,
      marks: stored.has('marks')
        ? storedMarks(stored, schemaOfKeys({ featureNames }).kinds)
        : undefined,
      ignored: stored.has('ignored') ? stored.field('ignored', is.listOf(is.text)) : undefined,
    };
  },
};
