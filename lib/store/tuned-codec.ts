// What the files of all self-tuned models have.
import * as is from '../core/checks.js';
import type { Check, Checked, Checks } from '../core/options.js';
import { representations } from '../features/columns.js';
import { type Preprocess, recipeNames } from '../features/registry.js';
import {
  type Choice,
  rbfBasisIn,
  type SearchReport,
  type TunedState,
} from '../methods/tuned/state.js';
import { knownName, type StoredModel } from './codec.js';
import { decodeOrdinaryRows } from './ordinary-rows-codec.js';
import { decodeStages, storedLeastKnown } from './stages-codec.js';
import { storedReport } from './stored-report.js';

const settingChecks = { kernel: knownName('kernel', ['linear', 'rbf']), lambda: is.positiveNumber };

export const choiceChecks = {
  ...settingChecks,
  preprocess: knownName('preprocessing', recipeNames),
  // A choice names this only where it is not the usual one.
  representation: (value: unknown = 'columns', name: string) =>
    knownName('representation', representations)(value, name),
};

/** `figures` are those that each candidate has. */
export function storedSearch<Figures extends Checks>(
  stored: StoredModel,
  figures: Figures,
): SearchReport<Choice & Required<Checked<Figures>>> {
  // A candidate that lost is only shown, so a later release's name for it may pass.
  const preprocess = is.text as Check<Preprocess>;
  const candidate = is.fieldsOf({ ...settingChecks, preprocess, ...figures });
  return storedReport(stored, {
    candidates: is.listOf(candidate as Check<Choice & Required<Checked<Figures>>>),
    filled: is.nonNegativeNumber,
    notes: is.listOf(is.text),
  });
}

/** The model's linear map has a row for each of its inputs, and a column for each score. */
export function decodeTuned(
  stored: StoredModel,
  { kernel }: Choice,
  { rows: mapCols, cols: scores }: { rows: number; cols: number },
): Omit<TunedState, 'choice' | 'report'> {
  const relevance = stored.vector('relevance');
  const [cols, isRbf] = [relevance.length, kernel === 'rbf'];
  const hasOwnWeights = isRbf || cols !== mapCols || stored.has('linearWeights');
  const stages = decodeStages(stored, { cols, mapCols, isRbf });
  return {
    stages,
    relevance,
    linearWeights: hasOwnWeights ? stored.matrix('linearWeights', cols, scores) : undefined,
    ordinary: decodeOrdinaryRows(stored, scores, rbfBasisIn(stages)?.points.rows ?? mapCols),
    leastKnown: storedLeastKnown(stored),
  };
}
