// Judges any classifier on held-out rows: the figures, the permutation test and the warnings.
import type { Backend } from '../backend/backend.js';
import { fitsInMemory } from '../backend/memory.js';
import { describe } from '../core/errors.js';
import type { EncodedLabels } from '../core/labels.js';
import { counted } from '../core/printable.js';
import { noteOnLabels } from '../data/doubtful-labels.js';
import { noteOnKeptIds, notesOnLeaks } from '../data/records/notes.js';
import { isMatrix } from '../data/row-forms.js';
import type { TrainingSet } from '../data/training-set.js';
import { type Design, foldsOfFirstRepeat } from './design.js';
import { type Figures, figuresOf } from './figures.js';
import { type FoldedSet, rowsAsGiven } from './folded-set.js';
import { inFolds } from './folds.js';
import { areaWithinFolds, predictHeldOut, scoreFolds, shareRight } from './held-out.js';
import type { Classifier, Guesses, Learner } from './learner.js';
import { noteOnShuffles, shuffledLabels } from './permutations.js';
import { accuracyIn, joinFolds, type Round } from './round.js';
import { noteOnTwins } from './twins.js';

/** How often shuffled labels were predicted as well as the true ones. */
export interface PermutationTest {
  /** (1 + the permutations that were at least as accurate)/(1 + all permutations) */
  pValue: number;
  /** One for each permutation, on the folds of the first repeat. */
  accuracies: number[];
}

export interface Assessment extends Figures {
  standardError: number;
  /** This and `rounds` number the rows as the user does. */
  testRows: number[][];
  /** One for each repeat. */
  rounds: Round[];
  permutation: PermutationTest | undefined;
  notes: string[];
}

/** What is judged, and on which folds. */
export interface Study extends FoldedSet {
  learner: Learner<Classifier>;
}

// Sums of weights that are equal may differ by this much, in another order.
const rounding = 1e-12;

/** Each fold's scores are kept, and then joined. */
export function bytesOfScores({ codes, classes }: EncodedLabels, { repeats }: Design): number {
  return 2 * 8 * repeats.length * codes.length * classes.length;
}

async function testByPermutation(
  backend: Backend,
  study: Study,
  first: Round,
  { count, seed }: { count: number; seed: number },
): Promise<PermutationTest> {
  const { set, design, learner } = study;
  const { y: labels } = set;
  const folds = foldsOfFirstRepeat(design);
  const { testRows } = folds;
  const sets = await backend.perform(shuffledLabels(labels, folds, { count, seed }));
  const guesses = await predictHeldOut(
    backend,
    inFolds(backend, set, testRows),
    sets.map((shuffled) => ({ learner, labels: shuffled })),
    { shortcut: learner.relabelled?.(backend, set, sets) },
  );
  const rows = testRows.flat();
  const accuracies = sets.map((shuffled, k) => {
    const winners = guesses[k].flatMap((fold) => [...fold.winners]);
    return shareRight(rows, winners, shuffled);
  });
  const least = accuracyIn(first) - rounding;
  const asGood = accuracies.filter((accuracy) => accuracy >= least).length;
  return { pValue: (1 + asGood) / (1 + count), accuracies };
}

function noteOnUnseen({ classes, codes, counts }: EncodedLabels, { testRows }: Design): string[] {
  const unseen = new Set<number>();
  for (const test of testRows) {
    const held = new Map<number, number>();
    for (const row of test) held.set(codes[row], (held.get(codes[row]) ?? 0) + 1);
    for (const [code, count] of held) if (count === counts[code]) unseen.add(code);
  }
  if (unseen.size === 0) return [];
  const [first] = unseen;
  return [
    `${counted(unseen.size, 'class was', 'classes were')} held out whole, such as ${describe(classes[first])}. A model cannot predict a class that it has not seen, so those rows count as wrong.`,
  ];
}

/** Texts and fields may become any number of features. */
function featureCount({ X }: TrainingSet): number {
  return isMatrix(X) ? X.cols : Infinity;
}

interface AssessmentOptions {
  permutations?: number;
  seed?: number;
  /** Its place in the classes. */
  positive?: number;
  /** The folds' guesses, where the caller has made them in a quicker way. */
  known?: Guesses[];
  /** Default true. A caller that has other evidence of replicates needs no more. */
  seeksTwins?: boolean;
}

export async function assess(
  backend: Backend,
  study: Study,
  { permutations = 0, seed = 0, positive, known, seeksTwins = true }: AssessmentOptions,
): Promise<Assessment> {
  const { progress } = backend;
  const { set, design, learner } = study;
  const { y: labels, weights } = set;
  const { testRows, repeats, groups } = design;
  const refit = async (): Promise<Guesses[]> => {
    const wantsScores = fitsInMemory(bytesOfScores(labels, design));
    const folds = inFolds(backend, set, testRows);
    return (await predictHeldOut(backend, folds, [{ learner, labels }], { wantsScores }))[0];
  };
  const guesses = known ?? (await progress.within(permutations > 0 ? 0.2 : 0.98, refit));
  const rounds: Round[] = [];
  for (const folds of repeats)
    rounds.push(
      await backend.perform(joinFolds(folds, guesses, testRows, labels, { weights, groups })),
    );
  const permute = (): Promise<PermutationTest> =>
    testByPermutation(backend, study, rounds[0], { count: permutations, seed });
  const foldArea = await backend.perform(areaWithinFolds(guesses, design, labels));
  const how = { positive, features: featureCount(set), foldArea };
  return {
    testRows: testRows.map((rows) => rowsAsGiven(study, rows)),
    ...(await backend.perform(figuresOf(rounds, labels.classes.length, how))),
    standardError: scoreFolds(guesses, design, labels).standardError,
    rounds: rounds.map((round) => ({ ...round, rows: rowsAsGiven(study, round.rows) })),
    permutation: permutations > 0 ? await progress.within(0.98, permute) : undefined,
    notes: [
      ...(await backend.perform(notesOnLeaks(set, labels))),
      ...noteOnKeptIds(set.schema),
      ...noteOnLabels(labels),
      ...(seeksTwins ? await progress.quietly(() => noteOnTwins(backend, set, design)) : []),
      ...noteOnUnseen(labels, design),
      ...(permutations > 0 ? noteOnShuffles(labels, foldsOfFirstRepeat(design)) : []),
    ],
  };
}
