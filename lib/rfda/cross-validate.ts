import { withBackend } from '../backend/backend.js';
import { requireMemory } from '../backend/memory.js';
import { argumentError } from '../core/errors.js';
import type { Label, Labels } from '../core/labels.js';
import type { MatrixLike } from '../core/matrix.js';
import {
  integerBetween,
  listOf,
  positiveInteger,
  positiveNumber,
  readOptions,
} from '../core/options.js';
import { labelsByRow } from '../evaluation/held-out.js';
import { stratifiedFolds } from '../evaluation/splits.js';
import { openOperator } from '../operator/open.js';
import { readLabelledRows } from './fit.js';
import { tryCandidates, rowsIfInMemory, sharedGram, type LabelledOperator } from './folds.js';
import { chooseLambda, requireProportionate, standardLambda } from './lambda.js';
import {
  refuseBoth,
  rfdaChecks,
  type RfdaOptions,
  type RfdaSettings,
  settleOptions,
} from './options.js';
import { classTargets } from './targets.js';
import { requireSuitable } from './train.js';
import { bestOf, defaultFolds, type LambdaResult, scoreFolds, settleLambda } from './tune.js';

/** The options of `crossValidate`: those of `fitRfda`, and these. */
export interface CrossValidationOptions extends RfdaOptions {
  /** From 2 to the number of rows. Default 5. */
  folds?: number;
  /** How many times to deal the rows into folds. Default 1. */
  repeats?: number;
  /** The values of λ to compare. Default: only the one that `fitRfda` would use on all rows. */
  lambdas?: ArrayLike<number>;
}

/** What `crossValidate` found. */
export interface CrossValidation {
  /** The rows that each fold holds out: `folds` lists for each repeat. */
  testRows: number[][];
  /** One for each λ, in the order given. */
  results: LambdaResult[];
  /** The most accurate of `results`. A tie goes to the λ nearest to the default. */
  best: LambdaResult;
}

export interface HeldOutValidation extends CrossValidation {
  /** For each repeat, what each row was predicted as while held out, at the best λ. */
  predictions: Label[][];
}

export const crossValidationChecks = {
  ...rfdaChecks,
  folds: integerBetween(2),
  repeats: positiveInteger,
  lambdas: listOf(positiveNumber),
};

interface Design {
  folds: number;
  repeats: number;
  lambdas: number[] | undefined;
}

/** The λ that a fit to all rows would use. */
async function wholeLambda(set: LabelledOperator, settings: RfdaSettings): Promise<number> {
  const { operator, labels } = set;
  const settled = await operator.backend.progress.within(0.2, () => settleLambda(set, settings));
  const targets = await operator.backend.perform(classTargets(labels));
  return chooseLambda(operator, targets, await operator.statistics(), settled);
}

/** Cross-validates any operator, for checked settings. */
export async function validateOperator(
  set: LabelledOperator,
  settings: RfdaSettings,
  { folds, repeats, lambdas: given }: Design,
): Promise<HeldOutValidation> {
  const { operator, labels } = set;
  requireSuitable(operator, labels, settings);
  requireMemory(
    repeats *
      (operator.rows * (24 + 4 * (given?.length ?? 1)) + 256 * Math.min(folds, operator.rows)),
    `Cross-validating ${repeats} times`,
    'Use fewer repeats',
  );
  const testRows = await operator.backend.perform(
    stratifiedFolds(labels, { folds, repeats, seed: settings.seed }),
  );
  // A λ that is chosen from the labels must not see the labels that it is judged on.
  const fromLabels = settings.lambda === 'cv' || settings.shrinkage !== undefined;
  const gram = fromLabels ? undefined : await sharedGram(operator, settings);
  const statistics = await operator.statistics();
  const standard = standardLambda(statistics);
  given?.forEach((lambda, k) => requireProportionate(lambda, `lambdas[${k}]`, statistics));
  const lambdas = given ?? [await wholeLambda(set, settings)];
  const candidates = fromLabels ? [settleLambda] : lambdas;
  const predicted = await tryCandidates(set, testRows, candidates, settings, gram);
  const results = lambdas.map((lambda, k) =>
    scoreFolds(lambda, predicted[k], testRows, labels, folds),
  );
  const best = bestOf(results, standard);
  const ofRepeat = <Item>(list: Item[], repeat: number): Item[] =>
    list.slice(repeat * folds, (repeat + 1) * folds);
  const predictions = Array.from({ length: repeats }, (_, repeat) =>
    labelsByRow(
      ofRepeat(predicted[results.indexOf(best)], repeat),
      ofRepeat(testRows, repeat),
      labels,
    ),
  );
  return { testRows, results, best, predictions };
}

/** `crossValidate`, with each row's held-out prediction. */
export async function crossValidateWithPredictions(
  X: MatrixLike,
  y: Labels,
  options?: CrossValidationOptions,
): Promise<HeldOutValidation> {
  const given = readOptions(options, crossValidationChecks);
  refuseBoth(given, 'lambdas', 'lambda');
  refuseBoth(given, 'lambdas', 'shrinkage');
  const { folds = defaultFolds, repeats = 1, lambdas, ...fitOptions } = given;
  if (lambdas?.length === 0) throw argumentError('lambdas', 'at least one number', lambdas);
  const settings = settleOptions(fitOptions);
  return withBackend(settings, async (backend) => {
    const { x, labels } = await readLabelledRows(backend, X, y);
    const preparation = { center: true, standardize: settings.standardize };
    const operator = await openOperator(backend, x, preparation);
    const set = { operator, labels, takeRows: rowsIfInMemory(backend, x) };
    return validateOperator(set, settings, { folds, repeats, lambdas });
  });
}

/** Measures RFDA's accuracy by stratified cross-validation, for one λ or several. */
export async function crossValidate(
  X: MatrixLike,
  y: Labels,
  options?: CrossValidationOptions,
): Promise<CrossValidation> {
  const { testRows, results, best } = await crossValidateWithPredictions(X, y, options);
  return { testRows, results, best };
}
