// Each row's scores under the model that was fitted without its group, exactly and without fitting
// it. docs/classifier.md derives the formulas. Scores are correct up to a constant for each row.
import type { Matrix } from '../../core/matrix.js';
import type { Steps } from '../../core/steps.js';
import { weightOfRows } from '../../core/total-weight.js';
import type { RowWeights } from '../../core/weights.js';
import { dot } from './dot.js';

export interface Classes {
  /** Of the rows that are scored. */
  codes: Int32Array;
  /** Of all rows, scored or not. With weights, their sums. */
  counts: Int32Array | Float64Array;
  /** Of the rows that are scored. Each row of a matrix is then multiplied by the root of its weight. */
  weights?: RowWeights;
}

export function sumOfCounts(counts: Classes['counts']): number {
  let sum = 0;
  for (const count of counts) sum += count;
  return sum;
}

/** With E the residuals and P the inverse of their scatter Q, `whitened` is EP. */
type Regression = Record<'residuals' | 'precision' | 'whitened', Matrix>;

/** Row `to` of `m` becomes itself less `factor` times row `from`. */
function subtractRow(
  m: Float64Array,
  cols: number,
  to: number,
  factor: number,
  from: number,
): void {
  for (let k = 0; k < cols; k++) m[to * cols + k] -= factor * m[from * cols + k];
}

function divideRow(m: Float64Array, cols: number, row: number, divisor: number): void {
  for (let k = 0; k < cols; k++) m[row * cols + k] /= divisor;
}

// About so many operations pass between two pauses.
const workPerPause = 2 ** 16;

/**
 * Removing a group takes FᵀF from Q, where F = L⁻¹E. Sherman and Morrison's formula, once for each
 * row of F, turns that into adding WᵀW to P, so that no c×c matrix is inverted.
 */
export function* scoreGroups(
  { codes, counts, weights }: Classes,
  groups: readonly Int32Array[],
  factors: readonly ArrayLike<number>[],
  { residuals, precision, whitened }: Regression,
  scores: Matrix,
): Steps {
  const [n, c, p] = [sumOfCounts(counts), counts.length, precision.data];
  const largest = groups.reduce((most, { length }) => Math.max(most, length), 0);
  const [missed, missedWhitened, w] = [0, 1, 2].map(() => new Float64Array(largest * c));
  const logShares = Array.from(counts, (count) => Math.log(count / n));
  const [heldOfClass, offsets] = [new Float64Array(c), new Float64Array(c)];
  let [first, work] = [0, 0];
  const isTimeToPause = (more: number): boolean => {
    work = (work > workPerPause ? 0 : work) + more;
    return work > workPerPause;
  };
  for (const [g, members] of groups.entries()) {
    const [size, factor] = [members.length, factors[g]];
    const held = weightOfRows(members, weights);
    heldOfClass.fill(0);
    // Forward substitution gives F in `missed`, FP in `missedWhitened`, and W.
    for (let t = 0; t < size; t++) {
      for (let k = 0; k < c; k++) {
        missed[t * c + k] = residuals.data[members[t] * c + k];
        missedWhitened[t * c + k] = whitened.data[members[t] * c + k];
      }
      for (const m of [missed, missedWhitened]) {
        for (let u = 0; u < t; u++) subtractRow(m, c, t, factor[t * size + u], u);
        divideRow(m, c, t, factor[t * size + t]);
      }
      for (let at = t * c; at < (t + 1) * c; at++) w[at] = missedWhitened[at];
      for (let u = 0; u < t; u++) subtractRow(w, c, t, -dot(w, u * c, missed, t * c, c), u);
      divideRow(w, c, t, Math.sqrt(1 - dot(w, t * c, missed, t * c, c)));
      heldOfClass[codes[members[t]]] += weights ? weights.each[members[t]] : 1;
      if (isTimeToPause(size * c)) yield;
    }
    for (let k = 0; k < c; k++) {
      offsets[k] = p[k * c + k] - 1 / (counts[k] - heldOfClass[k]);
      for (let u = 0; u < size; u++) offsets[k] += w[u * c + k] ** 2;
    }
    // Back substitution turns F into what the held-out outputs miss of the labels: Y − V.
    for (let t = size - 1; t >= 0; t--) {
      for (const m of [missed, missedWhitened]) {
        for (let u = t + 1; u < size; u++) subtractRow(m, c, t, factor[u * size + t], u);
        divideRow(m, c, t, factor[t * size + t]);
      }
      const [own, out, row] = [codes[members[t]], scores.data, (first + t) * c];
      const root = weights ? weights.roots[members[t]] : 1;
      for (let k = 0; k < c; k++) out[row + k] = p[own * c + k] - missedWhitened[t * c + k] / root;
      for (let u = 0; u < size; u++) {
        const along = w[u * c + own] - dot(w, u * c, missed, t * c, c) / root;
        for (let k = 0; k < c; k++) out[row + k] += along * w[u * c + k];
      }
      for (let k = 0; k < c; k++)
        out[row + k] = logShares[k] + (n - held) * (out[row + k] - offsets[k] / 2);
      if (isTimeToPause(size * c)) yield;
    }
    first += size;
  }
}
