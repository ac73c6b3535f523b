// What every self-tuned model holds, whatever it predicts.
import type { EngineName } from '../../backend/engine.js';
import type { Matrix } from '../../core/matrix.js';
import type { Representation } from '../../features/columns.js';
import type { EvidenceRules } from '../../features/evidence.js';
import type { Preprocess } from '../../features/registry.js';
import type { LearntStage } from '../../features/stage.js';
import { type RbfBasis, rbfStage } from '../../features/stages/rbf.js';
import type { Boundary, RecipeNames } from '../../search/limits.js';
import type { OrdinaryRows } from './familiarity/signs.js';

/** What a search chose. Passed back as options, it gives the same model. */
export interface Choice {
  preprocess: Preprocess;
  kernel: 'linear' | 'rbf';
  /** The ridge, in the units of the preprocessed data. */
  lambda: number;
  /** Left out for a matrix's columns, and by a classifier for a text's words. */
  representation?: Representation;
}

export function choiceOf(
  { preprocess, representation }: RecipeNames,
  kernel: Boundary,
  lambda: number,
): Choice {
  return { preprocess, kernel, lambda, ...(representation && { representation }) };
}

/** How a model was chosen. */
export interface SearchReport<Candidate> {
  /**
   * Everything that was tried, with its figures on held-out rows. The best of them flatters a
   * little, since it was picked for being the best: quote those of `evaluateModel`.
   */
  candidates: Candidate[];
  /** How many gaps the training rows had. */
  filled: number;
  notes: string[];
  backend: EngineName;
  seconds: number;
}

export interface TunedParts {
  choice: Choice;
  /** From a sample to what the linear map takes. */
  stages: LearntStage[];
  /** Times a linear model's weights, it gives each column's importance. */
  relevance: Float64Array;
  /** Where the map has no weights for the user's columns, as with RBF or shapes: those of the best linear model, or its credit. */
  linearWeights: Matrix | undefined;
  /** Undefined in a model that an earlier release stored. */
  ordinary: OrdinaryRows | undefined;
}

export interface TunedState extends TunedParts {
  leastKnown: EvidenceRules['leastKnown'];
  report: SearchReport<Choice>;
}

export function rbfBasisIn(stages: readonly LearntStage[]): RbfBasis | undefined {
  return stages.find(({ name }) => name === rbfStage.name)?.learnt as RbfBasis | undefined;
}
