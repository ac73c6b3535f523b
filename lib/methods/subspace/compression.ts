import { argumentError } from '../../core/errors.js';
import type { CheckedSketchOptions, SketchSpec } from '../../sketch/spec.js';
import { checkSketchOptions, requireDimension } from '../../sketch/spec.js';

const defaultSize = 2000;

/** The kinds that sample by scores are refused: the paper's guarantee is for sketches that see no data. */
export function checkCompression(value: unknown, name: string): CheckedSketchOptions {
  if (value === undefined) throw argumentError(name, 'an object', value);
  const options = checkSketchOptions(value, name);
  if (options.kind !== 'leverage' && options.kind !== 'ridge-leverage') return options;
  throw argumentError(`${name}.kind`, 'one that needs no data', options.kind, "Try 'srht'.");
}

export function compressionFor(
  options: CheckedSketchOptions,
  dimension: number,
  callSeed: number,
): SketchSpec {
  requireDimension(options, 'sketch', dimension, 'columns');
  const { kind, size = Math.min(defaultSize, dimension), seed = callSeed, probabilities } = options;
  return { kind, dimension, size, seed, draw: 0, probabilities };
}
