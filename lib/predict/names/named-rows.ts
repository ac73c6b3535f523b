// New samples that come with the names of their features.
import { readMatrix } from '../../backend/inspect.js';
import type { Plan } from '../../backend/kernel.js';
import * as is from '../../core/checks.js';
import { shapeMismatch } from '../../core/errors.js';
import type { MatrixLike } from '../../core/matrix.js';
import { isRecord, requireOneEach } from '../../core/options.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { isTensor } from '../../core/tensor.js';
import { ExternalMatrix } from '../../operator/external.js';
import { arrangeColumns } from './arrange.js';
import { absentAmong, type Listener, placeByName, type WantedFeatures } from './match.js';
import { pairNames } from './pair-names.js';

/**
 * Rows with the names of their columns, as `readDataset` returns them. If the model has names too, the
 * columns are matched by name, and those that it does not know are dropped. Otherwise they are taken in order.
 *
 * @example
 * await model.predict(await readDataset('cohort.csv'), { absent: 'zero' });
 * @throws `SHAPE_MISMATCH`, from the method that is given them, if they lack more features than `absent` allows.
 */
export interface NamedRows<Rows = MatrixLike> {
  X: Rows;
  featureNames?: readonly string[];
}

/** What a model takes. */
export interface ModelFeatures extends WantedFeatures {
  /** For a model that takes objects: the keys that each should have, and those of them that are numbers. */
  keys?: { all: string[]; numbers: string[] };
}

const listener: Listener = {
  refusal: (problem) => shapeMismatch(`X does not suit the model: ${problem}`),
};

function isNamedRows(given: unknown): given is Record<string, unknown> {
  return isRecord(given) && typeof given.X === 'object' && !('rows' in given);
}

/** A bare array of objects is matched only on request, since any of them may lack any key. */
export function needsMatching(given: unknown, absent: WantedFeatures['absent']): boolean {
  return absent !== undefined || isNamedRows(given);
}

/** A key is absent if no record has it. */
function* matchKeys(records: Record<string, unknown>[], model: ModelFeatures): Steps<object[]> {
  const { keys } = model;
  if (!keys) return records;
  const written = new Set<string>();
  yield* eachIndex(records.length, 64 * keys.all.length, (i) => {
    for (const key of Object.keys(records[i])) written.add(key);
  });
  const { partners, respelt } = pairNames([...written], keys.all);
  const wanted = { ...model, featureNames: keys.all };
  const missing = new Set(absentAmong(partners.values(), wanted, listener));
  const zeros = model.absent === 'zero' ? keys.numbers.filter((key) => missing.has(key)) : [];
  if (zeros.length + respelt.length === 0) return records;
  const matched: object[] = [];
  yield* eachIndex(records.length, 256 * keys.all.length, (i) => {
    const own = Object.entries(records[i]).map(([key, value]) => [partners.get(key) ?? key, value]);
    matched.push(Object.fromEntries([...own, ...zeros.map((key) => [key, 0])]) as object);
  });
  return matched;
}

/** The samples in `given`, with their features as the model has them. Those without names pass as they are. */
export function* matchedRows(given: unknown, model: ModelFeatures): Plan<unknown> {
  const isNamed = isNamedRows(given);
  const X = isNamed ? (given.texts ?? given.records ?? given.X) : given;
  const isPlain = (sample: unknown): sample is Record<string, unknown> =>
    isRecord(sample) && !isTensor(sample);
  if (Array.isArray(X) && X.length > 0 && X.every(isPlain)) return yield* matchKeys(X, model);
  if (!isNamed || X !== given.X || given.featureNames === undefined || !model.featureNames)
    return X;
  const names = is.listOf(is.text)(given.featureNames, 'X.featureNames');
  const allowsGaps = model.toleratesAbsent;
  const x = X instanceof ExternalMatrix ? X : yield* readMatrix(X, 'X', { allowsGaps });
  if (x.rows === 0) return [];
  requireOneEach(names, 'X.featureNames', x.cols, 'columns');
  const placing = placeByName(names, model, listener);
  if (!placing) return x;
  if (x instanceof ExternalMatrix)
    throw listener.refusal(
      "it is on disk, and its columns are not in the model's order. Read it with readDataset.",
    );
  return yield* arrangeColumns(x, model.featureNames.length, placing, model.absent);
}
