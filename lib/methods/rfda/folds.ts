// RFDA in the loop over folds: from one Gram matrix where it can, else by refitting.
import type { Backend } from '../../backend/backend.js';
import { FisherSketchError } from '../../core/errors.js';
import { type EncodedLabels, encodeLabels, type Label } from '../../core/labels.js';
import type { Data } from '../../core/matrix.js';
import type { GroupIds } from '../../data/groups.js';
import { rowsIn, type RowSource, type Shortcut } from '../../evaluation/folds.js';
import {
  alwaysPredicting,
  type Guesses,
  predictHeldOut,
  spreadColumns,
} from '../../evaluation/held-out.js';
import type { Classifier, Learner } from '../../evaluation/learner.js';
import { ExternalMatrix } from '../../operator/external.js';
import { type InputMatrix, openOperator } from '../../operator/open.js';
import type { DataOperator } from '../../operator/operator.js';
import { openRowPath } from '../../ridge/open-path.js';
import type { RowPath } from '../../ridge/row-path.js';
import { gramPays, openGramFold } from './fold-gram.js';
import { RfdaModel } from './model.js';
import type { RfdaSettings, TrainingSettings } from './options.js';
import { priorsOf, train } from './train.js';

export interface LabelledOperator {
  operator: DataOperator;
  labels: EncodedLabels;
  /** Without it, only what the Gram matrix can answer is possible. */
  takeRows?: RowSource;
  /** One id a row, for the folds that choose λ. */
  groups?: GroupIds;
}

export function rowsIfInMemory(backend: Backend, x: InputMatrix): RowSource | undefined {
  return x instanceof ExternalMatrix ? undefined : rowsIn(backend, x);
}

/** A λ for every fold, or a rule that settles it from each fold's training rows. */
export type LambdaRule =
  number | ((set: LabelledOperator, settings: RfdaSettings) => Promise<TrainingSettings>);

function refuseToRefit(): never {
  throw new FisherSketchError(
    'INVALID_ARGUMENT',
    'Cross-validating this data means refitting on some of its rows, which needs X in memory. Load X, or pass a number as lambda.',
  );
}

/** A fold's own classes, of which some may be absent, and the settings that go with them. */
async function forFold(
  { operator: { backend }, labels: whole }: LabelledOperator,
  y: readonly Label[],
  settings: RfdaSettings,
): Promise<{ labels: EncodedLabels; settings: RfdaSettings; places: number[] }> {
  const labels = await backend.perform(encodeLabels(y));
  const present = new Set(labels.classes);
  const places = [...whole.classes.keys()].filter((k) => present.has(whole.classes[k]));
  // Only the ratios of the priors decide, so those that are left need no rescaling.
  const all = settings.priors;
  return { labels, places, settings: { ...settings, priors: all && places.map((k) => all[k]) } };
}

/** One learner for each candidate. In a fold they share the operator, and so its statistics. */
function learnersFor(
  set: LabelledOperator,
  candidates: readonly LambdaRule[],
  given: RfdaSettings,
): Learner<Classifier>[] {
  const { backend } = set.operator;
  const preparation = { center: true, standardize: given.standardize };
  let last: { x: Data; operator: DataOperator } | undefined;
  return candidates.map((candidate) => ({
    async fit({ X, y, groups }) {
      const x = X as Data;
      if (last?.x !== x) last = { x, operator: await openOperator(backend, x, preparation) };
      const { operator } = last;
      const { labels, settings } = await forFold(set, y, given);
      if ((await operator.statistics()).varying === 0) {
        const priors = priorsOf(labels, settings);
        return alwaysPredicting(labels.classes[priors.indexOf(Math.max(...priors))]);
      }
      const settled =
        typeof candidate === 'number'
          ? { ...settings, lambda: candidate }
          : await candidate({ operator, labels, takeRows: rowsIn(backend, x), groups }, settings);
      return new RfdaModel(
        await backend.progress.within(1, () => train(operator, labels, settled, 0)),
      );
    },
  }));
}

function gramShortcut(
  set: LabelledOperator,
  path: RowPath,
  candidates: readonly LambdaRule[],
  given: RfdaSettings,
  wantsScores: boolean,
): Shortcut<Guesses> {
  const { backend } = set.operator;
  const { classes, codes } = set.labels;
  return async (split) => {
    const y = split.train.map((row) => classes[codes[row]]);
    const { labels, settings, places } = await forFold(set, y, given);
    const predictAt = await openGramFold(path, split, labels, settings);
    return async (trial) => {
      const lambda = candidates[trial];
      const verdicts = typeof lambda === 'number' && (await predictAt(lambda));
      if (!verdicts) return undefined;
      const winners = verdicts.winners.map((k) => places[k]);
      if (!wantsScores) return { winners };
      return {
        winners,
        probabilities: await backend.perform(
          spreadColumns(verdicts.probabilities, places, classes.length),
        ),
      };
    };
  };
}

/** A solver that is stopped early or may diverge has to be run to be judged. */
export function solvesExactly({ solver, iterations, tolerance }: RfdaSettings): boolean {
  return solver !== 'iterative' && iterations === undefined && tolerance <= 1e-6;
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

/** For each candidate and each fold, what was said of the test rows. */
export function tryCandidates(
  set: LabelledOperator,
  testRows: readonly number[][],
  candidates: readonly LambdaRule[],
  settings: RfdaSettings,
  { path, wantsScores = false }: { path: RowPath | undefined; wantsScores?: boolean },
): Promise<Guesses[][]> {
  const { operator, labels, groups, takeRows = refuseToRefit } = set;
  return predictHeldOut(
    operator.backend,
    { rows: operator.rows, takeRows, testRows, groups },
    learnersFor(set, candidates, settings).map((learner) => ({ learner, labels })),
    { shortcut: path && gramShortcut(set, path, candidates, settings, wantsScores), wantsScores },
  );
}
