// RFDA in the loop over folds: from one Gram matrix where it can, else by refitting.
import { multiply } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { fitsInMemory } from '../../backend/memory.js';
import { labelsAmong } from '../../core/encode-labels.js';
import type { EncodedLabels } from '../../core/labels.js';
import { placeOfLargest } from '../../core/largest.js';
import { merged } from '../../core/merged.js';
import { priorsFor } from '../../data/priors.js';
import type { TrainingSet } from '../../data/training-set.js';
import { inFolds } from '../../evaluation/folds.js';
import { alwaysPredicting, predictHeldOut, spreadColumns } from '../../evaluation/held-out.js';
import type { Classifier, Guesses, Learner, Shortcut } from '../../evaluation/learner.js';
import { type InputMatrix, openOperator } from '../../operator/open.js';
import type { DataOperator } from '../../operator/operator.js';
import { classTargets } from '../../ridge/class-targets.js';
import { openRowPath } from '../../ridge/open-path.js';
import type { RowPath } from '../../ridge/row-path.js';
import { decisionRuleFor } from './decision-rules.js';
import { fitToGram } from './gram-fit.js';
import { RfdaModel } from './model.js';
import type { RfdaSettings, TrainingSettings } from './options.js';
import { train, votersOf } from './train.js';

/** A training set with the operator of its rows. */
export interface OpenedSet extends TrainingSet<InputMatrix> {
  operator: DataOperator;
}

export async function openSet(
  backend: Backend,
  set: TrainingSet<InputMatrix>,
  { standardize }: Pick<RfdaSettings, 'standardize'>,
): Promise<OpenedSet> {
  return merged(set, {
    operator: await openOperator(backend, set.X, { center: true, standardize }, set.y.weights),
  });
}

/** A λ for every fold, or a rule that settles it from each fold's training rows. */
export type LambdaRule =
  number | ((set: OpenedSet, settings: RfdaSettings) => Promise<TrainingSettings>);

/** One learner for each rule. In a fold they share the operator, and so its statistics. */
function learnersFor(
  backend: Backend,
  rules: readonly LambdaRule[],
  settings: RfdaSettings,
): Learner<Classifier, EncodedLabels, InputMatrix>[] {
  let fold: OpenedSet | undefined;
  return rules.map((rule) => ({
    async fit(set) {
      if (fold?.X !== set.X) fold = await openSet(backend, set, settings);
      const { operator, y: labels } = fold;
      if ((await operator.statistics()).varying === 0) {
        const priors = priorsFor(labels, settings.priors);
        return alwaysPredicting(labels.classes[placeOfLargest(priors, 0, priors.length)]);
      }
      const settled =
        typeof rule === 'number' ? { ...settings, lambda: rule } : await rule(fold, settings);
      return new RfdaModel(
        await backend.progress.within(1, () => train(operator, labels, settled)),
      );
    },
  }));
}

/** A fold seen through the Gram matrix of all rows: (K + λI)F = Ω gives CF for the projected test rows. */
function gramShortcut(
  whole: EncodedLabels,
  path: RowPath,
  rules: readonly LambdaRule[],
  settings: RfdaSettings,
  wantsScores: boolean,
): Shortcut<Guesses> {
  const { backend } = path;
  const { classes } = whole;
  return async (split) => {
    const { labels, places } = await backend.perform(labelsAmong(whole, split.train));
    const fold = await path.fold(split);
    const targets = await backend.perform(classTargets(labels));
    const priors = priorsFor(labels, settings.priors);
    return async (trial) => {
      const lambda = rules[trial];
      const isResolved =
        typeof lambda === 'number' && path.resolvesFold(fold.path, lambda, settings.tolerance);
      const fit = isResolved && (await fitToGram(fold.path, { targets, labels, lambda }));
      if (!fit) return undefined;
      const voters = votersOf(fit.fitted, labels, settings);
      const classify = decisionRuleFor(fit.discriminant, priors, voters);
      const projected = await multiply(backend, fold.cross, fit.coefficients);
      const verdicts = await backend.perform(classify(projected));
      const winners = verdicts.winners.map((k) => places[k]);
      if (!wantsScores) return { winners };
      const spread = spreadColumns(verdicts.probabilities, places, classes.length);
      return { winners, probabilities: await backend.perform(spread) };
    };
  };
}

/** A solver that is stopped early or may diverge has to be run to be judged. */
export function solvesExactly({ solver, iterations, tolerance }: RfdaSettings): boolean {
  return solver !== 'iterative' && iterations === undefined && tolerance <= 1e-6;
}

/** Whether factoring an n×n matrix for each fold and λ is cheaper than refitting, and fits. */
function gramPays({ rows, cols, storage }: DataOperator): boolean {
  const mostRows = Math.max(512, storage.kind === 'dense' ? cols : Math.min(cols, 4096));
  return rows <= mostRows && fitsInMemory(4 * 8 * rows ** 2);
}

/** The path that serves all folds, if one can. Scaling depends on the fold. */
export async function pathForFolds(
  operator: DataOperator,
  settings: RfdaSettings,
): Promise<RowPath | undefined> {
  if (settings.standardize || !solvesExactly(settings) || !gramPays(operator)) return undefined;
  operator.backend.progress.enter('gram', 0.5);
  return openRowPath(operator);
}

/** For each rule and each fold, what was said of the test rows. */
export function tryLambdas(
  set: OpenedSet,
  testRows: readonly number[][],
  rules: readonly LambdaRule[],
  settings: RfdaSettings,
  { path, wantsScores = false }: { path: RowPath | undefined; wantsScores?: boolean },
): Promise<Guesses[][]> {
  const { backend } = set.operator;
  return predictHeldOut(
    backend,
    inFolds(backend, set, testRows),
    learnersFor(backend, rules, settings).map((learner) => ({ learner, labels: set.y })),
    { shortcut: path && gramShortcut(set.y, path, rules, settings, wantsScores), wantsScores },
  );
}
