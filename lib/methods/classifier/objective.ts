// The objective of classes: the log-loss of held-out rows, once their scores are calibrated.
import type { Backend } from '../../backend/backend.js';
import { placeOfLargest } from '../../core/largest.js';
import type { Judgement, Objective } from '../../search/objective.js';
import { type Calibration, finalCalibration } from './calibration.js';
import { heldOutScores, type HoldOutPlan } from './held-out-scores.js';

export type ClassJudgement = Judgement & { calibration: Calibration; accuracy: number };

export const fewestScoredRows = 4;

/** The summed loss and the right answers of the rows that get the classes' shares. */
function byShares({ labels, truth, informed }: HoldOutPlan): { loss: number; hits: number } {
  const { counts, codes } = labels;
  const blank = new Int32Array(counts.length);
  for (const code of truth) blank[code]++;
  for (const k of informed) blank[truth[k]]--;
  return {
    loss: blank.reduce((sum, rows, k) => sum - rows * Math.log(counts[k] / codes.length), 0),
    hits: blank[placeOfLargest(counts, 0, counts.length)],
  };
}

/** Rows are judged as `predict` would answer them. */
export function classObjective(
  backend: Backend,
  plan: HoldOutPlan,
): Objective<ClassJudgement, Calibration> {
  const { truth: all, informed } = plan;
  const truth = informed.map((k) => all[k]);
  const blank = byShares(plan);
  return {
    canJudge: truth.length >= fewestScoredRows && all.some((code) => code !== all[0]),
    async judge(map) {
      const scored = await heldOutScores(map, plan);
      if (!scored) return undefined;
      const { scores: heldOut, calibration, loss, hits } = scored;
      const accuracy = (hits + blank.hits) / all.length;
      return { heldOut, calibration, loss: loss + blank.loss, accuracy };
    },
    head: async ({ heldOut, calibration }) =>
      heldOut ? backend.perform(finalCalibration(heldOut, truth)) : calibration,
  };
}
