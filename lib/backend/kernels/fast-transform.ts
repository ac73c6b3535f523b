// The Walsh-Hadamard transform, the Hartley transform and cyclic convolution, subsampled.
import { allocate, type Data, type DenseData, isSparse, type Matrix } from '../../core/matrix.js';
import { eachIndex, inChunks, type Steps } from '../../core/steps.js';
import { kernel } from '../kernel.js';
import { hartleyOf } from './hartley.js';

export const bases = ['hadamard', 'hartley', 'convolution'] as const;
export const leastTransformLength = 16;

/**
 * Weighs a vector's entries, lays them from `first` on among `length` zeros, transforms that
 * without normalising, and keeps the entries at `picks`.
 */
export interface FastTransform {
  /** A place in `bases`. */
  basis: number;
  /** A power of two. */
  length: number;
  first: number;
  weights: Float64Array;
  /** `length` values, for a convolution. */
  filter?: Float64Array;
  picks: Int32Array;
}

type InPlace = (values: Float64Array) => Steps;

function* hadamard(values: Float64Array): Steps {
  for (let half = 1; half < values.length; half *= 2) {
    yield* inChunks(values.length / 2, 1, (begin, end) => {
      for (let pair = begin; pair < end; pair++) {
        const low = pair + (pair & -half);
        const difference = values[low] - values[low + half];
        values[low] += values[low + half];
        values[low + half] = difference;
      }
    });
  }
}

/** The Hartley transform is its own inverse, and a convolution mixes its entries k and −k. */
function* convolutionWith(filter: Float64Array): Steps<InPlace> {
  const { length } = filter;
  const hartley = hartleyOf(length);
  const response = filter.slice();
  yield* hartley(response);
  return function* (values) {
    yield* hartley(values);
    yield* eachIndex(length / 2 + 1, 8, (k) => {
      const mirror = (length - k) % length;
      const even = (response[k] + response[mirror]) / (2 * length);
      const odd = (response[k] - response[mirror]) / (2 * length);
      const mixed = values[k] * even + values[mirror] * odd;
      values[mirror] = values[mirror] * even - values[k] * odd;
      values[k] = mixed;
    });
    yield* hartley(values);
  };
}

/** `load` adds vector i to zeros. Entry k of the result goes to out[i·vectorStep + k·entryStep]. */
function* transformEach(
  { basis, length, first, filter, picks, out }: FastTransform & { out: Matrix },
  count: number,
  load: (i: number, to: Float64Array) => Steps,
  [vectorStep, entryStep]: [number, number],
): Steps {
  let transform: InPlace = hadamard;
  if (bases[basis] === 'hartley') transform = hartleyOf(length);
  if (bases[basis] === 'convolution' && filter) transform = yield* convolutionWith(filter);
  const values = allocate(Float64Array, length);
  for (let i = 0; i < count; i++) {
    yield* load(i, values.fill(0).subarray(first));
    yield* transform(values);
    for (let k = 0; k < picks.length; k++)
      out.data[i * vectorStep + k * entryStep] = values[picks[k]];
    yield;
  }
}

/** Each row of x, less `mean` if x is dense, becomes a row of out. */
export const transformRows = kernel(
  'transformRows',
  (input: FastTransform & { x: Data; mean?: Float64Array; out: Matrix }) => {
    const { x, mean, weights, out } = input;
    const load = (i: number, to: Float64Array): Steps =>
      isSparse(x)
        ? eachIndex(x.indptr[i + 1] - x.indptr[i], 4, (entry) => {
            const j = x.indices[x.indptr[i] + entry];
            to[j] += x.data[x.indptr[i] + entry] * weights[j];
          })
        : inChunks(x.cols, 2, (begin, end) => {
            for (let j = begin; j < end; j++)
              to[j] = (x.data[i * x.cols + j] - (mean ? mean[j] : 0)) * weights[j];
          });
    return transformEach(input, x.rows, load, [out.cols, 1]);
  },
);

/** Each column of x becomes a column of out. */
export const transformColumns = kernel(
  'transformColumns',
  (input: FastTransform & { x: DenseData; out: Matrix }) => {
    const { x, weights, out } = input;
    const load = (i: number, to: Float64Array): Steps =>
      eachIndex(x.rows, 8, (j) => (to[j] = x.data[j * x.cols + i] * weights[j]));
    return transformEach(input, x.cols, load, [1, out.cols]);
  },
);
