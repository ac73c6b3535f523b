// Warns when a file is unlike the rows that its model was trained on.
import { copyRows } from '../backend/copy-rows.js';
import { countingUp } from '../core/matrix.js';
import { brief, percent } from '../core/printable.js';
import { evenlySpread } from '../core/spread.js';
import { finish } from '../core/steps.js';
import { samplesOf } from '../files/for-task.js';
import { inMemory } from '../files/in-memory.js';
import type { Cause, Comparison } from '../methods/tuned/familiarity/compare.js';
import { TunedModel } from '../methods/tuned/model.js';
import type { Model } from '../store/kinds.js';
import type { Work } from './drivers/driver.js';

const usualShare = 0.05;
// A smaller excess is not worth a warning, however many rows show it.
const leastShare = 2 * usualShare;
// How often a file like the training data may get one.
const falseAlarms = 0.005;
// These tell the share well enough, and cost little beside the predictions.
const mostRows = 2000;
// From this share of the model's importance on, absent features are a likely cause.
const notableAbsence = 0.05;
// From this one on they are a warning in themselves: rows that lack them may still look ordinary.
const graveAbsence = 0.25;

/**
 * The chance that `count` or more of `rows` ordinary rows are unfamiliar. The limit is itself a rank among
 * `heldOut` rows, so the true share has a beta distribution, and the count a beta-binomial one.
 */
export function chanceOfSoMany(count: number, rows: number, heldOut: number): number {
  const beyond = Math.max(1, Math.ceil(usualShare * (heldOut + 1)) - 1);
  const within = Math.max(1, heldOut + 1 - beyond);
  let logChance = 0;
  for (let i = 0; i < rows; i++) logChance += Math.log((within + i) / (within + beyond + i));
  let fewer = 0;
  for (let k = 0; k < count; k++) {
    fewer += Math.exp(logChance);
    logChance += Math.log(((rows - k) * (beyond + k)) / ((k + 1) * (within + rows - k - 1)));
  }
  return 1 - fewer;
}

function absenceInWords(share: number): string {
  return `The file lacks features that hold ${percent(share)} of the model's importance. Train on the features that both files have.`;
}

function causeInWords(cause: Cause, absentShare: number): string {
  const lacking = absenceInWords(absentShare);
  const lacksMuch = absentShare >= notableAbsence;
  if (cause.kind === 'scale') {
    return `They seem to be on another scale: their values are about ${brief(cause.factor)} times those of training. Check the units, and any logarithm or normalisation.${lacksMuch && cause.factor < 1 ? ` ${lacking}` : ''}`;
  }
  if (cause.kind === 'negative')
    return 'They seem to be on another scale: they have negative values, and the training rows had none. Check for centring or a logarithm.';
  if (lacksMuch) return `The likely cause is absent features. ${lacking}`;
  if (cause.kind === 'absent')
    return 'The likely cause is absent features: they lack many of the values or words that the model relies on.';
  return 'The likely cause is a shift: another population, instrument or batch, or a class that the model does not know.';
}

async function warningsOfUnfamiliar(
  model: TunedModel,
  { data, session }: Work,
  known?: Comparison,
): Promise<string[]> {
  const { groups, weights, X, absentShare = 0 } = data;
  const counting = countingUp(X.rows).filter((row) => weights?.[row] !== 0);
  const rows = evenlySpread(counting, mostRows);
  const samples = samplesOf(inMemory(data));
  const some = (): typeof samples =>
    Array.isArray(samples)
      ? (rows.map((row) => samples[row]) as typeof samples)
      : finish(copyRows(samples, rows));
  const isAll = rows.length === X.rows;
  const { unfamiliar, familiarity, cause } =
    (isAll ? known : undefined) ??
    (await model.compareWithTraining(isAll ? samples : some(), session.call));
  const share = unfamiliar / rows.length;
  if (!cause || share < leastShare) return [];
  // The rows of one group are unfamiliar together.
  const draws = groups ? new Set(rows.map((row) => groups[row])).size : rows.length;
  const chance = chanceOfSoMany(Math.round(share * draws), draws, model.heldOutCount);
  // One or two rows cannot be too many, but they can be far out, or on another scale.
  const areAllRescaled = share === 1 && (cause.kind === 'scale' || cause.kind === 'negative');
  const areAllFarOut = areAllRescaled || familiarity.every((each) => each <= falseAlarms);
  if (chance > falseAlarms && !areAllFarOut) return [];
  return [
    `${percent(share)} of the rows are unlike those that the model was trained on, where about 5% is usual, so their predictions and ${'classes' in model ? 'probabilities' : 'intervals'} may be wrong. ${causeInWords(cause, absentShare)} To see which rows, use predict --familiarity.`,
  ];
}

/** `known` is the comparison of all rows, if the caller has it. */
export async function warningsAboutFile(
  model: Model,
  work: Work,
  known?: Comparison,
): Promise<string[]> {
  // A model of an earlier release has no held-out rows to compare with.
  const canCompare = model instanceof TunedModel && model.heldOutCount > 0;
  const warnings = canCompare ? await warningsOfUnfamiliar(model, work, known) : [];
  const { absentShare = 0 } = work.data;
  return warnings.length === 0 && absentShare >= graveAbsence
    ? [absenceInWords(absentShare)]
    : warnings;
}
