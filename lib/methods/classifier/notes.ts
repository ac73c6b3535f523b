// What a user should know of a fit, in sentences.
import { describe } from '../../core/errors.js';
import { asGiven, type EncodedLabels } from '../../core/labels.js';
import { counted, grouped } from '../../core/printable.js';
import { classSizes } from '../../core/weights.js';
import { noteOnLabels } from '../../data/doubtful-labels.js';
import { effectiveCount } from '../../evaluation/intervals.js';
import type { Columns } from '../../features/columns.js';
import { derivationOf } from '../../features/derived/index.js';
import { quantileCount } from '../../features/derived/ranks.js';
import { notableBlanks } from '../../features/evidence.js';
import { noteOnFaint } from '../../operator/faint-columns.js';
import { beatsShares, fewestScoredRows } from '../../search/objective.js';
import type { FitSetup, SearchSetup } from '../../search/setup.js';
import type { Trained } from './train.js';

const tinyClassRows = 3;
// Weights are noted if they count the rows as over so many times what they are worth.
const mostFlattery = 3;

function isNoBetterThanShares(
  { candidates, choice, scoredRows }: Trained,
  labels: EncodedLabels,
): boolean {
  const { sizes, total } = classSizes(labels);
  const losses = candidates
    .filter(({ kernel }) => kernel === choice.kernel)
    .map(({ judged }) => judged.loss);
  const entropy = sizes.reduce((sum, size) => sum - (size / total) * Math.log(size / total), 0);
  // Luck gains as much more as the weights overcount the rows.
  const worth = labels.weights ? Math.min(1, effectiveCount(labels.weights.each) / total) : 1;
  return !beatsShares(worth * Math.min(...losses), worth * scoredRows * entropy);
}

function noteOnCopies({ copies, x }: FitSetup, { isMixed, textOf }: Columns): string | undefined {
  if (!copies) return undefined;
  const judged = isMixed && textOf ? ', going by their texts' : '';
  if (copies.areReplicates)
    return `Found ${counted(copies.count, 'copy', 'copies')} of other rows${judged}, took them for replicates, and held each out together with its original. If new rows will repeat them too, give each row a group of its own.`;
  return `Only ${grouped(x.rows - copies.count)} of the ${grouped(x.rows)} rows are distinct${judged}, so it was assumed that they repeat by nature, and that new rows will repeat them too. If the copies are replicates, pass groups (--groups), or the probabilities will be too sure.`;
}

function noteOnWeights({ codes, weights }: EncodedLabels): string | undefined {
  if (!weights) return undefined;
  const [rows, total, worth] = [codes.length, weights.total, effectiveCount(weights.each)];
  if (total <= mostFlattery * worth) return undefined;
  const remedy =
    total > mostFlattery * rows
      ? 'If the weights only say how much each row matters, divide them by their mean.'
      : 'Capping the largest weights would help.';
  return `The weights count the ${grouped(rows)} rows as ${grouped(Math.round(total))}, though they tell as much as ${counted(Math.round(worth), 'equal row')} would, so the probabilities may be too sure. ${remedy}`;
}

function noteOnBlanks({ isBlank }: FitSetup, isText: boolean): string | undefined {
  const count = notableBlanks(isBlank);
  if (count === 0) return undefined;
  return isText
    ? `${counted(count, 'text is', 'texts are')} empty, or without a word that other texts have. Such a text gets the priors, and was judged so. If being empty means something, put a word for it in each.`
    : `${counted(count, 'row has', 'rows have')} only gaps. Such a row gets the priors, and was judged so.`;
}

function whyUntested({ groups, x, isBlank }: FitSetup): string {
  if (isBlank && isBlank.filter((flag) => !flag).length < fewestScoredRows)
    return 'Too few rows have anything in common with the others';
  const inGroups = groups.count < x.rows ? ', since a class needs two groups or more' : '';
  return `Too few rows could be held out without emptying a class${inGroups}`;
}

function noteOnUntried({ limits: { untried } }: FitSetup): string | undefined {
  if (!untried) return undefined;
  const { names, since } = untried;
  const listed = names
    .map((name) => `'${name}'`)
    .join(', ')
    .replace(/, (?!.*, )/, ' or ');
  const asking =
    names.length > 1
      ? 'one, name it as representation (--representation)'
      : `it, pass representation: ${listed} (--representation ${names[0]})`;
  return `Did not try the representation ${listed}, since ${since}. To try ${asking}.`;
}

/** Of a model whose file has training values in it. */
function noteOnPrivacy({ kernel, representation }: Trained['choice']): string | undefined {
  const remedy = (option: string): string =>
    `so keep its file as private as the data. For a model that does not, pass ${option}.`;
  if (representation === 'ranks')
    return `This model of ranks holds ${kernel === 'rbf' ? "its training rows' ranks, and " : ''}up to ${quantileCount} training values of each feature, ${remedy("kernel: 'linear' alone (--kernel linear)")}`;
  return kernel === 'rbf'
    ? `This RBF model holds its training rows, ${remedy("kernel: 'linear' (--kernel linear)")}`
    : undefined;
}

export function notesOn(
  trained: Trained,
  setup: FitSetup & Partial<SearchSetup>,
  labels: EncodedLabels,
  input: Columns,
): string[] {
  const { isText, isWeighted } = input;
  const { x, scope } = setup;
  const { gaps = 0, varying = x.cols, faint = [] } = setup.profile ?? {};
  const searchedRows = scope?.rows.length ?? x.rows;
  const { representation } = trained.choice;
  const derivation = derivationOf(representation);
  // The columns that we made are none of the user's concern, and none is left out where a row is read as a whole.
  const constant = isWeighted || (derivation && representation !== 'ranks') ? 0 : x.cols - varying;
  const tiny = labels.classes.filter((_, k) => labels.counts[k] < tinyClassRows);
  const notes = [
    ...noteOnLabels(labels),
    gaps > 0 &&
      `Filled ${counted(gaps, 'gap')} ${derivation?.fillsGaps ?? 'with the means of the training rows'}.`,
    derivation?.dropsNegatives &&
      setup.profile?.hasNegative &&
      `X has negative values, and '${representation}' reads each as 0. If their sizes matter, use another representation.`,
    constant > 0 && `Left out ${counted(constant, 'constant or empty column')}.`,
    ...noteOnFaint(derivation ? 0 : [...faint].filter((j) => trained.relevance[j] === 0).length),
    noteOnCopies(setup, input),
    noteOnWeights(labels),
    noteOnBlanks(setup, isText),
    tiny.length > 0 &&
      `${counted(tiny.length, 'class has', 'classes have')} fewer than ${tinyClassRows} rows, such as ${describe(asGiven(tiny[0], labels.areBooleans))}. So few rows teach little, and their probabilities are uncertain.`,
    !trained.isTested
      ? `${whyUntested(setup)}. The settings are untested, and the probabilities are only cautious guesses.`
      : isNoBetterThanShares(trained, labels) &&
        "Held-out rows were predicted little better than by the classes' shares alone. The features may say nothing about the labels, or the rows are too few to show it.",
    trained.converged === false &&
      "The hinge stopped short of its tolerance. Pass a larger lambda, or loss: 'squared'.",
    searchedRows < x.rows &&
      `The settings were searched on a sample of ${grouped(searchedRows)} rows. The model was then fitted to all.`,
    noteOnUntried(setup),
    noteOnPrivacy(trained.choice),
  ];
  return notes.filter((note) => typeof note === 'string');
}
