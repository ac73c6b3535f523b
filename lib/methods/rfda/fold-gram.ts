import { multiply } from '../../backend/algebra.js';
import { fitsInMemory } from '../../backend/memory.js';
import type { EncodedLabels } from '../../core/labels.js';
import { priorsFor } from '../../data/priors.js';
import type { Split } from '../../evaluation/splits.js';
import type { DataOperator } from '../../operator/operator.js';
import { classTargets } from '../../ridge/class-targets.js';
import type { RowPath } from '../../ridge/row-path.js';
import { decisionRuleFor, type Verdicts } from './decision-rules.js';
import { fitToGram } from './gram-fit.js';
import type { RfdaSettings } from './options.js';
import { votersOf } from './train.js';

/** Whether factoring an n×n matrix for each fold and λ is cheaper than refitting, and fits. */
export function gramPays({ rows, cols, storage }: DataOperator): boolean {
  const mostRows = Math.max(512, storage.kind === 'dense' ? cols : Math.min(cols, 4096));
  return rows <= mostRows && fitsInMemory(4 * 8 * rows ** 2);
}

/** Classifies the test rows at λ, or gives null if the Gram matrix is not accurate enough. */
export type GramFold = (lambda: number) => Promise<Verdicts | null>;

/** A fold seen through the Gram matrix of all rows: (K + λI)F = Ω gives CF for the projected test rows. */
export async function openGramFold(
  whole: RowPath,
  split: Split,
  labels: EncodedLabels,
  settings: RfdaSettings,
): Promise<GramFold> {
  const { backend } = whole;
  const { path, cross } = await whole.fold(split);
  const targets = await backend.perform(classTargets(labels));
  const priors = priorsFor(labels, settings.priors);
  return async (lambda) => {
    if (!whole.resolvesFold(path, lambda, settings.tolerance)) return null;
    const fit = await fitToGram(path, { targets, labels, lambda });
    if (!fit) return null;
    const { coefficients, fitted, discriminant } = fit;
    const classify = decisionRuleFor(discriminant, priors, votersOf(fitted, labels, settings));
    return backend.perform(classify(await multiply(backend, cross, coefficients)));
  };
}
