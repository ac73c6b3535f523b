// What weights are compared with: the rows themselves, as often as their weights say.
import { openMatrix } from '../../lib/index.js';
import { seeded } from '../support/generate.js';
import { range, toDense, toSparse } from '../support/naive.js';
import { npy } from '../support/npy.js';
import { scratch } from '../support/scratch.js';

/** From 0 to `most`. The first `sure` rows keep a weight, so that no class goes. */
export function wholeWeights(rows: number, seed: number, { sure = 8, most = 4 } = {}) {
  const { uniform } = seeded(seed + 1);
  return range(rows).map((i) => Math.max(Number(i < sure), Math.floor(uniform() * (most + 1))));
}

export const copied = (items, weights) => items.flatMap((item, i) => Array(weights[i]).fill(item));

export function matrixForms() {
  const { file } = scratch();
  let files = 0;
  return {
    rows: (X) => X,
    floats: (X) => toDense(X, Float32Array),
    sparse: (X) => toSparse(X),
    file: (X) => openMatrix(file(`${files++}.npy`, npy('<f8', [X.length, X[0].length], X.flat()))),
  };
}
