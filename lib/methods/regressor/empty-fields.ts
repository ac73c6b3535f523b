// A record's absent text, list or date leaves zeros in its columns, and no gap. Its interval must still widen.
import type { Plan } from '../../backend/kernel.js';
import { eachInRow, type Data, type Matrix, placesWhere, zeros } from '../../core/matrix.js';
import { meanOver } from '../../core/measurements.js';
import { evenlySpread } from '../../core/spread.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { type RowWeights, weightsAmong } from '../../core/weights.js';
import { SparseWriter } from '../../data/sparse-writer.js';
import { type ColumnSpan, spansThatMayBeEmpty } from '../../features/stages/fields.js';
import { estimatorOf, type GappyModel } from './gap-variance.js';
import type { Residuals } from './held-out-errors.js';

// With so many held-out rows that lack a field, their errors say what that costs. It may be nothing, if it has a meaning.
const enoughEmptyRows = 20;
const mostTriedRows = 256;

const isWithin = ({ from, to }: ColumnSpan, column: number): boolean =>
  column >= from && column < to;

function* emptyWithin(x: Data, span: ColumnSpan): Steps<Uint8Array> {
  const isEmpty = new Uint8Array(x.rows).fill(1);
  yield* eachIndex(x.rows, 8 + (4 * x.data.length) / x.rows, (i) => {
    eachInRow(x, i, (j, value) => {
      if (value !== 0 && isWithin(span, j)) isEmpty[i] = 0;
    });
  });
  return isEmpty;
}

function* meanSquare({ rows, values }: Residuals, weights?: RowWeights): Steps<number> {
  const measured = { values, weights: yield* weightsAmong(weights, rows) };
  return yield* meanOver(measured, (value) => value ** 2);
}

/** How far the predictions for some of the rows that have a field move when it is taken away. */
function* movesWithout(
  model: GappyModel,
  x: Data,
  span: ColumnSpan,
  filled: Int32Array,
): Plan<Residuals> {
  const rows = Int32Array.from(evenlySpread(filled, mostTriedRows));
  const count = rows.length;
  const wholeAndCut = new SparseWriter(2 * count, Float32Array);
  yield* eachIndex(2 * count, 8 + (8 * x.data.length) / x.rows, (k) => {
    eachInRow(x, rows[k % count], (j, value) => {
      if (k < count || !isWithin(span, j)) wholeAndCut.add(j, value);
    });
    wholeAndCut.endRow();
  });
  const estimates = yield* estimatorOf(model, x.cols)(wholeAndCut.finish(x.cols));
  return { rows, values: Float64Array.from(rows, (_, k) => estimates[k] - estimates[count + k]) };
}

/** How far the mean square of the chosen errors lies above that of all, beyond two standard errors. */
function* clearExcess(all: Residuals, chosen: Int32Array, weights?: RowWeights): Steps<number> {
  const rows = chosen.map((k) => all.rows[k]);
  const values = Float64Array.from(chosen, (k) => all.values[k]);
  const [own, usual] = [
    yield* meanSquare({ rows, values }, weights),
    yield* meanSquare(all, weights),
  ];
  return own > usual * (1 + 2 * Math.sqrt(2 / chosen.length)) ? own - usual : 0;
}

/** A row for each such field: its first column, the one after its last, and the deviation that its absence adds. */
export function* learnEmptyFields(
  model: GappyModel,
  { x, weights, residuals }: { x: Data; weights?: RowWeights; residuals?: Residuals },
): Plan<Matrix | undefined> {
  const spans = spansThatMayBeEmpty(model.stages);
  if (spans.length === 0) return undefined;
  const emptyFields = zeros(spans.length, 3);
  for (const [k, span] of spans.entries()) {
    const isEmpty = yield* emptyWithin(x, span);
    const filled = yield* placesWhere(x.rows, (i) => !isEmpty[i]);
    const heldOutEmpty =
      residuals &&
      (yield* placesWhere(residuals.rows.length, (place) => isEmpty[residuals.rows[place]] === 1));
    let variance = 0;
    if (heldOutEmpty && heldOutEmpty.length >= enoughEmptyRows)
      variance = yield* clearExcess(residuals, heldOutEmpty, weights);
    else if (filled.length > 0)
      variance = yield* meanSquare(yield* movesWithout(model, x, span, filled), weights);
    emptyFields.data.set([span.from, span.to, Math.sqrt(variance)], 3 * k);
  }
  return emptyFields;
}

/** For each row, the deviation that its empty fields add. They may move together, so their own ones add up. */
export function* emptyFieldDeviations(
  emptyFields: Matrix | undefined,
  x: Data,
): Steps<Float64Array> {
  const deviations = new Float64Array(x.rows);
  for (let k = 0; emptyFields && k < emptyFields.rows; k++) {
    const [from, to, deviation] = emptyFields.data.subarray(3 * k, 3 * k + 3);
    const isEmpty = yield* emptyWithin(x, { from, to });
    yield* eachIndex(x.rows, 2, (i) => (deviations[i] += isEmpty[i] * deviation));
  }
  return deviations;
}
