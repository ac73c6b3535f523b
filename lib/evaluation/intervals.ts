// 95% intervals for an accuracy and an AUC. docs/evaluation.md explains the method.
import { eachIndex, type Steps } from '../core/steps.js';
import type { ClassRanking } from './ranking.js';
import { groupCount, type Round, sumByGroup } from './round.js';

/** The bounds of an interval. */
export interface Interval {
  lower: number;
  upper: number;
}

/** How much a figure of one round varies from sample to sample. */
export interface Spread {
  /** Its variance when whole groups are resampled. It is 0 where no row is wrong. */
  resampled: number;
  /** By formula, a true value t has the variance t(1 − t)(`flat` + `curved`·hump(t)). */
  flat: number;
  curved: number;
  /** How many independent rows of equal weight would say as much. */
  draws: number;
  /** One over the degrees of freedom of `resampled`, as far as the formula cannot vouch for it. */
  doubt: number;
}

const normalQuantile = 1.959963984540054;
// The resampled variance is believed as much as the formula once it rests on this many mistakes.
const mistakesToTrust = 3;

/** From Hanley and McNeil's variance of an AUC, in Newcombe's symmetric form. */
const hump = (t: number): number => (1 - t) / (2 - t) + t / (1 + t);

/** Kish's effective sample size. */
export function effectiveCount(masses: Float64Array): number {
  let [sum, squares] = [0, 0];
  for (const mass of masses) {
    sum += mass;
    squares += mass * mass;
  }
  return (sum * sum) / squares;
}

/** A group's deviations from a mean are too small, since it draws that mean to itself by its `share`. */
function unshrunk(deviation: number, share: number): number {
  return share < 1 - 1e-9 ? deviation / Math.sqrt(1 - share) : 0;
}

const sumOfSquares = (values: Float64Array): number => values.reduce((sum, v) => sum + v * v, 0);

/** `likeness` is what `likenessInGroups` gives. */
export function* spreadOfAccuracy(round: Round, likeness: number): Steps<Spread> {
  const masses = yield* sumByGroup(round, () => 1);
  const hits = yield* sumByGroup(round, (i) => Number(round.truth[i] === round.winners[i]));
  const [total, right] = [masses, hits].map((list) => list.reduce((sum, some) => sum + some));
  const pulls = hits.map((some, g) =>
    unshrunk((some - (masses[g] * right) / total) / total, masses[g] / total),
  );
  const draws = effectiveCount(masses) / likeness;
  return {
    resampled: sumOfSquares(pulls),
    flat: 1 / draws,
    curved: 0,
    draws,
    doubt: (1 - likeness) / (draws * likeness),
  };
}

/** Gathers the spread of a mean AUC, a class at a time. */
export class AreaSpread {
  readonly #round: Round;
  readonly #likeness: number;
  /** For each group, how far it moves the sum of the areas. */
  readonly #pulls: Float64Array;
  #classes = 0;
  #flat = 0;
  #curved = 0;
  #doubt = 0;

  constructor(round: Round, likeness: number) {
    this.#likeness = likeness;
    this.#round = round;
    this.#pulls = new Float64Array(groupCount(round));
  }

  *add(k: number, { area, placements }: ClassRanking): Steps {
    const { truth, weights, groups } = this.#round;
    const count = this.#pulls.length;
    const draws: number[] = [];
    for (const isOwn of [true, false]) {
      const [masses, deviations] = [new Float64Array(count), new Float64Array(count)];
      let total = 0;
      yield* eachIndex(truth.length, 8, (i) => {
        if ((truth[i] === k) !== isOwn) return;
        const group = groups ? groups[i] : i;
        const weight = weights ? weights[i] : 1;
        total += weight;
        masses[group] += weight;
        deviations[group] += weight * (placements[i] - area);
      });
      yield* eachIndex(count, 8, (g) => {
        if (masses[g] > 0) this.#pulls[g] += unshrunk(deviations[g] / total, masses[g] / total);
      });
      draws.push(effectiveCount(masses) / this.#likeness);
    }
    const [own, others] = draws;
    this.#classes++;
    this.#flat += 1 / (own * others);
    this.#curved += ((own + others) / 2 - 1) / (own * others);
    // Satterthwaite's rule, for the groups of the two sides.
    this.#doubt += (own ** -3 + others ** -3) / (1 / own + 1 / others) ** 2 / this.#likeness;
  }

  result(draws: number): Spread {
    const classes = this.#classes;
    // The areas share their rows, so c of them are worth c − 1 independent ones.
    const pairs = classes * Math.max(1, classes - 1);
    return {
      resampled: sumOfSquares(this.#pulls) / classes ** 2,
      flat: this.#flat / pairs,
      curved: this.#curved / pairs,
      draws,
      doubt: ((1 - this.#likeness) * this.#doubt) / classes ** 2,
    };
  }
}

/**
 * In cross-validation a row is judged once and also trains the other folds, so each chance likeness of
 * two rows counts twice. That adds to the variance as much as the model's weights are noise: all of it
 * for labels that mean nothing, and little for many rows of few features. `t` is an AUC.
 */
function addedByFolds(t: number, featuresPerDraw: number): number {
  // Half the distance between two normal classes of unit variance that have this AUC.
  const gap = 0.42 * Math.max(0, Math.log(t / (1 - t)));
  const signal = gap ** 2 / 2 + gap * Math.sqrt(gap ** 2 / 4 + featuresPerDraw);
  const noiseShare = Number.isFinite(featuresPerDraw) ? 1 / (1 + signal / featuresPerDraw) : 1;
  // Near 1, few rows are close enough to the boundary for a likeness to matter.
  return noiseShare * 2 * Math.sqrt(t * (1 - t));
}

/**
 * Every true value from which `estimate` is within 1.96 standard errors, as in Wilson's interval.
 * `features` is given for cross-validation. Repeats reuse the rows, so their spreads are averaged.
 */
export function intervalAround(
  estimate: number,
  spreads: readonly Spread[],
  features?: number,
): Interval {
  const [resampled, flat, curved, draws, doubt] = (
    ['resampled', 'flat', 'curved', 'draws', 'doubt'] as const
  ).map((part) => spreads.reduce((sum, spread) => sum + spread[part], 0) / spreads.length);
  const formula = (t: number): number => t * (1 - t) * (flat + curved * hump(t));
  const mistakes = Math.min(estimate, 1 - estimate) / (flat + curved * hump(estimate));
  const trust = draws > 1 + 1e-9 ? mistakes / (mistakes + mistakesToTrust) : 0;
  const scale = trust > 1e-12 ? 1 + trust * (resampled / formula(estimate) - 1) : 1;
  // Student's quantile, to the first order.
  const quantile = normalQuantile * (1 + ((normalQuantile ** 2 + 1) / 4) * doubt * trust);
  const isPlausible = (t: number): boolean => {
    const added = features === undefined ? 0 : addedByFolds(t, features / draws);
    return (estimate - t) ** 2 <= quantile ** 2 * scale * formula(t) * (1 + added);
  };
  const boundTowards = (end: number): number => {
    let [inside, outside] = [estimate, end];
    for (let step = 0; step < 48; step++) {
      const middle = (inside + outside) / 2;
      if (isPlausible(middle)) inside = middle;
      else outside = middle;
    }
    return inside;
  };
  return { lower: boundTowards(0), upper: boundTowards(1) };
}
