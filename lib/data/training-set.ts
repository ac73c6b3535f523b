// The rows to learn from, and all that is known of them. It is plain data, checked once.
import { copyRows } from '../backend/copy-rows.js';
import type { Plan } from '../backend/kernel.js';
import * as is from '../core/checks.js';
import { invalidArgument } from '../core/errors.js';
import { requireNotEmpty } from '../core/input.js';
import { labelsAmong, trainingLabels } from '../core/encode-labels.js';
import { type EncodedLabels, toPlainLabels } from '../core/labels.js';
import {
  type Measurements,
  measurementsAmong,
  requireSpread,
  toMeasurements,
} from '../core/measurements.js';
import { type Check, requireOneEach } from '../core/options.js';
import { atOnce, type Steps } from '../core/steps.js';
import type { RowWeights } from '../core/weights.js';
import { ExternalMatrix } from '../operator/external.js';
import { type GroupIds, groupIds, readGroups } from './groups.js';
import { type LabelSets, readLabelSets, requireAsMany } from './label-sets.js';
import { type GivenKinds, givenKinds, type Schema } from './records/schema.js';
import { isRecordTable, takeRecords } from './records/table.js';
import { areTexts, type CheckedRows, isMatrix, type RowForms } from './row-forms.js';
import { areTagLists, readTagLists, tagsIn } from './tag-lists.js';
import { rowWeights } from './weights.js';

/** What a training set may know beside its rows and targets. */
export interface Annotations {
  /** One id a row. A method that holds rows out to tune itself keeps each group whole. */
  groups?: GroupIds;
  /** One a row, none negative. */
  weights?: Float64Array;
  featureNames?: string[];
  /** For rows that came as objects. */
  schema?: Schema;
  /** For sets of labels. */
  labelNames?: string[];
}

/** One label or one number a row. */
export type OneTarget = EncodedLabels | Measurements;

export type Targets = OneTarget | LabelSets;

export interface TrainingSet<Rows = CheckedRows, Y = EncodedLabels> extends Annotations {
  X: Rows;
  y: Y;
}

/** A training set as a user gave it. */
export type Examples = Partial<Record<Exclude<keyof TrainingSet, 'schema'> | 'fields', unknown>>;

/** What options may say of a training set. */
export type GivenAnnotations = Omit<Annotations, 'schema'> & { fields?: GivenKinds };

/** How a method's targets are checked. */
export interface TargetForm<Y> {
  /** Whether a row has a set of labels, and not one. */
  areSets?: boolean;
  /** Whether a row has a measurement, and no label. */
  areMeasured?: boolean;
  read(y: unknown, rows: number, labelNames?: string[]): Plan<Y>;
  /** The names of the labels, if the targets are lists of them. */
  namesIn?(y: unknown): Steps<string[] | undefined>;
}

export const oneLabel: TargetForm<EncodedLabels> = { read: trainingLabels };

export const oneLabelOrBoolean: TargetForm<EncodedLabels> = {
  *read(y, rows) {
    const { labels, areBooleans } = yield* toPlainLabels(y, 'y', rows);
    return { ...(yield* trainingLabels(labels, rows)), areBooleans };
  },
};

export const setsOfLabels: TargetForm<LabelSets> = {
  areSets: true,
  namesIn: tagsIn,
  *read(Y, rows, labelNames = []) {
    const y = yield* areTagLists(Y) ? readTagLists(Y, labelNames) : readLabelSets(Y, 'Y');
    requireAsMany('rows', ['Y', y.rows], ['X', rows]);
    requireNotEmpty(y, 'Y');
    return y;
  },
};

export const oneMeasurement: TargetForm<Measurements> = {
  areMeasured: true,
  *read(y, rows) {
    const measurements = yield* toMeasurements(y, rows);
    yield* requireSpread(measurements, `every row, from y[0] to y[${rows - 1}]`);
    return measurements;
  },
};

/** All rows as one class, for what keeps classes in proportion. */
export function oneClass(rows: number, weights?: RowWeights): EncodedLabels {
  return { classes: [0], codes: new Int32Array(rows), counts: Int32Array.of(rows), weights };
}

/** What samples and folds keep in proportion. */
export function strataOf(y: OneTarget): EncodedLabels {
  return 'codes' in y ? y : oneClass(y.values.length, y.weights);
}

export function countRows(X: CheckedRows): number {
  return areTexts(X) ? X.length : X.rows;
}

/** `fromOptions` have been checked one by one already, and outrank what `examples` says. */
export function* readTrainingSet<Rows extends CheckedRows, Y>(
  examples: Examples,
  forms: { rows: RowForms<Rows>; targets: TargetForm<Y> },
  fromOptions: GivenAnnotations = {},
): Plan<TrainingSet<Rows, Y>> {
  const given = <T>(name: keyof GivenAnnotations, check: Check<T>): T | undefined =>
    examples[name] === undefined ? undefined : check(examples[name], name);
  const [names, givenLabelNames] = [
    fromOptions.featureNames ?? given('featureNames', is.listOf(is.text)),
    fromOptions.labelNames ?? given('labelNames', is.listOf(is.text)),
  ];
  const kinds = [given('fields', givenKinds), fromOptions.fields].filter(
    (some) => some !== undefined,
  );
  const weights = fromOptions.weights ?? given('weights', rowWeights);
  if (Array.isArray(examples.X)) requireOneEach(weights, 'weights', examples.X.length, 'rows');
  const { X, featureNames, schema } = yield* forms.rows.read(
    examples.X,
    names,
    kinds.length > 0 ? kinds.flat() : undefined,
    weights,
  );
  if (isMatrix(X)) {
    requireNotEmpty(X, 'X');
    requireOneEach(featureNames, 'featureNames', X.cols, 'columns');
  }
  const rows = countRows(X);
  const labelNames =
    givenLabelNames ?? (yield* forms.targets.namesIn?.(examples.y) ?? atOnce(undefined));
  const y = yield* forms.targets.read(examples.y, rows, labelNames);
  if (forms.targets.areSets)
    requireOneEach(labelNames, 'labelNames', (y as LabelSets).cols, 'labels');
  const groups = fromOptions.groups ?? given('groups', groupIds);
  if (groups) yield* readGroups(groups, rows);
  requireOneEach(weights, 'weights', rows, 'rows');
  return { X, y, groups, weights, featureNames, schema, labelNames };
}

/** A copy of some rows, in their own form. */
export function* takeSamples<Rows extends CheckedRows>(
  X: Rows,
  rows: readonly number[],
): Steps<Rows> {
  if (areTexts(X)) return rows.map((row) => X[row]) as CheckedRows as Rows;
  if (isRecordTable(X)) return (yield* takeRecords(X, rows)) as Rows;
  if (!(X instanceof ExternalMatrix)) return (yield* copyRows(X, rows)) as Rows;
  throw invalidArgument(
    'This refits on some of the rows, which needs X in memory. Load X. Only crossValidate can leave it on disk: on wide data, with a number as lambda, and without standardize.',
  );
}

export function* takeTargets<Y extends Targets>(y: Y, rows: readonly number[]): Steps<Y> {
  if ('values' in y) return (yield* measurementsAmong(y, rows)) as Y;
  return ('codes' in y ? (yield* labelsAmong(y, rows)).labels : yield* copyRows(y, rows)) as Y;
}

export function takeAnnotations(all: Annotations, rows: readonly number[]): Annotations {
  const { groups, weights, featureNames, schema, labelNames } = all;
  return {
    groups: groups && rows.map((row) => groups[row]),
    weights: weights && Float64Array.from(rows, (row) => weights[row]),
    featureNames,
    schema,
    labelNames,
  };
}

/** The set of some rows, in the given order. It needs no check, but may lack some classes. */
export function* take<Rows extends CheckedRows, Y extends Targets>(
  set: TrainingSet<Rows, Y>,
  rows: readonly number[],
): Steps<TrainingSet<Rows, Y>> {
  const [X, y] = [yield* takeSamples(set.X, rows), yield* takeTargets(set.y, rows)];
  return { X, y, ...takeAnnotations(set, rows) };
}
