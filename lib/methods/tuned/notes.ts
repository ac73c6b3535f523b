// What a user should know of any self-tuned fit, in sentences.
import { counted, grouped } from '../../core/printable.js';
import type { RowWeights } from '../../core/weights.js';
import { effectiveCount } from '../../evaluation/intervals.js';
import { type Columns, featuresIn, schemaIn } from '../../features/columns.js';
import { fewestCurveColumns } from '../../features/curves.js';
import { derivationOf } from '../../features/derived/index.js';
import { quantileCount } from '../../features/derived/ranks.js';
import { notableBlanks } from '../../features/evidence.js';
import { noteOnFaint } from '../../operator/faint-columns.js';
import type { FitSetup, SearchSetup } from '../../search/setup.js';
import type { Choice, TunedParts } from './state.js';

/** What one kind of model calls things. */
export interface Wording {
  /** What tells how sure it is, such as "probabilities", and what those are when they flatter. */
  answers: string;
  flaw: string;
  /** What a row gets that gives nothing to go on. */
  fallback: string;
}

/** A sentence, or a value that stands for none. */
export type Note = string | false | undefined;

// Weights are noted if they count the rows as over so many times what they are worth.
const mostFlattery = 3;

export function sentencesAmong(notes: readonly Note[]): string[] {
  return notes.filter((note) => typeof note === 'string');
}

/** A summed loss times this is what luck can gain on it: weights may count the rows as more than they are worth. */
export function worthOf(weights: RowWeights | undefined): number {
  return weights ? Math.min(1, effectiveCount(weights.each) / weights.total) : 1;
}

function noteOnCopies(
  { copies, x }: FitSetup,
  { isMixed, textOf }: Columns,
  { answers, flaw }: Wording,
): string | undefined {
  if (!copies) return undefined;
  const judged = isMixed && textOf ? ', going by their texts' : '';
  if (copies.areReplicates)
    return `Found ${counted(copies.count, 'copy', 'copies')} of other rows${judged}, took them for replicates, and held each out together with its original. If new rows will repeat them too, give each row a group of its own.`;
  return `Only ${grouped(x.rows - copies.count)} of the ${grouped(x.rows)} rows are distinct${judged}, so it was assumed that they repeat by nature, and that new rows will repeat them too. If the copies are replicates, pass groups (--groups), or the ${answers} will be ${flaw}.`;
}

function noteOnWeights(
  weights: RowWeights | undefined,
  { answers, flaw }: Wording,
): string | undefined {
  if (!weights) return undefined;
  const [rows, total, worth] = [weights.each.length, weights.total, effectiveCount(weights.each)];
  if (total <= mostFlattery * worth) return undefined;
  const remedy =
    total > mostFlattery * rows
      ? 'If the weights only say how much each row matters, divide them by their mean.'
      : 'Capping the largest weights would help.';
  return `The weights count the ${grouped(rows)} rows as ${grouped(Math.round(total))}, though they tell as much as ${counted(Math.round(worth), 'equal row')} would, so the ${answers} may be ${flaw}. ${remedy}`;
}

function noteOnBlanks(
  { isBlank }: FitSetup,
  isText: boolean,
  { fallback }: Wording,
): string | undefined {
  const count = notableBlanks(isBlank);
  if (count === 0) return undefined;
  return isText
    ? `${counted(count, 'text is', 'texts are')} empty, or without a word that other texts have. Such a text gets ${fallback}, and was judged so. If being empty means something, put a word for it in each.`
    : `${counted(count, 'row has', 'rows have')} only gaps. Such a row gets ${fallback}, and was judged so.`;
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
function noteOnPrivacy({ kernel, representation }: Choice): string | undefined {
  const remedy = (option: string): string =>
    `so keep its file as private as the data. For a model that does not, pass ${option}.`;
  if (representation === 'ranks')
    return `This model of ranks holds ${kernel === 'rbf' ? "its training rows' ranks, and " : ''}up to ${quantileCount} training values of each feature, ${remedy("kernel: 'linear' alone (--kernel linear)")}`;
  return kernel === 'rbf'
    ? `This RBF model holds its training rows, ${remedy("kernel: 'linear' (--kernel linear)")}`
    : undefined;
}

/** JavaScript lists an object's whole-number keys first, so 400, 400.5, 401 come as 400, 401, 400.5. */
function areScrambledPositions(names: readonly string[]): boolean {
  const numbers = names.map(Number);
  const split = numbers.findIndex((value) => !Number.isInteger(value));
  const isFraction = (value: number): boolean => Number.isFinite(value) && !Number.isInteger(value);
  return split > 1 && numbers.slice(split).every(isFraction) && numbers[split] < numbers[split - 1];
}

/** `triesUnasked` is whether other representations would have been tried on a matrix. */
export function notesOnColumns(
  { stages, isMixed, x }: Columns,
  { triesUnasked, derives }: Record<'triesUnasked' | 'derives', boolean>,
): Note[] {
  const numbers = (): number =>
    schemaIn(stages)?.kinds.filter((kind) => kind === 'number').length ?? 0;
  return [
    triesUnasked &&
      isMixed &&
      numbers() >= fewestCurveColumns &&
      'Did not try ranks, logs, slopes or shapes, since not all fields are numbers. If the numbers are a curve or counts, also try them alone, with featureNames (--features).',
    derives &&
      x.cols >= fewestCurveColumns &&
      areScrambledPositions(featuresIn(stages)?.names ?? []) &&
      'The features are named by numbers, but are out of order, since an object lists its whole-number keys first. If they are positions along a curve, pass them in order as featureNames.',
  ];
}

/** `own` are the notes of the kind of model. They stand between those on the data and those on the search. */
export function notesOnFit(
  { choice, relevance }: Pick<TunedParts, 'choice' | 'relevance'>,
  setup: FitSetup & Partial<SearchSetup> & { input: Columns; weights?: RowWeights },
  wording: Wording,
  own: readonly Note[],
): string[] {
  const { x, scope, input, weights } = setup;
  const { isText, isWeighted } = input;
  const { gaps = 0, varying = x.cols, faint = [] } = setup.profile ?? {};
  const searchedRows = scope?.rows.length ?? x.rows;
  const { representation } = choice;
  const derivation = derivationOf(representation);
  // The columns that we made are none of the user's concern, and none is left out where a row is read as a whole.
  const constant = isWeighted || (derivation && representation !== 'ranks') ? 0 : x.cols - varying;
  return sentencesAmong([
    gaps > 0 &&
      `Filled ${counted(gaps, 'gap')} ${derivation?.fillsGaps ?? 'with the means of the training rows'}.`,
    derivation?.dropsNegatives &&
      setup.profile?.hasNegative &&
      `X has negative values, and '${representation}' reads each as 0. If their sizes matter, use another representation.`,
    constant > 0 && `Left out ${counted(constant, 'constant or empty column')}.`,
    ...noteOnFaint(derivation ? 0 : [...faint].filter((j) => relevance[j] === 0).length),
    noteOnCopies(setup, input, wording),
    noteOnWeights(weights, wording),
    noteOnBlanks(setup, isText, wording),
    ...own,
    searchedRows < x.rows &&
      `The settings were searched on a sample of ${grouped(searchedRows)} rows. The model was then fitted to all.`,
    noteOnUntried(setup),
    noteOnPrivacy(choice),
  ]);
}
