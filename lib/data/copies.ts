// Finds rows that are exact copies. A replicate left among the training rows would give its twin away.
import { type Data, isSparse } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { type Groups, groupsBy } from './groups.js';

const glancedEntries = 16;

const value = new Float64Array(1);
const valueBits = new Int32Array(value.buffer);

function mix(word: number): number {
  const spread = Math.imul(word ^ (word >>> 16), 0x7feb352d);
  return Math.imul(spread ^ (spread >>> 15), 0x846ca68b) ^ (spread >>> 13);
}

/** 52 bits from every `step`-th entry of a row. Zeros, and the order of entries, change nothing. */
export function fingerprint(x: Data, row: number, step: number): number {
  const [from, to] = isSparse(x)
    ? [x.indptr[row], x.indptr[row + 1]]
    : [row * x.cols, (row + 1) * x.cols];
  const indices = isSparse(x) ? x.indices : undefined;
  let [low, high] = [0, 0];
  for (let at = from; at < to; at += step) {
    if ((value[0] = x.data[at]) === 0) continue;
    const entry = mix(
      mix(mix(1 + (indices ? indices[at] : at - from)) ^ valueBits[0]) ^ valueBits[1],
    );
    low = (low + entry) | 0;
    high = (high + mix(entry)) | 0;
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}

/** The rows, grouped with their copies. Only rows that agree at a glance are read whole. Blank rows copy nothing. */
export function* groupCopies(x: Data, isBlank?: Uint8Array): Steps<Groups> {
  const step = isSparse(x) ? 1 : Math.ceil(x.cols / glancedEntries);
  const work = (8 * x.data.length) / x.rows;
  const prints = new Float64Array(x.rows);
  yield* eachIndex(x.rows, 64 + (4 * work) / step, (i) => (prints[i] = fingerprint(x, i, step)));
  const printOf = (i: number): number | string => (isBlank?.[i] ? String(i) : prints[i]);
  const alike = yield* groupsBy(x.rows, printOf);
  if (step === 1 || alike.count === x.rows) return alike;
  for (let g = 0; g < alike.count; g++) {
    const [from, size] = [alike.starts[g], alike.starts[g + 1] - alike.starts[g]];
    for (let k = 0; size > 1 && k < size; k++) {
      prints[alike.rows[from + k]] = -fingerprint(x, alike.rows[from + k], 1);
      yield;
    }
  }
  return yield* groupsBy(x.rows, printOf);
}

/** `groupCopies` for rows with texts, which are copies if their letters and digits are. */
export function* groupCopiedTexts(
  x: Data,
  textOf: (row: number) => string,
  isBlank?: Uint8Array,
): Steps<Groups> {
  const keys: (string | number)[] = [];
  yield* eachIndex(x.rows, 256 + (32 * x.data.length) / x.rows, (i) => {
    const letters = textOf(i)
      .toLowerCase()
      .replace(/[^\p{L}\p{N}\p{M}]+/gu, '');
    keys.push(letters || (isBlank?.[i] ? -1 - i : fingerprint(x, i, 1)));
  });
  return yield* groupsBy(x.rows, (i) => keys[i]);
}
