import type { EncodedLabels } from '../core/labels.js';
import { stratifiedFolds } from '../evaluation/splits.js';
import { tryCandidates, sharedGram, type LabelledOperator } from './folds.js';
import { standardLambda } from './lambda.js';
import { type RfdaSettings, settleOptions, type TrainingSettings } from './options.js';

/** How one λ did on the rows that were held out. */
export interface LambdaResult {
  lambda: number;
  /** The mean of `foldAccuracies`. */
  accuracy: number;
  /** Their standard deviation over √folds. Repeats reuse the rows, so they do not shrink it. */
  standardError: number;
  /** In the order of `testRows`. */
  foldAccuracies: number[];
}

export const defaultFolds = 5;

export function scoreFolds(
  lambda: number,
  predictions: readonly Int32Array[],
  testRows: readonly number[][],
  { codes }: EncodedLabels,
  folds: number,
): LambdaResult {
  const foldAccuracies = testRows.map(
    (rows, fold) =>
      rows.filter((row, i) => codes[row] === predictions[fold][i]).length / rows.length,
  );
  const accuracy = foldAccuracies.reduce((sum, share) => sum + share) / testRows.length;
  const squares = foldAccuracies.reduce((sum, share) => sum + (share - accuracy) ** 2, 0);
  const standardError = Math.sqrt(squares / (testRows.length - 1) / folds);
  return { lambda, accuracy, standardError, foldAccuracies };
}

/** The most accurate. A tie goes to the λ nearest to `standard` by ratio, and then to the larger. */
export function bestOf(results: readonly LambdaResult[], standard: number): LambdaResult {
  const distance = ({ lambda }: LambdaResult): number => Math.abs(Math.log(lambda / standard));
  const beyondRounding = (gap: number): number => (Math.abs(gap) > 1e-12 ? gap : 0);
  const lead = (a: LambdaResult, b: LambdaResult): number =>
    beyondRounding(a.accuracy - b.accuracy) ||
    beyondRounding(distance(b) - distance(a)) ||
    a.lambda - b.lambda;
  return results.reduce((best, result) => (lead(result, best) > 0 ? result : best));
}

/** Tries the default × 10⁻³ ... 10³ in half decades. */
async function tuneLambda(set: LabelledOperator, given: RfdaSettings): Promise<number> {
  const { operator, labels } = set;
  // The solver's options are for the final fit: a sketch that suits one λ diverges at a smaller.
  const { standardize, priors, classifier, neighbors, seed } = given;
  const settings = { ...settleOptions({ standardize, priors, classifier, seed }), neighbors };
  const folds = Math.min(defaultFolds, operator.rows);
  const testRows = await operator.backend.perform(
    stratifiedFolds(labels, { folds, repeats: 1, seed }),
  );
  const gram = await sharedGram(operator, settings);
  const standard = standardLambda(await operator.statistics());
  const lambdas = Array.from({ length: 13 }, (_, step) => standard * 10 ** (step / 2 - 3));
  const predictions = await tryCandidates(set, testRows, lambdas, settings, gram);
  const results = lambdas.map((lambda, k) =>
    scoreFolds(lambda, predictions[k], testRows, labels, folds),
  );
  return bestOf(results, standard).lambda;
}

/** Replaces `lambda: 'cv'` with the λ that cross-validation chooses. */
export async function settleLambda(
  set: LabelledOperator,
  settings: RfdaSettings,
): Promise<TrainingSettings> {
  const { lambda } = settings;
  if (lambda !== 'cv') return { ...settings, lambda };
  const { progress } = set.operator.backend;
  return { ...settings, lambda: await progress.within(0.7, () => tuneLambda(set, settings)) };
}
