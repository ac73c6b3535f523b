// Drawing rows of a sketch, and multiplying data by them.
import type { DenseData, IndexArray, Matrix, SparseMatrix } from '../../core/matrix.js';
import { philoxAt, type RandomKey } from '../../core/philox.js';
import { eachIndex } from '../../core/steps.js';
import { kernel } from '../kernel.js';
import { eachSparseRow } from './sparse-rows.js';

/** Some rows of a sketch: `first + offsets[i]`, or consecutive ones if there are no offsets. */
export interface RowChoice {
  first: number;
  offsets?: IndexArray;
}

export interface SketchRows extends RowChoice {
  random: RandomKey;
}

export function rowNumber({ first, offsets }: RowChoice, i: number): number {
  return first + (offsets ? offsets[i] : i);
}

export const distributions = ['gaussian', 'rademacher', 'student-t', 'laplace'] as const;

/** How one block of four random words becomes `count` numbers of unit variance. */
interface Conversion {
  count: number;
  value(words: Uint32Array, k: number): number;
}

const unitOf = (word: number): number => (word + 0.5) / 2 ** 32;
const angleOf = (word: number): number => 2 * Math.PI * unitOf(word);

const conversions: Record<(typeof distributions)[number], Conversion> = {
  // Box and Muller's transform.
  gaussian: {
    count: 4,
    value: (words, k) =>
      Math.sqrt(-2 * Math.log(unitOf(words[k & 2]))) *
      (k % 2 === 0 ? Math.cos(angleOf(words[k + 1])) : Math.sin(angleOf(words[k]))),
  },
  rademacher: { count: 128, value: (words, k) => 1 - 2 * ((words[k >> 5] >>> (k & 31)) & 1) },
  // Bailey's transform, for 5 degrees of freedom.
  'student-t': {
    count: 2,
    value: (words, k) =>
      Math.sqrt(3 * (unitOf(words[2 * k]) ** -0.4 - 1)) * Math.cos(angleOf(words[2 * k + 1])),
  },
  laplace: {
    count: 4,
    value: (words, k) => ((2 * (words[k] & 1) - 1) * Math.log(unitOf(words[k]))) / Math.SQRT2,
  },
};

/** Independent entries of mean 0. `distribution` is a place in `distributions`. */
export const drawDenseRows = kernel(
  'drawDenseRows',
  (input: SketchRows & { distribution: number; deviation: number; out: Matrix }) => {
    const { random, deviation, out } = input;
    const conversion = conversions[distributions[input.distribution]];
    const blocks = Math.ceil(out.cols / conversion.count);
    const words = new Uint32Array(4);
    return eachIndex(out.rows * blocks, 400, (index) => {
      const i = Math.floor(index / blocks);
      const block = index - i * blocks;
      philoxAt(random, rowNumber(input, i), block, words);
      const first = block * conversion.count;
      for (let k = 0; k < conversion.count && first + k < out.cols; k++)
        out.data[i * out.cols + first + k] = deviation * conversion.value(words, k);
    });
  },
);

/** out += TᵀX */
export const addTransposeTimes = kernel(
  'addTransposeTimes',
  ({ t, x: { cols, data }, out }: { t: SparseMatrix; x: DenseData; out: Matrix }) =>
    eachSparseRow(t, cols, (i, from, to) => {
      for (let at = from; at < to; at++) {
        const row = t.indices[at] * cols;
        const weight = t.data[at];
        for (let j = 0; j < cols; j++) out.data[row + j] += weight * data[i * cols + j];
      }
    }),
);
