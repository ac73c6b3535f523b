import type { DenseData } from '../../core/matrix.js';
import { placeRank } from '../../core/median.js';
import { kernel } from '../kernel.js';
import { patterns, type ShapeLayout, shapeTaps, sideTaps, signalReader } from './shapes.js';

// Of a row's largest value, or of the response. It lifts a threshold clear of the rounding of responses that equal it.
const tieMargin = 2 ** -20;

interface ThresholdInput extends ShapeLayout {
  x: DenseData;
  /** A row of x for each scan and pattern. */
  rows: Int32Array;
  /** For each feature, from 0 to 1. */
  levels: Float64Array;
  out: Float64Array;
}

/** out = for each feature, a third of the quantile of its pattern's response along its row. */
export const shapeThresholds = kernel('shapeThresholds', function* (input: ThresholdInput) {
  const { x, scans, rows, levels, out } = input;
  const reader = signalReader(x, input);
  const signals = new Float64Array(reader.length);
  let feature = 0;
  for (const [s, { ofDifferences, dilation, perPattern }] of scans.entries()) {
    const start = reader.starts[Number(ofDifferences)];
    const response = new Float64Array(x.cols - Number(ofDifferences));
    for (const [p, heavy] of patterns.entries()) {
      reader.read(rows[s * patterns.length + p], signals);
      response.fill(0);
      for (let k = 0; k < shapeTaps; k++) {
        const [weight, from] = [heavy.includes(k) ? 2 : -1, start + (k - sideTaps) * dilation];
        for (let t = 0; t < response.length; t++) response[t] += weight * signals[from + t];
      }
      let largest = 0;
      for (let t = 0; t < response.length; t++)
        largest = Math.max(largest, Math.abs(signals[start + t]));
      for (const end = feature + perPattern; feature < end; feature++) {
        const rank = Math.round(levels[feature] * (response.length - 1));
        yield* placeRank(response, rank);
        const margin = tieMargin * Math.max(largest, Math.abs(response[rank]));
        out[feature] = Math.fround(response[rank] / 3 + margin);
      }
      yield;
    }
  }
});
