// How alike the rows of a group are. The scores show that even where no row is wrong.
import type { Matrix } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { type Round, scoresOf } from './round.js';

// Few groups can look unalike by chance, so this many are added whose rows are all the same.
const doubtingGroups = 2;

/** For each class, the places of its rows. For each row, the best score of another class. */
function* rivalScores(round: Round, { cols, data }: Matrix): Steps<[number[][], Float64Array]> {
  const byClass = Array.from({ length: cols }, (): number[] => []);
  const best = new Float64Array(round.truth.length).fill(-Infinity);
  yield* eachIndex(best.length, 2 * cols, (i) => {
    byClass[round.truth[i]].push(i);
    for (let k = 0; k < cols; k++)
      if (k !== round.truth[i]) best[i] = Math.max(best[i], data[i * cols + k]);
  });
  return [byClass, best];
}

/**
 * The variance of a group's mean rank within its class, over that of one row's rank. It is 1 if a group
 * says no more than one row, and 1/m if its m rows are independent.
 */
export function* likenessInGroups(round: Round): Steps<number> {
  const [{ groups, weights }, scores] = [round, scoresOf(round)];
  if (!groups || !scores) return 1;
  const [byClass, best] = yield* rivalScores(round, scores);
  let [between, within, freedom] = [0, 0, 0];
  for (const places of byClass) {
    const levels = new Map<number, number>();
    for (const i of places) levels.set(best[i], (levels.get(best[i]) ?? 0) + (weights?.[i] ?? 1));
    let total = 0;
    for (const level of Float64Array.from(levels.keys()).sort()) {
      const mass = levels.get(level) ?? 0;
      levels.set(level, total + mass / 2);
      total += mass;
    }
    const tallies = new Map<number, { mass: number; sum: number; squares: number }>();
    yield* eachIndex(places.length, 64, (place) => {
      const i = places[place];
      const [weight, rank] = [weights?.[i] ?? 1, (levels.get(best[i]) ?? 0) / total - 0.5];
      const tally = tallies.get(groups[i]) ?? { mass: 0, sum: 0, squares: 0 };
      tally.mass += weight;
      tally.sum += weight * rank;
      tally.squares += weight * rank ** 2;
      tallies.set(groups[i], tally);
    });
    if (tallies.size < 2) continue;
    freedom += tallies.size - 1;
    for (const { mass, sum, squares } of tallies.values()) {
      between += sum ** 2 / Math.max(Number.EPSILON, 1 - mass / total);
      within += mass * squares;
    }
    yield;
  }
  const seen = between < within ? between / within : 1;
  return (freedom * seen + doubtingGroups) / (freedom + doubtingGroups);
}
