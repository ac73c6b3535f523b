import { allocate } from '../../core/matrix.js';
import { eachIndex, inChunks, type Steps } from '../../core/steps.js';

/**
 * The Hartley transform, in place, for a length that is a power of two of 4 or more. Entry k
 * becomes Σⱼ xⱼ(cos + sin)(2πjk/length).
 */
export function hartleyOf(length: number): (values: Float64Array) => Steps {
  const quarter = length / 4;
  let cosines: Float64Array | undefined;

  function* quarterWave(): Steps<Float64Array> {
    const table = allocate(Float64Array, quarter + 1);
    yield* eachIndex(quarter, 32, (k) => (table[k] = Math.cos((2 * Math.PI * k) / length)));
    return table;
  }

  return function* (values) {
    cosines ??= yield* quarterWave();
    yield* reverseIndexBits(values);
    for (let half = 1; half < length; half *= 2) yield* joinHalves(values, half, cosines);
  };
}

function reverseIndexBits(values: Float64Array): Steps {
  let reversed = 0;
  return inChunks(values.length, 8, (begin, end) => {
    for (let j = begin; j < end; j++) {
      if (j < reversed) {
        const kept = values[j];
        values[j] = values[reversed];
        values[reversed] = kept;
      }
      let bit = values.length >> 1;
      for (; (reversed & bit) !== 0; bit >>= 1) reversed ^= bit;
      reversed |= bit;
    }
  });
}

/** In each block of 2·half, joins the transforms of its even and its odd entries, side by side. */
function joinHalves(values: Float64Array, half: number, cosines: Float64Array): Steps {
  const quarter = cosines.length - 1;
  const stride = (2 * quarter) / half;
  const perBlock = Math.max(1, half >> 1);
  const addAndSubtract = (low: number, term: number): void => {
    values[low + half] = values[low] - term;
    values[low] += term;
  };
  return inChunks((values.length / (2 * half)) * perBlock, 8, (begin, end) => {
    for (let step = begin; step < end; step++) {
      const k = step & (perBlock - 1);
      const start = half === 1 ? 2 * step : 4 * (step - k);
      if (k === 0) {
        // These two entries are their own mirror images, and need no turning.
        addAndSubtract(start, values[start + half]);
        if (half > 1) addAndSubtract(start + perBlock, values[start + perBlock + half]);
        continue;
      }
      const cosine = cosines[k * stride];
      const sine = cosines[quarter - k * stride];
      const odd = values[start + half + k];
      const mirrored = values[start + 2 * half - k];
      addAndSubtract(start + k, cosine * odd + sine * mirrored);
      addAndSubtract(start + half - k, sine * odd - cosine * mirrored);
    }
  });
}
