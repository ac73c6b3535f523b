// One pass over rows, which adds them to running sums a block at a time.
import { copyOf, scaleRows } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { denseCopy } from '../../backend/copies.js';
import { notFiniteError, overflowError } from '../../backend/inspect.js';
import {
  addFingerprints,
  addRows,
  type ColumnSums,
  completeSums,
  type RowAddition,
} from '../../backend/kernels/add-rows.js';
import { classSums } from '../../backend/kernels/class-sums.js';
import { denseColumnGram } from '../../backend/kernels/dense-gram.js';
import { addToRows } from '../../backend/kernels/elementwise.js';
import { findNonFinite } from '../../backend/kernels/inspection.js';
import { gramRounding } from '../../backend/kernels/small-fit.js';
import { type Data, type DenseData, isSparse, rowRange, rowsBetween } from '../../core/matrix.js';
import { requirePaneled } from '../../operator/blocks.js';
import { ExternalMatrix } from '../../operator/external.js';
import type { InputMatrix } from '../../operator/open.js';
import { eachPanel } from '../../operator/panels.js';
import { largestSquaredNorm } from '../../operator/statistics.js';
import { guessMeans } from '../../ridge/class-scatter.js';
import { extendedNearMean } from './origin.js';
import type { LabelledRows } from './read-rows.js';
import type { RunningSums } from './state.js';
import { discard, spare } from './memory.js';
import { forClasses, noRows, placesAmong, roundingAfter, totalOf, unionOf } from './sums.js';

type BlockVisitor = (x: DenseData, top: number) => Promise<void>;

/** Long sums gather more rounding, and each block also costs a pass over a d×d matrix. */
function blockRows(cols: number): number {
  return Math.min(16_384, Math.max(2048, Math.floor(2 ** 22 / cols)));
}

async function eachBlock(backend: Backend, X: InputMatrix, visit: BlockVisitor): Promise<void> {
  const step = blockRows(X.cols);
  const cut = async (x: Data, top: number): Promise<void> => {
    for (let begin = 0; begin < x.rows; begin += step) {
      const end = Math.min(x.rows, begin + step);
      const part = rowsBetween(x, begin, end);
      const block = isSparse(part) ? await backend.perform(denseCopy(part)) : part;
      await backend.progress.quietly(() => visit(block, top + begin));
      backend.progress.advance((top + end) / X.rows);
    }
  };
  if (!(X instanceof ExternalMatrix)) return cut(X, 0);
  return requirePaneled(X).withPanels(backend, (reader) =>
    eachPanel(backend, reader, 'columnGram', (x, { top }) => cut(x, top)),
  );
}

/** The kernel `addRows` knows no weights, so its steps are taken one by one on a weighted copy. */
async function addWeightedRows(
  backend: Backend,
  addition: RowAddition,
  weights: Float64Array,
): Promise<void> {
  const { x, mean, codes, before, products, sums, prints, squares } = addition;
  await backend.run(addFingerprints, { x, prints });
  const [m, roots] = [await backend.perform(denseCopy(x)), weights.map(Math.sqrt)];
  await backend.run(addToRows, { m, row: mean, factor: -1 });
  await scaleRows(backend, roots, m, m);
  const out = await copyOf(backend, before, products);
  await backend.run(denseColumnGram, { x: m, out, accumulate: true });
  await scaleRows(backend, roots, m, m);
  await backend.run(classSums, { x: m, mean: new Float64Array(x.cols), codes, out: sums });
  await backend.perform(completeSums(addition));
  // The squares that classSums gave have each weight twice.
  const ownSquares = squares.map((total, j) => total - before.data[j * x.cols + j]);
  sums.data.set(ownSquares, sums.data.length - x.cols);
}

interface Block {
  x: DenseData;
  /** Places among the classes of the sums. */
  codes: Int32Array;
  weights: Float64Array | undefined;
  /** Where a row of the block is in the caller's X. */
  placeOf: (row: number) => number;
}

async function blameBlock(backend: Backend, { x, placeOf }: Block): Promise<never> {
  const at = await backend.run(findNonFinite, { values: x.data });
  if (at < 0) throw overflowError('X');
  throw notFiniteError('X', x.data[at], placeOf(Math.floor(at / x.cols)), at % x.cols);
}

/** Several vectors of zeros in one buffer, since each buffer costs microseconds. */
function vectors(count: number, length: number): Float64Array[] {
  const all = new Float64Array(count * length);
  return Array.from({ length: count }, (_, k) => all.subarray(k * length, (k + 1) * length));
}

function withClassesOf(
  state: RunningSums,
  { codes, weights }: Block,
): Pick<RunningSums, 'counts' | 'sizes' | 'classRounding'> {
  const [counts, sizes, classRounding, added] = vectors(4, state.classes.length);
  counts.set(state.counts);
  classRounding.set(state.classRounding);
  for (let i = 0; i < codes.length; i++) {
    counts[codes[i]]++;
    added[codes[i]] += weights ? weights[i] : 1;
  }
  for (let k = 0; k < added.length; k++) {
    sizes[k] = state.sizes[k] + added[k];
    if (added[k] > 0)
      classRounding[k] = roundingAfter(classRounding[k], gramRounding(added[k]), sizes[k]);
  }
  return { counts, sizes, classRounding };
}

async function withBlock(
  backend: Backend,
  state: RunningSums,
  block: Block,
): Promise<[RunningSums, ColumnSums]> {
  const { x, codes, weights } = block;
  const { rows: classes, cols } = state.sums;
  const [products, sums, prints] = [spare(cols), spare(classes + 1, cols), state.prints.slice()];
  const [totals, squares, columnRounding] = vectors(3, cols);
  const addition = {
    x,
    mean: state.origin,
    codes,
    before: state.products,
    sumsBefore: state.sums,
    products,
    sums,
    prints,
    totals,
    squares,
  };
  await (weights ? addWeightedRows(backend, addition, weights) : backend.run(addRows, addition));
  if (!(totalOf(squares) < largestSquaredNorm)) return blameBlock(backend, block);
  for (let j = 0; j < cols; j++) {
    const ofBlock = gramRounding(sums.data[classes * cols + j]);
    columnRounding[j] = roundingAfter(state.columnRounding[j], ofBlock, squares[j]);
  }
  const changed = { sums: rowRange(sums, 0, classes), products, prints, columnRounding };
  return [
    { ...state, ...withClassesOf(state, block), ...changed },
    { totals, squares },
  ];
}

/** The sums of `start`, if any, and of these rows. */
export async function withRows(
  backend: Backend,
  start: RunningSums | undefined,
  { X, labels, weights, places }: LabelledRows,
): Promise<RunningSums> {
  const classes = unionOf(start?.classes ?? [], labels.classes);
  const hasAll = classes.length === labels.classes.length;
  const newCodes = hasAll ? undefined : placesAmong(classes, labels.classes);
  let state = await backend.perform(forClasses(start ?? noRows(new Float64Array(X.cols)), classes));
  await eachBlock(backend, X, async (x, top) => {
    if (top === 0 && !start) state.origin = await backend.perform(guessMeans(x));
    const codes = labels.codes.subarray(top, top + x.rows);
    const block = {
      x,
      codes: newCodes ? codes.map((code) => newCodes[code]) : codes,
      weights: weights?.subarray(top, top + x.rows),
      placeOf: (row: number) => places?.[top + row] ?? top + row,
    };
    const before = state;
    state = await extendedNearMean(backend, before, (sums) => withBlock(backend, sums, block));
    discard(before, start);
  });
  return state;
}
