// The one matrix product that every dense JavaScript kernel is built on.
import type { DenseData, Matrix } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';

/** Dense data, read as (x − mean)·scale column by column. */
export interface DenseView {
  x: DenseData;
  mean?: Float64Array;
  scale?: Float64Array;
}

/** A set of equally long vectors, which can copy a piece of some of them into a packed block. */
export interface Vectors {
  count: number;
  length: number;
  pack(first: number, count: number, from: number, depth: number, block: Float64Array): void;
}

const blockDepth = 192;
const leftBlock = 24;
const rightBlock = 240;

export function rowsOf({ x, mean, scale }: DenseView): Vectors {
  const { data, cols } = x;
  return {
    count: x.rows,
    length: cols,
    pack(first, count, from, depth, block) {
      for (let i = 0, to = 0; i < count; i++) {
        const row = (first + i) * cols;
        for (let j = from; j < from + depth; j++) {
          block[to++] = (data[row + j] - (mean ? mean[j] : 0)) * (scale ? scale[j] : 1);
        }
      }
    },
  };
}

export function columnsOf({ x, mean, scale }: DenseView): Vectors {
  const { data, cols } = x;
  return {
    count: cols,
    length: x.rows,
    pack(first, count, from, depth, block) {
      for (let k = 0; k < depth; k++) {
        const row = (from + k) * cols;
        for (let j = first, to = k; j < first + count; j++, to += depth) {
          block[to] = (data[row + j] - (mean ? mean[j] : 0)) * (scale ? scale[j] : 1);
        }
      }
    },
  };
}

/** Nine inner products at once, which is as many sums as the engine keeps in registers. */
function tileProducts(
  a: Float64Array,
  i: number,
  b: Float64Array,
  j: number,
  depth: number,
  tile: Float64Array,
): void {
  let s00 = 0,
    s01 = 0,
    s02 = 0,
    s10 = 0,
    s11 = 0,
    s12 = 0,
    s20 = 0,
    s21 = 0,
    s22 = 0;
  const end = (i + depth) | 0;
  const twice = (2 * depth) | 0;
  for (; i < end; i = (i + 1) | 0, j = (j + 1) | 0) {
    const b0 = b[j];
    const b1 = b[(j + depth) | 0];
    const b2 = b[(j + twice) | 0];
    const a0 = a[i];
    s00 += a0 * b0;
    s01 += a0 * b1;
    s02 += a0 * b2;
    const a1 = a[(i + depth) | 0];
    s10 += a1 * b0;
    s11 += a1 * b1;
    s12 += a1 * b2;
    const a2 = a[(i + twice) | 0];
    s20 += a2 * b0;
    s21 += a2 * b1;
    s22 += a2 * b2;
  }
  tile[0] = s00;
  tile[1] = s01;
  tile[2] = s02;
  tile[3] = s10;
  tile[4] = s11;
  tile[5] = s12;
  tile[6] = s20;
  tile[7] = s21;
  tile[8] = s22;
}

interface Block {
  values: Float64Array;
  first: number;
  count: number;
}

const tile = new Float64Array(9);

function addBlock(
  left: Block,
  right: Block,
  depth: number,
  alpha: number,
  lower: boolean,
  { data, cols }: Matrix,
): void {
  for (let i = 0; i < left.count; i += 3) {
    const across = lower ? Math.min(right.count, left.first + i + 3 - right.first) : right.count;
    for (let j = 0; j < across; j += 3) {
      tileProducts(left.values, i * depth, right.values, j * depth, depth, tile);
      for (let r = 0; r < 3 && i + r < left.count; r++) {
        const at = (left.first + i + r) * cols + right.first + j;
        for (let c = 0; c < 3 && j + c < right.count; c++) data[at + c] += alpha * tile[3 * r + c];
      }
    }
  }
}

/** out[i][j] += alpha·⟨a[i], b[j]⟩. With `lower`, entries above the diagonal may be left out. */
export function* addProducts(a: Vectors, b: Vectors, out: Matrix, alpha = 1, lower = false): Steps {
  const blockFor = (count: number, most: number): Block => ({
    values: new Float64Array(Math.min(count + 2, most) * Math.min(a.length, blockDepth)),
    first: 0,
    count: 0,
  });
  const left = blockFor(a.count, leftBlock);
  const right = blockFor(b.count, rightBlock);
  let sincePause = 0;
  for (let from = 0; from < a.length; from += blockDepth) {
    const depth = Math.min(blockDepth, a.length - from);
    for (right.first = 0; right.first < b.count; right.first += rightBlock) {
      right.count = Math.min(rightBlock, b.count - right.first);
      b.pack(right.first, right.count, from, depth, right.values);
      for (left.first = lower ? right.first : 0; left.first < a.count; left.first += leftBlock) {
        left.count = Math.min(leftBlock, a.count - left.first);
        a.pack(left.first, left.count, from, depth, left.values);
        addBlock(left, right, depth, alpha, lower, out);
        sincePause += (left.count + 4) * (right.count + 4) * depth;
        if (sincePause > 2 ** 19) {
          sincePause = 0;
          yield;
        }
      }
    }
  }
}

export function* setProducts(a: Vectors, b: Vectors, out: Matrix): Steps {
  out.data.fill(0);
  yield* addProducts(a, b, out);
}

export function mirrorLower({ rows, data }: Matrix): Steps {
  return eachIndex(rows, 2 * rows, (i) => {
    for (let j = 0; j < i; j++) data[j * rows + i] = data[i * rows + j];
  });
}

/** out[i][j] = ⟨a[i], a[j]⟩ */
export function* setGram(a: Vectors, out: Matrix): Steps {
  out.data.fill(0);
  yield* addProducts(a, a, out, 1, true);
  yield* mirrorLower(out);
}
