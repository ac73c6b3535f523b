import * as is from '../core/checks.js';
import type { Margins } from '../predict/margin-map.js';
import { type ModelParts, sparseTensors, type StoredModel } from './codec.js';

export function encodeMargins({ weights, scale, intercepts }: Margins): ModelParts {
  return {
    fields: { inputs: weights.rows, scale },
    tensors: { ...sparseTensors('weights', weights, Float32Array), intercepts },
  };
}

export function decodeMargins(stored: StoredModel, outputs?: number): Margins {
  const intercepts = stored.vector('intercepts', outputs);
  const inputs = stored.field('inputs', is.positiveInteger);
  return {
    weights: stored.sparseFloats('weights', inputs, intercepts.length),
    scale: stored.field('scale', is.positiveNumber),
    intercepts,
  };
}
