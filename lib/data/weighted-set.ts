// A training set as a method with weights needs it: without the rows of weight 0, and with the weights on its targets.
import type { Backend } from '../backend/backend.js';
import { describe, hasCode, invalidArgument, notFinite } from '../core/errors.js';
import { labelsAmong } from '../core/encode-labels.js';
import { measurementsAmong, requireSpread } from '../core/measurements.js';
import type { Steps } from '../core/steps.js';
import { weighing } from '../core/weights.js';
import { requirePaneled } from '../operator/blocks.js';
import { ExternalMatrix } from '../operator/external.js';
import { unchangedRows } from '../operator/viewed.js';
import type { CheckedRows } from './row-forms.js';
import { type OneTarget, takeAnnotations, takeSamples, type TrainingSet } from './training-set.js';
import { rowsWithWeight } from './weights.js';

function* targetsAmong(all: OneTarget, rows: number[]): Steps<OneTarget> {
  if ('values' in all) {
    const measurements = yield* measurementsAmong(all, rows);
    yield* requireSpread(measurements, 'every row that has a weight above 0');
    return measurements;
  }
  const { labels } = yield* labelsAmong(all, rows);
  if (labels.classes.length < 2) {
    throw invalidArgument(
      `Only rows of the class ${describe(labels.classes[0])} have a weight above 0. A classifier needs rows from at least two.`,
    );
  }
  // A class without weight is no class of the model, and so takes no prior.
  return { ...labels, areBooleans: all.areBooleans, whole: all.whole && labels.whole };
}

/** These rising rows of X. Those of a file stay in it. */
export function* onlySamples<Rows extends CheckedRows>(X: Rows, kept: Int32Array): Steps<Rows> {
  return X instanceof ExternalMatrix
    ? (unchangedRows(requirePaneled(X), kept) as CheckedRows as Rows)
    : yield* takeSamples(X, Array.from(kept));
}

function* onlyRows<Rows extends CheckedRows, Y extends OneTarget>(
  set: TrainingSet<Rows, Y>,
  kept: Int32Array,
): Steps<TrainingSet<Rows, Y>> {
  const rows = Array.from(kept);
  const y = (yield* targetsAmong(set.y, rows)) as Y;
  return { X: yield* onlySamples(set.X, kept), y, ...takeAnnotations(set, rows) };
}

/** Puts the set's weights on its targets. Weights that are all 1 are as none. */
export function* weighLabels<Set extends TrainingSet<CheckedRows, OneTarget>>(
  set: Set,
): Steps<Set> {
  const { y, weights } = set;
  if (!weights || weights.every((weight) => weight === 1)) return set;
  return { ...set, y: { ...y, weights: yield* weighing(weights) } };
}

/** `fit` also gets the place in `set` of each row that is left, unless all are. */
export async function fitWeighted<Rows extends CheckedRows, Y extends OneTarget, Result>(
  backend: Backend,
  set: TrainingSet<Rows, Y>,
  fit: (weighted: TrainingSet<Rows, Y>, places?: Int32Array) => Promise<Result>,
): Promise<Result> {
  if (!set.weights) return fit(set);
  const kept = await backend.perform(rowsWithWeight(set.weights));
  if (kept.length === set.weights.length) return fit(await backend.perform(weighLabels(set)));
  const rest = await backend.perform(onlyRows(set, kept));
  try {
    return await fit(await backend.perform(weighLabels(rest)), kept);
  } catch (error) {
    if (!hasCode(error, 'NOT_FINITE')) throw error;
    throw notFinite(`${(error as Error).message} Rows of weight 0 are not counted here.`);
  }
}
