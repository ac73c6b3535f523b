// New samples that come with the names of their features.
import { readMatrix } from '../../backend/inspect.js';
import type { Plan } from '../../backend/kernel.js';
import * as is from '../../core/checks.js';
import { describe, invalidArgument, shapeMismatch } from '../../core/errors.js';
import type { MatrixLike } from '../../core/matrix.js';
import { isRecord, requireOneEach } from '../../core/options.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { isTensor } from '../../core/tensor.js';
import { ExternalMatrix } from '../../operator/external.js';
import { arrangeColumns } from './arrange.js';
import { guessedLabelColumns } from './guessed-labels.js';
import { absentAmong, type Listener, placeByName, type WantedFeatures } from './match.js';
import { pairNames } from './pair-names.js';

/**
 * Rows with the names of their columns, as `readDataset` returns them. If the model has names too, the
 * columns are matched by name, and those that it does not know are dropped. Otherwise they are taken in order.
 *
 * @example
 * await model.predict(await readDataset('cohort.csv', { label: false }), { absent: 'zero' });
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

type Plain = Record<string, unknown>;

/** Gives a record with these keys the model's spellings, and any zeros. It must not depend on the other records. */
function matcherFor(
  written: string[],
  { all, numbers }: NonNullable<ModelFeatures['keys']>,
  absent: WantedFeatures['absent'],
): { present: Set<string>; match: (record: Plain) => object } {
  const { partners, respelt } = pairNames(written, all);
  const present = new Set(partners.values());
  const zeros = absent === 'zero' ? numbers.filter((key) => !present.has(key)) : [];
  const match = (record: Plain): object =>
    Object.fromEntries([
      ...written.map((key) => [partners.get(key) ?? key, record[key]]),
      ...zeros.map((key) => [key, 0]),
    ]) as object;
  return { present, match: zeros.length + respelt.length === 0 ? (record) => record : match };
}

/** Under `'refuse'` each record must have every key. Otherwise only those that all lack can be too many. */
function* matchKeys(records: Plain[], model: ModelFeatures): Steps<object[]> {
  const { keys, absent } = model;
  if (!keys) return records;
  const wanted = { ...model, featureNames: keys.all };
  const [seen, matched] = [new Set<string>(), [] as object[]];
  let last: (ReturnType<typeof matcherFor> & { written: string[] }) | undefined;
  yield* eachIndex(records.length, 256 * keys.all.length, (i) => {
    const written = Object.keys(records[i]);
    if (
      last?.written.length !== written.length ||
      last.written.some((key, k) => key !== written[k])
    ) {
      last = { ...matcherFor(written, keys, absent), written };
      if (absent === 'refuse') absentAmong(last.present, wanted, listener);
      for (const key of last.present) seen.add(key);
    }
    matched.push(last.match(records[i]));
  });
  absentAmong(seen, wanted, listener);
  return matched;
}

/** Taking the columns in order would be a silent mistake where the caller meant them to be matched. */
function refuseIfMeant(given: Plain, { featureNames, absent }: ModelFeatures): void {
  const misplaced = Object.entries(given).find(
    ([key, value]) =>
      /name|col|head|feature/i.test(key) &&
      key !== 'labelNames' &&
      Array.isArray(value) &&
      typeof value[0] === 'string',
  );
  if (featureNames && misplaced)
    throw invalidArgument(
      `X has the key ${describe(misplaced[0])}, which is not known. Did you mean "featureNames"?`,
    );
  if (absent !== undefined)
    throw invalidArgument(
      `absent needs names to match, and ${featureNames ? 'X has' : 'the model was trained with'} no featureNames. Give them, or leave absent out.`,
    );
}

/** In a file without labels, the reader may take the last feature for them. It must not pass for a gap. */
function refuseLostFeature({ y, featureNames }: Plain, model: ModelFeatures): void {
  const taken = Array.isArray(y) ? guessedLabelColumns.get(y) : undefined;
  if (taken === undefined) return;
  const written = Array.isArray(featureNames) ? (featureNames as string[]) : [];
  const wanted = model.keys?.all ?? model.featureNames ?? [];
  if (!written.includes(taken) && pairNames([...written, taken], wanted).partners.has(taken))
    throw listener.refusal(
      `its feature ${describe(taken)} was read as the labels. Read the file with label: false.`,
    );
}

/** The samples in `given`, with their features as the model has them. Those without names pass as they are. */
export function* matchedRows(given: unknown, model: ModelFeatures): Plan<unknown> {
  const isNamed = isNamedRows(given);
  if (isNamed) refuseLostFeature(given, model);
  const X = isNamed ? (given.texts ?? given.records ?? given.X) : given;
  const isPlain = (sample: unknown): sample is Plain => isRecord(sample) && !isTensor(sample);
  if (Array.isArray(X) && X.length > 0 && X.every(isPlain)) return yield* matchKeys(X, model);
  if (!isNamed || X !== given.X || (Array.isArray(X) && typeof X[0] === 'string')) return X;
  if (model.keys && !model.featureNames && !(Array.isArray(X) && X.length === 0))
    throw listener.refusal(
      "it is a matrix, and the model takes records. Read the file with fields: 'auto'.",
    );
  if (given.featureNames === undefined || !model.featureNames) {
    refuseIfMeant(given, model);
    return X;
  }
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
