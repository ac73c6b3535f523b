import type { EngineName } from '../../backend/engine.js';
import type { EvidenceRules } from '../../features/evidence.js';
import type { LearntStage } from '../../features/stage.js';
import { type RbfBasis, rbfStage } from '../../features/stages/rbf.js';
import type { ClassifierChoice, Trained } from './train.js';

/** How a classifier was chosen. */
export interface ClassifierReport {
  /**
   * Everything that was tried, with its figures on held-out rows. The best of them flatters a
   * little, since it was picked for being the best: quote those of `evaluateModel`.
   */
  candidates: (ClassifierChoice & { logLoss: number; accuracy: number })[];
  /** How many gaps the training rows had. */
  filled: number;
  notes: string[];
  backend: EngineName;
  seconds: number;
}

/** All that a model is. */
export interface ClassifierState extends Omit<
  Trained,
  'candidates' | 'scoredRows' | 'isTested' | 'converged'
> {
  /** Then the classes are stored as 0 and 1. */
  areBooleans: boolean;
  priors: Float64Array;
  leastKnown: EvidenceRules['leastKnown'];
  report: ClassifierReport;
}

export function rbfBasisIn(stages: readonly LearntStage[]): RbfBasis | undefined {
  return stages.find(({ name }) => name === rbfStage.name)?.learnt as RbfBasis | undefined;
}
