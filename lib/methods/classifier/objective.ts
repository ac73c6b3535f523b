// The objective of classes: the log-loss of held-out rows, once their scores are calibrated.
import type { Backend } from '../../backend/backend.js';
import type { EncodedLabels } from '../../core/labels.js';
import { placeOfLargest } from '../../core/largest.js';
import { countingUp } from '../../core/matrix.js';
import { classSizes } from '../../core/weights.js';
import {
  fewestScoredRows,
  type Judgement,
  type ObjectiveWithHead,
} from '../../search/objective.js';
import { type Calibration, finalCalibration } from './calibration.js';
import { heldOutScores, type HoldOutPlan } from './held-out-scores.js';
import { type Truth, truthAmong, weightOfTruth } from './truth.js';

export type ClassJudgement = Judgement & { calibration: Calibration; accuracy: number };

/** The summed loss and the right answers of rows that get the classes' shares. */
export function byShares(labels: EncodedLabels, truth: Truth): { loss: number; hits: number } {
  const { sizes, total } = classSizes(labels);
  const blank = new Float64Array(sizes.length);
  truth.codes.forEach((code, i) => (blank[code] += truth.weights?.each[i] ?? 1));
  return {
    loss: blank.reduce((sum, rows, k) => sum - rows * Math.log(sizes[k] / total), 0),
    hits: blank[placeOfLargest(sizes, 0, sizes.length)],
  };
}

/** `informed` are those of the held-out rows, whose classes are `codes`, that get their scores' answer. */
export function canJudge(informed: Truth, codes: Int32Array | number[]): boolean {
  return weightOfTruth(informed) >= fewestScoredRows && codes.some((code) => code !== codes[0]);
}

/** Rows are judged as `predict` would answer them. */
export function classObjective(
  backend: Backend,
  plan: HoldOutPlan,
): ObjectiveWithHead<ClassJudgement, Calibration> {
  const { truth: all, informed } = plan;
  const truth = truthAmong(all, informed);
  const isInformed = new Uint8Array(all.codes.length);
  for (const k of informed) isInformed[k] = 1;
  const others = countingUp(isInformed.length).filter((k) => !isInformed[k]);
  const blank = byShares(plan.labels, truthAmong(all, others));
  return {
    canJudge: canJudge(truth, all.codes),
    async judge(map) {
      const scored = await heldOutScores(map, plan);
      if (!scored) return undefined;
      const { scores: heldOut, calibration, loss, hits } = scored;
      const accuracy = (hits + blank.hits) / weightOfTruth(all);
      return { heldOut, calibration, loss: loss + blank.loss, accuracy };
    },
    head: async ({ heldOut, calibration }) =>
      heldOut ? backend.perform(finalCalibration(heldOut, truth)) : calibration,
  };
}
