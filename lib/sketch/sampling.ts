import { gatherColumns } from '../backend/kernels/gather-columns.js';
import { allocate, isSparse } from '../core/matrix.js';
import { philox } from '../core/philox.js';
import { streams, unitNumber } from '../core/random.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { scaledColumns } from './by-rows.js';
import { type Family, keyOf } from './family.js';
import type { SketchSpec } from './spec.js';

/** Column k of S holds `weights[k]` in row `picks[k]`. */
export interface Sample {
  picks: Int32Array;
  weights: Float64Array;
}

/** The first place whose running total, as a share of the last, exceeds `share`. */
function placeAbove(totals: Float64Array, share: number): number {
  const total = totals[totals.length - 1];
  let low = 0;
  for (let high = totals.length - 1; low < high;) {
    const middle = (low + high) >>> 1;
    if (totals[middle] / total > share) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Algorithm 3 of Chowdhury, Yang and Drineas: independent picks, each scaled by 1/√(size·p). */
export function* drawSample(spec: SketchSpec): Steps<Sample> {
  const { dimension, size, probabilities } = spec;
  const totals = allocate(Float64Array, probabilities ? dimension : 0);
  let total = 0;
  if (probabilities) yield* eachIndex(dimension, 2, (j) => (totals[j] = total += probabilities[j]));
  const picks = allocate(Int32Array, size);
  const weights = allocate(Float64Array, size);
  const key = keyOf(spec, streams.sampling);
  const words = new Uint32Array(4);
  yield* eachIndex(size, 300, (k) => {
    philox(key, k, words);
    const share = unitNumber(words[0], words[1]);
    picks[k] = probabilities ? placeAbove(totals, share) : Math.floor(share * dimension);
    weights[k] = Math.sqrt((probabilities ? total / probabilities[picks[k]] : dimension) / size);
  });
  return { picks, weights };
}

export const samplingFamily: Family = {
  async right(backend, spec, { x, mean, scale, firstColumn }, out) {
    const { picks, weights } = await backend.perform(drawSample(spec));
    const columns = picks.map((pick) => pick - firstColumn);
    if (!isSparse(x)) {
      await backend.run(gatherColumns, { x, mean, scale, columns, weights, out });
      return;
    }
    const { indptr, indices, data } = await scaledColumns(backend, x, scale);
    await backend.forEach(out.cols, 4 * x.rows, (k) => {
      const j = columns[k];
      if (j < 0 || j >= x.cols) return;
      for (let at = indptr[j]; at < indptr[j + 1]; at++)
        out.data[indices[at] * out.cols + k] = weights[k] * data[at];
    });
  },
  async left(backend, spec, { cols, data }, out) {
    const { picks, weights } = await backend.perform(drawSample(spec));
    await backend.forEach(out.rows, cols, (k) => {
      for (let j = 0; j < cols; j++)
        out.data[k * cols + j] = weights[k] * data[picks[k] * cols + j];
    });
  },
  async entries(backend, spec, out) {
    const { picks, weights } = await backend.perform(drawSample(spec));
    await backend.forEach(out.cols, 64, (k) => (out.data[picks[k] * out.cols + k] = weights[k]));
  },
};
