// Rows that give a model little or nothing to go on. Filled with means, such a row lies at the centre of
// the data, which may be deep inside one class. So its answer must fall back on the priors.
import type { Backend } from '../backend/backend.js';
import { call, type Plan } from '../backend/kernel.js';
import { findNonFinite } from '../backend/kernels/inspection.js';
import { eachSparseRow } from '../backend/kernels/sparse-rows.js';
import { type Data, isSparse, type SparseMatrix } from '../core/matrix.js';
import { placeRank } from '../core/median.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { valuesAtWeight } from '../core/weighted-median.js';
import type { RowWeights } from '../core/weights.js';
import type { Groups } from '../data/groups.js';
import { eachRawBlock, isSparseRaw, type RawMatrix } from '../operator/viewed.js';
import type { ColumnOrigin } from './columns.js';
import type { ColumnProfile } from './profile.js';

// A row is taken at its word if it has this share of its values, and they hold this share of the importance.
const ample = { values: 0.5, importance: 0.25 };
// A line across a gap is smoother than any real curve, and a model of curves takes that for evidence.
export const ampleForCurves = 0.9;
// So few training rows that are empty, or nearly so, calibrate nothing.
const rareShare = 0.02;

/** What the training rows show of missing evidence. */
export interface TrainingEvidence {
  /** 1 for each row that would get the priors if it were held out. Undefined if no row has a gap. */
  isBlank: Uint8Array | undefined;
  /** For numbers: the share of known values below which the calibration has too few rows to go by. */
  leastKnownShare: number | undefined;
}

/** How many rows are blank, if they are enough to move an accuracy; and otherwise 0. */
export function notableBlanks(isBlank: Uint8Array | undefined): number {
  const count = isBlank?.reduce((sum, flag) => sum + flag, 0) ?? 0;
  return isBlank && count >= rareShare * isBlank.length ? count : 0;
}

/** For each row, the share of the columns' total weight that is not on its gaps. */
export function* knownShares(x: Data, weightOf: (column: number) => number): Steps<Float64Array> {
  const { rows, cols, data } = x;
  const indices = isSparse(x) ? x.indices : undefined;
  let total = 0;
  yield* eachIndex(cols, 4, (j) => (total += weightOf(j)));
  const shares = new Float64Array(rows);
  yield* eachIndex(rows, 8 + (4 * data.length) / rows, (i) => {
    const [from, to] = isSparse(x) ? [x.indptr[i], x.indptr[i + 1]] : [i * cols, (i + 1) * cols];
    let missing = 0;
    for (let at = from; at < to; at++)
      if (Number.isNaN(data[at])) missing += weightOf(indices ? indices[at] : at - from);
    shares[i] = missing > 0 ? Math.max(0, 1 - missing / total) : 1;
  });
  return shares;
}

function* emptyRows({ rows, indptr }: SparseMatrix): Steps<Uint8Array> {
  const isEmpty = new Uint8Array(rows);
  yield* eachIndex(rows, 2, (i) => (isEmpty[i] = Number(indptr[i] === indptr[i + 1])));
  return isEmpty;
}

// In place of the one group that has a word.
const unseen = -1;
const shared = -2;

/** Tells whether the texts of more than one group have a word. */
export function* sharedWords(
  counts: SparseMatrix,
  groups: Groups,
): Steps<(word: number) => boolean> {
  const groupOf = new Int32Array(counts.rows);
  yield* eachIndex(groups.count, 8 + counts.rows / groups.count, (g) => {
    for (let k = groups.starts[g]; k < groups.starts[g + 1]; k++) groupOf[groups.rows[k]] = g;
  });
  const { indices } = counts;
  const owners = new Int32Array(counts.cols).fill(unseen);
  yield* eachSparseRow(counts, 4, (i, from, to) => {
    const group = groupOf[i];
    for (let at = from; at < to; at++) {
      const owner = owners[indices[at]];
      if (owner !== shared && owner !== group)
        owners[indices[at]] = owner === unseen ? group : shared;
    }
  });
  return (word) => owners[word] === shared;
}

/** The texts that share no word with another group, so that a model without theirs knows none. */
export function* textsAlone(counts: SparseMatrix, groups: Groups): Steps<Uint8Array> {
  const isShared = yield* sharedWords(counts, groups);
  const isAlone = new Uint8Array(counts.rows).fill(1);
  yield* eachSparseRow(counts, 1, (i, from, to) => {
    for (let at = from; at < to && isAlone[i]; at++)
      if (isShared(counts.indices[at])) isAlone[i] = 0;
  });
  return isAlone;
}

/** The rows without a share, and the share that few of the others fall below, up to `most`. It overwrites `shares`. */
function* lowEndOf(
  shares: Float64Array,
  most: number,
  weights: RowWeights | undefined,
): Steps<{ isBlank: Uint8Array; least: number }> {
  const isBlank = new Uint8Array(shares.length);
  yield* eachIndex(shares.length, 4, (i) => {
    isBlank[i] = Number(shares[i] === 0);
    if (isBlank[i] || shares[i] > most) shares[i] = most;
  });
  if (weights) {
    const found = yield* valuesAtWeight(shares, weights.each.slice(), rareShare * weights.total);
    return { isBlank, least: found.passing };
  }
  const rank = Math.floor(rareShare * shares.length);
  yield* placeRank(shares, rank);
  return { isBlank, least: shares[rank] };
}

async function lowEndIn(
  backend: Backend,
  { x, profile }: { x: RawMatrix; profile?: ColumnProfile },
  weightOf: (column: number) => number,
  most: number,
): Promise<{ isBlank: Uint8Array; least: number }> {
  const shares = new Float64Array(x.rows);
  await backend.progress.quietly(() =>
    eachRawBlock(backend, x, async (block, first) => {
      shares.set(await backend.perform(knownShares(block, weightOf)), first);
    }),
  );
  return backend.perform(lowEndOf(shares, most, profile?.weights));
}

/** For texts, `isBlank` marks only the empty ones, since the others depend on the groups. */
export async function evidenceIn(
  backend: Backend,
  { x, isText, isMixed }: { x: RawMatrix } & ColumnOrigin,
  profile: ColumnProfile | undefined,
): Promise<TrainingEvidence> {
  const isEmpty =
    (isText || isMixed) && isSparseRaw(x) ? await backend.perform(emptyRows(x)) : undefined;
  if (isText || !profile) return { isBlank: isEmpty, leastKnownShare: undefined };
  const { gaps, deviations } = profile;
  if (gaps === 0) return { isBlank: isEmpty, leastKnownShare: ample.values };
  const { isBlank, least } = await lowEndIn(
    backend,
    { x, profile },
    (j) => Math.sign(deviations[j]),
    ample.values,
  );
  return {
    isBlank: isEmpty?.map((flag, i) => flag | isBlank[i]) ?? isBlank,
    leastKnownShare: least,
  };
}

/** The shares of a row's values, and of their importance, below which a model has too little to go by. */
export interface KnownShares {
  values: number;
  importance: number;
  /** For a model of curves: a stricter bound on the share of values. */
  ofCurve?: number;
}

/** For a model of numbers, once it is known which columns matter. */
export async function leastKnownIn(
  backend: Backend,
  {
    x,
    profile,
    leastKnownShare: values,
  }: { x: RawMatrix; profile?: ColumnProfile } & TrainingEvidence,
  importanceOf: () => Steps<Float64Array>,
  { ofCurves = false } = {},
): Promise<KnownShares | undefined> {
  if (values === undefined) return undefined;
  if (!profile?.gaps)
    return { values, importance: ample.importance, ...(ofCurves && { ofCurve: ampleForCurves }) };
  const importance = await backend.perform(importanceOf());
  const { least } = await lowEndIn(backend, { x, profile }, (j) => importance[j], ample.importance);
  const ofCurve = ofCurves && (await lowEndIn(backend, { x, profile }, () => 1, ampleForCurves));
  return { values, importance: least, ...(ofCurve && { ofCurve: ofCurve.least }) };
}

/** What a model needs to weigh new rows. */
export interface EvidenceRules extends ColumnOrigin {
  /** Undefined for a model that takes gaps at face value. */
  leastKnown: KnownShares | undefined;
  /** Above 0 for the columns that the model uses. */
  used: Float64Array;
  importance(): Steps<Float64Array>;
}

/** `importanceOf` is called once at most, and only if a row has gaps. */
export function evidenceRulesOf(
  origin: ColumnOrigin,
  { leastKnown, relevance }: { leastKnown: KnownShares | undefined; relevance: Float64Array },
  importanceOf: () => Steps<Float64Array>,
): EvidenceRules {
  let importance: Float64Array | undefined;
  return {
    ...origin,
    leastKnown,
    used: relevance,
    *importance() {
      return (importance ??= yield* importanceOf());
    },
  };
}

/**
 * For each row, from 0 to 1, how far the model's answer counts against the priors.
 * Undefined means 1 for all, as for an `x` that is left out because it has no gap.
 */
export function* trustIn(
  x: Data | undefined,
  rules: EvidenceRules,
): Plan<Float64Array | undefined> {
  if (!x) return undefined;
  const { leastKnown: least, used } = rules;
  const hasEntries =
    (rules.isText || rules.isMixed) && isSparse(x)
      ? new Float64Array(yield* emptyRows(x)).map((isEmpty) => 1 - isEmpty)
      : undefined;
  if (least === undefined) return hasEntries;
  if ((yield* call(findNonFinite, { values: x.data })) < 0) return hasEntries;
  const byCount = yield* knownShares(x, (j) => Number(used[j] > 0));
  const importance = yield* rules.importance();
  const trust = yield* knownShares(x, (j) => importance[j]);
  yield* eachIndex(x.rows, 8, (i) => {
    // The few values that a row has may be those that matter, and so may the few that it lacks.
    const enough = Math.min(
      Math.max(byCount[i], trust[i]) / least.values,
      trust[i] / least.importance,
    );
    trust[i] = byCount[i] === 0 || hasEntries?.[i] === 0 ? 0 : Math.min(1, enough) ** 2;
    if (least.ofCurve) trust[i] *= Math.min(1, byCount[i] / least.ofCurve) ** 4;
  });
  return trust;
}
