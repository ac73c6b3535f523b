// What a user should know of a fit, in sentences.
import { describe } from '../../core/errors.js';
import { asGiven, type EncodedLabels } from '../../core/labels.js';
import { counted, grouped } from '../../core/printable.js';
import type { SearchSetup } from '../../search/setup.js';
import type { Trained } from './train.js';

const tinyClassRows = 3;
// What the best of many candidates gains on the summed loss by luck alone, on noise.
const luckyGain = 5;

function isNoBetterThanShares(
  { candidates, choice, scoredRows }: Trained,
  { counts, codes }: EncodedLabels,
): boolean {
  const losses = candidates
    .filter(({ kernel }) => kernel === choice.kernel)
    .map(({ judged }) => judged.loss);
  const entropy = counts.reduce(
    (sum, count) => sum - (count / codes.length) * Math.log(count / codes.length),
    0,
  );
  const guessingLoss = scoredRows * entropy;
  return Math.min(...losses) > guessingLoss - Math.min(luckyGain, guessingLoss / 2);
}

export function notesOn(trained: Trained, setup: SearchSetup, labels: EncodedLabels): string[] {
  const { x, profile, copies, scope, groups } = setup;
  const constant = x.cols - profile.varying;
  const tiny = labels.classes.filter((_, k) => labels.counts[k] < tinyClassRows);
  const isGrouped = groups.count < x.rows;
  const notes = [
    profile.gaps > 0 &&
      `Filled ${counted(profile.gaps, 'gap')} with the means of the training rows.`,
    constant > 0 && `Left out ${counted(constant, 'constant or empty column')}.`,
    copies > 0 &&
      `Found ${counted(copies, 'copy', 'copies')} of other rows, and held each out together with its original.`,
    tiny.length > 0 &&
      `${counted(tiny.length, 'class has', 'classes have')} fewer than ${tinyClassRows} rows, such as ${describe(asGiven(tiny[0], labels.areBooleans))}. So few rows teach little, and their probabilities are uncertain.`,
    !trained.isTested
      ? `Too few rows could be held out without emptying a class${isGrouped ? ', since a class needs two groups or more' : ''}. The settings are untested, and the probabilities are only cautious guesses.`
      : isNoBetterThanShares(trained, labels) &&
        "Held-out rows were predicted little better than by the classes' shares alone. The features may say nothing about the labels, or the rows are too few to show it.",
    scope.rows.length < x.rows &&
      `The settings were searched on a sample of ${grouped(scope.rows.length)} rows. The model was then fitted to all.`,
    trained.choice.kernel === 'rbf' &&
      "This RBF model holds its training rows, so keep its file as private as the data. For a model that does not, pass kernel: 'linear' (--kernel linear).",
  ];
  return notes.filter((note) => typeof note === 'string');
}
