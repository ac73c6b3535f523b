// The sentences that open a classifier's report.
import { percent } from '../core/printable.js';
import type { Round } from '../evaluation/figures.js';
import { type Outcome, pValueInWords } from './outcome.js';

/** Another setting, judged on the same folds. */
export interface Rival {
  flags: string;
  accuracy: number;
  /** Of its lead. */
  standardError: number;
}

const significance = 0.05;
// A lead is clear if it is worth a second run, and is two standard errors.
const leastLead = 0.02;
// From this gap between the two accuracies on, small classes are being given up.
const neglect = 0.1;

/** Only the rows on which the two differ say which is better. Repeats reuse the rows, so their counts are averaged. */
export function rivalFrom(flags: string, accuracy: number, theirs: Round[], ours: Round[]): Rival {
  const differing = ours.map(
    ({ truth, winners }, k) =>
      truth.filter((code, i) => (code === winners[i]) !== (code === theirs[k].winners[i])).length,
  );
  const mean = differing.reduce((sum, count) => sum + count) / differing.length;
  return { flags, accuracy, standardError: Math.sqrt(mean) / ours[0].rows.length };
}

function againstChance({
  accuracy,
  baseline,
  permutation,
  standardError = 0,
  rounds,
  design,
}: Outcome): string {
  if (permutation) {
    const reading = permutation.pValue <= significance ? 'seldom' : 'often';
    return `; shuffled labels ${reading} did as well (p = ${pValueInWords(permutation)})`;
  }
  const trials = design?.groups?.count ?? rounds[0].rows.length;
  const luck = Math.max(standardError, Math.sqrt((baseline * (1 - baseline)) / trials));
  return accuracy - baseline > 2 * luck ? '' : ', which is no clear gain';
}

function advice(
  { accuracy, balancedAccuracy }: Outcome,
  rivals: readonly Rival[],
  takesPriors: boolean,
): string[] {
  const best = rivals
    .filter((rival) => rival.accuracy - accuracy > Math.max(leastLead, 2 * rival.standardError))
    .sort((a, b) => b.accuracy - a.accuracy)
    .at(0);
  if (best)
    return [`Try ${best.flags}, which reached ${percent(best.accuracy)} on the same folds.`];
  if (accuracy - balancedAccuracy < neglect) return [];
  const remedy = takesPriors
    ? ' If they matter as much as the large ones, try --priors uniform.'
    : '';
  return [
    `Small classes fare worse: the mean over the classes is ${percent(balancedAccuracy)}.${remedy}`,
  ];
}

/** `takesPriors` is whether `--priors uniform` is open to the user and unused. */
export function verdictOn(
  outcome: Outcome,
  rivals: readonly Rival[],
  takesPriors: boolean,
): string {
  const { accuracy, baseline, from } = outcome;
  return [
    `${percent(accuracy)} of the ${from} were predicted rightly, against ${percent(baseline)} for always guessing the largest class${againstChance(outcome)}.`,
    ...advice(outcome, rivals, takesPriors),
  ].join(' ');
}
