// The objective of classes: the log-loss of held-out rows, once their scores are calibrated.
import type { Backend } from '../../backend/backend.js';
import type { Judgement, Objective } from '../../search/objective.js';
import { calibrate, type Calibrated, type Calibration, finalCalibration } from './calibration.js';
import { heldOutScores, type HoldOutPlan } from './held-out-scores.js';

export type ClassJudgement = Judgement & Calibrated;

export const fewestScoredRows = 4;

export function classObjective(
  backend: Backend,
  plan: HoldOutPlan,
): Objective<ClassJudgement, Calibration> {
  const { truth } = plan;
  return {
    canJudge: truth.length >= fewestScoredRows && truth.some((code) => code !== truth[0]),
    async judge(map) {
      const heldOut = await heldOutScores(backend, map, plan);
      return heldOut
        ? { heldOut, ...(await backend.perform(calibrate(heldOut, truth))) }
        : undefined;
    },
    head: async ({ heldOut, calibration }) =>
      heldOut ? backend.perform(finalCalibration(heldOut, truth)) : calibration,
  };
}
