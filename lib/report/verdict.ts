// The sentences that open a classifier's report.
import { percent } from '../core/printable.js';
import { finish } from '../core/steps.js';
import { type Round, sumByGroup } from '../evaluation/round.js';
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

/** Only the groups on which the two differ say which is better. Repeats reuse the rows, so their variances are averaged. */
export function rivalFrom(flags: string, accuracy: number, theirs: Round[], ours: Round[]): Rival {
  const variances = ours.map((round, k) => {
    const isRight = ({ winners }: Round, i: number): number =>
      Number(winners[i] === round.truth[i]);
    const leads = finish(sumByGroup(round, (i) => isRight(theirs[k], i) - isRight(round, i)));
    const total = round.weights?.reduce((sum, weight) => sum + weight) ?? round.rows.length;
    return leads.reduce((sum, lead) => sum + (lead / total) ** 2, 0);
  });
  const mean = variances.reduce((sum, variance) => sum + variance) / variances.length;
  return { flags, accuracy, standardError: Math.sqrt(mean) };
}

function againstChance({ accuracyInterval, baseline, permutation }: Outcome): string {
  if (permutation) {
    const reading = permutation.pValue <= significance ? 'seldom' : 'often';
    return `; shuffled labels ${reading} did as well (p = ${pValueInWords(permutation)})`;
  }
  return accuracyInterval.lower > baseline ? '' : ', which is no clear gain';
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
