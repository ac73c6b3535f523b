// Each row's scores under the model that was fitted without its group, exactly and without fitting
// it. docs/classifier.md derives the formulas. Scores are correct up to a constant for each row.
import { cholesky, choleskySolve, combine, copyOf, multiply } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { dot } from '../backend/kernels/dot.js';
import { findNonFinite } from '../backend/kernels/inspection.js';
import { gram } from '../backend/kernels/linalg.js';
import type { EncodedLabels } from '../core/labels.js';
import { type Matrix, pickRows, traceOf, zeros } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import type { ResidualMap } from './residuals.js';
import type { Scope } from './scope.js';

/** The labels of a scope, arranged for holding rows out. */
export interface HoldOutPlan {
  /** One-hot and centred, for all the scope's rows. */
  y: Matrix;
  counts: Int32Array;
  /** Of the scored rows. */
  codes: Int32Array;
  /** Rows that are a group by themselves, and then the other groups. None of them is a whole class. */
  singles: number[];
  groups: Int32Array[];
  /** The classes of those rows, in that order, which is also the order of their scores. */
  truth: Int32Array;
}

export function* planHoldOut(
  { codes: all, counts }: EncodedLabels,
  scope: Scope,
): Steps<HoldOutPlan> {
  const y = zeros(all.length, counts.length);
  const outside = Float64Array.from(counts, (count) => -count / all.length);
  yield* eachIndex(y.rows, 8 + y.cols, (i) => {
    y.data.set(outside, i * y.cols);
    y.data[i * y.cols + all[i]]++;
  });
  const codes = scope.scored.map((place) => all[place]);
  const left = counts.slice();
  const possible = scope.groups.filter((members) => {
    const emptied = members.filter((i) => --left[codes[i]] === 0);
    for (const i of members) left[codes[i]]++;
    return emptied.length === 0;
  });
  const singles = possible.filter(({ length }) => length === 1).map(([i]) => i);
  const groups = possible.filter(({ length }) => length > 1);
  const truth = Int32Array.from(
    [...singles, ...groups.flatMap((members) => [...members])],
    (i) => codes[i],
  );
  return { y, counts, codes, singles, groups, truth };
}

/** With E the residuals and P the inverse of their scatter Q, `whitened` is EP. */
export interface Regression {
  residuals: Matrix;
  precision: Matrix;
  whitened: Matrix;
}

/** Null if Q is lost in rounding. */
export async function regress(
  backend: Backend,
  map: ResidualMap,
  y: Matrix,
): Promise<Regression | null> {
  const { residuals, scatter } = await map.apply(y);
  const classes = scatter.rows;
  // Q is zero along the all-ones vector, to which everything that P multiplies is orthogonal.
  const factor = await cholesky(backend, scatter, { constant: traceOf(scatter) / classes ** 2 });
  if (!factor) return null;
  const precision = zeros(classes, classes);
  for (let k = 0; k < classes; k++) precision.data[k * classes + k] = 1;
  await choleskySolve(backend, factor, precision);
  return { residuals, precision, whitened: await multiply(backend, residuals, precision) };
}

/** Sherman and Morrison's formula, which needs only R's diagonal. */
function scoreSingles(
  map: ResidualMap,
  { residuals, precision, whitened }: Regression,
  plan: HoldOutPlan,
  out: Matrix,
): Steps {
  const { counts, codes, singles } = plan;
  const [n, c, u] = [plan.y.rows, counts.length, map.vectors];
  const [b, p] = [whitened.data, precision.data];
  const logShares = Float64Array.from(counts, (count) => Math.log(count / n));
  return eachIndex(singles.length, u.cols + 8 * c, (place) => {
    const i = singles[place];
    const own = codes[i];
    const r =
      map.identity +
      map.weight * dot(u.data, i * u.cols, u.data, i * u.cols, u.cols) -
      map.constant;
    const explained = dot(residuals.data, i * c, b, i * c, c);
    const rest = r > explained ? r - explained : NaN;
    const along = b[i * c + own] - explained / r;
    for (let k = 0; k < c; k++) {
      const distance =
        p[k * c + k] - 2 * (p[own * c + k] - b[i * c + k] / r) + (along - b[i * c + k]) ** 2 / rest;
      out.data[place * c + k] =
        logShares[k] - ((n - 1) / 2) * (distance - 1 / (counts[k] - Number(k === own)));
    }
  });
}

/** The same by Woodbury's identity, in matrices of the group's size. False if rounding spoils it. */
async function scoreGroup(
  backend: Backend,
  map: ResidualMap,
  { residuals, precision, whitened }: Regression,
  plan: HoldOutPlan,
  members: Int32Array,
  out: Float64Array,
): Promise<boolean> {
  const [n, c, size] = [plan.y.rows, plan.counts.length, members.length];
  const [e, b] = [pickRows(residuals, members), pickRows(whitened, members)];
  const block = zeros(size, size);
  await backend.run(gram, { a: pickRows(map.vectors, members), ofColumns: false, out: block });
  await combine(backend, [map.weight, block], [0], block);
  const shift = { ridge: map.identity, constant: -map.constant };
  const factor = await cholesky(backend, block, shift);
  await multiply(backend, b, e, { transposeB: true, alpha: -1, beta: 1, out: block });
  const restFactor = await cholesky(backend, block, { ...shift, out: block });
  if (!factor || !restFactor) return false;

  // The held-out outputs are V = Y − R⁻¹E, and `missed` is Y − V.
  const missed = await choleskySolve(backend, factor, e);
  const missedWhitened = await choleskySolve(backend, factor, await copyOf(backend, b));
  const solved = await choleskySolve(backend, restFactor, await copyOf(backend, b));
  const left = plan.counts.slice();
  members.forEach((i, row) => {
    missed.data[row * c + plan.codes[i]]--;
    left[plan.codes[i]]--;
  });
  const along = await multiply(backend, missed, b, { transposeB: true, alpha: -1 });
  const cross = await multiply(backend, along, solved);
  await backend.perform(
    eachIndex(c, 8 * size, (k) => {
      let common = precision.data[k * c + k] - 1 / left[k];
      for (let row = 0; row < size; row++) common += b.data[row * c + k] * solved.data[row * c + k];
      members.forEach((i, row) => {
        const at = row * c + k;
        const toward =
          precision.data[plan.codes[i] * c + k] - missedWhitened.data[at] + cross.data[at];
        out[at] = Math.log(plan.counts[k] / n) - ((n - size) / 2) * (common - 2 * toward);
      });
    }),
  );
  return true;
}

/** A row of scores for each of `plan.truth`, or null if rounding spoils them. */
export async function heldOutScores(
  backend: Backend,
  map: ResidualMap,
  plan: HoldOutPlan,
): Promise<Matrix | null> {
  const regression = await regress(backend, map, plan.y);
  if (!regression) return null;
  const scores = zeros(plan.truth.length, plan.counts.length);
  await backend.perform(scoreSingles(map, regression, plan, scores));
  let row = plan.singles.length;
  for (const members of plan.groups) {
    const out = scores.data.subarray(row * scores.cols, (row += members.length) * scores.cols);
    if (!(await scoreGroup(backend, map, regression, plan, members, out))) return null;
  }
  return (await backend.run(findNonFinite, { values: scores.data })) < 0 ? scores : null;
}
