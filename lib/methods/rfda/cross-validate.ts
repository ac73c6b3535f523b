import { type Backend, withBackend } from '../../backend/backend.js';
import { requireMemory } from '../../backend/memory.js';
import * as is from '../../core/checks.js';
import { argumentError } from '../../core/errors.js';
import type { EncodedLabels, Labels } from '../../core/labels.js';
import type { MatrixLike } from '../../core/matrix.js';
import { readOptions, refuseBoth } from '../../core/options.js';
import { weighLabels } from '../../data/weighted-set.js';
import { rowWeights } from '../../data/weights.js';
import type { Design, FoldOptions, FoldSettings } from '../../evaluation/design.js';
import { defaultFolds, foldChecks } from '../../evaluation/design.js';
import { withFolds } from '../../evaluation/folded-set.js';
import { scoreFolds } from '../../evaluation/held-out.js';
import type { Guesses } from '../../evaluation/learner.js';
import type { InputMatrix } from '../../operator/open.js';
import { classTargets } from '../../ridge/class-targets.js';
import { readExamples } from '../method.js';
import { rfdaMethod } from './fit.js';
import { type LambdaRule, type OpenedSet, openSet, pathForFolds, tryLambdas } from './folds.js';
import { chooseLambda, requireProportionate, standardLambda } from './lambda.js';
import { rfdaChecks, type RfdaOptions, type RfdaSettings, settleOptions } from './options.js';
import { requireSuitable } from './train.js';
import { bestOf, type LambdaResult, settleLambda } from './tune.js';

/** The options of `crossValidate`: those of `fitRfda`, and these. */
export interface CrossValidationOptions extends RfdaOptions, FoldOptions {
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

export interface RidgeComparison extends CrossValidation {
  /** What each fold said of its test rows, at the best λ. */
  guesses: Guesses[];
  /** The option `lambda` that gave those guesses. */
  foldLambda: RfdaSettings['lambda'];
}

const crossValidationChecks = {
  ...rfdaChecks,
  ...foldChecks,
  lambdas: is.listOf(is.positiveNumber),
  weights: rowWeights,
};

export function readValidationOptions(options: unknown): {
  dealing: FoldSettings;
  lambdas: number[] | undefined;
  weights: Float64Array | undefined;
  settings: RfdaSettings;
} {
  const given = readOptions(options, crossValidationChecks);
  refuseBoth(given, 'lambdas', 'lambda');
  refuseBoth(given, 'lambdas', 'shrinkage');
  const { folds, repeats, groups, testRows, lambdas, weights, ...fitOptions } = given;
  if (lambdas?.length === 0) throw argumentError('lambdas', 'at least one number', lambdas);
  return {
    dealing: { folds, repeats, groups, testRows },
    lambdas,
    weights,
    settings: settleOptions(fitOptions),
  };
}

/** The λ that a fit to all rows would use. */
async function wholeLambda(set: OpenedSet, settings: RfdaSettings): Promise<number> {
  const { operator, y: labels } = set;
  const settled = await operator.backend.progress.within(0.2, () => settleLambda(set, settings));
  const targets = await operator.backend.perform(classTargets(labels));
  return chooseLambda(operator, targets, await operator.statistics(), settled);
}

/** Cross-validates checked data and settings. No weight may be 0. `wantsScores` keeps the probabilities at the best λ. */
export async function compareRidges(
  backend: Backend,
  {
    x,
    labels: y,
    design,
    weights,
  }: { x: InputMatrix; labels: EncodedLabels; design: Design; weights?: Float64Array },
  settings: RfdaSettings,
  { lambdas: given, wantsScores = false }: { lambdas: number[] | undefined; wantsScores?: boolean },
): Promise<RidgeComparison> {
  const weighted = await backend.perform(
    weighLabels({ X: x, y, weights, groups: design.groupIds }),
  );
  const set = await openSet(backend, weighted, settings);
  const { operator, y: labels } = set;
  const { testRows, repeats } = design;
  requireSuitable(operator, labels, settings);
  requireMemory(
    4 * repeats.length * x.rows * (given?.length ?? 1),
    `Cross-validating ${repeats.length} times`,
    'Use fewer repeats',
  );
  // A λ that is chosen from the labels must not see the labels that it is judged on.
  const fromLabels = settings.lambda === 'cv' || settings.shrinkage !== undefined;
  const path = fromLabels ? undefined : await pathForFolds(operator, settings);
  const statistics = await operator.statistics();
  const standard = standardLambda(statistics);
  given?.forEach((lambda, k) => requireProportionate(lambda, `lambdas[${k}]`, statistics));
  const lambdas = given ?? [await wholeLambda(set, settings)];
  const run = (rules: LambdaRule[], withScores: boolean): Promise<Guesses[][]> =>
    tryLambdas(set, testRows, rules, settings, { path, wantsScores: withScores });
  // The probabilities of every λ might not fit in memory.
  const runsAgain = wantsScores && lambdas.length > 1;
  const all = await run(fromLabels ? [settleLambda] : lambdas, wantsScores && !runsAgain);
  const results = lambdas.map((lambda, k) => ({ lambda, ...scoreFolds(all[k], design, labels) }));
  const best = bestOf(results, standard);
  const guesses = runsAgain ? (await run([best.lambda], true))[0] : all[results.indexOf(best)];
  return {
    testRows,
    results,
    best,
    guesses,
    foldLambda: fromLabels ? settings.lambda : best.lambda,
  };
}

/**
 * Measures RFDA's accuracy by stratified cross-validation, for one λ or several. For more figures,
 * and for other methods, see `evaluateModel`.
 */
export async function crossValidate(
  X: MatrixLike,
  y: Labels | undefined,
  options?: CrossValidationOptions,
): Promise<CrossValidation> {
  const { dealing, lambdas, weights, settings } = readValidationOptions(options);
  if (!dealing.testRows && !dealing.groups) dealing.folds ??= defaultFolds;
  return withBackend(settings, async (backend) => {
    const all = await readExamples(
      backend,
      rfdaMethod,
      { X, y },
      { groups: dealing.groups, weights },
    );
    return withFolds(
      backend,
      all,
      { ...dealing, seed: settings.seed },
      async ({ set, design, kept }) => {
        const data = { x: set.X as InputMatrix, labels: set.y, design, weights: set.weights };
        const { testRows, results, best } = await compareRidges(backend, data, settings, {
          lambdas,
        });
        return {
          testRows: kept ? testRows.map((rows) => rows.map((row) => kept[row])) : testRows,
          results,
          best,
        };
      },
    );
  });
}
