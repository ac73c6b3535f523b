// What a user should know of a fit, in sentences.
import { describe } from '../../core/errors.js';
import { asGiven, type EncodedLabels } from '../../core/labels.js';
import { counted } from '../../core/printable.js';
import { classSizes } from '../../core/weights.js';
import { noteOnLabels } from '../../data/doubtful-labels.js';
import type { Columns } from '../../features/columns.js';
import { beatsShares, fewestScoredRows } from '../../search/objective.js';
import type { FitSetup, SearchSetup } from '../../search/setup.js';
import { notesOnFit, worthOf } from '../tuned/notes.js';
import type { Trained } from './train.js';

const tinyClassRows = 3;
const wording = { answers: 'probabilities', flaw: 'too sure', fallback: 'the priors' };

function isNoBetterThanShares(
  { candidates, choice, scoredRows }: Trained,
  labels: EncodedLabels,
): boolean {
  const { sizes, total } = classSizes(labels);
  const losses = candidates
    .filter(({ kernel }) => kernel === choice.kernel)
    .map(({ judged }) => judged.loss);
  const entropy = sizes.reduce((sum, size) => sum - (size / total) * Math.log(size / total), 0);
  const worth = worthOf(labels.weights);
  return !beatsShares(worth * Math.min(...losses), worth * scoredRows * entropy);
}

function whyUntested({ groups, x, isBlank }: FitSetup): string {
  if (isBlank && isBlank.filter((flag) => !flag).length < fewestScoredRows)
    return 'Too few rows have anything in common with the others';
  const inGroups = groups.count < x.rows ? ', since a class needs two groups or more' : '';
  return `Too few rows could be held out without emptying a class${inGroups}`;
}

export function notesOn(
  trained: Trained,
  setup: FitSetup & Partial<SearchSetup>,
  labels: EncodedLabels,
  input: Columns,
): string[] {
  const tiny = labels.classes.filter((_, k) => labels.counts[k] < tinyClassRows);
  const own = [
    tiny.length > 0 &&
      `${counted(tiny.length, 'class has', 'classes have')} fewer than ${tinyClassRows} rows, such as ${describe(asGiven(tiny[0], labels.areBooleans))}. So few rows teach little, and their probabilities are uncertain.`,
    !trained.isTested
      ? `${whyUntested(setup)}. The settings are untested, and the probabilities are only cautious guesses.`
      : isNoBetterThanShares(trained, labels) &&
        "Held-out rows were predicted little better than by the classes' shares alone. The features may say nothing about the labels, or the rows are too few to show it.",
    trained.converged === false &&
      "The hinge stopped short of its tolerance. Pass a larger lambda, or loss: 'squared'.",
  ];
  const fitted = { ...setup, input, weights: labels.weights };
  return [...noteOnLabels(labels), ...notesOnFit(trained, fitted, wording, own)];
}
