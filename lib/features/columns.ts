// Training samples of any form as a matrix, and what a model's first stage says of its columns.
import { invalidArgument } from '../core/errors.js';
import type { Steps } from '../core/steps.js';
import type { RowWeights } from '../core/weights.js';
import type { FieldKind } from '../data/field-kinds.js';
import { numberFields, placesOf, type Schema } from '../data/records/schema.js';
import { isRecordTable, textsOf } from '../data/records/table.js';
import { type AnyRows, areTexts } from '../data/row-forms.js';
import type { TrainingSet } from '../data/training-set.js';
import { requireVarying } from '../operator/statistics.js';
import type { RawMatrix } from '../operator/viewed.js';
import { stageKinds } from './registry.js';
import type { LearntStage, NamedFeatures } from './stage.js';
import { fieldsStage, learnFields } from './stages/fields.js';
import { type Keys, keysStage, piecesStage, type Words, wordsStage } from './stages/inputs.js';
import { newestSpelling } from './text/spelling.js';
import { learnTerms } from './text/terms.js';
import { learnWords } from './text/vocabulary.js';
import { suitFirstSpelling } from './text/words.js';

export const derivedNames = ['ranks', 'logs', 'slopes', 'shapes'] as const;
export const representations = ['columns', ...derivedNames, 'words', 'pieces'] as const;

/** A representation that is derived from the columns of a matrix. */
export type DerivedName = (typeof derivedNames)[number];

/** What the features of a sample are. */
export type Representation = (typeof representations)[number];

/** What the columns of a matrix were made from. */
export interface ColumnOrigin {
  isText: boolean;
  /** Of records that are not all numbers. */
  isMixed?: boolean;
}

export interface Columns extends ColumnOrigin {
  x: RawMatrix;
  /** The stage that makes new samples such rows, if they need any. */
  stages: LearntStage[];
  /** Whether that stage has weighted the columns, so that no preprocessing is to be searched. */
  isWeighted?: boolean;
  /** For records that have texts, and other fields before them. */
  firstTextColumn?: number;
  /** Each row's texts, where the columns would tell two copies apart by a mere sign or by another field. */
  textOf?: (row: number) => string;
}

function* textColumns(
  texts: readonly string[],
  representation?: Representation,
  weights?: RowWeights,
): Steps<Columns> {
  if (representation === 'pieces') {
    const { terms: learnt, x } = yield* learnTerms(texts, weights);
    if (x.cols > 0)
      requireVarying({
        varying: Number(learnt.frequencies.some((some) => some < learnt.textCount)),
      });
    return {
      x,
      stages: [{ name: piecesStage.name, learnt }],
      isText: true,
      isWeighted: true,
      textOf: (row) => texts[row],
    };
  }
  const { words, counts: x } = yield* learnWords(texts);
  const needsSpelling = !(yield* suitFirstSpelling(texts)) || undefined;
  const learnt: Words = { featureNames: words, spelling: newestSpelling, needsSpelling };
  return { x, stages: [{ name: wordsStage.name, learnt }], isText: true };
}

function keysOf(featureNames: string[], schema?: Schema): Keys {
  if (!schema) return { featureNames };
  const marks = numberFields(schema, 'marks').map(({ place }) => place);
  const ignored = placesOf(schema, 'ignored').map((f) => schema.names[f]);
  return {
    featureNames,
    ...(marks.length > 0 && { marks }),
    ...(ignored.length > 0 && { ignored }),
  };
}

/** Texts become their words, unless `representation` is `'pieces'`. */
export function* learnColumns(
  { X, featureNames, schema }: Omit<TrainingSet<AnyRows>, 'y'>,
  representation?: Representation,
  weights?: RowWeights,
): Steps<Columns> {
  if (areTexts(X)) {
    const columns = yield* textColumns(X, representation, weights);
    if (columns.x.cols > 0) return columns;
    throw invalidArgument('No text in X has a word. Check that X holds the texts.');
  }
  if (isRecordTable(X)) {
    const { learnt, x } = yield* learnFields(X, weights);
    const stages = [{ name: fieldsStage.name, learnt }];
    const ofTexts = learnt.texts.reduce((sum, { frequencies }) => sum + frequencies.length, 0);
    const firstTextColumn = ofTexts > 0 && ofTexts < x.cols ? x.cols - ofTexts : undefined;
    return {
      x,
      stages,
      isText: false,
      isMixed: true,
      isWeighted: true,
      firstTextColumn,
      textOf: textsOf(X),
    };
  }
  const stages = featureNames
    ? [{ name: keysStage.name, learnt: keysOf(featureNames, schema) }]
    : [];
  return { x: X, stages, isText: false };
}

/** The features that a user knows a model by, if they have names. */
export function featuresIn(stages: readonly LearntStage[]): NamedFeatures | undefined {
  const first = stages.at(0);
  return first && stageKinds[first.name].reads?.features(first.learnt);
}

/** For a model that takes objects. */
export function schemaIn(stages: readonly LearntStage[]): Schema | undefined {
  const first = stages.at(0);
  return first && stageKinds[first.name].reads?.schema?.(first.learnt);
}

export function fieldsIn(stages: readonly LearntStage[]): Record<string, FieldKind> | undefined {
  const schema = schemaIn(stages);
  return schema && Object.fromEntries(schema.names.map((name, f) => [name, schema.kinds[f]]));
}

export function originOf(stages: readonly LearntStage[]): ColumnOrigin {
  const name = stages.at(0)?.name;
  const isText = name !== undefined && stageKinds[name].reads?.form === 'texts';
  return { isText, isMixed: name === fieldsStage.name };
}
