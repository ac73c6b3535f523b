// The figures of a classifier on rows whose classes are known.
import { argumentError, invalidArgument } from '../core/errors.js';
import type { ClassLabel } from '../core/labels.js';
import { listNames } from '../core/printable.js';
import { eachIndex, type Steps } from '../core/steps.js';
import {
  AreaSpread,
  type Interval,
  intervalAround,
  type Spread,
  spreadOfAccuracy,
} from './intervals.js';
import { likenessInGroups } from './likeness.js';
import { meanArea, meanLogLoss } from './ranking.js';
import { type Round, scoresOf } from './round.js';

/** With several repeats, each is the mean over them. With weights, a row counts by its weight. */
export interface Figures {
  /** The share of rows that were predicted rightly. */
  accuracy: number;
  /** A 95% interval that resamples whole groups. */
  accuracyInterval: Interval;
  /** The mean of the classes' accuracies, in which a small class counts as much as a large one. */
  balancedAccuracy: number;
  /** The share of the largest class: the accuracy of always guessing it. */
  baseline: number;
  /** The area under the ROC curve. With more classes than two, the mean of each against the rest. */
  auc: number | null;
  /** A 95% interval that resamples whole groups. Null where `auc` is. */
  aucInterval: Interval | null;
  /** Null for a model that gives no probabilities. */
  logLoss: number | null;
  /** With `positive`: the share of its rows that were found. Null if none was judged. */
  sensitivity?: number | null;
  /** With `positive`: the share of the other rows that were not taken for it. Null if none was judged. */
  specificity?: number | null;
}

/** The place of the class `positive`, which must be one of two. */
export function placeOfPositive(classes: readonly ClassLabel[], positive: unknown): number {
  if (classes.length !== 2)
    throw invalidArgument(
      `positive must be left out with ${classes.length} classes, since sensitivity and specificity are figures of two. A class's recall is its sensitivity.`,
    );
  const place = classes.indexOf(positive as ClassLabel);
  if (place >= 0) return place;
  throw argumentError('positive', `one of the classes: ${listNames(classes)}`, positive);
}

/** By class, the weight of its rows, of those predicted as it, and of those that are both. */
export type Tallies = Record<'sizes' | 'claims' | 'hits', Float64Array>;

type Verdicts = Pick<Round, 'truth' | 'winners' | 'weights'>;

export function* talliesOf(rounds: readonly Verdicts[], classes: number): Steps<Tallies> {
  const [sizes, claims, hits] = [0, 1, 2].map(() => new Float64Array(classes));
  for (const { truth, winners, weights } of rounds) {
    yield* eachIndex(truth.length, 8, (i) => {
      const weight = weights?.[i] ?? 1;
      sizes[truth[i]] += weight;
      claims[winners[i]] += weight;
      if (truth[i] === winners[i]) hits[truth[i]] += weight;
    });
    yield;
  }
  return { sizes, claims, hits };
}

const total = (list: Iterable<number>): number => [...list].reduce((sum, value) => sum + value, 0);
const meanOf = (list: number[]): number | null =>
  list.length > 0 ? total(list) / list.length : null;

function ratesOf(
  { sizes, claims, hits }: Tallies,
  k: number,
): Pick<Figures, 'sensitivity' | 'specificity'> {
  const others = total(sizes.filter((_, code) => code !== k));
  return {
    sensitivity: sizes[k] > 0 ? hits[k] / sizes[k] : null,
    specificity: others > 0 ? Math.max(0, 1 - (claims[k] - hits[k]) / others) : null,
  };
}

export interface FigureOptions {
  /** Its place in the classes. */
  positive?: number;
  /** For rounds of cross-validation: how many features the models learnt from. */
  features?: number;
  /** And what `areaWithinFolds` gives. */
  foldArea?: number;
}

export function* figuresOf(
  rounds: readonly Round[],
  classes: number,
  { positive, features, foldArea = 0 }: FigureOptions = {},
): Steps<Figures> {
  const [areas, losses]: number[][] = [[], []];
  const [accuracySpreads, areaSpreads]: Spread[][] = [[], []];
  for (const round of rounds) {
    const { truth, probabilities, weights } = round;
    const likeness = yield* likenessInGroups(round);
    const ofAccuracy = yield* spreadOfAccuracy(round, likeness);
    accuracySpreads.push(ofAccuracy);
    const [scores, spread] = [scoresOf(round), new AreaSpread(round, likeness)];
    const area = scores ? yield* meanArea(scores, truth, weights, spread.add.bind(spread)) : null;
    if (area !== null) {
      areas.push(area);
      areaSpreads.push(spread.result(ofAccuracy.draws));
    }
    if (probabilities) losses.push(yield* meanLogLoss(probabilities, truth, weights));
    yield;
  }
  const tallies = yield* talliesOf(rounds, classes);
  const { sizes, hits } = tallies;
  const recalls = hits.map((count, k) => count / sizes[k]).filter((_, k) => sizes[k] > 0);
  const [accuracy, auc] = [total(hits) / total(sizes), meanOf(areas)];
  return {
    accuracy,
    accuracyInterval: intervalAround(accuracy, accuracySpreads, features),
    balancedAccuracy: total(recalls) / recalls.length,
    baseline: sizes.reduce((most, size) => Math.max(most, size)) / total(sizes),
    auc,
    aucInterval:
      auc === null
        ? null
        : {
            lower: intervalAround(auc, areaSpreads, features).lower,
            // Ranking the scores of different models together loses a little, which no one model would.
            upper: intervalAround(Math.max(auc, foldArea), areaSpreads, features).upper,
          },
    logLoss: meanOf(losses),
    ...(positive !== undefined && ratesOf(tallies, positive)),
  };
}

/** `counts[i][j]` is the weight of the rows of class i that were predicted as class j, over all rounds. */
export function confusionOf(rounds: readonly Verdicts[], classes: number): number[][] {
  const counts = Array.from({ length: classes }, () => new Array<number>(classes).fill(0));
  for (const { truth, winners, weights } of rounds)
    truth.forEach((code, i) => (counts[code][winners[i]] += weights?.[i] ?? 1));
  return counts;
}
