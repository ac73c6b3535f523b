// What a job's `load` returns: `{ X, y }`, or anything up to the whole result of `readDataset`.
import { argumentError, describe, invalidArgument } from '../core/errors.js';
import { isList, isObject, isRecord, nearestName } from '../core/options.js';
import { listNames } from '../core/printable.js';
import { formOf } from '../data/row-forms.js';
import type { Examples } from '../data/training-set.js';
import type { Dataset } from '../files/dataset.js';
import type { MethodSettings } from '../methods/method.js';
import { type AnyTask, requireTakesWeights } from '../tasks/registry.js';

const knownKeys: Record<keyof Dataset, true> = {
  X: true,
  y: true,
  Y: true,
  ids: true,
  groups: true,
  weights: true,
  texts: true,
  records: true,
  fields: true,
  featureNames: true,
  labelNames: true,
  image: true,
  format: true,
  notes: true,
};

/** Dropping a key that was surely meant to change the model would give a wrong one, so it fails the job. */
function refuseIfMeant(key: string, value: unknown, usesGroups: boolean): void {
  const where = `load's result has the key ${describe(key)}`;
  if (key === 'options' && isObject(value) && Object.keys(value).length > 0)
    throw invalidArgument(`${where}, which belongs to the job itself. Move it there.`);
  if (!isList(value)) return;
  if (/^(sample_?)?weights$/i.test(key))
    throw invalidArgument(`${where}, which is not known. Did you mean "weights"?`);
  if (usesGroups && /^g/i.test(key) && nearestName(key, ['groups']))
    throw invalidArgument(`${where}, which is not known. Did you mean "groups"?`);
}

/** How many columns unchecked rows seem to have. Undefined for objects, whose keys the names choose. */
function widthOf(X: unknown): unknown {
  if (Array.isArray(X)) return isRecord(X[0]) ? undefined : isList(X[0]) && X[0].length;
  if (!isObject(X)) return undefined;
  const sizes = X.dims ?? X.shape;
  return X.cols ?? X.columns ?? (isList(sizes) && Number(sizes[1]));
}

/** The examples that the task learns from, and a note on any keys that were passed over. */
export function readLoaded(
  data: unknown,
  task: AnyTask,
  settings: MethodSettings,
): { examples: Examples; notes: string[] } {
  if (!isObject(data)) throw argumentError("load's result", '{ X, y }', data);
  const unknown = Object.keys(data).filter(
    (key) => !Object.hasOwn(knownKeys, key) && data[key] !== undefined,
  );
  const usesGroups = task.usesGroups?.(settings) ?? false;
  for (const key of unknown) refuseIfMeant(key, data[key], usesGroups && !data.groups);
  const { y, Y, texts, records, fields, groups, featureNames, labelNames } = data;
  const weights = data.weights ?? undefined;
  if (weights !== undefined) requireTakesWeights(task, 'weights');
  // `readDataset` gives texts and records beside an X of no columns.
  const lacksX = data.X === undefined || (isObject(data.X) && data.X.cols === 0);
  const X = lacksX ? (records ?? texts ?? data.X) : data.X;
  const areTexts = texts !== undefined && X === texts;
  const areRecords = formOf(X) === 'objects';
  if (X === records && records && !task.rows.takesAnySamples)
    throw invalidArgument(
      "load's result has records, and this task needs numbers. Give the job the task 'auto'.",
    );
  // A load may pass on a dataset's names beside fewer or other columns.
  const areNames =
    Array.isArray(featureNames) && featureNames.every((name) => typeof name === 'string');
  const namesFit =
    !areTexts && areNames && (widthOf(X) ?? featureNames.length) === featureNames.length;
  const examples = {
    X,
    featureNames: namesFit ? featureNames : undefined,
    fields: areRecords ? fields : undefined,
    ...(task.targets.areSets ? { y: Y ?? y, labelNames } : { y }),
    groups: usesGroups ? (groups ?? undefined) : undefined,
    weights,
  };
  const unused = [
    ...unknown,
    ...(texts && !areTexts ? ['texts'] : []),
    ...(records && records !== X ? ['records'] : []),
    ...(fields && !areRecords ? ['fields'] : []),
    ...(featureNames && !namesFit ? ['featureNames'] : []),
  ];
  const notes = unused.length > 0 ? [`Of load's result, ${listNames(unused)} went unused.`] : [];
  return { examples, notes };
}
