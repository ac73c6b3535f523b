import type { Matrix } from '../core/matrix.js';
import type { ResidualMap } from '../ridge/residuals.js';

/** With fewer held-out rows, nothing is judged. */
export const fewestScoredRows = 4;

/** How well the held-out rows were predicted at one λ. */
export interface Judgement {
  /** Summed over the rows. Lower is better. */
  loss: number;
  /** Their scores or residuals. It is dropped once a cheaper λ is found. */
  heldOut?: Matrix;
}

/** All that a search knows of the targets. */
export interface Objective<Judged extends Judgement> {
  /** False if too few rows can be held out. The usual setting is then taken untried. */
  readonly canJudge: boolean;
  /** Turns the held-out residuals into a loss. Undefined if rounding spoils them. The map may not be computed yet. */
  judge(map: ResidualMap): Promise<Judged | undefined>;
}

/** The objective of targets that are not scores themselves, such as labels. */
export interface ObjectiveWithHead<Judged extends Judgement, Head> extends Objective<Judged> {
  /** From the winner's judgement, what turns the final model's scores into answers. */
  head(judged: Judged): Promise<Head>;
}

// What the best of many candidates gains on the summed loss by luck alone, on noise.
const luckyGain = 5;

/** Whether a summed log-loss fell by more than luck explains. */
export function clearlyGains(gain: number): boolean {
  return gain >= luckyGain;
}

/** Whether a summed log-loss is clearly below that of guessing the labels' shares. */
export function beatsShares(loss: number, guessingLoss: number): boolean {
  return loss <= guessingLoss - Math.min(luckyGain, guessingLoss / 2);
}
