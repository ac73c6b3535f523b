// The objective of classes: the log-loss of held-out rows, once their scores are calibrated.
import type { Backend } from '../../backend/backend.js';
import type { EncodedLabels } from '../../core/labels.js';
import { placeOfLargest } from '../../core/largest.js';
import { fewestScoredRows, type Judgement, type Objective } from '../../search/objective.js';
import { type Calibration, finalCalibration } from './calibration.js';
import { heldOutScores, type HoldOutPlan } from './held-out-scores.js';

export type ClassJudgement = Judgement & { calibration: Calibration; accuracy: number };

/** The summed loss and the right answers of rows of the classes `truth` that get the classes' shares. */
export function byShares(
  { counts, codes }: EncodedLabels,
  truth: Int32Array,
): { loss: number; hits: number } {
  const blank = new Int32Array(counts.length);
  for (const code of truth) blank[code]++;
  return {
    loss: blank.reduce((sum, rows, k) => sum - rows * Math.log(counts[k] / codes.length), 0),
    hits: blank[placeOfLargest(counts, 0, counts.length)],
  };
}

/** `informed` is how many of the held-out rows, whose classes are `truth`, get their scores' answer. */
export function canJudge(informed: number, truth: Int32Array | number[]): boolean {
  return informed >= fewestScoredRows && truth.some((code) => code !== truth[0]);
}

/** Rows are judged as `predict` would answer them. */
export function classObjective(
  backend: Backend,
  plan: HoldOutPlan,
): Objective<ClassJudgement, Calibration> {
  const { truth: all, informed } = plan;
  const truth = informed.map((k) => all[k]);
  const isInformed = new Uint8Array(all.length);
  for (const k of informed) isInformed[k] = 1;
  const blank = byShares(
    plan.labels,
    all.filter((_, k) => !isInformed[k]),
  );
  return {
    canJudge: canJudge(truth.length, all),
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
