// Checks what is given to an accumulator, against what it holds.
import { type Backend, callChecks } from '../../backend/backend.js';
import { readMatrix } from '../../backend/inspect.js';
import type { Plan } from '../../backend/kernel.js';
import * as is from '../../core/checks.js';
import { describe, shapeMismatch } from '../../core/errors.js';
import { requireNotEmpty } from '../../core/input.js';
import { labelsAmong, readLabels } from '../../core/encode-labels.js';
import { type EncodedLabels, requireSameKind } from '../../core/labels.js';
import { type Checked, requireOneEach } from '../../core/options.js';
import { onlySamples } from '../../data/weighted-set.js';
import { rowsWithWeight, weightsOrZeros } from '../../data/weights.js';
import { ExternalMatrix } from '../../operator/external.js';
import type { InputMatrix } from '../../operator/open.js';
import { checkingShare } from '../method.js';
import { requireRoomFor } from './memory.js';
import type { RunningSums } from './state.js';

export const rowChecks = {
  ...callChecks,
  weights: weightsOrZeros,
  featureNames: is.listOf(is.text),
};
export type RowSettings = Checked<typeof rowChecks>;

/** At least one row, and none of weight 0. */
export interface LabelledRows {
  X: InputMatrix;
  labels: EncodedLabels;
  weights: Float64Array | undefined;
  /** Where each row was in the caller's X, unless all are here. */
  places?: Int32Array;
}

/** `name` starts a sentence. */
export function requireSameColumns(
  state: RunningSums,
  name: string,
  { cols, featureNames }: { cols: number; featureNames: string[] | undefined },
): void {
  if (cols !== state.origin.length) {
    throw shapeMismatch(
      `${name} has ${cols} columns, but the accumulator's rows have ${state.origin.length}. Give every row the same columns.`,
    );
  }
  const known = state.featureNames;
  const odd = known && featureNames ? featureNames.findIndex((each, j) => each !== known[j]) : -1;
  if (odd < 0) return;
  throw shapeMismatch(
    `${name} has ${describe(featureNames?.[odd])} as column ${odd}, where the accumulator has ${describe(known?.[odd])}. Put the columns in the same order.`,
  );
}

function* checkedRows(
  state: RunningSums | undefined,
  given: { X: unknown; y: unknown },
  { weights, featureNames }: RowSettings,
): Plan<LabelledRows | undefined> {
  const X = given.X instanceof ExternalMatrix ? given.X : yield* readMatrix(given.X, 'X');
  const labels = yield* readLabels(given.y, X.rows);
  requireOneEach(weights, 'weights', X.rows, 'rows');
  if (X.rows === 0) return undefined;
  requireNotEmpty(X, 'X');
  requireOneEach(featureNames, 'featureNames', X.cols, 'columns');
  if (state) requireSameColumns(state, 'X', { cols: X.cols, featureNames });
  else requireRoomFor(X.cols);
  requireSameKind([labels.classes[labels.codes[0]]], 'y', state?.classes ?? []);
  if (!weights || weights.every((weight) => weight === 1)) return { X, labels, weights: undefined };
  const places = yield* rowsWithWeight(weights);
  if (places.length === X.rows) return { X, labels, weights };
  if (places.length === 0) return undefined;
  return {
    X: yield* onlySamples(X, places),
    labels: (yield* labelsAmong(labels, places)).labels,
    weights: weights.filter((weight) => weight > 0),
    places,
  };
}

/** Undefined if no row counts. */
export function readRows(
  backend: Backend,
  ...given: Parameters<typeof checkedRows>
): Promise<LabelledRows | undefined> {
  backend.progress.enter('checking', checkingShare);
  return backend.perform(checkedRows(...given));
}
