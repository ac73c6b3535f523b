// A subspace for each class, and how many dimensions it gets.
import { multiply, norm, transpose } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { copyRows } from '../../backend/copy-rows.js';
import { requireMemory } from '../../backend/memory.js';
import * as is from '../../core/checks.js';
import { argumentError, describe, invalidArgument } from '../../core/errors.js';
import { rowsByClass } from '../../core/encode-labels.js';
import type { EncodedLabels } from '../../core/labels.js';
import { type Data, type Matrix, rowRange, zeros } from '../../core/matrix.js';
import { type Span, spanOf } from './points.js';

const usualDimension = 10;

async function classSpans(
  backend: Backend,
  points: Data,
  labels: EncodedLabels,
  rounding: number,
): Promise<Span[]> {
  const { classes } = labels;
  const members = await backend.perform(rowsByClass(labels));
  const directions = members.reduce((sum, { length }) => sum + Math.min(length, points.cols), 0);
  const task = `The subspaces of ${classes.length} classes in ${points.cols} columns`;
  requireMemory(8 * directions * points.cols, task, 'Use fewer rows, or a sketch');
  const spans: Span[] = [];
  for (const [k, rows] of members.entries()) {
    backend.progress.enter('fitting', 0.3 + (0.7 * (k + 1)) / classes.length);
    spans.push(await spanOf(backend, await backend.perform(copyRows(points, rows)), rounding));
    if (spans[k].basis.rows > 0) continue;
    throw invalidArgument(
      `Every row of the class ${describe(classes[k])} is zero, so it has no subspace. Drop that class.`,
    );
  }
  return spans;
}

/** The spans that hold all the data, as noisy classes do. A mixture of every direction finds them. */
async function allHolding(backend: Backend, spans: Span[]): Promise<Span[]> {
  const mixture = zeros(1, spans[0].basis.cols);
  let count = 0;
  for (const { basis } of spans) {
    const shares = zeros(1, basis.rows);
    for (let k = 0; k < basis.rows; k++) shares.data[k] = 2 + Math.cos(count++);
    await multiply(backend, shares, basis, { beta: 1, out: mixture });
  }
  const length = await norm(backend, mixture);
  const holding: Span[] = [];
  for (const span of spans) {
    const held = await multiply(backend, mixture, span.basis, { transposeB: true });
    if ((await norm(backend, held)) > (1 - 1e-10) * length) holding.push(span);
  }
  return holding;
}

/**
 * A rank is the dimension of a subspace only if no row is needed to reach it, and other classes lie
 * outside. Empty or repeated columns lower a rank too, but a class that kept it would win every row.
 */
function defaultDimension(spans: Span[], holding: Span[], cols: number): number {
  const room = holding.at(0)?.basis.rows ?? cols;
  const usual = Math.max(1, Math.min(usualDimension, Math.floor(room / 2)));
  const isClear = (span: Span): boolean => span.redundant && !holding.includes(span);
  return spans.every((span) => span.basis.rows <= usual || isClear(span)) ? Infinity : usual;
}

/** The orthonormal bases of the classes, side by side as columns, and their sizes. */
export async function classBases(
  backend: Backend,
  points: Data,
  labels: EncodedLabels,
  dimension: number | undefined,
  rounding: number,
): Promise<{ bases: Matrix; dimensions: Int32Array }> {
  // A subspace that fills the space would hold every row.
  if (points.cols === 1) {
    throw invalidArgument(
      'A subspace detector needs at least 2 columns, and X or its sketch has 1. Give it more, or use fitRfda.',
    );
  }
  is.integerBetween(1, points.cols - 1)(dimension ?? 1, 'dimension');
  const spans = await classSpans(backend, points, labels, rounding);
  const holding = await allHolding(backend, spans);
  const most = dimension ?? defaultDimension(spans, holding, points.cols);
  if (holding.length > 1 && most >= holding[0].basis.rows) {
    const remedy = 'Otherwise several classes have one subspace, and cannot be told apart.';
    const expected = `below the rank of X, which is ${holding[0].basis.rows}`;
    throw argumentError('dimension', expected, dimension ?? 1, remedy);
  }
  const dimensions = Int32Array.from(spans, ({ basis }) => Math.min(basis.rows, most));
  const total = dimensions.reduce((sum, count) => sum + count);
  const stacked = zeros(total, points.cols);
  let at = 0;
  for (const [k, { basis }] of spans.entries()) {
    stacked.data.set(rowRange(basis, 0, dimensions[k]).data, at * points.cols);
    at += dimensions[k];
    await backend.breathe();
  }
  return { bases: await transpose(backend, stacked), dimensions };
}
