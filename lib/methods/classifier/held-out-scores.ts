// Each row's scores under the model that was fitted without its group, exactly and without fitting
// it. docs/classifier.md derives the formulas. Scores are correct up to a constant for each row.
import { multiply } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { dot } from '../../backend/kernels/dot.js';
import { findNonFinite } from '../../backend/kernels/inspection.js';
import type { EncodedLabels } from '../../core/labels.js';
import { countingUp, type Matrix, zeros } from '../../core/matrix.js';
import type { Steps } from '../../core/steps.js';
import type { ResidualMap } from '../../ridge/residuals.js';
import type { SearchScope } from '../../search/scope.js';
import { classResiduals, regressClasses } from '../rfda/regression-scores.js';

/** The labels of a scope, arranged for holding rows out. */
export interface HoldOutPlan {
  /** Of all the scope's rows. */
  labels: EncodedLabels;
  /** Of the scored rows. */
  codes: Int32Array;
  /** The groups that can be held out: those that do not hold the whole of a class. */
  groups: Int32Array[];
  /** The classes of those rows, in that order, which is also the order of their scores. */
  truth: Int32Array;
  /** The places in `truth` of the rows that get their scores' answer. The others get the priors. */
  informed: Int32Array;
}

/** `isBlank` is of all rows, of which the scope may be a sample. */
export function planHoldOut(
  labels: EncodedLabels,
  scope: SearchScope,
  isBlank?: Uint8Array,
): HoldOutPlan {
  const { codes: all, counts } = labels;
  const codes = scope.scored.map((place) => all[place]);
  const left = counts.slice();
  const groups = scope.groups.filter((members) => {
    const emptied = members.filter((i) => --left[codes[i]] === 0);
    for (const i of members) left[codes[i]]++;
    return emptied.length === 0;
  });
  const held = Int32Array.from(groups.flatMap((members) => [...members]));
  const informed = countingUp(held.length).filter(
    (k) => !isBlank?.[scope.rows[scope.scored[held[k]]]],
  );
  return { labels, codes, groups, truth: held.map((i) => codes[i]), informed };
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
function* scoreGroups(
  factors: Map<Int32Array, ArrayLike<number>>,
  { residuals, precision, whitened }: Regression,
  plan: HoldOutPlan,
): Steps<Matrix> {
  const { labels, codes, groups } = plan;
  const { counts } = labels;
  const [n, c, p] = [labels.codes.length, counts.length, precision.data];
  const scores = zeros(plan.truth.length, c);
  const largest = groups.reduce((most, { length }) => Math.max(most, length), 0);
  const [missed, missedWhitened, w] = [0, 1, 2].map(() => new Float64Array(largest * c));
  const logShares = Array.from(counts, (count) => Math.log(count / n));
  const [left, offsets] = [counts.slice(), new Float64Array(c)];
  let [first, work] = [0, 0];
  const isTimeToPause = (more: number): boolean => {
    work = (work > workPerPause ? 0 : work) + more;
    return work > workPerPause;
  };
  for (const members of groups) {
    const [size, factor] = [members.length, factors.get(members) ?? []];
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
      left[codes[members[t]]]--;
      if (isTimeToPause(size * c)) yield;
    }
    for (let k = 0; k < c; k++) {
      offsets[k] = p[k * c + k] - 1 / left[k];
      for (let u = 0; u < size; u++) offsets[k] += w[u * c + k] ** 2;
    }
    // Back substitution turns F into what the held-out outputs miss of the labels: Y − V.
    for (let t = size - 1; t >= 0; t--) {
      for (const m of [missed, missedWhitened]) {
        for (let u = t + 1; u < size; u++) subtractRow(m, c, t, factor[u * size + t], u);
        divideRow(m, c, t, factor[t * size + t]);
      }
      const [own, out, row] = [codes[members[t]], scores.data, (first + t) * c];
      for (let k = 0; k < c; k++) out[row + k] = p[own * c + k] - missedWhitened[t * c + k];
      for (let u = 0; u < size; u++) {
        const along = w[u * c + own] - dot(w, u * c, missed, t * c, c);
        for (let k = 0; k < c; k++) out[row + k] += along * w[u * c + k];
      }
      for (let k = 0; k < c; k++)
        out[row + k] = logShares[k] + (n - size) * (out[row + k] - offsets[k] / 2);
      left[own]++;
      if (isTimeToPause(size * c)) yield;
    }
    first += size;
  }
  return scores;
}

/** A row of scores for each of `plan.truth`, or null if rounding spoils them. */
export async function heldOutScores(
  backend: Backend,
  map: ResidualMap,
  plan: HoldOutPlan,
): Promise<Matrix | null> {
  const regression = await regressClasses(map, plan.labels);
  if (!regression) return null;
  const { precision } = regression;
  const residuals = await classResiduals(map, plan.labels, regression);
  const whitened = await multiply(backend, residuals, precision);
  const factors = await map.blockFactors(plan.groups);
  const scores = await backend.perform(
    scoreGroups(factors, { residuals, precision, whitened }, plan),
  );
  return (await backend.run(findNonFinite, { values: scores.data })) < 0 ? scores : null;
}
