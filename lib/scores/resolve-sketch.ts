import type { DataOperator } from '../operator/operator.js';
import { type CheckedSketchOptions, requireDimension, type SketchSpec } from '../sketch/spec.js';
import { exactScores } from './column-scores.js';

/** What the call supplies where its `sketch` option is silent. */
interface SketchDefaults {
  size: number;
  seed: number;
  /** Asked only for `'ridge-leverage'`. */
  lambda: () => Promise<number>;
}

/** The sketch of an operator's columns that the option `sketch` asks for. */
export async function resolveSketch(
  operator: DataOperator,
  options: CheckedSketchOptions,
  defaults: SketchDefaults,
): Promise<SketchSpec> {
  requireDimension(options, 'sketch', operator.cols, 'columns in X');
  const { kind, size = defaults.size, seed = defaults.seed, probabilities } = options;
  const spec = { kind, dimension: operator.cols, size, seed, draw: 0, probabilities };
  if (kind !== 'leverage' && kind !== 'ridge-leverage') return spec;
  const lambda = kind === 'leverage' ? 0 : await defaults.lambda();
  const scores = await operator.backend.progress.within(0.5, () => exactScores(operator, lambda));
  // If A is zero, one column is as good as another.
  return { ...spec, probabilities: scores.some((score) => score > 0) ? scores : undefined };
}
